/* Each design's figures: its outputs, its chance of meeting the constraints, and how it compares
 * with another design. */
#include "model/outputs/estimates.h"

#include "math/expectation.h"
#include "math/interval.h"
#include "model/paired/pairs.h"

static bool is_valid(ocba_selector *selector, size_t design, size_t output)
{
    ocba_refresh_posteriors(selector);
    return design < selector->k && output < selector->asked.output_count;
}

/* The log odds of the upper end of a credible interval. */
static double interval_log_odds(void)
{
    return log(1 / OCBA_INTERVAL_TAIL - 1);
}

/* `known` has `room` slots. */
static ocba_output_estimate estimate_output(ocba_selector *selector, size_t design, size_t output,
                                            ocba_known_quantile *known, size_t room)
{
    ocba_pool pool = ocba_pool_of(selector, output), unguarded = pool;
    unguarded.reach = 0;
    ocba_reading reading = ocba_read(selector, design, output, &unguarded, OCBA_WITH_PRIOR);
    ocba_output_estimate estimate = {(int64_t)reading.n, reading.mean.origin + reading.mean.offset,
                                     reading.variance, NAN, NAN};
    ocba_distribution mean = ocba_mean_posterior(selector, design, output, &pool, 0);
    if (isnan(mean.scale))
        return estimate;
    if (mean.is_beta) {
        estimate.low = ocba_quantile(&mean, -interval_log_odds());
        estimate.high = ocba_quantile(&mean, interval_log_odds());
        return estimate;
    }
    double half_width = mean.scale * ocba_interval_quantile(known, room, mean.dof);
    estimate.low = estimate.mean - half_width;
    estimate.high = estimate.mean + half_width;
    return estimate;
}

ocba_output_estimate ocba_estimate_output(ocba_selector *selector, size_t design, size_t output)
{
    if (!is_valid(selector, design, output))
        return (ocba_output_estimate){0, NAN, NAN, NAN, NAN};
    ocba_known_quantile none = {0};
    return estimate_output(selector, design, output, &none, 1);
}

void ocba_describe_designs(ocba_selector *selector, ocba_estimate *estimates)
{
    size_t output = selector->asked.objective == OCBA_NONE ? 0 : selector->asked.objective;
    ocba_known_quantile known[OCBA_KNOWN_QUANTILES] = {0};
    for (size_t i = 0; i < selector->k; i++) {
        ocba_output_estimate own =
            estimate_output(selector, i, output, known, OCBA_KNOWN_QUANTILES);
        const ocba_stats *stats = &ocba_sums_of(selector, i, output)->stats;
        bool constant = !ocba_is_binary(selector, output) && stats->n >= 2 && stats->squares == 0 &&
                        selector->designs[i].prior.b == 0;
        estimates[i] =
            (ocba_estimate){own.mean, own.variance, own.low, own.high, NAN, NAN, NAN, constant};
    }
}

/* ---- Constraints ---- */

static double chance_false(ocba_selector *selector, ocba_claim claim)
{
    ocba_pool pool = ocba_pool_of(selector, claim.output);
    return exp(ocba_log_chance_false(selector, &claim, &pool));
}

double ocba_p_breaks(ocba_selector *selector, size_t design, size_t constraint)
{
    const ocba_asked *asked = &selector->asked;
    if (!is_valid(selector, design, 0) || constraint >= asked->constraint_count ||
        asked->constraints[constraint].versus == design)
        return NAN;
    return chance_false(selector, ocba_claim_meets(&asked->constraints[constraint], design, 0));
}

/* One design's mean of one output, and all the bounds on it. */
typedef struct {
    const ocba_selector *selector;
    size_t output;
    ocba_pool pool;
    double origin;
    ocba_distribution mean;
} bounded_mean;

/* Given the design's mean, the designs that bounds refer to are independent. */
static double log_meets_given(void *context, double log_odds)
{
    const bounded_mean *own = context;
    const ocba_asked *asked = &own->selector->asked;
    double mean = ocba_quantile(&own->mean, log_odds), log_meets = 0;
    ocba_range fixed = ocba_fixed_range(own->selector, own->output, 0, own->origin);
    if (mean < fixed.low || mean > fixed.high)
        return -INFINITY;
    for (size_t j = 0; j < asked->constraint_count; j++) {
        size_t versus = asked->constraints[j].versus;
        bool is_first = asked->constraints[j].output == own->output && versus != OCBA_NONE;
        for (size_t earlier = 0; earlier < j && is_first; earlier++)
            is_first = asked->constraints[earlier].output != own->output ||
                       asked->constraints[earlier].versus != versus;
        if (!is_first)
            continue;
        ocba_range range = ocba_relative_range(own->selector, own->output, versus);
        ocba_distribution other =
            ocba_mean_posterior(own->selector, versus, own->output, &own->pool, own->origin);
        log_meets += ocba_log_between(&other, mean - range.high, mean - range.low);
    }
    return log_meets;
}

