/* What each action of the trail does to a replay. Each is false if the entry cannot be true. */
#ifndef CLI_AUDIT_STEPS_H
#define CLI_AUDIT_STEPS_H

#include "cli/audit/replay.h"

struct step {
    struct replay *replay;
    const struct chain_entry *entry;
    json_t *detail;
    struct finding *finding;
};

#define step_fails(step, ...) found((step)->finding, (step)->entry->id, __VA_ARGS__)

/* The design that the detail names. */
bool step_design(const struct step *step, size_t *design);

/* replay_reviews.c */
/* Reviews a trial, as the daemon does after a change, and awaits the entries that follow. */
void replay_review(struct replay *replay);
bool replay_awaits_entry(const struct replay *replay);
/* The entry must be the first of those. */
bool step_awaited(const struct step *step);

/* replay_subjects.c */
bool step_enrol(const struct step *step);
bool step_outcome(const struct step *step);
bool step_missing(const struct step *step);
bool step_unblind(const struct step *step);

/* replay_values.c */
/* Adds the entry's values, of n runs, to the design. `subject` may be "". */
bool step_add_observation(const struct step *step, size_t design, int64_t n, const char *subject);
bool step_observe(const struct step *step);
bool step_amend(const struct step *step);

#endif
