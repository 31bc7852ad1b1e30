/* Every question but the paper's: the top m designs among those that meet some constraints.
 *
 * The answer is read off the estimated means. It is right unless a threat comes true:
 *
 *   - a selected design breaks a constraint by more than its tolerance; or
 *   - a design left out meets every constraint with its tolerance to spare, and either beats a
 *     selected one by more than the indifference or fills an empty place.
 *
 * A threat is held off by claims (model/outputs/claim.h), any one of which is enough. The rule
 * samples for the weakest threat, the stops wait until none is weak, and the PCS is the chance that
 * none is true. docs/method.md has the method. */
#ifndef OCBA_QUESTION_THREATS_THREATS_H
#define OCBA_QUESTION_THREATS_THREATS_H

#include "model/outputs/claim.h"

/* The designs that a cache has yet to catch up with. */
typedef struct {
    bool everything; /* the cache is to be built afresh, and the list is then not kept */
    size_t count;
    uint32_t *designs;
    bool *listed;
} ocba_changes;

/* False if out of memory. It starts with everything changed. */
bool ocba_changes_init(ocba_changes *changes, size_t capacity);
void ocba_changes_free(ocba_changes *changes);
void ocba_changes_add(ocba_changes *changes, size_t design);
/* The cache has caught up. */
void ocba_changes_clear(ocba_changes *changes);

/* ---- answer.c ---- */

/* Where a design stands. */
typedef struct {
    ocba_mean objective; /* signed for the goal max */
    double tie_break;    /* the higher wins; then the first */
    bool eligible;       /* it is a candidate, and its means meet the constraints */
    bool selected;
} ocba_rank;

typedef struct {
    ocba_changes changes;
    ocba_rank *ranks;
    uint32_t *selected; /* best first */
    size_t count;
    uint32_t *previous; /* room for the selected designs as they were before an update */
    /* A tree: at each node, the best eligible design below that is left out. */
    uint32_t *runners_up;
    uint64_t version;     /* rises whenever the set of selected designs changes */
    size_t anchor;        /* with common seeds, the design that the others were ranked against */
    bool leans_on_anchor; /* some design shares no replication with it, so its mean is used */
} ocba_answer;

bool ocba_answer_init(ocba_answer *answer, size_t capacity);
void ocba_answer_free(ocba_answer *answer);
/* Brings the posteriors and the answer up to date. Call it before all else in this folder. */
const ocba_answer *ocba_answer_now(ocba_selector *selector);

/* Whether the design is selected or, if it met the constraints, would be as good as one that is, to
 * within the indifference. */
bool ocba_would_be_selected(ocba_selector *selector, size_t design);
/* For a selected design the best that is left out, and for an eligible one that is left out the
 * last that is selected. Otherwise, or if there is none, OCBA_NONE. */
size_t ocba_rival_for_place(const ocba_selector *selector, size_t design);

/* Whether the design could be selected, if its means were good enough. */
static inline bool ocba_is_candidate(const ocba_selector *selector, size_t design)
{
    return ocba_is_compared(selector, &selector->designs[design]) &&
           !ocba_is_reference(selector, design);
}

/* ---- defence.c: a design's threats, and the claims that hold them off ---- */

/* What all designs' claims have in common. */
typedef struct {
    ocba_pool pools[OCBA_MAX_OUTPUTS]; /* of the outputs that are needed */
    ocba_source source;
    bool counts_pending;
    const double *counts; /* NULL, or the count to credit each design with */
    /* If the objective is an output and the answer is full: each selected design's, best first. */
    size_t selected_count;
    ocba_reading *selected;
    /* NULL, or for each place a reading that is no stronger than any up to that place. */
    ocba_reading *envelopes;
} ocba_view;

/* Fills the view from the data as they stand. Its `source`, `counts_pending` and `counts` are set
 * already, and `selected` has room for the answer. */
void ocba_view_now(ocba_selector *selector, ocba_view *view);
/* Fills its envelopes, which are valid for a judge whose score never falls as a gap or a count
 * rises, nor as a variance falls. */
