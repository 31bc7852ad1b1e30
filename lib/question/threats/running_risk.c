/* The pcs stop, which is asked after every value and so must say no cheaply. It has three tests,
 * and only the last says yes:
 *
 *   1. A floor under the risk at the pivot's median, summed only until it is high enough. Early
 *      in a study a few designs settle that.
 *   2. A running estimate, once the first test has cost as much as building one. It keeps every
 *      design's hazard, -log(1 - the chance of its threat), at fixed values of the pivot, so
 *      that one design's change costs the same however many there are.
 *   3. The risk itself. */
#include "math/logs.h"
#include "question/threats/risk.h"

#include <stdlib.h>

/* The pivot's values lie at equal steps of log odds: far into the low tail, where threats to the
 * answer come true, and as far into the high one, where a control does its harm. */
#define POINTS 33
#define WIDEST_LOG_ODDS 11.0
/* A higher hazard is as good as certain, and would swamp the sums. */
#define MOST_HAZARD 30
/* For the estimate's own error, and the rounding that the running sums gather. */
#define RELATIVE_MARGIN 0.01
#define ABSOLUTE_MARGIN 1e-10
/* Hazards were found at older pooled variances. One above ABSOLUTE_MARGIN moves by at most this
 * power of the change. */
#define ELASTICITY 25

struct ocba_running_risk {
    ocba_changes changes;
    uint64_t answer_version;
    size_t floor_work; /* designs that the first test has gone through, for this answer */

    bool built;
    size_t points; /* 1 without a pivot */
    double origin, pivots[POINTS];
    float *hazards; /* a row for each design */
    double totals[POINTS];
    double least_pooled[OCBA_MAX_OUTPUTS], most_pooled[OCBA_MAX_OUTPUTS];
    double reach[OCBA_MAX_OUTPUTS];
};

ocba_running_risk *ocba_running_risk_new(size_t capacity)
{
    ocba_running_risk *running = calloc(1, sizeof *running);
    if (running && !ocba_changes_init(&running->changes, capacity)) {
        ocba_running_risk_free(running);
        return NULL;
    }
    return running;
}

void ocba_running_risk_free(ocba_running_risk *running)
{
    if (!running)
        return;
    ocba_changes_free(&running->changes);
    free(running->hazards);
    free(running);
}

ocba_changes *ocba_running_risk_changes(ocba_running_risk *running)
{
    return &running->changes;
}

/* The chances in a bound add up as they are. */
static double hazard_of(const ocba_risk *risk, const ocba_exposure *exposure, double pivot)
{
    double log_threat = ocba_log_threat(risk, exposure, pivot);
    if (risk->form == OCBA_RISK_BOUND)
        return exp(log_threat);
    return fmin(-ocba_log_complement(log_threat), MOST_HAZARD);
}

static double risk_from(const ocba_risk *risk, double hazard)
{
    return risk->form == OCBA_RISK_BOUND ? hazard : -expm1(-fmax(hazard, 0));
}

/* ---- The floor ---- */

/* Each threat only grows on one side of the median, so half its chance there is a floor. */
static bool floor_exceeds(const ocba_risk *risk, double allowed)
{
    ocba_selector *selector = risk->selector;
    double median = 0, hazard = 0, worst = 0, part = 1;
    if (risk->pivot_count > 0) {
        median = ocba_quantile_of_least(risk->pivots, risk->pivot_count, 0);
        part = 0.5;
    }
    size_t design = selector->threats->stop_witness;
    for (size_t asked = 0; asked < selector->k; asked++) {
        ocba_exposure exposure = ocba_exposure_of(risk, design);
        double own = hazard_of(risk, &exposure, median);
        selector->work++;
        selector->threats->running_risk->floor_work += asked > 0;
        if (own > worst) {
            worst = own;
            selector->threats->stop_witness = design;
        }
        hazard += own;
        if (part * risk_from(risk, hazard) > allowed * (1 + RELATIVE_MARGIN))
            return true;
        design = design + 1 < selector->k ? design + 1 : 0;
    }
    return false;
}

/* ---- The running estimate ---- */

static void recount(const ocba_risk *risk, size_t design)
{
    ocba_running_risk *running = risk->selector->threats->running_risk;
    ocba_exposure exposure = ocba_exposure_of(risk, design);
    float *row = running->hazards + design * running->points;
    for (size_t j = 0; j < running->points; j++) {
        running->totals[j] -= row[j];
        row[j] = (float)hazard_of(risk, &exposure, running->pivots[j]);
        running->totals[j] += row[j];
    }
}

