/* The option where, which chooses rows by their cells. */
#ifndef COMMON_SPREADSHEET_LAYOUT_FILTERS_H
#define COMMON_SPREADSHEET_LAYOUT_FILTERS_H

#include "common/spreadsheet/reading/reading.h"

struct filter {
    size_t column;
    const char *text;
    bool negated;
    bool is_on_ids; /* which are text, so that 007 is not 7 */
};

struct filters {
    struct filter each[TABLE_MAX_REPEATS];
    size_t count;
};

bool filters_read(struct reading *reading, struct filters *filters);
/* Every filter must hold, but of several `=` on one column any will do. `cells` has the row's cell
 * for each filter. */
bool filters_pass(const struct filters *filters, const char *const *cells,
                  struct number_style style);
/* Refuses a table of which the filters left nothing. */
bool refuse_all_filtered(struct reading *reading);

#endif
