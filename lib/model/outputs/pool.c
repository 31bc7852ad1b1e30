/* Each output's pooled variance and its evidence of skew. The squares are summed in a binary tree,
 * so that the total depends on the data alone and not on the order in which they came. */
#include "model/outputs/outputs.h"

#include <float.h>

static const ocba_pool_node EMPTY = {0, 0, INFINITY, -INFINITY};

static ocba_pool_node joined(ocba_pool_node a, ocba_pool_node b)
{
    return (ocba_pool_node){a.squares + b.squares, a.dof + b.dof,
                            a.least < b.least ? a.least : b.least,
                            a.greatest > b.greatest ? a.greatest : b.greatest};
}

/* A design that misses a constraint by far may also vary far more than those near the answer, and
 * would set the pooled variance if all values counted alike. The rule samples most where it
 * matters, so a design's values count by how many it has. The limit keeps the sums finite. */
static double weight_of(double n)
{
    const double most = 1000;
    return n < most ? n : most;
}

static ocba_pool_node leaf_totals(const ocba_selector *selector, size_t output, size_t leaf)
{
    ocba_pool_node node = EMPTY;
    for (size_t i = leaf * OCBA_POOL_LEAF; i < (leaf + 1) * OCBA_POOL_LEAF && i < selector->k;
         i++) {
        const ocba_stats *stats = &ocba_sums_of(selector, i, output)->stats;
        if (stats->n == 0 || selector->designs[i].availability == OCBA_CLOSED)
            continue;
        double n = (double)stats->n, weight = weight_of(n);
        node = joined(node, (ocba_pool_node){weight * stats->squares, weight * (n - 1),
                                             stats->origin, stats->origin});
    }
    return node;
}

static void count_design(ocba_selector *selector, size_t output, size_t design, int sign)
{
    ocba_pool_totals *pool = &selector->outputs->pools[output];
    const ocba_sums *sums = ocba_sums_of(selector, design, output);
    if (sums->stats.n == 0 || selector->designs[design].availability == OCBA_CLOSED)
        return;
    pool->constant += sums->stats.n >= 2 && sums->stats.squares == 0 ? sign : 0;
    ocba_skew_count(&pool->skew, sums, sign);
}

static void build(ocba_selector *selector, size_t output)
{
    ocba_pool_totals *pool = &selector->outputs->pools[output];
    size_t leaves = selector->capacity / OCBA_POOL_LEAF;
    *pool = (ocba_pool_totals){.built = true, .tree = pool->tree};
    for (size_t i = 0; i < selector->k; i++)
        count_design(selector, output, i, 1);
    for (size_t leaf = 0; leaf < leaves; leaf++)
        pool->tree[leaves + leaf] = leaf_totals(selector, output, leaf);
    for (size_t node = leaves - 1; node > 0; node--)
        pool->tree[node] = joined(pool->tree[2 * node], pool->tree[2 * node + 1]);
    selector->work += selector->k;
}

void ocba_pools_count(ocba_selector *selector, size_t design, int sign)
{
    size_t leaves = selector->capacity / OCBA_POOL_LEAF, leaf = design / OCBA_POOL_LEAF;
    for (size_t output = 0; output < selector->asked.output_count; output++) {
        ocba_pool_totals *pool = &selector->outputs->pools[output];
        if (!pool->built)
            continue;
        count_design(selector, output, design, sign);
        if (sign < 0) /* the tree is mended when the design comes back */
            continue;
        pool->tree[leaves + leaf] = leaf_totals(selector, output, leaf);
        for (size_t node = (leaves + leaf) / 2; node > 0; node /= 2)
            pool->tree[node] = joined(pool->tree[2 * node], pool->tree[2 * node + 1]);
    }
}

void ocba_pools_forget(struct ocba_outputs *outputs)
{
    for (size_t output = 0; output < OCBA_MAX_OUTPUTS; output++)
        outputs->pools[output].built = false;
}

/* Where no design has varied, the only scale is how far apart the designs and the bounds lie. */
static double guessed_variance(const ocba_selector *selector, size_t output, ocba_pool_node all)
{
    double span = all.greatest - all.least;
    for (size_t j = 0; j < selector->asked.constraint_count && !(span > 0); j++) {
        const ocba_constraint *constraint = &selector->asked.constraints[j];
        double from = constraint->versus == OCBA_NONE ? all.least : 0;
        if (constraint->output == output)
            span = fabs(constraint->bound - from) + constraint->tolerance;
    }
    if (!(span > 0) && output == selector->asked.objective)
        span = selector->indifference;
    double variance = span * span / 4;
    return variance > DBL_MIN && isfinite(variance) ? variance : 1;
}

ocba_skew_totals ocba_skew_of(ocba_selector *selector, size_t output)
{
    if (output == selector->asked.counted)
        return selector->census.skew;
    if (!selector->outputs->pools[output].built)
        build(selector, output);
    return selector->outputs->pools[output].skew;
}

/* Paired differences have a guard of their own, in the difference that is not yet seen. */
static bool needs_guard(const ocba_asked *asked, size_t output)
{
    bool has_fixed_bound = false;
    for (size_t j = 0; j < asked->constraint_count; j++)
        has_fixed_bound = has_fixed_bound || (asked->constraints[j].output == output &&
                                              asked->constraints[j].versus == OCBA_NONE);
    return !asked->common_seeds || has_fixed_bound;
}

ocba_pool ocba_pool_of(ocba_selector *selector, size_t output)
{
    if (ocba_is_binary(selector, output))
        return (ocba_pool){.variance = 1};
    if (selector->question == &ocba_paper_question && output == selector->asked.counted)
        return (ocba_pool){ocba_pooled_variance(selector), selector->guard_reach, true,
                           ocba_pooled_is_guess(selector)};
    const ocba_pool_totals *totals = &selector->outputs->pools[output];
    if (!totals->built)
        build(selector, output);
    ocba_pool_node all = totals->tree[1];
    ocba_pool pool = {.is_guess = !(all.dof > 0 && all.squares > DBL_MIN * all.dof)};
    if (needs_guard(&selector->asked, output))
        pool.reach = ocba_guard_reach(&totals->skew);
    pool.in_use = pool.reach > 0 || totals->constant > 0;
    pool.variance = pool.is_guess ? guessed_variance(selector, output, all) : all.squares / all.dof;
    return pool;
}
