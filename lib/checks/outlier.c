/* Looks for one value, such as a slip of the decimal point, that stands far from all the others and
 * moves the answer. Only a design's least or greatest value can be it, so no other is needed. */
#include "math/student.h"
#include "question/threats/threats.h"

/* Distances are in standard deviations: those of the design's other values, or the typical ones of
 * the other designs, whichever are larger. */

/* A value this far out is suspect if the design's own values say so too, */
#define FAR 6
#define OWN_CHANCE 0.01
/* and one this far out is suspect however few they are. */
#define VERY_FAR 20
/* Where the other designs have long tails as well, it takes this, */
#define FAR_IN_A_LONG_TAIL 60
/* and a value this many times further out than theirs. */
#define BEYOND_THEIR_TAILS 3
/* The answer moves if the design's chance against its best rival changes by this. */
#define NOTABLE_CHANGE 0.05

/* The designs' variances, for a geometric mean, which a second outlier hardly disturbs. */
typedef struct {
    double log_sum, dof;
} typical_variance;

/* The three furthest of the designs' extreme values on each side, furthest first, with the low ones
 * negated. The third shows where the tails really reach, even if two values are slips. */
typedef struct {
    double high[3], low[3];
} tails;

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

static void keep_highest(double highest[3], double value)
{
    for (int place = 0; place < 3; place++) {
        double displaced = fmin(highest[place], value);
        highest[place] = fmax(highest[place], value);
        value = displaced;
    }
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

static bool stands_apart(ocba_selector *selector, const ocba_outlier *suspect, other_values others,
                         const tails *reached)
{
    if (suspect->distance < FAR)
        return false;
    ocba_skew_totals rest = ocba_skew_of(selector, suspect->output);
    ocba_skew_count(&rest, ocba_sums_of(selector, suspect->design, suspect->output), -1);
    if (ocba_skew_is_clear(&rest)) {
        double their_reach = suspect->value > others.mean ? reached->high[2] - others.mean
                                                          : reached->low[2] + others.mean;
        return suspect->distance >= FAR_IN_A_LONG_TAIL &&
               fabs(suspect->value - others.mean) > BEYOND_THEIR_TAILS * their_reach;
    }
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

/* What the suspect's mean is held against: another design's mean plus a margin, or that alone. */
typedef struct {
    size_t design; /* or OCBA_NONE */
    double margin;
} target;

/* Whether the value changes which side of the target the design is on, or how sure that is.
 * `above_without` says which side it would be on. */
static bool sways(const ocba_selector *selector, const ocba_outlier *suspect, other_values others,
                  target against, bool *above_without)
{
    ocba_stats own = ocba_sums_of(selector, suspect->design, suspect->output)->stats;
    double n = (double)own.n, level = against.margin, noise = 0;
    if (against.design != OCBA_NONE) {
        ocba_stats theirs = ocba_sums_of(selector, against.design, suspect->output)->stats;
        double m = (double)theirs.n;
        level += theirs.origin + theirs.sum / m;
        noise = (m > 1 ? theirs.squares / (m - 1) : others.variance) / m;
    }
    double lead = own.origin + own.sum / n - level, lead_without = others.mean - level;
    *above_without = lead_without > 0;
    double chance = normal_cdf(lead / sqrt(own.squares / (n - 1) / n + noise));
    double chance_without = normal_cdf(lead_without / sqrt(others.variance / others.n + noise));
    return (lead > 0) != (lead_without > 0) || fabs(chance - chance_without) > NOTABLE_CHANGE;
}

/* A selected design's own means are part of the answer too. */
static bool shifts_own_mean(const ocba_outlier *suspect, other_values others)
{
    return suspect->distance > VERY_FAR * sqrt(others.n + 1) / 2;
}

/* Under the paper's question: compares the design with its best rival. */
static bool moves_leader(const ocba_selector *selector, ocba_outlier *suspect, other_values others,
                         const size_t best_two[2])
{
    bool leads = suspect->design == best_two[0], above;
    size_t rival = best_two[leads ? 1 : 0];
    bool swayed = sways(selector, suspect, others, (target){rival, 0}, &above);
    suspect->leader_without = above == (selector->goal == OCBA_MAX) ? suspect->design : rival;
    return swayed || (leads && shifts_own_mean(suspect, others));
}

/* Under any other: compares it with the bounds, if meeting them would win it a place, and with the
 * design that it contends with for the last place. */
static bool moves_answer(ocba_selector *selector, const ocba_outlier *suspect, other_values others)
{
    const ocba_asked *asked = &selector->asked;
    size_t design = suspect->design;
    bool selected = ocba_answer_now(selector)->ranks[design].selected, above;
    if (selected && shifts_own_mean(suspect, others))
        return true;
    for (size_t j = 0; j < asked->constraint_count; j++) {
        const ocba_constraint *constraint = &asked->constraints[j];
        if (constraint->output != suspect->output)
            continue;
        if (constraint->versus == design) /* it moves every design's difference */
            return true;
        target bound = {constraint->versus, constraint->bound};
        if (ocba_would_be_selected(selector, design) &&
            sways(selector, suspect, others, bound, &above))
            return true;
    }
    size_t rival = ocba_rival_for_place(selector, design);
    return suspect->output == asked->objective && rival != OCBA_NONE &&
           sways(selector, suspect, others, (target){rival, 0}, &above);
}

/* The design's value that lies furthest from its mean. `own` gets the rest of them, and `variance`
 * the one by which the distance is measured. The distance is NaN if nothing else has varied. */
static ocba_outlier furthest_value(const ocba_selector *selector, size_t design, size_t output,
                                   typical_variance typical, other_values *own, double *variance)
{
    const ocba_sums *sums = ocba_sums_of(selector, design, output);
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
    return (ocba_outlier){false, design, output, value, own->mean, distance, OCBA_NONE};
}

/* Replaces `worst` if the output has a further value that moves the answer. */
static void search_output(ocba_selector *selector, size_t output, const size_t best_two[2],
                          ocba_outlier *worst)
{
    typical_variance typical = {0};
    tails reached = {{-INFINITY, -INFINITY, -INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (size_t i = 0; i < selector->k; i++) {
        const ocba_sums *sums = ocba_sums_of(selector, i, output);
        if (!ocba_is_compared(selector, &selector->designs[i]))
            continue;
        count_variance(&typical, sums->stats, 1);
        if (sums->singles > 0 && sums->greatest > reached.high[2])
            keep_highest(reached.high, sums->greatest);
        if (sums->singles > 0 && -sums->least > reached.low[2])
            keep_highest(reached.low, -sums->least);
    }
    for (size_t i = 0; i < selector->k; i++) {
        const ocba_sums *sums = ocba_sums_of(selector, i, output);
        if (!ocba_is_compared(selector, &selector->designs[i]) || sums->singles == 0 ||
            !(sums->stats.squares > 0))
            continue;
        other_values others;
        double variance;
        ocba_outlier suspect = furthest_value(selector, i, output, typical, &others, &variance);
        if (isnan(suspect.distance) || suspect.distance <= worst->distance ||
            !stands_apart(selector, &suspect, others, &reached))
            continue;
        others.variance = variance;
        suspect.found = selector->threats ? moves_answer(selector, &suspect, others)
                                          : moves_leader(selector, &suspect, others, best_two);
        if (suspect.found)
            *worst = suspect;
    }
}

ocba_outlier ocba_check_outlier(ocba_selector *selector)
{
    ocba_outlier worst = {false, OCBA_NONE, 0, NAN, NAN, NAN, OCBA_NONE};
    ocba_refresh_posteriors(selector);
    size_t best_two[2] = {best_but(selector, OCBA_NONE)};
    best_two[1] = best_but(selector, best_two[0]);
    if (best_two[1] == OCBA_NONE && !selector->threats)
        return worst;
    for (size_t output = 0; output < selector->asked.output_count; output++)
        if (ocba_is_needed(selector, output) && !ocba_is_binary(selector, output))
            search_output(selector, output, best_two, &worst);
    return worst;
}
