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

/* replay_subjects.c */
bool step_enrol(const struct step *step);
bool step_outcome(const struct step *step);
bool step_missing(const struct step *step);
bool step_unblind(const struct step *step);
bool step_observe(const struct step *step);
bool step_amend(const struct step *step);

#endif
