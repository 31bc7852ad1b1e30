/* The check that the results so far are not just the quick ones.
 *
 * Runs that are still out, or were cut off, are the slow ones. That biases a design's mean only if
 * slow runs have other outputs. There are two signs of that: among the runs that are back, time and
 * value go together; or some runs are far slower than any that is back, so that nothing is known of
 * their kind. */
#include "selector/selector.h"

#include <stdlib.h>
#include <string.h>

/* In standard deviations: unrelated run times pass each test about once in 300 studies. */
#define SIGNIFICANT 2.95
/* With fewer degrees of freedom, even a perfect correlation may be chance. */
#define LEAST_DOF 5
/* A weaker correlation biases a mean too little to matter. */
#define NOTABLE_CORRELATION 0.15
/* A run's excess over a time is the log of how many times longer it has taken. Runs of one kind
 * keep coming back, so their excesses over the slowest that is back sum to about 1. A design has
 * runs of another kind if the sum passes this: by one run 20 times slower, or five twice as slow.
 */
#define EXCESS_OVER_ALL 3
/* Over the slowest of the design's own, which is less sure, it takes more, and enough of those. */
#define EXCESS_OVER_OWN 9
#define ENOUGH_OF_OWN 4
/* Shorter times are taken as this, since the correlation is with the log of the time. */
#define LEAST_SECONDS 1e-6

/* What the runs of one design show. */
typedef struct {
    size_t design;
    double returned, correlation; /* the latter is NaN unless both time and value have varied */
    double overtaken;             /* runs without a result that have outlasted a typical one */
    double excess_over_own, excess_over_all; /* of the runs without a result */
} timing;

static double log_time(const ocba_run *run)
{
    return log(fmax(run->seconds, LEAST_SECONDS));
}

/* The log of the time of the slowest run that is back. */
static double slowest_back(const ocba_run *runs, size_t count)
{
    double slowest = -INFINITY;
    for (const ocba_run *run = runs; run < runs + count; run++)
        if (!isnan(run->value))
            slowest = fmax(slowest, log_time(run));
    return slowest;
}

/* The runs are all of one design. */
static timing timing_of(const ocba_run *runs, size_t count, double slowest_of_all)
{
    timing found = {.design = runs->design};
    ocba_stats times = {0}, values = {0};
    double slowest = slowest_back(runs, count);
    for (const ocba_run *run = runs; run < runs + count; run++) {
        if (isnan(run->value)) {
            found.excess_over_own += fmax(log_time(run) - slowest, 0);
            found.excess_over_all += fmax(log_time(run) - slowest_of_all, 0);
            continue;
        }
        ocba_stats_add(&times, log_time(run));
        ocba_stats_add(&values, run->value);
    }
    found.returned = (double)times.n;
    double typical_time = times.origin + times.sum / found.returned, products = 0;
    for (const ocba_run *run = runs; run < runs + count; run++) {
        if (isnan(run->value))
            found.overtaken += log_time(run) > typical_time;
        else
            products += (log_time(run) - typical_time) *
                        ((run->value - values.origin) - values.sum / found.returned);
    }
    bool varied = times.n >= 3 && times.squares > 0 && values.squares > 0;
    found.correlation = varied ? products / sqrt(times.squares) / sqrt(values.squares) : NAN;
    return found;
}

/* Whether a correlation is notable and beyond chance, as the largest of `tries`. Wallace's
 * approximation makes its t statistic normal. */
static bool is_clear(double correlation, double dof, double tries)
{
    if (!(fabs(correlation) >= NOTABLE_CORRELATION) || dof < LEAST_DOF)
        return false;
    double z_squared = -(dof - 0.5) * log1p(-fmin(correlation * correlation, 1));
    return z_squared > SIGNIFICANT * SIGNIFICANT + 2 * log(tries);
}

/* How far the design's missing results would move its mean, in standard errors, if each lay two
 * standard deviations out. */
static double possible_bias(const ocba_selector *selector, const timing *own)
{
    const ocba_design *design = &selector->designs[own->design];
    if (!ocba_is_compared(selector, design) || design->stats.n == 0)
        return 0;
    return 2 * own->overtaken / sqrt((double)design->stats.n);
}

static bool has_runs_of_another_kind(const timing *own)
{
    return own->excess_over_all > EXCESS_OVER_ALL ||
           (own->returned >= ENOUGH_OF_OWN && own->excess_over_own > EXCESS_OVER_OWN);
}

static void judge(const ocba_selector *selector, const timing *timings, size_t count,
                  ocba_slow_results *result)
{
    double weighted = 0, weight = 0;
    for (const timing *own = timings; own < timings + count; own++) {
        if (!isnan(own->correlation)) {
            weighted += (own->returned - 1) * own->correlation;
            weight += own->returned - 1;
        }
    }
    bool all_correlated = weight > 0 && is_clear(weighted / weight, weight - 1, 1);
    double worst_bias = 0.5; /* less does not matter */
    for (const timing *own = timings; own < timings + count; own++) {
        double bias = possible_bias(selector, own), correlation = NAN;
        if (all_correlated)
            correlation = weighted / weight;
        else if (is_clear(own->correlation, own->returned - 2, (double)count))
            correlation = own->correlation;
        if (bias > worst_bias && (!isnan(correlation) || has_runs_of_another_kind(own))) {
            worst_bias = bias;
            *result = (ocba_slow_results){true, own->design, result->unreturned, correlation};
        }
    }
}

static int by_design(const void *left, const void *right)
{
    const ocba_run *a = left, *b = right;
    return (a->design > b->design) - (a->design < b->design);
}

/* Sorts the runs, fills a timing for each design that has any, and returns their number. */
static size_t time_designs(ocba_run *runs, size_t count, timing *timings)
{
    qsort(runs, count, sizeof *runs, by_design);
    double slowest = slowest_back(runs, count);
    size_t designs = 0;
    for (size_t first = 0, end = 1; first < count; end++) {
        if (end < count && runs[end].design == runs[first].design)
            continue;
        timings[designs++] = timing_of(runs + first, end - first, slowest);
        first = end;
    }
    return designs;
}

ocba_status ocba_check_slow_results(ocba_selector *selector, const ocba_run *runs, size_t count,
                                    ocba_slow_results *result)
{
    size_t unreturned = 0;
    for (size_t i = 0; i < count; i++) {
        if (runs[i].design >= selector->k || !(runs[i].seconds >= 0 && isfinite(runs[i].seconds)) ||
            fabs(runs[i].value) > OCBA_MAX_VALUE)
            return OCBA_INVALID;
        unreturned += isnan(runs[i].value) != 0;
    }
    *result = (ocba_slow_results){false, OCBA_NONE, unreturned, NAN};
    if (unreturned == 0)
        return OCBA_OK;
    ocba_run *sorted = malloc(count * sizeof *sorted);
    timing *timings = malloc(count * sizeof *timings);
    bool has_room = sorted && timings;
    if (has_room) {
        memcpy(sorted, runs, count * sizeof *sorted);
        judge(selector, timings, time_designs(sorted, count, timings), result);
    }
    free(sorted);
    free(timings);
    return has_room ? OCBA_OK : OCBA_NO_MEMORY;
}
