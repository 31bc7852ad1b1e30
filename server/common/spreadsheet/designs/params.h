/* Finding a study's design by its params, whose names are the headers of the design columns. */
#ifndef COMMON_SPREADSHEET_DESIGNS_PARAMS_H
#define COMMON_SPREADSHEET_DESIGNS_PARAMS_H

#include "common/spreadsheet/reading/reading.h"

struct param_matcher {
    size_t part_count, design_count;
    char **values; /* each design's value for each column, in one spelling; NULL if it has none */
    bool is_param[TABLE_MAX_PARTS]; /* of any design */
    bool all_are_params;
    bool any_design_has_params;
    struct text_index by_values;
    size_t *same_values; /* for each design, an earlier one with its values */
};

/* A design without params that is named as in "nurses=2,beds=10" counts as having those. */
void param_matcher_init(struct param_matcher *matcher, const struct reading *reading);
void param_matcher_free(struct param_matcher *matcher);
/* A blank cell matches a design that lacks the param. Finds nothing unless all_are_params. */
struct match param_matcher_find(const struct param_matcher *matcher, const char *const *parts,
                                struct number_style style);
/* Whether the design has one of the columns' params with another value than the cell's. */
bool param_matcher_objects(const struct param_matcher *matcher, size_t design,
                           const char *const *parts, struct number_style style);

#endif
