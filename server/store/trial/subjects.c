/* The SQL of the table `subjects`. */
#include "store/trial/subjects.h"

#include "common/trial/lookalike.h"
#include "store/database/sql.h"

#include <stdlib.h>

const char *const subject_state_names[] = {"pending", "observed", "missing", "void", NULL};

void store_insert_subject(struct store *store, int64_t study, struct subject_row *row)
{
    row->id =
        1 + sql_integer(store, "SELECT max(id) FROM subjects WHERE study = ?", VALUES(INT(study)));
    row->id_at_site =
        1 + sql_integer(
                store,
                "SELECT max(id_at_site) FROM subjects WHERE study = ? AND site IS nullif(?, '')",
                VALUES(INT(study), TEXT(row->site)));
    char *folded = fold_id(row->subject);
    sql_write(store,
              "INSERT INTO subjects (study, id, subject, site, id_at_site, design, code,"
              " probabilities, draw, enrolled_at, state, strata, folded)"
              " VALUES (?, ?, ?, nullif(?, ''), ?, ?, nullif(?, ''), ?, ?, ?, 'pending', ?, ?)",
              VALUES(INT(study), INT(row->id), TEXT(row->subject), TEXT(row->site),
                     INT(row->id_at_site), INT(row->design), TEXT(row->code),
                     BLOB(row->probabilities, row->probability_count * sizeof(double)),
                     REAL(row->draw), INT(row->enrolled_at), TEXT(row->strata), TEXT(folded)));
    free(folded);
}

void store_update_subject(struct store *store, int64_t study, const struct subject_row *row)
{
    sql_write(store,
              "UPDATE subjects SET state = ?, missing = nullif(?, ''), observation = ?,"
              " unblindings = ?, outcome_after_unblinding = ? WHERE study = ? AND id = ?",
              VALUES(TEXT(subject_state_names[row->state]), TEXT(row->missing),
                     ID(row->observation), INT(row->unblindings),
                     INT(row->outcome_after_unblinding), INT(study), INT(row->id)));
}

#define SELECT_SUBJECT                                                                             \
    "SELECT s.id, id_at_site, s.subject, site, code, s.design, probabilities, draw, enrolled_at,"  \
    " s.state, missing, observation, unblindings, outcome_after_unblinding,"                       \
    " coalesce(s.strata, '{}'), o.value, o.outputs, d.name, coalesce(t.params, '{}'), d.state = "  \
    "'closed'"                                                                                     \
    " FROM subjects s"                                                                             \
    " CROSS JOIN designs d ON d.study = s.study AND d.id = s.design"                               \
    " LEFT JOIN design_texts t ON t.study = s.study AND t.design = s.design"                       \
    " LEFT JOIN observations o ON o.study = s.study AND o.id = observation AND NOT o.void "

static void read_subject(struct rows *rows, struct subject_row *row)
{
    row->id = row_integer(rows);
    row->id_at_site = row_integer(rows);
    row_copy(rows, row->subject, sizeof row->subject);
    row_copy(rows, row->site, sizeof row->site);
    row_copy(rows, row->code, sizeof row->code);
    row->design = (size_t)row_integer(rows);
    row->probability_count = row_numbers(rows, row->probabilities, MAX_TRIAL_DESIGNS);
    row->draw = row_real(rows);
    row->enrolled_at = row_integer(rows);
    row->state = row_choice(rows, subject_state_names);
    row_copy(rows, row->missing, sizeof row->missing);
    row->observation = row_integer(rows);
    row->unblindings = row_integer(rows);
    row->outcome_after_unblinding = row_integer(rows);
    row_copy(rows, row->strata, sizeof row->strata);
    row->value = row_real(rows);
    if (!row_numbers(rows, row->values, OCBA_MAX_OUTPUTS))
        row->values[0] = row->value; /* a study of one output stores no list */
    row_copy(rows, row->design_name, sizeof row->design_name);
    row_copy(rows, row->params, sizeof row->params);
    row->design_is_closed = row_integer(rows);
}

static bool read_first(struct rows rows, struct subject_row *row)
{
    if (!rows_next(&rows))
        return false;
    read_subject(&rows, row);
    rows_end(&rows);
    return true;
}

bool store_find_subject(struct store *store, int64_t study, const char *subject,
                        struct subject_row *row)
{
    return read_first(sql_read(store, SELECT_SUBJECT "WHERE s.study = ? AND s.subject = ?",
                               VALUES(INT(study), TEXT(subject))),
                      row);
}

bool store_find_code(struct store *store, int64_t study, const char *code, struct subject_row *row)
{
    return read_first(sql_read(store, SELECT_SUBJECT "WHERE s.study = ? AND code = upper(?)",
                               VALUES(INT(study), TEXT(code))),
                      row);
}

bool store_find_similar_subject(struct store *store, int64_t study, const char *subject,
                                struct subject_row *row)
{
    char *folded = fold_id(subject);
    bool found =
        read_first(sql_read(store,
                            SELECT_SUBJECT
                            "WHERE s.study = ?1 AND s.id = (SELECT min(id) FROM subjects"
                            " INDEXED BY subjects_by_folded_id WHERE study = ?1 AND folded = ?2)",
                            VALUES(INT(study), TEXT(folded))),
                   row);
    free(folded);
    return found;
}

bool store_has_subjects(struct store *store, int64_t study)
{
    return sql_integer(store, "SELECT 1 FROM subjects WHERE study = ?", VALUES(INT(study)));
}

bool store_has_code(struct store *store, int64_t study, const char *code)
{
    return sql_integer(store, "SELECT 1 FROM subjects WHERE study = ? AND code = ?",
                       VALUES(INT(study), TEXT(code)));
}

#define FILTERED_SUBJECTS                                                                          \
    SELECT_SUBJECT                                                                                 \
    "WHERE s.study = ?1 AND (?2 = 0 OR s.state = 'pending' AND enrolled_at <= ?2) AND "

void store_each_subject(struct store *store, int64_t study, struct subject_filter filter,
                        bool (*visit)(void *context, const struct subject_row *row), void *context)
{
    struct rows rows = sql_read(
        store,
        filter.site ? FILTERED_SUBJECTS "site = ?3 AND id_at_site > ?4 ORDER BY id_at_site"
                    : FILTERED_SUBJECTS "s.id > ?4 ORDER BY s.id",
        VALUES(INT(study), INT(filter.pending_since), TEXT(filter.site), INT(filter.after)));
    while (rows_next(&rows)) {
        struct subject_row row;
        read_subject(&rows, &row);
        if (!visit(context, &row))
            rows_end(&rows);
    }
}

struct unblinding_counts store_count_unblindings(struct store *store, int64_t study)
{
    struct unblinding_counts counts = {0};
    struct rows rows = sql_read(store,
                                "SELECT sum(unblindings), count(*), sum(outcome_after_unblinding)"
                                " FROM subjects INDEXED BY unblinded_subjects"
                                " WHERE study = ? AND unblindings > 0",
                                VALUES(INT(study)));
    while (rows_next(&rows)) {
        counts.unblindings = row_integer(&rows);
        counts.subjects = row_integer(&rows);
        counts.later_outcomes = row_integer(&rows);
    }
    return counts;
}
