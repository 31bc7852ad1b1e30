/* A question says what counts as the right answer, and so which design to sample next, when to stop
 * and how sure the answer is. A selector has one, and reaches it only through this table. */
#ifndef OCBA_QUESTION_QUESTION_H
#define OCBA_QUESTION_QUESTION_H

#include "ocba.h"

typedef struct {
    unsigned refuses; /* a set of ocba_feature */

    /* ---- Keeping the question's caches true. They are built on first use. ---- */

    /* Makes room for this many designs. False if out of memory, and the old room then stands. */
    bool (*reserve)(ocba_selector *selector, size_t capacity);
    void (*free)(ocba_selector *selector);
    /* Anything may have changed, and the designs may have moved in memory. */
    void (*forget)(ocba_selector *selector);
    /* The design's data, prior or availability has changed. */
    void (*design_changed)(ocba_selector *selector, size_t design);
    void (*pending_changed)(ocba_selector *selector, size_t design);
    /* The selector's `guard_reach` has changed. If NULL, `forget` is called. */
    void (*guard_changed)(ocba_selector *selector);

    /* ---- Its answers. Each is as the public function of that name says. ---- */

    size_t (*selected)(ocba_selector *selector, size_t *designs, size_t room);
    /* Picks among the designs that are ready, of which there is at least one; two, if others are
     * still starting. Leaves the pending work alone. */
    ocba_pick (*next)(ocba_selector *selector);
    bool (*stop_met)(ocba_selector *selector);
    /* `verdict` starts with no leader and no figures. */
    ocba_status (*assess)(ocba_selector *selector, ocba_verdict *verdict, ocba_estimate *estimates);
    double (*samples_to_stop)(ocba_selector *selector, const ocba_estimate *estimates);
} ocba_question_kind;

/* Which one design has the best mean of one normal output? A selector starts with this question. */
extern const ocba_question_kind ocba_paper_question;
/* Any other: constraints, the top m, a binary or known objective, or common seeds. */
extern const ocba_question_kind ocba_threat_question;

#endif