static double p_output_feasible(ocba_selector *selector, size_t design, size_t output)
{
    const ocba_asked *asked = &selector->asked;
    size_t bounds = 0, relative = 0;
    double breaks = 0;
    for (size_t j = 0; j < asked->constraint_count; j++) {
        if (asked->constraints[j].output != output)
            continue;
        bounds++;
        if (asked->constraints[j].versus != OCBA_NONE) {
            relative++;
            breaks += ocba_p_breaks(selector, design, j);
        }
    }
    if (bounds == 0 || isnan(breaks))
        return 1 - breaks;
    bounded_mean own = {selector, output, ocba_pool_of(selector, output),
                        ocba_origin_near(selector, design, output)};
    own.mean = ocba_mean_posterior(selector, design, output, &own.pool, own.origin);
    if (isnan(own.mean.scale))
        return NAN;
    ocba_range fixed = ocba_fixed_range(selector, output, 0, own.origin);
    double within_fixed = exp(ocba_log_between(&own.mean, fixed.low, fixed.high));
    /* Exact for fixed bounds, or for one relative bound alone. Paired differences have no joint
     * posterior with the design's own mean, so there it stands as a floor. */
    double floor = fmax(within_fixed - breaks, 0);
    if (relative == 0 || bounds == 1 || asked->common_seeds)
        return floor;
    return fmax(floor, exp(ocba_log_expectation(log_meets_given, &own)));
}

double ocba_p_feasible(ocba_selector *selector, size_t design)
{
    if (!is_valid(selector, design, 0) || selector->asked.constraint_count == 0 ||
        ocba_is_reference(selector, design))
        return NAN;
    double chance = 1;
    for (size_t output = 0; output < selector->asked.output_count; output++)
        chance *= p_output_feasible(selector, design, output);
    return chance;
}

/* ---- Two designs ---- */

static bool can_compare(ocba_selector *selector, size_t design, size_t other, size_t output)
{
    return is_valid(selector, design, output) && other < selector->k && other != design;
}

double ocba_p_better(ocba_selector *selector, size_t design, size_t other, size_t output,
                     ocba_goal goal, double margin)
{
    if (!can_compare(selector, design, other, output) || !isfinite(margin))
        return NAN;
    ocba_claim better = ocba_claim_better(design, other, output, goal, margin);
    return chance_false(selector, ocba_claim_denied(better));
}

ocba_difference ocba_compare(ocba_selector *selector, size_t design, size_t other, size_t output)
{
    ocba_difference result = {NAN, NAN, NAN};
    if (!can_compare(selector, design, other, output))
        return result;
    ocba_pool pool = ocba_pool_of(selector, output);
    ocba_claim ahead = {output, design, other, .sign = 1};
    ocba_contrast contrast = ocba_contrast_now(selector, &ahead, &pool);
    result.difference = contrast.gap;

    ocba_distribution paired = ocba_paired_gap(&contrast);
    double origin = ocba_origin_near(selector, design, output), interval[2];
    ocba_distribution own = ocba_mean_posterior(selector, design, output, &pool, origin);
    ocba_distribution others = ocba_mean_posterior(selector, other, output, &pool, origin);
    if (isnan(own.scale) || isnan(others.scale))
        return result;
    if (isnan(paired.scale)) {
        result.difference = own.centre - others.centre;
        ocba_difference_interval(&own, &others, OCBA_INTERVAL_TAIL, interval);
    } else {
        interval[0] = ocba_quantile(&paired, -interval_log_odds());
        interval[1] = ocba_quantile(&paired, interval_log_odds());
    }
    double limit = ocba_is_binary(selector, output) ? 1 : INFINITY;
    result.low = fmax(interval[0], -limit);
    result.high = fmin(interval[1], limit);
    return result;
}
