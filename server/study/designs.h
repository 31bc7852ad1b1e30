/* Changing which designs a study compares. Each change leaves the study's state up to date. */
#ifndef STUDY_DESIGNS_H
#define STUDY_DESIGNS_H

#include "study/audit.h"
#include "study/lifecycle.h"

enum design_novelty {
    DESIGN_IS_NEW,
    DESIGN_IS_REPEAT,  /* the study has it just so, and adding it again is skipped */
    DESIGN_NAME_TAKEN, /* by a different design */
};

enum design_novelty study_design_novelty(struct study *study, const struct new_design *design);
/* The sum of the min_shares that are in force, to which new designs add their own. */
double study_min_shares(const struct study *study);
/* The designs must be new, and within the study's limits. */
void study_add_designs(struct study *study, struct actor actor, const struct design_list *list);

enum design_change {
    DESIGN_CHANGED,   /* and audited */
    DESIGN_UNCHANGED, /* it was so already */
    DESIGN_STAYS_CLOSED,
};

/* For ever: it is never handed out or named best again. Its late results are still stored. */
enum design_change study_close_design(struct study *study, struct actor actor, size_t design,
                                      const char *reason);
/* Takes back a design that was set aside. `reason` may be NULL. */
enum design_change study_reopen_design(struct study *study, struct actor actor, size_t design,
                                       const char *reason);

#endif
