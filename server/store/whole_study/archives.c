/* Copies a study's rows between two databases, whatever tables and columns the schema has. */
#include "store/whole_study/archives.h"

#include "common/base/names.h"
#include "store/database/migrations.h"
#include "store/file/check.h"
#include "store/file/copies.h"
#include "store/file/paths.h"
#include "store/whole_study/tables.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

/* These are about what one daemon has done with the study, and stay with that daemon. */
static const char *const TABLES_LEFT_BEHIND[] = {"archivals", "purges", "replies", NULL};

void store_study_state(struct store *store, const struct study_row *study, char state[DIGEST_SIZE])
{
    /* Every change is audited, except that work goes out and comes back, and that designs arrive in
     * parts. The study's version would not do: it also rises when its history is brought up to
     * date in the background. */
    int64_t entries =
        sql_integer(store, "SELECT max(id) FROM audit WHERE study = ?", VALUES(INT(study->id)));
    struct buffer text = {0};
    buffer_printf(&text, "%s %" PRId64 " %" PRId64 " %" PRId64 " %" PRId64 " %zu", study->uid,
                  entries, study->last_observation, study->pending, study->failures,
                  study->design_count);
    digest_of(text.data, state);
    buffer_free(&text);
}

void store_note_archival(struct store *store, int64_t study, const char *state)
{
    sql_write(store, "REPLACE INTO archivals (study, state) VALUES (?, ?)",
              VALUES(INT(study), TEXT(state)));
}

bool store_is_archived(struct store *store, const struct study_row *study)
{
    char state[DIGEST_SIZE];
    store_study_state(store, study, state);
    return sql_integer(store, "SELECT 1 FROM archivals WHERE study = ? AND state = ?",
                       VALUES(INT(study->id), TEXT(state)));
}

struct copying {
    struct store *from, *to;
    int64_t from_id, to_id; /* the study's. While to_id is 0, its row is given a new one. */
};

/* An INSERT for rows like those of `select`, with one parameter for each column. */
static sqlite3_stmt *prepare_insert(struct store *to, const char *table, sqlite3_stmt *select)
{
    sqlite3_str *sql = sqlite3_str_new(NULL);
    int columns = sqlite3_column_count(select);
    sqlite3_str_appendf(sql, "INSERT INTO \"%w\" (", table);
    for (int i = 0; i < columns; i++)
        sqlite3_str_appendf(sql, "%s\"%w\"", i ? ", " : "", sqlite3_column_name(select, i));
    sqlite3_str_appendall(sql, ") VALUES (");
    for (int i = 0; i < columns; i++) {
        /* The audit trail names a token by its id, so it keeps that unless another has it here. */
        bool is_token_id =
            !strcmp(table, "tokens") && !strcmp(sqlite3_column_name(select, i), "id");
        sqlite3_str_appendall(sql, i ? ", " : "");
        if (is_token_id)
            sqlite3_str_appendf(sql, "(SELECT ?%d EXCEPT SELECT id FROM tokens)", i + 1);
        else
            sqlite3_str_appendf(sql, "?%d", i + 1);
    }
    sqlite3_str_appendall(sql, ")");
    char *text = sqlite3_str_finish(sql);
    sqlite3_stmt *insert = NULL;
    sql_succeeded(to, sqlite3_prepare_v2(to->db, text, -1, &insert, NULL));
    sqlite3_free(text);
    return insert;
}

static int column_named(sqlite3_stmt *select, const char *name)
{
    int column = sqlite3_column_count(select) - 1;
    while (column > 0 && strcmp(sqlite3_column_name(select, column), name) != 0)
        column--;
    return column;
}

static void copy_rows(const struct copying *copying, const char *table, const char *id_column)
{
    char condition[32];
    snprintf(condition, sizeof condition, "WHERE %s = ?", id_column);
    struct rows rows =
        table_query(copying->from, "SELECT * FROM", table, condition, copying->from_id);
    if (!rows.statement)
        return;
    sqlite3_stmt *insert = prepare_insert(copying->to, table, rows.statement);
    int columns = sqlite3_column_count(rows.statement);
    int id_place = column_named(rows.statement, id_column);
    if (copying->to_id)
        sqlite3_bind_int64(insert, id_place + 1, copying->to_id);
    while (!store_failed(copying->to) && rows_next(&rows)) {
        for (int i = 0; i < columns; i++)
            if (i != id_place)
                sql_succeeded(
                    copying->to,
                    sqlite3_bind_value(insert, i + 1, sqlite3_column_value(rows.statement, i)));
        sql_succeeded(copying->to, sqlite3_step(insert));
        sqlite3_reset(insert);
    }
    rows_end(&rows);
    sqlite3_finalize(insert);
}

/* The archive's own schema says which tables to copy: the daemon's may have an operator's too. */
static void copy_study(struct copying copying, struct store *archive)
{
    sql_begin_write(copying.to);
    copy_rows(&copying, "studies", "id");
    copying.to_id = sqlite3_last_insert_rowid(copying.to->db);
    char **tables = study_tables(archive);
    for (char **table = tables; *table; table++)
        if (name_index(TABLES_LEFT_BEHIND, *table) < 0)
            copy_rows(&copying, *table, "study");
    study_tables_free(tables);
}