void ocba_view_envelop(const ocba_selector *selector, ocba_view *view);

/* Scores a claim, the higher the stronger. It is also asked about claims that seem false. */
typedef double ocba_judge(const ocba_selector *selector, const ocba_contrast *contrast);
/* The claim's rate, and 0 if it seems false. */
ocba_judge ocba_judge_by_rate;

typedef struct {
    double score; /* infinite if the design poses no threat, and the contrast is then unset */
    ocba_contrast contrast;
} ocba_defence;

/* Of the candidate's threats the one whose strongest claim scores lowest, and that claim. */
ocba_defence ocba_weakest_defence(ocba_selector *selector, const ocba_view *view, ocba_judge *judge,
                                  size_t design);
/* That the selected design is no worse than the other, to within the indifference. */
ocba_claim ocba_claim_no_worse(const ocba_selector *selector, size_t selected, size_t other);
/* Whether a design that is left out would have to beat a selected one in an output to threaten. */
bool ocba_answer_is_contested(const ocba_selector *selector);
/* Whether the design, which is left out, would threaten nothing even if it met the constraints. */
bool ocba_is_known_to_lose(const ocba_selector *selector, size_t design);
/* How many candidates, and designs that constraints refer to, lack a variance. */
size_t ocba_count_undefined(ocba_selector *selector, const ocba_view *view);
/* Whether the data could make any answer wrong: there is a constraint or a design to leave out. */
bool ocba_has_threats(const ocba_selector *selector);

/* ---- prior_alone.c ---- */

/* How many candidates would have a weaker defence without the claims that ocba_rests_on_prior. */
size_t ocba_count_held_by_prior(ocba_selector *selector, const ocba_view *view);

/* ---- The caches ---- */

typedef struct ocba_keys ocba_keys;
typedef struct ocba_running_risk ocba_running_risk;

struct ocba_threat_caches {
    ocba_answer answer;
    ocba_keys *keys;                 /* the rule's */
    ocba_running_risk *running_risk; /* the pcs stop's */
    size_t stop_witness;             /* the design that last kept a stop from being met */
    ocba_reading *scratch;           /* room for one view's selected designs */
};

/* ---- rule.c ---- */

/* NULL if out of memory. `most_selected` is at most the capacity. */
ocba_keys *ocba_keys_new(size_t capacity, size_t most_selected);
void ocba_keys_free(ocba_keys *keys);
ocba_changes *ocba_keys_changes(ocba_keys *keys);
ocba_pick ocba_threats_next(ocba_selector *selector);

/* ---- stop.c ---- */

bool ocba_threats_stop_met(ocba_selector *selector);
/* Whether there is a stop, and data enough for it to be judged. */
bool ocba_threats_can_stop(ocba_selector *selector);
/* The judge of the selector's confidence stop, and the score that every threat must pass once the
 * study has `total` values. */
ocba_judge *ocba_stop_judge(const ocba_selector *selector);
double ocba_stop_bar(const ocba_selector *selector, double total);
/* How much higher that bar is for a selected design's claims to meet the constraints. */
double ocba_selection_toll(ocba_selector *selector);

/* ---- running_risk.c ---- */

ocba_running_risk *ocba_running_risk_new(size_t capacity);
void ocba_running_risk_free(ocba_running_risk *running);
ocba_changes *ocba_running_risk_changes(ocba_running_risk *running);
/* Whether the PCS is at least the selector's level. Only a likely yes costs a quadrature. */
bool ocba_pcs_reached(ocba_selector *selector, const ocba_view *view);

/* ---- assess.c and forecast.c ---- */

ocba_status ocba_threats_assess(ocba_selector *selector, ocba_verdict *verdict,
                                ocba_estimate *estimates);
double ocba_threats_samples_to_stop(ocba_selector *selector, const ocba_estimate *estimates);
/* Fills each estimate's target share. */
ocba_status ocba_fill_threat_shares(ocba_selector *selector, ocba_estimate *estimates);

#endif
