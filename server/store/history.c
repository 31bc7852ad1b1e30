/* The SQL of the table `history`. */
#include "store/history.h"

#include "store/database/sql.h"

void store_put_history(struct store *store, int64_t study, const struct history_row *row)
{
    sql_write(store, "DELETE FROM history WHERE study = ? AND observed >= ?",
              VALUES(INT(study), INT(row->observed)));
    sql_write(store, "INSERT INTO history VALUES (?, ?, ?, nullif(?, -1), ?, ?, ?, ?)",
              VALUES(INT(study), INT(row->observed), INT(row->at), INT(row->best), REAL(row->pcs),
                     REAL(row->log10_pfs),
                     BLOB(row->shares, row->share_count * sizeof row->shares[0]),
                     BLOB(row->selected, row->selected_count * sizeof row->selected[0])));
}

#define SELECT_POINT                                                                               \
    "SELECT observed, at, coalesce(best, -1), pcs, log10_pfs, shares, selected FROM history "

static bool read_point(struct rows rows, struct history_row *row)
{
    if (!rows_next(&rows))
        return false;
    row->observed = row_integer(&rows);
    row->at = row_integer(&rows);
    row->best = (size_t)row_integer(&rows);
    row->pcs = row_real(&rows);
    row->log10_pfs = row_real(&rows);
    row->share_count = row_numbers(&rows, (double *)row->shares, 2 * HISTORY_SHARES) / 2;
    row->selected_count = row_numbers(&rows, row->selected, MAX_TOP);
    rows_end(&rows);
    return true;
}

bool store_next_history(struct store *store, int64_t study, int64_t after, struct history_row *row)
{
    return read_point(
        sql_read(store, SELECT_POINT "WHERE study = ? AND observed > ? ORDER BY observed LIMIT 1",
                 VALUES(INT(study), INT(after))),
        row);
}

bool store_last_history(struct store *store, int64_t study, struct history_row *row)
{
    return read_point(sql_read(store, SELECT_POINT "WHERE study = ? ORDER BY observed DESC LIMIT 1",
                               VALUES(INT(study))),
                      row);
}
