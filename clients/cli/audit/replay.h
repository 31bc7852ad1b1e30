/* A study as its audit trail tells it, rebuilt entry by entry through libocba. */
#ifndef CLI_AUDIT_REPLAY_H
#define CLI_AUDIT_REPLAY_H

#include "cli/audit/trail.h"
#include "common/base/text_index.h"
#include "common/spec/settings.h"
#include "common/trial/review_entries.h"

#include <jansson.h>

struct replayed_design {
    json_t *definition; /* {name, params, prior, min_share} */
    bool closed;
};

struct replayed_subject {
    const char *enrolled_at;
    json_t *enrolment; /* the detail of that entry */
    size_t design;
    const char *state, *missing;
    int64_t observation; /* its latest, or 0 */
    int64_t unblindings;
    bool outcome_after_unblinding;
};

/* In a simulation study, only those that were corrected or voided. */
struct replayed_observation {
    int64_t id, n;
    size_t design;
    const char *subject;                                          /* or "" */
    double values[OCBA_MAX_OUTPUTS], variances[OCBA_MAX_OUTPUTS]; /* NaN where there is none */
    bool voided, corrected;
};

/* Zeroed, it stands before the first entry. It points into the trail. */
struct replay {
    size_t entries_done;
    json_t *creation;         /* the detail of the first entry */
    struct settings settings; /* as created, with every update */
    bool ended, locked;
    /* Both are NULL in a simulation study. */
    ocba_selector *selector;
    ocba_trial *trial;
    struct replayed_design *designs;
    struct replayed_subject *subjects;
    struct replayed_observation *observations;
    struct text_index design_names, subject_ids, observation_ids; /* their counts are the lists' */
    size_t design_capacity, subject_capacity, observation_capacity;

    /* Each level of the strata that a subject has had, by "FACTOR=LEVEL". */
    struct text_index level_names;
    ocba_balance **levels;
    size_t level_capacity;
    /* The entries that the last review gave rise to and that are still to come, each as {action,
     * detail}; or NULL. */
    json_t *awaited;
    int64_t batch;  /* of the last entry, if its review is still to come; or 0 */
    size_t reviews; /* how many such entries have come */
};

/* Goes on until it has replayed the trail's first `count` entries, or one that cannot be true. */
bool replay_trail(struct replay *replay, const struct trail *trail, size_t count,
                  struct finding *finding);
void replay_free(struct replay *replay);

/* Each is NULL if the trail has none. */
struct replayed_subject *replay_subject(const struct replay *replay, const char *id);
struct replayed_observation *replay_observation(const struct replay *replay, int64_t id);
const char *replay_design_name(const struct replay *replay, size_t design);

#endif
