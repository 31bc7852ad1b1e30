/* The study that `ocba import --create` makes from a file. */
#ifndef CLI_TABLES_NEW_STUDY_H
#define CLI_TABLES_NEW_STUDY_H

#include "cli/tables/reading.h"
#include "common/spec/settings.h"

#include <jansson.h>

/* Reads the files as the daemon will for a study created with `body`, and fills the `settings` that
 * bear on that. If the files name outputs and `body` does not, they are added to it. Says why and
 * gives false, with nothing to free, if it cannot. */
bool read_new_study(const struct table_files *files, json_t *body, struct settings *settings,
                    struct table *table);
/* The `designs` of a new study. Each gets the columns that name it as params, or those that an
 * export gives it. Where all are named by numbers, such as doses, they are in rising order, and
 * otherwise in the file's. */
json_t *designs_of_table(const struct table *table);
/* The reply that a dry run of the upload would give. */
json_t *preview_of_table(const struct table *table, const struct settings *settings);

#endif
