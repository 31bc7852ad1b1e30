/* Which of a study's designs a spelling means: by its params if the columns are params, and
 * otherwise by its name. */
#ifndef COMMON_SPREADSHEET_DESIGNS_KNOWN_H
#define COMMON_SPREADSHEET_DESIGNS_KNOWN_H

#include "common/spreadsheet/designs/params.h"

struct known_designs {
    struct reading *reading;
    struct param_matcher params;
    size_t found_by_params, found_by_name;
};

void known_designs_init(struct known_designs *known, struct reading *reading);
void known_designs_free(struct known_designs *known);
/* Sets `design` to its index among the study's, or refuses. */
bool known_designs_find(struct known_designs *known, size_t spelling, size_t *design);
/* Adds to the account how the designs were found. */
void known_designs_tell(const struct known_designs *known);

/* Whether one cell names a design of the study. False if there is no study. */
bool is_known_name(struct reading *reading, const char *text);
/* Whether a spelling means a design of the study, by name or by params. False if there is no study.
 * Ask only once all rows are read. */
bool is_known_design(struct reading *reading, size_t spelling);

#endif
