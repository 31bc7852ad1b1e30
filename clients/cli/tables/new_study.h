/* The study that `ocba import --create` makes from a file. */
#ifndef CLI_NEW_STUDY_H
#define CLI_NEW_STUDY_H

#include "common/spreadsheet/table.h"

#include <jansson.h>

/* The `designs` of a new study. Each gets the columns that name it as params. Where all are named
 * by numbers, such as doses, they are in rising order, and otherwise in the file's. */
json_t *designs_of_table(const struct table *table);
/* The reply that a dry run of the upload would give. */
json_t *preview_of_table(const struct table *table);

#endif
