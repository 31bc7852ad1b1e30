/* The SQL of the table `imports`. */
#include "store/imports.h"

#include "store/database/sql.h"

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
