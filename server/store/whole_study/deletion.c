/* Deletes from every table that has a column `study`. The table purges lists what is unfinished. */
#include "store/whole_study/deletion.h"

#include "common/base/memory.h"
#include "store/whole_study/tables.h"

#include <stdlib.h>

enum { ROWS_A_SLICE = 5000 }; /* of each table */

/* The column that orders a study's rows, if the table's key starts with the study; or NULL. The
 * caller frees it. */
static char *second_key_column(struct store *store, const char *table)
{
    struct rows rows =
        sql_read(store,
                 "SELECT name FROM pragma_table_info(?1) WHERE pk = 2 AND EXISTS"
                 " (SELECT 1 FROM pragma_table_info(?1) WHERE pk = 1 AND name = 'study')",
                 VALUES(TEXT(table)));
    char *column = rows_next(&rows) ? copy_text(row_text(&rows)) : NULL;
    rows_end(&rows);
    return column;
}

static int64_t delete_where(struct store *store, const char *table, const char *condition,
                            int64_t study)
{
    struct rows rows = table_query(store, "DELETE FROM", table, condition, study);
    rows_next(&rows);
    return store_failed(store) ? 0 : sqlite3_changes(store->db);
}

/* True if the table has no more rows of the study. */
static bool delete_slice(struct store *store, const char *table, int64_t study)
{
    char *key = second_key_column(store, table);
    bool was_full_slice = false;
    if (key) {
        /* With fewer rows than a slice the subquery is NULL, and this deletes nothing. */
        char *condition = must(sqlite3_mprintf(
            "WHERE study = ?1 AND \"%w\" >= (SELECT \"%w\" FROM \"%w\" WHERE study = ?1"
            " ORDER BY 1 DESC LIMIT 1 OFFSET %d)",
            key, key, table, ROWS_A_SLICE - 1));
        was_full_slice = delete_where(store, table, condition, study) > 0;
        sqlite3_free(condition);
        free(key);
    }
    if (!was_full_slice)
        delete_where(store, table, "WHERE study = ?", study);
    return !was_full_slice;
}

static void purge_study(struct store *store, int64_t study)
{
    sql_begin_write(store);
    bool finished = true;
    char **tables = study_tables(store);
    for (char **table = tables; *table; table++)
        if (!delete_slice(store, *table, study))
            finished = false;
    study_tables_free(tables);
    /* The loop has emptied purges of it too. */
    if (!finished)
        sql_write(store, "INSERT INTO purges VALUES (?)", VALUES(INT(study)));
}

void store_delete_study(struct store *store, const struct study_row *row)
{
    /* First, since a trigger keeps the audit trail for as long as this row is there. */
    sql_write(store, "DELETE FROM studies WHERE id = ?", VALUES(INT(row->id)));
    if (row->last_lease)
        sql_write(store, "REPLACE INTO lease_floors VALUES (?, ?)",
                  VALUES(TEXT(row->name), INT(row->last_lease)));
    purge_study(store, row->id);
}

void store_purge(struct store *store)
{
    int64_t study = sql_integer(store, "SELECT max(study) FROM purges", NULL);
    if (study)
        purge_study(store, study);
}
