/* A trial's stored subjects. */
#ifndef STORE_SUBJECTS_H
#define STORE_SUBJECTS_H

#include "common/base/limits.h"
#include "store/database/store.h"

enum subject_state { SUBJECT_PENDING, SUBJECT_OBSERVED, SUBJECT_MISSING, SUBJECT_VOID };
extern const char *const subject_state_names[];

/* Absent text is "". */
struct subject_row {
    int64_t id, id_at_site;
    char subject[MAX_NAME + 1], site[MAX_NAME + 1], code[16];
    size_t design;
    double probabilities[MAX_TRIAL_DESIGNS], draw;
    size_t probability_count;
    int64_t enrolled_at;
    enum subject_state state;
    char missing[MAX_REASON + 1];
    int64_t observation; /* or 0 */
    bool unblinded;
    /* From other tables, when read. */
    double value; /* NaN unless observed */
    char design_name[MAX_NAME + 1], params[MAX_PARAMS + 1];
};

struct subject_filter {
    int64_t after;         /* an id; with a site, an id_at_site */
    const char *site;      /* or NULL for all */
    int64_t pending_since; /* if not 0, only pending subjects enrolled by then */
};

/* Sets the row's ids. */
void store_insert_subject(struct store *store, int64_t study, struct subject_row *row);
/* Writes state, missing, observation and unblinded. */
void store_update_subject(struct store *store, int64_t study, const struct subject_row *row);
void store_void_subject(struct store *store, int64_t study, int64_t observation);

bool store_find_subject(struct store *store, int64_t study, const char *subject,
                        struct subject_row *row);
bool store_has_subjects(struct store *store, int64_t study);
bool store_has_code(struct store *store, int64_t study, const char *code);
/* In order of enrolment, until the visitor returns false. */
void store_each_subject(struct store *store, int64_t study, struct subject_filter filter,
                        bool (*visit)(void *context, const struct subject_row *row), void *context);

#endif
