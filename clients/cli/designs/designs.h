/* The designs that a command line describes, for `create` and `add`. */
#ifndef CLI_DESIGNS_DESIGNS_H
#define CLI_DESIGNS_DESIGNS_H

#include "cli/args/command.h"
#include "common/base/limits.h"
#include "common/spreadsheet/text/number.h"

enum { MOST_DESIGNS = MAX_DESIGNS };

extern const struct flag DESIGN_FLAGS[];

/* Sets "designs" in `body` from the operands after the study and from DESIGN_FLAGS. A JSON file may
 * set any other field too. Gives an exit status, having said why if it is not 0. */
int designs_to_json(const struct arguments *arguments, json_t *body);

/* Each gives an exit status. The file sets "designs" in `body`; the grid adds to an array. */
int add_grid_designs(const struct arguments *arguments, json_t *designs);
int read_design_file(const struct arguments *arguments, json_t *body);

/* A number if the text is one, and otherwise text; NULL if it could be either of two numbers. */
json_t *param_value(const char *text, struct number_style style);
/* {name, params}, named as in "nurses=2,beds=10". Takes over `params`. */
json_t *design_of_params(json_t *params);

#endif
