/* The risk: the posterior chance that some threat is true, which is 1 - PCS.
 *
 * Outputs and designs are taken as independent. Often the threats then become independent too once
 * a single unknown, the pivot, is fixed, and the risk is one integral over that. Where they do not,
 * the sum of the threats' chances bounds it from above. Every design must have its variances. */
#ifndef OCBA_QUESTION_THREATS_RISK_H
#define OCBA_QUESTION_THREATS_RISK_H

#include "question/threats/threats.h"

typedef enum {
    OCBA_RISK_PRODUCT,      /* the threats are independent as they are */
    OCBA_RISK_OVER_ANSWER,  /* the pivot is the worst mean of the selected designs */
    OCBA_RISK_OVER_CONTROL, /* the pivot is the mean that the one relative constraint refers to */
    OCBA_RISK_BOUND,
} ocba_risk_form;

typedef struct {
    ocba_selector *selector;
    const ocba_view *view;
    ocba_risk_form form;
    /* With a pivot: it is a mean of this output, measured as sign * (mean - origin). */
    size_t output;
    double sign, origin;
    const ocba_constraint *relative; /* over the control */
    ocba_distribution *pivots;       /* the pivot is the least of these */
    size_t pivot_count;
} ocba_risk;

/* One design's threats, as a function of the pivot. */
typedef struct {
    bool selected;
    bool moves; /* with the pivot; otherwise `log_fixed` is all there is */
    /* The log of the chance of the part that the pivot has no say in: for a selected design that it
     * breaks a constraint, and for another that it meets them. */
    double log_fixed;
    ocba_distribution mean; /* of the pivot's output */
    double low, high;       /* where fixed bounds want that mean */
    double step;            /* it is also wanted above the pivot plus this */
} ocba_exposure;

ocba_risk_form ocba_risk_form_of(const ocba_selector *selector);
/* False if out of memory. */
bool ocba_risk_open(ocba_risk *risk, ocba_selector *selector, const ocba_view *view);
/* Measures means from this origin, in place of the one that was chosen. */
void ocba_risk_set_origin(ocba_risk *risk, double origin);
void ocba_risk_close(ocba_risk *risk);

/* Of any design; one that is no candidate has no chance. */
ocba_exposure ocba_exposure_of(const ocba_risk *risk, size_t design);
/* The log of the chance that one of the design's threats is true, given the pivot. */
double ocba_log_threat(const ocba_risk *risk, const ocba_exposure *exposure, double pivot);
/* The log of the risk, or of its bound, good to about 1e-5 of it. NaN if out of memory. */
double ocba_log_risk(const ocba_risk *risk);

#endif
