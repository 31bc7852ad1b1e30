/* The SQL of the tables `designs` and `design_texts`. */
#include "store/designs.h"

#include "common/base/memory.h"
#include "store/database/batched_writes.h"

/* A pass over all designs is made of short statements, for the sake of store_end_read. */
enum { DESIGNS_A_STATEMENT = 5000 };

const char *const availability_names[] = {"open", "set_aside", "closed", NULL};

void store_insert_design(struct store *store, int64_t study, const struct design_row *row,
                         const char *params)
{
    static const struct bulk insert =
        BULK("INSERT OR FAIL INTO designs (study, id, name, prior_mean, prior_lambda, prior_a,"
             " prior_b, min_share, known_objective) VALUES ",
             "(?, ?, ?, ?, ?, ?, ?, ?, ?)");
    static const struct bulk insert_params =
        BULK("INSERT OR FAIL INTO design_texts (study, design, params) VALUES ", "(?, ?, ?)");
    BATCH_ADD(store, NEW_DESIGNS, &insert, INT(study), INT(row->id), TEXT(row->name),
              REAL(row->prior.mean), REAL(row->prior.lambda), REAL(row->prior.a),
              REAL(row->prior.b), REAL(row->min_share), REAL(row->known_objective));
    if (params)
        BATCH_ADD(store, NEW_PARAMS, &insert_params, INT(study), INT(row->id), TEXT(params));
}

/* One output's part of the column `output_sums`. */
struct stored_sums {
    double n, origin, sum, squares, singles, skew, least, greatest;
};

/* The column lasts as long as `room`. */
static struct value output_sums_column(const struct design_row *row, struct stored_sums *room)
{
    for (size_t i = 0; i < row->output_count; i++) {
        const ocba_sums *sums = &row->output_sums[i];
        room[i] = (struct stored_sums){
            (double)sums->stats.n, sums->stats.origin, sums->stats.sum, sums->stats.squares,
            (double)sums->singles, sums->skew,         sums->least,     sums->greatest};
    }
    return row->output_count ? (struct value)BLOB(room, row->output_count * sizeof *room)
                             : (struct value){SQLITE_NULL};
}

/* Gives their number. */
static size_t read_output_sums(struct rows *rows, ocba_sums sums[OCBA_MAX_OUTPUTS])
{
    size_t length, count = 0;
    const char *bytes = row_blob(rows, &length);
    for (; count < length / sizeof(struct stored_sums) && count < OCBA_MAX_OUTPUTS; count++) {
        struct stored_sums stored;
        memcpy(&stored, bytes + count * sizeof stored, sizeof stored);
        sums[count] = (ocba_sums){{(int64_t)stored.n, stored.origin, stored.sum, stored.squares},
                                  (int64_t)stored.singles,
                                  stored.skew,
                                  stored.least,
                                  stored.greatest};
    }
    return count;
}

void store_update_design(struct store *store, int64_t study, const struct design_row *row)
{
    const ocba_sums *sums = &row->sums;
    struct stored_sums room[OCBA_MAX_OUTPUTS];
    sql_write(store,
              "UPDATE designs SET state = ?, n = ?, origin = ?, sum = ?, squares = ?, singles = ?,"
              " skew = ?, least = ?, greatest = ?, pending = ?, issued = ?, abandoned_in_a_row = ?,"
              " lost = ?, output_sums = ? WHERE study = ? AND id = ?",
              VALUES(TEXT(availability_names[row->availability]), INT(sums->stats.n),
                     REAL(sums->stats.origin), REAL(sums->stats.sum), REAL(sums->stats.squares),
                     INT(sums->singles), REAL(sums->skew), REAL(sums->least), REAL(sums->greatest),
                     INT(row->pending), INT(row->issued), INT(row->abandoned_in_a_row),
                     INT(row->lost), output_sums_column(row, room), INT(study), INT(row->id)));
}

void store_set_closed_reason(struct store *store, int64_t study, size_t design, const char *reason)
{
    sql_write(store,
              "INSERT INTO design_texts (study, design, closed_reason) VALUES (?1, ?2, ?3)"
              " ON CONFLICT DO UPDATE SET closed_reason = ?3",
              VALUES(INT(study), INT(design), TEXT(reason)));
}

static ocba_prior read_prior(struct rows *rows)
{
    ocba_prior prior;
    prior.mean = row_real(rows);
    prior.lambda = row_real(rows);
    prior.a = row_real(rows);
    prior.b = row_real(rows);
    return prior;
}

