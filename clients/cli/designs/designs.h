/* The designs that a command line describes, for `create` and `add`. */
#ifndef CLI_DESIGNS_DESIGNS_H
#define CLI_DESIGNS_DESIGNS_H

#include "cli/args/command.h"
#include "cli/designs/grid.h"
#include "common/base/limits.h"
#include "common/spreadsheet/text/number.h"

/* Up to here a study is created in one request if it can be, as release 0.1.0 did, so that the
 * daemon knows a repeat of a creation from then. */
enum { MOST_DESIGNS_AT_ONCE = 100000 };

extern const struct flag DESIGN_FLAGS[];

/* A study as a command line describes it. */
struct description {
    json_t *body; /* the request that creates it */
    /* Designs that follow those of `body`, if a grid has too many for one request. */
    struct grid rest;
};

/* Sets the designs from the operands after the study and from DESIGN_FLAGS. A JSON file may set any
 * other field of the body too. Gives an exit status, having said why if it is not 0. */
int describe_designs(const struct arguments *arguments, struct description *description);
void description_free(struct description *description);

/* Sets "designs" in `body` from --file. Gives an exit status. */
int read_design_file(const struct arguments *arguments, json_t *body);

/* A number if the text is one, and otherwise text; NULL if it could be either of two numbers. */
json_t *param_value(const char *text, struct number_style style);
/* {name, params}, named as in "nurses=2,beds=10". Takes over `params`. */
json_t *design_of_params(json_t *params);

#endif
