/* The oracle, sequential halving and explore-first greedy. The last two use sample means alone, so
 * they have no use for n0. */
#include "cli/simulate/farm/baselines.h"

#include "common/base/memory.h"

#include <math.h>
#include <stdlib.h>

/* The part of its budget that explore-first greedy shares equally. */
#define EXPLORED_PART 0.8

struct survivor {
    size_t design;
    double merit; /* the sample mean, signed so that higher is better */
};

const char *baseline_name(enum baseline_kind kind)
{
    static const char *const NAMES[BASELINE_KINDS] = {
        [BASELINE_ORACLE] = "oracle", [BASELINE_HALVING] = "halving", [BASELINE_GREEDY] = "greedy"};
    return NAMES[kind];
}

static int64_t count_of(const struct baseline *baseline, size_t design)
{
    return ocba_get_stats(baseline->selector, design).n +
           ocba_get_pending(baseline->selector, design);
}

/* The design furthest behind its optimal share, once every design has n0. */
static size_t oracle_pick(const struct baseline *baseline)
{
    size_t pick = 0;
    double lowest = INFINITY;
    for (size_t i = 0; i < ocba_design_count(baseline->selector); i++) {
        int64_t count = count_of(baseline, i);
        double progress = count < baseline->n0 ? (double)(count - baseline->n0)
                                               : (double)count / baseline->oracle_shares[i];
        if (progress < lowest) {
            lowest = progress;
            pick = i;
        }
    }
    return pick;
}

/* Equal shares for most of the budget, and then always the best mean (Li, Fan and Hong, arXiv
 * 2303.02951). */
static size_t greedy_pick(struct baseline *baseline, int64_t spent)
{
    size_t k = ocba_design_count(baseline->selector);
    double explored = (double)k * floor(EXPLORED_PART * (double)baseline->budget / (double)k);
    if ((double)spent < explored)
        return baseline->turn++ % k;
    return ocba_leader(baseline->selector);
}

/* ---- Sequential halving: rounds of equal cost, each of which drops the worse half ---- */

static int best_first(const void *left, const void *right)
{
    const struct survivor *a = left, *b = right;
    if (a->merit != b->merit)
        return a->merit > b->merit ? -1 : 1;
    return a->design < b->design ? -1 : 1;
}

static double merit_of(const struct baseline *baseline, size_t design)
{
    ocba_stats stats = ocba_get_stats(baseline->selector, design);
    if (stats.n == 0)
        return -INFINITY;
    double mean = stats.origin + stats.sum / (double)stats.n;
    return baseline->goal == OCBA_MAX ? mean : -mean;
}

/* Each round takes an equal part of the budget that is left, but at least one value of each
 * survivor, so that it works with a few values a design. Values carry over between rounds. */
static void start_round(struct baseline *baseline, int64_t spent)
{
    double survivors = (double)baseline->survivor_count, rounds = fmax(ceil(log2(survivors)), 1);
    double each = (double)(baseline->budget - spent) / rounds / survivors;
    baseline->round_target += (int64_t)fmax(rounds > 1 ? floor(each) : ceil(each), 1);
    baseline->turn = 0;
}

static void drop_worse_half(struct baseline *baseline)
{
    for (size_t i = 0; i < baseline->survivor_count; i++)
        baseline->survivors[i].merit = merit_of(baseline, baseline->survivors[i].design);
    qsort(baseline->survivors, baseline->survivor_count, sizeof *baseline->survivors, best_first);
    baseline->survivor_count = (baseline->survivor_count + 1) / 2;
}

static size_t halving_pick(struct baseline *baseline, int64_t spent)
{
    if (!baseline->survivors) {
        baseline->survivor_count = ocba_design_count(baseline->selector);
        baseline->survivors = allocate(baseline->survivor_count, sizeof *baseline->survivors);
        for (size_t i = 0; i < baseline->survivor_count; i++)
            baseline->survivors[i].design = i;
        start_round(baseline, spent);
    }
    bool any_pending = false;
    for (size_t asked = 0; asked < baseline->survivor_count; asked++) {
        size_t design = baseline->survivors[baseline->turn++ % baseline->survivor_count].design;
        if (count_of(baseline, design) < baseline->round_target)
            return design;
        any_pending |= ocba_get_pending(baseline->selector, design) > 0;
    }
    if (any_pending)
        return OCBA_NONE;
    drop_worse_half(baseline);
    start_round(baseline, spent);
    return baseline->survivors[baseline->turn++].design;
}

size_t baseline_pick(struct baseline *baseline, int64_t spent)
{
    if (baseline->kind == BASELINE_HALVING)
        return halving_pick(baseline, spent);
    return baseline->kind == BASELINE_GREEDY ? greedy_pick(baseline, spent) : oracle_pick(baseline);
}

size_t baseline_selection(struct baseline *baseline)
{
    if (baseline->kind != BASELINE_HALVING)
        return ocba_leader(baseline->selector);
    struct survivor best = {OCBA_NONE, -INFINITY};
    for (size_t i = 0; i < baseline->survivor_count; i++) {
        size_t design = baseline->survivors[i].design;
        if (merit_of(baseline, design) > best.merit)
            best = (struct survivor){design, merit_of(baseline, design)};
    }
    return best.design;
}

void baseline_free(struct baseline *baseline)
{
    free(baseline->survivors);
}