static void write_database(struct store *store, const struct study_row *study, const char *path)
{
    struct buffer why = {0};
    struct store *archive = store_open_unshared(path, &why);
    if (archive) {
        copy_study((struct copying){store, archive, study->id}, archive);
        if (!store_finish(archive))
            buffer_text(&why, store_last_error(archive));
    }
    if (why.length)
        sql_fail(store, FAULT_STORAGE, why.data);
    store_close(archive);
    buffer_free(&why);
}

int store_archive_study(struct store *store, const struct study_row *study)
{
    struct archive_label label;
    snprintf(label.study, sizeof label.study, "%s", study->name);
    store_study_state(store, study, label.state);
    char *path;
    int database = scratch_create_anywhere(store->path, &path);
    int archive = database < 0 ? -1 : store_open_scratch(store);
    if (archive >= 0)
        write_database(store, study, path);
    if (archive < 0 || (!store_failed(store) && !archive_file_write(archive, &label, database)))
        sql_fail(store, FAULT_STORAGE, strerror(errno));
    scratch_remove(path);
    if (database >= 0)
        close(database);
    if (archive >= 0 && store_failed(store))
        close(archive);
    return store_failed(store) ? -1 : archive;
}

static bool has_same_columns(struct store *archive, struct store *home, const char *table)
{
    static const char sql[] =
        "SELECT group_concat(name || ' ' || type || ' ' || pk || ' ' || \"notnull\") FROM"
        " (SELECT * FROM pragma_table_info(?) ORDER BY name)";
    struct rows theirs = sql_read(archive, sql, VALUES(TEXT(table)));
    struct rows ours = sql_read(home, sql, VALUES(TEXT(table)));
    const char *their_columns = rows_next(&theirs) ? row_text(&theirs) : NULL;
    const char *our_columns = rows_next(&ours) ? row_text(&ours) : NULL;
    bool same = their_columns && our_columns && !strcmp(their_columns, our_columns);
    rows_end(&theirs);
    rows_end(&ours);
    return same;
}

static bool has_our_tables(struct store *archive, struct store *home)
{
    char **tables = study_tables(archive);
    bool same = has_same_columns(archive, home, "studies");
    for (char **table = tables; same && *table; table++)
        same = has_same_columns(archive, home, *table);
    study_tables_free(tables);
    return same;
}

static bool open_and_check(struct store *home, struct unpacked *unpacked, struct buffer *why)
{
    struct check check;
    bool sound = store_check_file(unpacked->path, &check);
    if (!sound)
        buffer_add(why, check.faults.data, strcspn(check.faults.data, "\n"));
    buffer_free(&check.faults);
    if (!sound || !(unpacked->store = store_open_unshared(unpacked->path, why)))
        return false;
    if (!has_our_tables(unpacked->store, home))
        buffer_text(why, "its tables are not those of this version of ocbad");
    else if (!store_find_study(unpacked->store, unpacked->label.study, &unpacked->study))
        buffer_text(why, "it does not hold the study that its label names");
    return !why->length;
}

enum unpacking store_unpack(struct store *home, int archive, struct unpacked *unpacked,
                            struct buffer *why)
{
    *unpacked = (struct unpacked){0};
    int database = scratch_create_anywhere(home->path, &unpacked->path);
    if (database < 0) {
        buffer_text(why, strerror(errno));
        return NO_ROOM_TO_UNPACK;
    }
    bool whole = archive_file_read(archive, &unpacked->label, database, why);
    bool disk_failed = !whole && errno != 0;
    close(database);
    if (disk_failed)
        return NO_ROOM_TO_UNPACK;
    return whole && open_and_check(home, unpacked, why) ? UNPACKED : ARCHIVE_IS_UNSOUND;
}

/* A token whose id is taken here gets a new one. Were that the id of another of the study's tokens,
 * the audit trail would put its acts down to that other. */
static void keep_new_token_ids_clear_of(struct store *archive, struct store *writer)
{
    int64_t highest = sql_integer(archive, "SELECT max(id) FROM tokens", NULL);
    sql_write(writer, "UPDATE sqlite_sequence SET seq = max(seq, ?) WHERE name = 'tokens'",
              VALUES(INT(highest)));
}

void store_insert_unpacked(struct store *writer, const struct unpacked *unpacked)
{
    store_begin_bulk(writer);
    keep_new_token_ids_clear_of(unpacked->store, writer);
    copy_study((struct copying){unpacked->store, writer, unpacked->study.id}, unpacked->store);
    if (!store_finish(unpacked->store))
        sql_fail(writer, FAULT_STORAGE, store_last_error(unpacked->store));
}

void unpacked_free(struct unpacked *unpacked)
{
    store_close(unpacked->store);
    scratch_remove(unpacked->path);
}
