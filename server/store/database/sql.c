/* Prepares, binds and runs statements, keeps the first error, and ends transactions. */
#include "store/database/sql.h"

#include "common/base/names.h"
#include "store/database/batched_writes.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "blobs of numbers are little-endian");

void sql_fail(struct store *store, enum store_fault fault, const char *why)
{
    if (store->failed)
        return;
    snprintf(store->error, sizeof store->error, "%s", why);
    store->fault = fault;
    store->failed = true;
}

void store_fail(struct store *store, const char *why)
{
    sql_fail(store, FAULT_CORRUPT, why);
}

void store_give_up(struct store *store, const char *why)
{
    sql_fail(store, FAULT_STORAGE, why);
}

bool sql_succeeded(struct store *store, int code)
{
    bool corrupt = code == SQLITE_CORRUPT || code == SQLITE_NOTADB;
    if (code != SQLITE_OK && code != SQLITE_DONE && code != SQLITE_ROW)
        sql_fail(store, corrupt ? FAULT_CORRUPT : FAULT_STORAGE, sqlite3_errmsg(store->db));
    return !store->failed;
}

static sqlite3_stmt *prepared(struct store *store, const char *sql)
{
    size_t slot = (uintptr_t)sql / 8 % STATEMENT_SLOTS;
    while (store->statements[slot].sql && store->statements[slot].sql != sql)
        slot = (slot + 1) % STATEMENT_SLOTS;
    sqlite3_stmt **statement = &store->statements[slot].prepared;
    if (!store->statements[slot].sql) {
        store->statements[slot].sql = sql;
        store->statement_count++;
        assert(store->statement_count < STATEMENT_SLOTS); /* or the search above would not end */
    }
    if (!*statement)
        sql_succeeded(store, sqlite3_prepare_v3(store->db, sql, -1, SQLITE_PREPARE_PERSISTENT,
                                                statement, NULL));
    return *statement;
}

void sql_forget_statements(struct store *store)
{
    for (size_t slot = 0; slot < STATEMENT_SLOTS; slot++)
        sqlite3_finalize(store->statements[slot].prepared);
    memset(store->statements, 0, sizeof store->statements);
    store->statement_count = 0;
}

static int bind_value(sqlite3_stmt *statement, int place, const struct value *value)
{
    switch (value->type) {
    case SQLITE_INTEGER:
        return sqlite3_bind_int64(statement, place, value->integer);
    case SQLITE_FLOAT:
        return sqlite3_bind_double(statement, place, value->real);
    case SQLITE_TEXT:
        return sqlite3_bind_text(statement, place, value->bytes, -1, SQLITE_STATIC);
    case SQLITE_BLOB:
        return sqlite3_bind_blob64(statement, place, value->length ? value->bytes : "",
                                   value->length, SQLITE_STATIC);
    default:
        return sqlite3_bind_null(statement, place);
    }
}

static struct rows bind_all(struct rows rows, const struct value *values, size_t count)
{
    for (size_t i = 0; rows.statement && i < count; i++)
        sql_succeeded(rows.store, bind_value(rows.statement, (int)i + 1, &values[i]));
    return rows;
}

static struct rows start(struct store *store, const char *sql, const struct value *values,
                         size_t count)
{
    struct rows rows = {store, store->failed ? NULL : prepared(store, sql)};
    return bind_all(rows, values, count);
}

static size_t count_values(const struct value *values)
{
    size_t count = 0;
    while (values && values[count].type)
        count++;
    return count;
}

struct rows sql_read(struct store *store, const char *sql, const struct value *values)
{
    batch_flush(store);
    return start(store, sql, values, count_values(values));
}

struct rows sql_read_once(struct store *store, const char *sql, const struct value *values)
{
    batch_flush(store);
    struct rows rows = {store, .once = true};
    if (!store->failed)
        sql_succeeded(store, sqlite3_prepare_v2(store->db, sql, -1, &rows.statement, NULL));
    return bind_all(rows, values, count_values(values));
}

void rows_end(struct rows *rows)
{
    if (rows->once)
        sqlite3_finalize(rows->statement);
    else
        sqlite3_reset(rows->statement);
    rows->statement = NULL;
}

bool rows_next(struct rows *rows)
{
    if (!rows->statement)
        return false;
    int code = rows->store->failed ? SQLITE_DONE : sqlite3_step(rows->statement);
    rows->column = 0;
    if (sql_succeeded(rows->store, code) && code == SQLITE_ROW)
        return true;
    rows_end(rows);
    return false;
}

