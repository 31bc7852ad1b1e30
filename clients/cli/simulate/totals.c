/* Gathers the results of one strategy's runs, and turns them into figures with standard errors. */
#include "cli/simulate/totals.h"

#include "common/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct totals *totals_new(const struct scenario *scenario)
{
    struct totals *totals = allocate(1, sizeof *totals);
    totals->scenario = scenario;
    totals->counts = allocate(scenario->truth.k, sizeof *totals->counts);
    totals->selected = allocate(scenario->truth.k, sizeof *totals->selected);
    totals->assigned = allocate(scenario->truth.k, sizeof *totals->assigned);
    totals->closures = allocate(scenario->truth.k, sizeof *totals->closures);
    if (scenario->settings.kind == KIND_TRIAL)
        totals->trials = allocate((size_t)scenario->reps, sizeof *totals->trials);
    totals->samples = allocate((size_t)scenario->reps, sizeof *totals->samples);
    totals->times = allocate((size_t)scenario->reps, sizeof *totals->times);
    totals->log10_pfs =
        allocate((size_t)scenario->posterior_reps * scenario->point_count + 1, sizeof(double));
    return totals;
}

void totals_free(struct totals *totals)
{
    free(totals->counts);
    free(totals->selected);
    free(totals->assigned);
    free(totals->closures);
    free(totals->trials);
    free(totals->samples);
    free(totals->times);
    free(totals->log10_pfs);
    free(totals);
}

static void add_warnings(struct totals *totals, const struct run_result *result, bool wrong)
{
    bool any = false;
    for (enum warning w = 0; w < WARNINGS; w++) {
        totals->warned[w] += result->warned[w];
        any |= result->warned[w];
    }
    totals->wrong_unwarned += wrong && !any;
}

void totals_add_run(struct totals *totals, int64_t number, const struct run_result *result)
{
    const struct scenario *scenario = totals->scenario;
    size_t points = scenario->point_count;
    bool wrong = result->wrong[points - 1];
    for (size_t p = 0; p < points; p++) {
        if (result->wrong[p])
            totals->wrong[p]++;
        if (result->stopped && result->observed <= scenario->points[p])
            totals->stopped[p]++;
    }
    if (result->stopped && wrong)
        totals->stopped_wrong++;
    totals->selected_none += result->selected_none;
    totals->bounded += result->pfs_is_bound;
    add_warnings(totals, result, wrong);
    if (totals->trials)
        totals->trials[number] = result->trial;
    totals->times[number] = result->time;
    totals->handed_out += result->handed_out;
    totals->samples[number] = (double)result->observed;
    if (number < scenario->posterior_reps)
        memcpy(&totals->log10_pfs[(size_t)number * points], result->log10_pfs,
               points * sizeof(double));
}

void totals_add_tallies(struct totals *totals, const struct design_tally *tallies)
{
    for (size_t i = 0; i < totals->scenario->truth.k; i++) {
        totals->counts[i] += tallies[i].values;
        totals->selected[i] += tallies[i].selections;
        totals->assigned[i] += tallies[i].handed_out;
        totals->closures[i] += tallies[i].closures;
    }
}

/* ---- The figures ---- */

struct average average_of_count(int64_t count, int64_t runs)
{
    double p = (double)count / (double)runs;
    return (struct average){p, sqrt(p * (1 - p) / (double)runs)};
}

struct average average_of_stats(ocba_stats stats)
{
    double n = (double)stats.n;
    return (struct average){
        stats.n > 0 ? stats.origin + stats.sum / n : NAN,
        stats.n > 1 ? sqrt(stats.squares / (n - 1) / n) : NAN,
    };
}

static double log10_pfs_at(const struct totals *totals, int64_t run, size_t point)
{
    return totals->log10_pfs[(size_t)run * totals->scenario->point_count + point];
}

/* Summed as multiples of the largest, whose square may underflow. ocba_stats_add leaves out the
 * runs that have no posterior yet. */
static struct average posterior_pfs(const struct totals *totals, size_t point)
{
    int64_t runs = totals->scenario->posterior_reps;
    double largest = -INFINITY;
    for (int64_t run = 0; run < runs; run++)
        largest = fmax(largest, log10_pfs_at(totals, run, point));
    if (isinf(largest))
        largest = 0;
    ocba_stats stats = {0};
    for (int64_t run = 0; run < runs; run++)
        ocba_stats_add(&stats, pow(10, log10_pfs_at(totals, run, point) - largest));
    struct average mean = average_of_stats(stats);
    return (struct average){mean.value * pow(10, largest), mean.se * pow(10, largest)};
}

