/* A trial's stored subjects. */
#ifndef STORE_TRIAL_SUBJECTS_H
#define STORE_TRIAL_SUBJECTS_H

#include "common/base/limits.h"
#include "common/spec/settings.h"
#include "store/database/store.h"

enum subject_state { SUBJECT_PENDING, SUBJECT_OBSERVED, SUBJECT_MISSING, SUBJECT_VOID };
extern const char *const subject_state_names[];

/* Absent text is "". */
struct subject_row {
    int64_t id, id_at_site;
    char subject[MAX_NAME + 1], site[MAX_NAME + 1], code[16];
    char strata[STRATA_SIZE]; /* JSON: the level of each factor but the site */
    size_t design;
    double probabilities[MAX_TRIAL_DESIGNS], draw;
    size_t probability_count;
    int64_t enrolled_at;
    enum subject_state state;
    char missing[MAX_REASON + 1];
    int64_t observation; /* or 0 */
    int64_t unblindings;
    bool outcome_after_unblinding; /* the outcome that stands was entered or corrected after one */
    /* From other tables, when read. */
    double value;                    /* NaN unless observed */
    double values[OCBA_MAX_OUTPUTS]; /* of each output, if observed */
    char design_name[MAX_NAME + 1], params[MAX_PARAMS + 1];
    bool design_is_closed;
};

struct subject_filter {
    int64_t after;         /* an id; with a site, an id_at_site */
    const char *site;      /* or NULL for all */
    int64_t pending_since; /* if not 0, only pending subjects enrolled by then */
};

/* Sets the row's ids. */
void store_insert_subject(struct store *store, int64_t study, struct subject_row *row);
/* Writes state, missing, observation, unblindings and outcome_after_unblinding. */
void store_update_subject(struct store *store, int64_t study, const struct subject_row *row);

bool store_find_subject(struct store *store, int64_t study, const char *subject,
                        struct subject_row *row);
/* The code may be in either case. */
bool store_find_code(struct store *store, int64_t study, const char *code, struct subject_row *row);
/* The first subject whose id differs from this one only as fold_id allows. */
bool store_find_similar_subject(struct store *store, int64_t study, const char *subject,
                                struct subject_row *row);
bool store_has_subjects(struct store *store, int64_t study);
bool store_has_code(struct store *store, int64_t study, const char *code);
/* In order of enrolment, until the visitor returns false. */
void store_each_subject(struct store *store, int64_t study, struct subject_filter filter,
                        bool (*visit)(void *context, const struct subject_row *row), void *context);

struct unblinding_counts {
    int64_t unblindings, subjects;
    int64_t later_outcomes; /* subjects with outcome_after_unblinding */
};

struct unblinding_counts store_count_unblindings(struct store *store, int64_t study);

#endif