static ocba_sums read_sums(struct rows *rows)
{
    ocba_sums sums;
    sums.stats.n = row_integer(rows);
    sums.stats.origin = row_real(rows);
    sums.stats.sum = row_real(rows);
    sums.stats.squares = row_real(rows);
    sums.singles = row_integer(rows);
    sums.skew = row_real(rows);
    sums.least = row_real(rows);
    sums.greatest = row_real(rows);
    return sums;
}

/* Returns how many it visited. */
static size_t visit_designs_from(struct store *store, int64_t study, size_t first,
                                 void (*visit)(void *context, const struct design_row *row),
                                 void *context)
{
    struct rows rows =
        sql_read(store,
                 "SELECT id, name, prior_mean, prior_lambda, prior_a, prior_b, min_share, state, n,"
                 " origin, sum, squares, singles, skew, least, greatest, pending, issued,"
                 " abandoned_in_a_row, lost, known_objective, output_sums FROM designs"
                 " WHERE study = ? AND id >= ? ORDER BY id LIMIT ?",
                 VALUES(INT(study), INT(first), INT(DESIGNS_A_STATEMENT)));
    size_t count = 0;
    while (rows_next(&rows)) {
        struct design_row row;
        row.id = (size_t)row_integer(&rows);
        row.name = row_text(&rows);
        row.prior = read_prior(&rows);
        row.min_share = row_real(&rows);
        row.availability = row_choice(&rows, availability_names);
        row.sums = read_sums(&rows);
        row.pending = row_integer(&rows);
        row.issued = row_integer(&rows);
        row.abandoned_in_a_row = row_integer(&rows);
        row.lost = row_integer(&rows);
        row.known_objective = row_real(&rows);
        ocba_sums output_sums[OCBA_MAX_OUTPUTS];
        row.output_sums = output_sums;
        row.output_count = read_output_sums(&rows, output_sums);
        visit(context, &row);
        count++;
    }
    return count;
}

void store_each_design(struct store *store, int64_t study,
                       void (*visit)(void *context, const struct design_row *row), void *context)
{
    size_t first = 0;
    while (visit_designs_from(store, study, first, visit, context) == DESIGNS_A_STATEMENT)
        first += DESIGNS_A_STATEMENT;
}

void store_each_params(struct store *store, int64_t study,
                       bool (*visit)(void *context, size_t design, const char *params),
                       void *context)
{
    size_t next = 0, count;
    do {
        struct rows rows =
            sql_read(store,
                     "SELECT design, params FROM design_texts WHERE study = ? AND design >= ?"
                     " AND params IS NOT NULL ORDER BY design LIMIT ?",
                     VALUES(INT(study), INT(next), INT(DESIGNS_A_STATEMENT)));
        for (count = 0; rows_next(&rows); count++) {
            size_t design = (size_t)row_integer(&rows);
            next = design + 1;
            if (!visit(context, design, row_text(&rows))) {
                rows_end(&rows);
                return;
            }
        }
    } while (count == DESIGNS_A_STATEMENT);
}

size_t store_find_design(struct store *store, int64_t study, const char *name)
{
    int64_t place = sql_integer(store, "SELECT id + 1 FROM designs WHERE study = ? AND name = ?",
                                VALUES(INT(study), TEXT(name)));
    return place ? (size_t)place - 1 : OCBA_NONE;
}

ocba_prior store_design_prior(struct store *store, int64_t study, size_t design)
{
    struct rows rows = sql_read(
        store,
        "SELECT prior_mean, prior_lambda, prior_a, prior_b FROM designs WHERE study = ? AND id = ?",
        VALUES(INT(study), INT(design)));
    ocba_prior prior = rows_next(&rows) ? read_prior(&rows) : (ocba_prior){0};
    rows_end(&rows);
    return prior;
}

static char *design_text(struct store *store, const char *sql, int64_t study, size_t design)
{
    struct rows rows = sql_read(store, sql, VALUES(INT(study), INT(design)));
    char *text = rows_next(&rows) ? copy_text(row_text(&rows)) : NULL;
    rows_end(&rows);
    return text;
}

char *store_design_params(struct store *store, int64_t study, size_t design)
{
    return design_text(store, "SELECT params FROM design_texts WHERE study = ? AND design = ?",
                       study, design);
}

char *store_closed_reason(struct store *store, int64_t study, size_t design)
{
    return design_text(store,
                       "SELECT closed_reason FROM design_texts WHERE study = ? AND design = ?",
                       study, design);
}

char *store_design_name(struct store *store, int64_t study, size_t design)
{
    return design_text(store, "SELECT name FROM designs WHERE study = ? AND id = ?", study, design);
}
