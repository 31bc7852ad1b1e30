/* Asks the schema for the tables that have a column `study`. */
#include "store/whole_study/tables.h"

#include "common/base/memory.h"

#include <stdlib.h>

char **study_tables(struct store *store)
{
    size_t count = 0, capacity = 1;
    char **tables = allocate(capacity, sizeof *tables);
    struct rows rows = sql_read(store,
                                "SELECT t.name FROM sqlite_master t, pragma_table_info(t.name) c"
                                " WHERE t.type = 'table' AND c.name = 'study' ORDER BY t.name",
                                NULL);
    while (rows_next(&rows)) {
        tables = grow(tables, &capacity, count + 2, sizeof *tables);
        tables[count++] = copy_text(row_text(&rows));
    }
    tables[count] = NULL;
    return tables;
}

void study_tables_free(char **tables)
{
    for (char **table = tables; *table; table++)
        free(*table);
    free(tables);
}

struct rows table_query(struct store *store, const char *before, const char *table,
                        const char *after, int64_t study)
{
    char *sql = must(sqlite3_mprintf("%s \"%w\" %s", before, table, after));
    struct rows rows = sql_read_once(store, sql, VALUES(INT(study)));
    sqlite3_free(sql);
    return rows;
}
