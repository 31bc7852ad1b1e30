/* The step of format 2 that gives earlier subjects their folded ids. */
#include "common/trial/lookalike.h"
#include "store/database/migrations.h"

#include <stdlib.h>

static void fold_in_sql(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    const char *id = (const char *)sqlite3_value_text(arguments[0]);
    if (id)
        sqlite3_result_text(context, fold_id(id), -1, free);
}

void migrate_subject_ids(struct store *store)
{
    if (sqlite3_create_function(store->db, "fold_id", 1, SQLITE_UTF8 | SQLITE_DIRECTONLY, NULL,
                                fold_in_sql, NULL, NULL) != SQLITE_OK)
        store_fail(store, "the ids of subjects cannot be folded");
    sql_script(store, "UPDATE subjects SET folded = fold_id(subject)");
}
