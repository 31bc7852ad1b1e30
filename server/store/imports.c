#include "store/imports.h"

#include "store/sql.h"

enum { WIDE_CACHE_KIB = 48 << 10 };

void store_insert_import(struct store *store, int64_t study, size_t row_count, const char *digest)
{
    sql_write(store, "INSERT INTO imports (study, row_count, digest) VALUES (?, ?, ?)",
              VALUES(INT(study), INT(row_count), TEXT(digest)));
}

bool store_has_import(struct store *store, int64_t study, size_t row_count, const char *digest)
{
    return sql_integer(store,
                       "SELECT 1 FROM imports WHERE study = ? AND row_count = ? AND digest = ?",
                       VALUES(INT(study), INT(row_count), TEXT(digest)));
}

size_t store_next_import_size(struct store *store, int64_t study, size_t after)
{
    return (size_t)sql_integer(store,
                               "SELECT row_count FROM imports WHERE study = ? AND row_count > ?"
                               " ORDER BY row_count LIMIT 1",
                               VALUES(INT(study), INT(after)));
}

/* Also after a failure, which would make sql_script do nothing. */
void store_restore_cache(struct store *store, int64_t size)
{
    struct buffer sql = {0};
    buffer_printf(&sql, "PRAGMA cache_size = %lld", (long long)size);
    if (size)
        sqlite3_exec(store->db, sql.data, NULL, NULL, NULL);
    buffer_free(&sql);
}

int64_t store_widen_cache(struct store *store)
{
    int64_t size = sql_integer(store, "PRAGMA cache_size", NULL);
    if (size)
        store_restore_cache(store, -WIDE_CACHE_KIB);
    return size;
}
