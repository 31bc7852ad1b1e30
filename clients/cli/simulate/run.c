#include "run.h"

#include "common/base/memory.h"

#include <math.h>
#include <stdlib.h>

struct run {
    const struct scenario *scenario;
    const struct strategy *strategy;
    ocba_selector *selector;
    bool assessed;

    ocba_random *outcomes; /* a stream for each design */
    ocba_random chance;    /* for assignments and dropouts */
    int64_t *assigned;
    double *probabilities;

    /* Work in flight comes back in the order in which it left. A ring of `in_flight` designs. */
    size_t *queue;
    int64_t oldest, pending;

    size_t points_judged;
    struct run_result result;
};

static ocba_status build_selector(struct run *run)
{
    const struct scenario *scenario = run->scenario;
    struct settings settings = scenario->settings;
    settings.rule = run->strategy->rule;
    settings.seed = (int64_t)ocba_random_bits(&run->chance);
    return selector_build(&settings, scenario->designs.items, scenario->designs.count,
                          settings.correlated ? &scenario->correlated : NULL, &run->selector);
}

/* ---- Handing out work ---- */

static void add_pending(ocba_selector *selector, size_t design, int64_t change)
{
    ocba_set_pending(selector, design, ocba_get_pending(selector, design) + change);
}

/* The design furthest behind its optimal share, once every design has n0. */
static size_t oracle_pick(const struct run *run)
{
    size_t pick = 0;
    double lowest = INFINITY;
    for (size_t i = 0; i < run->scenario->truth.k; i++) {
        int64_t count = ocba_get_stats(run->selector, i).n + ocba_get_pending(run->selector, i);
        double progress = count < run->scenario->settings.n0
                              ? (double)(count - run->scenario->settings.n0)
                              : (double)count / run->strategy->oracle_shares[i];
        if (progress < lowest) {
            lowest = progress;
            pick = i;
        }
    }
    return pick;
}

/* The scenario has been checked, so the library can fail only for want of memory. */
static void insist(ocba_status status)
{
    if (status == OCBA_NO_MEMORY)
        must(NULL);
}

static size_t randomised_pick(struct run *run)
{
    const struct scenario *scenario = run->scenario;
    insist(ocba_assignment_probabilities(run->selector, run->assigned, scenario->min_shares,
                                         run->probabilities));
    return ocba_assignment_draw(run->probabilities, scenario->truth.k,
                                ocba_random_uniform(&run->chance));
}

static size_t pick_design(struct run *run)
{
    if (run->scenario->settings.kind != KIND_TRIAL && !run->strategy->oracle_shares)
        return ocba_next(run->selector).design;
    size_t design =
        run->scenario->settings.kind == KIND_TRIAL ? randomised_pick(run) : oracle_pick(run);
    add_pending(run->selector, design, 1);
    return design;
}

static void fill_flight(struct run *run)
{
    const struct scenario *scenario = run->scenario;
    while (run->pending < scenario->in_flight &&
           run->result.observed + run->pending < scenario->settings.budget) {
        size_t design = pick_design(run);
        if (design == OCBA_NONE) /* the budget is kept for designs that are still starting */
            return;
        int64_t slot = run->oldest + run->pending++;
        run->queue[slot < scenario->in_flight ? slot : slot - scenario->in_flight] = design;
        run->assigned[design]++;
        run->result.handed_out++;
    }
}

/* ---- Taking results ---- */

/* A dropout frees its place in the budget, as it does in the daemon. */
static void receive_oldest(struct run *run)
{
    const struct scenario *scenario = run->scenario;
    size_t design = run->queue[run->oldest];
    run->oldest = run->oldest + 1 < scenario->in_flight ? run->oldest + 1 : 0;
    run->pending--;
    if (scenario->dropout > 0 && ocba_random_uniform(&run->chance) < scenario->dropout) {
        add_pending(run->selector, design, -1);
        return;
    }
    ocba_observe(run->selector, design,
                 truth_draw(&scenario->truth, design, &run->outcomes[design]));
    run->result.observed++;
}

/* Records the present selection at every point up to `samples` that has none yet. */
static void judge_up_to(struct run *run, int64_t samples)
{
    const struct scenario *scenario = run->scenario;
    size_t point = run->points_judged;
    if (point == scenario->point_count || scenario->points[point] > samples)
        return;
    /* Taken from the rule's view even when assessed, so that --posterior-reps moves no PFS. */
    size_t leader = ocba_leader(run->selector);
    ocba_verdict verdict = {.log10_pfs = NAN};
    if (run->assessed)
        insist(ocba_assess(run->selector, &verdict, NULL));
    for (; point < scenario->point_count && scenario->points[point] <= samples; point++) {
        run->result.leaders[point] = leader;
        run->result.log10_pfs[point] = verdict.log10_pfs;
    }
    run->points_judged = point;
}

/* While the stop holds nothing more is handed out. It is final if it still holds when all is
 * back. */
static void run_to_end(struct run *run)
{
    fill_flight(run);
    while (run->pending > 0) {
        receive_oldest(run);
        judge_up_to(run, run->result.observed);
        run->result.stopped =
            run->scenario->settings.stop != OCBA_STOP_NONE && ocba_stop_met(run->selector);
        if (!run->result.stopped)
            fill_flight(run);
    }
    judge_up_to(run, run->scenario->settings.budget);
}

struct run_result run_study(const struct scenario *scenario, const struct strategy *strategy,
                            int64_t number, int64_t *counts)
{
    size_t k = scenario->truth.k;
    uint64_t first_stream = (uint64_t)number * (k + 1);
    struct run run = {
        .scenario = scenario,
        .strategy = strategy,
        .assessed = number < scenario->posterior_reps,
        .outcomes = allocate(k, sizeof *run.outcomes),
        .chance = ocba_random_new(scenario->seed, first_stream + k),
        .assigned = allocate(k, sizeof *run.assigned),
        .probabilities = allocate(k, sizeof *run.probabilities),
        .queue = allocate((size_t)scenario->in_flight, sizeof *run.queue),
    };
    for (size_t i = 0; i < k; i++)
        run.outcomes[i] = ocba_random_new(scenario->seed, first_stream + i);
    insist(build_selector(&run));

    run_to_end(&run);

    for (size_t i = 0; i < k; i++)
        counts[i] += ocba_get_stats(run.selector, i).n;
    ocba_selector_free(run.selector);
    free(run.outcomes);
    free(run.assigned);
    free(run.probabilities);
    free(run.queue);
    return run.result;
}
