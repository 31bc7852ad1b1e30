/* The SQL of the table `audit`. */
#include "store/audit.h"

#include "store/database/sql.h"

void store_append_audit(struct store *store, int64_t study, struct chain_entry entry)
{
    char previous[CHAIN_HASH_SIZE] = "", hash[CHAIN_HASH_SIZE];
    struct rows last =
        sql_read(store, "SELECT id, hash FROM audit WHERE study = ? ORDER BY id DESC LIMIT 1",
                 VALUES(INT(study)));
    entry.id = 1;
    while (rows_next(&last)) {
        entry.id += row_integer(&last);
        row_copy(&last, previous, sizeof previous);
    }
    entry.previous = previous;
    chain_hash(&entry, hash);
    sql_write(store, "INSERT INTO audit VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
              VALUES(INT(study), INT(entry.id), TEXT(entry.at), TEXT(entry.actor),
                     TEXT(entry.action), TEXT(entry.subject), TEXT(entry.reason),
                     TEXT(entry.detail), TEXT(previous), TEXT(hash)));
}

int64_t store_count_audit(struct store *store, int64_t study)
{
    return sql_integer(store, "SELECT max(id) FROM audit WHERE study = ?", VALUES(INT(study)));
}

void store_each_audit(struct store *store, int64_t study, int64_t after, audit_visitor *visit,
                      void *context)
{
    store_filter_audit(store, study, after, &(struct audit_filter){0}, visit, context);
}

void store_filter_audit(struct store *store, int64_t study, int64_t after,
                        const struct audit_filter *filter, audit_visitor *visit, void *context)
{
    struct rows rows =
        sql_read(store,
                 "SELECT id, at, actor, action, subject, reason, detail, previous, hash FROM audit"
                 " WHERE study = ?1 AND id > ?2"
                 " AND (?3 = '' OR instr(',' || ?3 || ',', ',' || action || ','))"
                 " AND (?4 = '' OR subject = ?4) AND (?5 = '' OR instr(lower(actor), lower(?5)))"
                 " AND at >= ?6 AND substr(at, 1, length(?7)) <= ?7 ORDER BY id",
                 VALUES(INT(study), INT(after), TEXT(filter->actions), TEXT(filter->subject),
                        TEXT(filter->actor), TEXT(filter->since), TEXT(filter->until)));
    while (rows_next(&rows)) {
        struct chain_entry entry;
        entry.id = row_integer(&rows);
        entry.at = row_text(&rows);
        entry.actor = row_text(&rows);
        entry.action = row_text(&rows);
        entry.subject = row_text(&rows);
        entry.reason = row_text(&rows);
        entry.detail = row_text(&rows);
        entry.previous = row_text(&rows);
        entry.hash = row_text(&rows);
        if (!visit(context, &entry))
            rows_end(&rows);
    }
}