static void build(const ocba_risk *risk)
{
    ocba_selector *selector = risk->selector;
    ocba_running_risk *running = selector->threats->running_risk;
    running->points = risk->pivot_count > 0 ? POINTS : 1;
    free(running->hazards);
    running->hazards = calloc(selector->k * running->points, sizeof *running->hazards);
    running->built = running->hazards != NULL;
    running->floor_work = 0;
    running->origin = risk->origin;
    for (size_t j = 0; j < running->points; j++) {
        double log_odds = WIDEST_LOG_ODDS * (2 * (double)j / (POINTS - 1) - 1);
        running->totals[j] = 0;
        if (risk->pivot_count > 0)
            running->pivots[j] = ocba_quantile_of_least(risk->pivots, risk->pivot_count, log_odds);
    }
    for (size_t output = 0; output < selector->asked.output_count; output++) {
        const ocba_pool *pool = &risk->view->pools[output];
        running->least_pooled[output] = running->most_pooled[output] = pool->variance;
        running->reach[output] = pool->reach;
    }
    for (size_t i = 0; i < selector->k && running->built; i++)
        recount(risk, i);
    selector->work += selector->k * running->points;
}

/* Whether a design whose data enter every other design's hazard has changed. */
static bool is_outdated(const ocba_risk *risk)
{
    const ocba_selector *selector = risk->selector;
    const ocba_running_risk *running = selector->threats->running_risk;
    for (size_t output = 0; output < selector->asked.output_count; output++)
        if (running->reach[output] != risk->view->pools[output].reach)
            return true;
    for (size_t i = 0; i < running->changes.count && risk->form == OCBA_RISK_BOUND; i++) {
        size_t design = running->changes.designs[i];
        if (selector->threats->answer.ranks[design].selected || ocba_is_reference(selector, design))
            return true;
    }
    return false;
}

static void follow_changes(const ocba_risk *risk)
{
    ocba_running_risk *running = risk->selector->threats->running_risk;
    uint64_t version = risk->selector->threats->answer.version;
    if (running->changes.everything || running->answer_version != version) {
        running->built = false;
        running->floor_work = 0;
        running->answer_version = version;
    }
    running->built = running->built && !is_outdated(risk);
    for (size_t i = 0; i < running->changes.count && running->built; i++)
        recount(risk, running->changes.designs[i]);
    ocba_changes_clear(&running->changes);
}

/* How far, as a log, a pooled variance lies from any at which a hazard was found. */
static double drift(const ocba_risk *risk)
{
    ocba_running_risk *running = risk->selector->threats->running_risk;
    double ratio = 1;
    for (size_t output = 0; output < risk->selector->asked.output_count; output++) {
        const ocba_pool *pool = &risk->view->pools[output];
        if (!pool->in_use)
            continue;
        running->least_pooled[output] = fmin(running->least_pooled[output], pool->variance);
        running->most_pooled[output] = fmax(running->most_pooled[output], pool->variance);
        ratio = fmax(ratio, running->most_pooled[output] / pool->variance);
    }
    return log(ratio);
}

/* Between two points, the pivot's mass times the geometric mean of the risks at the ends. */
static double sum_over_points(const double *below, const double *risks, int stride)
{
    double sum = 0;
    for (int j = stride; j < POINTS; j += stride)
        sum += (below[j] - below[j - stride]) * sqrt(risks[j] * risks[j - stride]);
    return sum;
}

/* A little under the risk, or far under where the estimate cannot tell. */
static double running_floor(const ocba_risk *risk)
{
    const ocba_running_risk *running = risk->selector->threats->running_risk;
    double estimate = risk_from(risk, running->totals[0]);
    if (running->points > 1) {
        double below[POINTS], risks[POINTS];
        for (int j = 0; j < POINTS; j++) {
            double log_all_above = 0;
            for (size_t i = 0; i < risk->pivot_count; i++)
                log_all_above += ocba_log_above(&risk->pivots[i], running->pivots[j]);
            below[j] = -expm1(log_all_above);
            risks[j] = risk_from(risk, running->totals[j]);
        }
        /* The error of the finer sum is about a third of its distance from the coarser. */
        double fine = sum_over_points(below, risks, 1), coarse = sum_over_points(below, risks, 2);
        estimate = fine - fabs(fine - coarse);
    }
    return estimate * exp(-ELASTICITY * drift(risk)) * (1 - RELATIVE_MARGIN) - ABSOLUTE_MARGIN;
}

static bool is_reached(ocba_risk *risk)
{
    ocba_selector *selector = risk->selector;
    ocba_running_risk *running = selector->threats->running_risk;
    double allowed = 1 - selector->level, own_origin = risk->origin;
    ocba_risk_set_origin(risk, running->origin);
    follow_changes(risk);
    if (running->built && running_floor(risk) > allowed)
        return false;
    ocba_risk_set_origin(risk, own_origin);
    size_t build_cost = selector->k * (risk->pivot_count > 0 ? POINTS : 1);
    if (running->floor_work <= build_cost && floor_exceeds(risk, allowed)) {
        running->built = false;
        return false;
    }
    build(risk);
    if (running->built && running_floor(risk) > allowed)
        return false;
    return ocba_log_risk(risk) <= log1p(-selector->level);
}

bool ocba_pcs_reached(ocba_selector *selector, const ocba_view *view)
{
    ocba_risk risk;
    if (!ocba_risk_open(&risk, selector, view))
        return false;
    bool reached = is_reached(&risk);
    ocba_risk_close(&risk);
    return reached;
}