int64_t sql_integer(struct store *store, const char *sql, const struct value *values)
{
    struct rows rows = sql_read(store, sql, values);
    int64_t result = rows_next(&rows) ? row_integer(&rows) : 0;
    rows_end(&rows);
    return result;
}

static void run(struct rows rows)
{
    while (rows_next(&rows))
        continue;
}

static void begin_write(struct store *store)
{
    if (sqlite3_get_autocommit(store->db))
        run(start(store, "BEGIN IMMEDIATE", NULL, 0));
}

void sql_begin_write(struct store *store)
{
    assert(!store->forgiven);
    begin_write(store);
    store->writing = true;
}

void sql_write_now(struct store *store, const char *sql, const struct value *values, size_t count)
{
    sql_begin_write(store);
    run(start(store, sql, values, count));
}

void sql_write(struct store *store, const char *sql, const struct value *values)
{
    batch_flush(store);
    sql_write_now(store, sql, values, count_values(values));
}

void sql_script(struct store *store, const char *sql)
{
    if (!store->failed)
        sql_succeeded(store, sqlite3_exec(store->db, sql, NULL, NULL, NULL));
}

void store_begin_read(struct store *store)
{
    if (sqlite3_get_autocommit(store->db))
        sql_integer(store, "BEGIN", NULL);
}

void store_end_read(struct store *store)
{
    if (sqlite3_db_readonly(store->db, "main") && !sqlite3_get_autocommit(store->db))
        sqlite3_exec(store->db, "ROLLBACK", NULL, NULL, NULL);
}

void store_begin_bulk(struct store *store)
{
    begin_write(store);
    sql_script(store, "PRAGMA cache_size = -49152");
    store->in_bulk = true;
}

bool store_has_writes(struct store *store)
{
    batch_flush(store);
    return store->writing;
}

bool store_failed(const struct store *store)
{
    return store->failed;
}

const char *store_last_error(const struct store *store)
{
    return store->error;
}

enum store_fault store_last_fault(const struct store *store)
{
    return store->fault;
}

bool store_forgive_corruption(struct store *store)
{
    assert(!store->writing);
    bool corrupt = store->failed && store->fault == FAULT_CORRUPT;
    if (corrupt) {
        store->failed = false;
        store->forgiven = true;
    }
    return corrupt;
}

void store_interrupt(struct store *store)
{
    sqlite3_interrupt(store->db);
}

bool store_finish(struct store *store)
{
    batch_flush(store);
    /* SQLite commits nothing once it has met corruption, and a reader has nothing to commit. */
    if (!sqlite3_get_autocommit(store->db) && !store->forgiven)
        sql_integer(store, "COMMIT", NULL);
    bool committed = !store->failed;
    if (!sqlite3_get_autocommit(store->db))
        sqlite3_exec(store->db, "ROLLBACK", NULL, NULL, NULL);
    if (store->in_bulk)
        sqlite3_exec(store->db, WRITER_CACHE, NULL, NULL, NULL);
    store->failed = store->forgiven = store->writing = store->in_bulk = false;
    return committed;
}

int64_t row_integer(struct rows *rows)
{
    return sqlite3_column_int64(rows->statement, rows->column++);
}

double row_real(struct rows *rows)
{
    int column = rows->column++;
    if (sqlite3_column_type(rows->statement, column) == SQLITE_NULL)
        return NAN;
    return sqlite3_column_double(rows->statement, column);
}

const char *row_text(struct rows *rows)
{
    return (const char *)sqlite3_column_text(rows->statement, rows->column++);
}

void row_copy(struct rows *rows, char *text, size_t size)
{
    const char *stored = row_text(rows);
    size_t length = stored ? strnlen(stored, size - 1) : 0;
    memcpy(text, stored ? stored : "", length);
    text[length] = '\0';
}

int row_choice(struct rows *rows, const char *const *names)
{
    int choice = name_index(names, row_text(rows));
    if (choice >= 0)
        return choice;
    store_fail(rows->store, "a stored name is not one that this version knows");
    return 0;
}

const void *row_blob(struct rows *rows, size_t *length)
{
    const void *bytes = sqlite3_column_blob(rows->statement, rows->column);
    *length = (size_t)sqlite3_column_bytes(rows->statement, rows->column++);
    return bytes;
}

size_t row_numbers(struct rows *rows, double *numbers, size_t room)
{
    size_t length;
    const void *bytes = row_blob(rows, &length);
    size_t count = length / sizeof *numbers < room ? length / sizeof *numbers : room;
    if (count)
        memcpy(numbers, bytes, count * sizeof *numbers);
    return count;
}
