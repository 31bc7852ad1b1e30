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

enum part_answer {
    PART_ACCEPTED,     /* also if the study had it already */
    PART_OUT_OF_ORDER, /* an earlier part has not come */
    PART_OVERFLOWS,    /* past the number of designs that the study was created for */
    PART_DIFFERS,      /* from the study's design in that place, or takes the name of another */
};

/* Takes a part of a study that is created in parts: its designs from the place `first` on. It
 * belongs to the creation, so it has no audit entry of its own. If it differs, `culprit` is set to
 * the item that does. */
enum part_answer study_take_part(struct study *study, size_t first, const struct design_list *part,
                                 size_t *culprit);

enum design_change {
    DESIGN_CHANGED,   /* and audited */
    DESIGN_UNCHANGED, /* it was so already */
    DESIGN_STAYS_CLOSED,
};

/* Whether the design is the control, or is named as `versus` by a constraint. */
bool study_compares_with(const struct study *study, size_t design);
/* Closing such a design of a trial spoils every later comparison, so it should be meant. */
bool study_closure_needs_confirming(const struct study *study, size_t design);
/* For ever: it is never handed out or named best again. Its late results are still stored. */
enum design_change study_close_design(struct study *study, struct actor actor, size_t design,
                                      const char *reason);
/* Takes back a design that was set aside. `reason` may be NULL. */
enum design_change study_reopen_design(struct study *study, struct actor actor, size_t design,
                                       const char *reason);

#endif
