/* Looks for one value, such as a slip of the decimal point, that stands far from all the others and
 * moves the answer. Only a design's least or greatest value can be it, so no other is needed. */
#include "math/student.h"
#include "model/outputs/outputs.h"

/* Distances are in standard deviations: those of the design's other values, or the typical ones of
 * the other designs, whichever are larger. */

/* A value this far out is suspect if the design's own values say so too, */
#define FAR 6
#define OWN_CHANCE 0.01
/* and one this far out is suspect however few they are. */
#define VERY_FAR 20
/* Where the other designs have long tails as well, it takes this. */
#define FAR_IN_A_LONG_TAIL 60
/* The answer moves if the design's chance against its best rival changes by this. */
#define NOTABLE_CHANGE 0.05

/* The designs' variances, for a geometric mean, which a second outlier hardly disturbs. */
typedef struct {
    double log_sum, dof;
} typical_variance;

/* A design's values, less one. The mean is in the user's sign. */
typedef struct {
    double n, mean, variance;
} other_values;

static void count_variance(typical_variance *typical, ocba_stats stats, int sign)
{
    if (!(stats.squares > 0))
        return;
    double dof = (double)stats.n - 1;
    typical->log_sum += sign * dof * log(stats.squares / dof);
    typical->dof += sign * dof;
}

static other_values without(ocba_stats stats, double value)
{
    double n = (double)stats.n, offset = value - stats.origin;
    double deviation = offset - stats.sum / n;
    double squares = fmax(stats.squares - deviation * deviation * (n / (n - 1)), 0);
    return (other_values){n - 1, stats.origin + (stats.sum - offset) / (n - 1),
                          n > 2 ? squares / (n - 2) : 0};
}

/* Grubbs's test: the chance that any of the design's values, if normal, lies as far from the rest.
 */
static double own_chance(other_values others, double value)
{
    if (others.n < 2)
        return 1;
    double t = fabs(value - others.mean) / sqrt(others.variance * (1 + 1 / others.n));
    return 2 * (others.n + 1) * exp(ocba_t_log_cdf(-t, others.n - 1));
}

static bool stands_apart(const ocba_selector *selector, const ocba_outlier *suspect,
                         other_values others)
{
    if (suspect->distance < FAR)
        return false;
    ocba_skew_totals rest = selector->census.skew;
    ocba_skew_count(&rest, &selector->designs[suspect->design].sums, -1);
    if (ocba_skew_is_clear(&rest))
        return suspect->distance >= FAR_IN_A_LONG_TAIL;
    return suspect->distance >= VERY_FAR || own_chance(others, suspect->value) < OWN_CHANCE;
}

/* The compared design with the best mean, other than `but`. */
static size_t best_but(const ocba_selector *selector, size_t but)
{
    size_t best = OCBA_NONE;
    for (size_t i = 0; i < selector->k; i++) {
        const ocba_design *design = &selector->designs[i];
        if (i != but && ocba_is_compared(selector, design) && design->stats.n > 0 &&
            (best == OCBA_NONE || ocba_lead(design->mean, selector->designs[best].mean) > 0))
            best = i;
    }
    return best;
}

static double normal_cdf(double z)
{
    return erfc(-z * M_SQRT1_2) / 2;
}

/* Compares the design with its best rival, with the value and without it. */
static bool moves_answer(const ocba_selector *selector, ocba_outlier *suspect, other_values others,
                         size_t leader, size_t runner_up)
{
    size_t rival = suspect->design == leader ? runner_up : leader;
    ocba_stats own = selector->designs[suspect->design].stats;
    ocba_stats theirs = selector->designs[rival].stats;
    double sign = selector->goal == OCBA_MIN ? -1 : 1, n = (double)own.n, m = (double)theirs.n;
    double rival_mean = theirs.origin + theirs.sum / m;
    double rival_noise = (m > 1 ? theirs.squares / (m - 1) : others.variance) / m;
    double lead = sign * (own.origin + own.sum / n - rival_mean);
    double lead_without = sign * (others.mean - rival_mean);
    suspect->leader_without = lead_without > 0 ? suspect->design : rival;
    double chance = normal_cdf(lead / sqrt(own.squares / (n - 1) / n + rival_noise));
    double chance_without =
        normal_cdf(lead_without / sqrt(others.variance / others.n + rival_noise));
    /* The leader's mean is part of the answer too. */
    bool shifts_leader = suspect->design == leader && suspect->distance > VERY_FAR * sqrt(n) / 2;
    return (lead > 0) != (lead_without > 0) || fabs(chance - chance_without) > NOTABLE_CHANGE ||
           shifts_leader;
}

/* The design's value that lies furthest from its mean. `own` gets the rest of them, and `variance`
 * the one by which the distance is measured. The distance is NaN if nothing else has varied. */
static ocba_outlier furthest_value(const ocba_selector *selector, size_t design,
                                   typical_variance typical, other_values *own, double *variance)
{
    const ocba_sums *sums = &selector->designs[design].sums;
    double mean = sums->stats.origin + sums->stats.sum / (double)sums->stats.n;
    double value = sums->greatest - mean >= mean - sums->least ? sums->greatest : sums->least;
    /* Two values are equally far from their mean. The suspect is the one further from 0, as a slip
     * of the decimal point that matters would be. */
    if (sums->stats.n == 2)
        value = fabs(sums->greatest) >= fabs(sums->least) ? sums->greatest : sums->least;
    *own = without(sums->stats, value);
    count_variance(&typical, sums->stats, -1);
    *variance = fmax(own->variance, typical.dof > 0 ? exp(typical.log_sum / typical.dof) : 0);
    double distance = *variance > 0 ? fabs(value - own->mean) / sqrt(*variance) : NAN;
    return (ocba_outlier){false,    design,   selector->asked.counted, value, own->mean,
                          distance, OCBA_NONE};
}

ocba_outlier ocba_check_outlier(ocba_selector *selector)
{
    ocba_outlier worst = {false, OCBA_NONE, 0, NAN, NAN, NAN, OCBA_NONE};
    if (ocba_is_binary(selector, selector->asked.counted))
        return worst;
    ocba_refresh_posteriors(selector);
    size_t leader = best_but(selector, OCBA_NONE), runner_up = best_but(selector, leader);
    if (runner_up == OCBA_NONE)
        return worst;
    typical_variance typical = {0};
    for (size_t i = 0; i < selector->k; i++)
        if (ocba_is_compared(selector, &selector->designs[i]))
            count_variance(&typical, selector->designs[i].stats, 1);
    for (size_t i = 0; i < selector->k; i++) {
        const ocba_design *design = &selector->designs[i];
        if (!ocba_is_compared(selector, design) || design->sums.singles == 0 ||
            !(design->stats.squares > 0))
            continue;
        other_values others;
        double variance;
        ocba_outlier suspect = furthest_value(selector, i, typical, &others, &variance);
        if (isnan(suspect.distance) || suspect.distance <= worst.distance ||
            !stands_apart(selector, &suspect, others))
            continue;
        others.variance = variance;
        if (moves_answer(selector, &suspect, others, leader, runner_up)) {
            worst = suspect;
            worst.found = true;
        }
    }
    return worst;
}
