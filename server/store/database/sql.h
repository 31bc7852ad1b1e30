/* Running statements. Private to store/. */
#ifndef STORE_DATABASE_SQL_H
#define STORE_DATABASE_SQL_H

#include "store/database/store.h"

#include <sqlite3.h>
#include <stdint.h>

enum { STATEMENT_SLOTS = 512, BUSY_MS = 5000 };

#define WRITER_CACHE "PRAGMA cache_size = -4096"

struct store {
    sqlite3 *db;
    char *path;
    struct served *served; /* NULL except for the writer */
    bool failed, writing;
    bool forgiven; /* corruption was met in this transaction, and passed over */
    bool in_bulk;  /* the page cache is widened until the transaction ends */
    enum store_fault fault;
    char error[256];
    struct batch *batch; /* NULL until it is needed */
    /* A hash table of prepared statements, by the address of their text. */
    size_t statement_count;
    struct {
        const char *sql;
        sqlite3_stmt *prepared;
    } statements[STATEMENT_SLOTS];
};

struct value {
    int type; /* one of SQLite's; 0 ends a list */
    union {
        int64_t integer;
        double real;
        const void *bytes;
    };
    size_t length;
};

/* NULL text, a NaN and an id of 0 are stored as NULL, and read back as they were. */
#define INT(x)                                                                                     \
    {                                                                                              \
        SQLITE_INTEGER, .integer = (int64_t)(x)                                                    \
    }
#define ID(x)                                                                                      \
    {                                                                                              \
        (x) ? SQLITE_INTEGER : SQLITE_NULL, .integer = (x)                                         \
    }
#define REAL(x)                                                                                    \
    {                                                                                              \
        SQLITE_FLOAT, .real = (x)                                                                  \
    }
#define TEXT(x)                                                                                    \
    {                                                                                              \
        SQLITE_TEXT, .bytes = (x)                                                                  \
    }
#define BLOB(x, size)                                                                              \
    {                                                                                              \
        SQLITE_BLOB, .bytes = (x), .length = (size)                                                \
    }
#define VALUES(...) ((const struct value[]){__VA_ARGS__, {0}})

struct rows {
    struct store *store;
    sqlite3_stmt *statement;
    int column;
    bool once; /* the statement is not kept */
};

/* `sql` is a literal: statements are kept by its address. */
void sql_write(struct store *store, const char *sql, const struct value *values);
/* The first column of the first row, or 0. */
int64_t sql_integer(struct store *store, const char *sql, const struct value *values);
void sql_script(struct store *store, const char *sql);
void sql_forget_statements(struct store *store);

/* A connection that writes a scratch file, which nothing else uses and no crash need spare. It is
 * given the latest format. On failure, NULL, and says why. */
struct store *store_open_unshared(const char *path, struct buffer *why);

/* Does nothing if the store has failed already. */
void sql_fail(struct store *store, enum store_fault fault, const char *why);
/* Fails the store unless SQLite's code is one of success. False if the store has failed. */
bool sql_succeeded(struct store *store, int code);
/* For writes that do not go through sql_write. */
void sql_begin_write(struct store *store);

/* As sql_write, but ahead of the batch. */
void sql_write_now(struct store *store, const char *sql, const struct value *values, size_t count);

/* Read until rows_next is false, or call rows_end. */
struct rows sql_read(struct store *store, const char *sql, const struct value *values);
/* The same, for SQL that is put together as it is needed. */
struct rows sql_read_once(struct store *store, const char *sql, const struct value *values);
bool rows_next(struct rows *rows);
void rows_end(struct rows *rows);

/* Each takes the next column. Text lasts until the next row. */
int64_t row_integer(struct rows *rows);
double row_real(struct rows *rows);
const char *row_text(struct rows *rows);
void row_copy(struct rows *rows, char *text, size_t size);
int row_choice(struct rows *rows, const char *const *names);
const void *row_blob(struct rows *rows, size_t *length);
/* Copies up to `room` numbers from a blob, and returns how many. */
size_t row_numbers(struct rows *rows, double *numbers, size_t room);

#endif
