/* The table tokens. */
#include "store/tokens.h"

#include "store/database/sql.h"

const char *const role_names[] = {"admin",      "analyst", "worker",    "viewer", "site",
                                  "pharmacist", "monitor", "dispenser", NULL};

void store_insert_token(struct store *store, struct token_row *row, const char *hash)
{
    sql_write(store,
              "INSERT INTO tokens (hash, role, study, site, label, created_at, expires_at,"
              " leases_only)"
              " VALUES (?, ?, ?, nullif(?, ''), nullif(?, ''), ?, ?, ?)",
              VALUES(TEXT(hash), TEXT(role_names[row->role]), ID(row->study_id), TEXT(row->site),
                     TEXT(row->label), INT(row->created_at), ID(row->expires_at),
                     INT(row->leases_only)));
    row->id = sqlite3_last_insert_rowid(store->db);
}

void store_revoke_token(struct store *store, int64_t id, int64_t now)
{
    sql_write(store, "UPDATE tokens SET revoked_at = ? WHERE id = ?", VALUES(INT(now), INT(id)));
}

void store_note_token_use(struct store *store, int64_t id, int64_t now)
{
    sql_write(store, "UPDATE tokens SET last_used_at = ? WHERE id = ?", VALUES(INT(now), INT(id)));
}

#define SELECT_TOKEN                                                                               \
    "SELECT t.id, role, study, s.name, site, label, t.created_at, revoked_at,"                     \
    " expires_at, last_used_at, leases_only"                                                       \
    " FROM tokens t LEFT JOIN studies s ON s.id = t.study "

static bool read_token(struct rows rows, struct token_row *row)
{
    if (!rows_next(&rows))
        return false;
    row->id = row_integer(&rows);
    row->role = row_choice(&rows, role_names);
    row->study_id = row_integer(&rows);
    row_copy(&rows, row->study, sizeof row->study);
    row_copy(&rows, row->site, sizeof row->site);
    row_copy(&rows, row->label, sizeof row->label);
    row->created_at = row_integer(&rows);
    row->revoked_at = row_integer(&rows);
    row->expires_at = row_integer(&rows);
    row->last_used_at = row_integer(&rows);
    row->leases_only = row_integer(&rows);
    rows_end(&rows);
    return !store_failed(rows.store);
}

bool store_find_token(struct store *store, int64_t id, struct token_row *row)
{
    return read_token(sql_read(store, SELECT_TOKEN "WHERE t.id = ?", VALUES(INT(id))), row);
}

bool store_find_token_by_hash(struct store *store, const char *hash, struct token_row *row)
{
    return read_token(sql_read(store, SELECT_TOKEN "WHERE hash = ?", VALUES(TEXT(hash))), row);
}

bool store_next_token(struct store *store, int64_t study, int64_t after, struct token_row *row)
{
    return read_token(sql_read(store,
                               SELECT_TOKEN
                               "WHERE t.id > ?1 AND (?2 = 0 OR study = ?2) ORDER BY t.id LIMIT 1",
                               VALUES(INT(after), INT(study))),
                      row);
}

int64_t store_count_tokens(struct store *store)
{
    return sql_integer(store, "SELECT count(*) FROM tokens", NULL);
}