static double posterior_rate(const struct totals *totals)
{
    size_t last = totals->scenario->point_count - 1;
    ocba_stats stats = {0};
    for (int64_t run = 0; run < totals->scenario->posterior_reps; run++)
        ocba_stats_add(&stats, -M_LN10 * log10_pfs_at(totals, run, last) / totals->samples[run]);
    return average_of_stats(stats).value;
}

/* Over the runs that selected a design. Breaking a constraint has no price, nor has a set. */
static struct average expected_loss(const struct totals *totals)
{
    const struct truth *truth = &totals->scenario->truth;
    if (totals->scenario->settings.constraints.count > 0 || totals->scenario->settings.top > 1)
        return (struct average){NAN, NAN};
    double best = truth->means[truth_best(truth)];
    ocba_stats stats = {0};
    for (size_t i = 0; i < truth->k; i++)
        if (totals->selected[i] > 0)
            ocba_stats_add_summary(&stats, totals->selected[i], fabs(best - truth->means[i]), 0);
    struct average loss = average_of_stats(stats);
    loss.value = loss.value < 0 ? 0 : loss.value; /* by rounding */
    return loss;
}

static struct average mean_time(const struct totals *totals)
{
    ocba_stats stats = {0};
    for (int64_t run = 0; run < totals->scenario->reps; run++)
        ocba_stats_add(&stats, totals->times[run]);
    return average_of_stats(stats);
}

static int ascending(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static void add_sample_figures(const struct totals *totals, struct figures *figures)
{
    size_t runs = (size_t)totals->scenario->reps;
    double *sorted = memcpy(allocate(runs, sizeof *sorted), totals->samples, runs * sizeof *sorted);
    qsort(sorted, runs, sizeof *sorted, ascending);
    ocba_stats stats = {0};
    double total = 0;
    for (size_t run = 0; run < runs; run++) {
        ocba_stats_add(&stats, sorted[run]);
        total += sorted[run];
    }
    figures->samples = (struct average){total / (double)runs, average_of_stats(stats).se};
    figures->median_samples = sorted[(runs - 1) / 2];
    figures->samples_p90 = sorted[(9 * runs - 1) / 10];
    for (size_t i = 0; i < totals->scenario->truth.k; i++)
        figures->shares[i] = total > 0 ? (double)totals->counts[i] / total : 0;
    free(sorted);
}

struct figures totals_figures(struct totals *totals)
{
    const struct scenario *scenario = totals->scenario;
    int64_t runs = scenario->reps;
    struct figures figures = {
        .stopped_wrong = average_of_count(totals->stopped_wrong, runs),
        .loss = expected_loss(totals),
        .time = mean_time(totals),
        .wrong_unwarned = average_of_count(totals->wrong_unwarned, runs),
        .selected_none = average_of_count(totals->selected_none, runs).value,
        .pfs_is_bound = totals->bounded > 0,
        .mean_handed_out = (double)totals->handed_out / (double)runs,
        .rate = posterior_rate(totals),
        .shares = allocate(scenario->truth.k, sizeof(double)),
        .selected = allocate(scenario->truth.k, sizeof(double)),
        .handed_out = allocate(scenario->truth.k, sizeof(double)),
        .closed = allocate(scenario->truth.k, sizeof(double)),
        .trials = totals->trials,
    };
    totals->trials = NULL;
    for (size_t p = 0; p < scenario->point_count; p++)
        figures.points[p] = (struct point_figures){
            .pfs = average_of_count(totals->wrong[p], runs),
            .posterior_pfs = posterior_pfs(totals, p),
            .never_stopped = average_of_count(runs - totals->stopped[p], runs),
        };
    for (size_t i = 0; i < scenario->truth.k; i++) {
        figures.selected[i] = average_of_count(totals->selected[i], runs).value;
        figures.handed_out[i] = (double)totals->assigned[i] / (double)runs;
        figures.closed[i] = (double)totals->closures[i] / (double)runs;
    }
    for (enum warning w = 0; w < WARNINGS; w++)
        figures.warned[w] = average_of_count(totals->warned[w], runs);
    add_sample_figures(totals, &figures);
    return figures;
}

void figures_free(struct figures *figures)
{
    free(figures->shares);
    free(figures->selected);
    free(figures->handed_out);
    free(figures->closed);
    free(figures->trials);
}
