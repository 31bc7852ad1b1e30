/* The parts of the paper's question: which one design has the best mean? Its rules, stops and PCS
 * have folders of their own, and lean on caches that no other question uses. */
#ifndef OCBA_QUESTION_PAPER_H
#define OCBA_QUESTION_PAPER_H

#include "rules/crowd/crowd.h"
#include "selector/selector.h"

typedef struct ocba_rivals ocba_rivals;
typedef struct ocba_running_pfs ocba_running_pfs;

struct ocba_paper_caches {
    ocba_rivals *rivals; /* every rival's score under the rule */
    ocba_crowd *crowd;   /* in their place, while there are many designs with few values each */
    ocba_running_pfs *running_pfs; /* for the pcs stop; NULL until that needs it */
    size_t stop_witness;           /* the rival that last kept the stop from being met */
    size_t confirm_witness;        /* and the one that last kept it from being all but met */
};

/* ---- Rows of its ocba_question_kind ---- */

ocba_pick ocba_paper_next(ocba_selector *selector);
bool ocba_paper_stop_met(ocba_selector *selector);
ocba_status ocba_paper_assess(ocba_selector *selector, ocba_verdict *verdict,
                              ocba_estimate *estimates);
double ocba_paper_samples_to_stop(ocba_selector *selector, const ocba_estimate *estimates);

/* ---- rules/rivals.c ---- */

/* NULL if out of memory. */
ocba_rivals *ocba_rivals_new(size_t capacity);
void ocba_rivals_free(ocba_rivals *rivals);
/* Every score is stale. */
void ocba_rivals_forget(ocba_rivals *rivals);
/* This design's score is stale, or every score if it is the leader. */
void ocba_rivals_changed(ocba_rivals *rivals, size_t design);

/* ---- pcs/running_estimate.c: for use once every compared design has a variance ---- */

/* Leaves `running_pfs` NULL if out of memory. */
void ocba_running_pfs_build(ocba_selector *selector, size_t leader);
void ocba_running_pfs_forget(ocba_selector *selector);
/* `running_pfs` may be NULL. */
void ocba_running_pfs_changed(ocba_running_pfs *running_pfs, size_t design);
/* Whether there is a running estimate, and it still suits the data. */
bool ocba_running_pfs_fits(ocba_selector *selector, size_t leader);
/* Whether building it again would raise its floor. */
bool ocba_running_pfs_drifted(ocba_selector *selector);
/* A little under 1 - PCS, or far under where the estimate cannot tell. The estimate must fit. */
double ocba_running_pfs_floor(ocba_selector *selector);

#endif
