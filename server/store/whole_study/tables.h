/* The tables that hold parts of studies. They are found from the schema, so that a new one is
 * archived, checked and deleted with its study without being listed anywhere: each has a column
 * `study`, with the study's id. The table `studies` itself is not among them. Private to store/. */
#ifndef STORE_WHOLE_STUDY_TABLES_H
#define STORE_WHOLE_STUDY_TABLES_H

#include "store/database/sql.h"

/* In order of name. The list ends with NULL, and is for study_tables_free. */
char **study_tables(struct store *store);
void study_tables_free(char **tables);

/* Runs `before` TABLE `after` once, with the study's id for its one parameter. */
struct rows table_query(struct store *store, const char *before, const char *table,
                        const char *after, int64_t study);

#endif
