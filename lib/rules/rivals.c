/* Keeps every rival's score, under a binary tree of the lowest key and the summed weight.
 *
 * A rival's change costs one pair and a path of the tree. The leader's costs a pass, which ends
 * early once the weights pass 1. Some designs lean on the pooled variance (see scores.h), which
 * every value moves a little. Their blocks hold bounds that last while it stays within a band, and
 * are scored exactly only when the bounds leave the pick open. So the pick is always that of an
 * exact pass. */
#include "rules/rivals.h"

#include "math/lanes.h"
#include "rules/pair.h"

#include <stdlib.h>

/* With fewer blocks, exact scores are cheaper than bounds. */
#define MIN_BLOCKS_FOR_BOUNDS 8
/* One value moves the pooled variance by about 1/dof of itself. */
#define BAND_STEPS 32
/* Far more than rounding can do to a score or to a sum of weights. */
#define MARGIN (1 + 1e-9)
/* Keys are rounded to multiples of this many units in their last place. */
#define KEY_GRAIN ((uint64_t)1 << 16)

typedef struct {
    double key;       /* at most the lowest key below */
    double low, high; /* around the sum of the weights below */
    size_t design;    /* whose key it is */
} node;

typedef struct {
    ocba_block inputs;
    ocba_scores scores;
    node bounds;
    uint8_t present, leaning; /* lanes that hold a rival, and one that leans */
    uint8_t changed;          /* lanes whose inputs are stale; the block is in `changed` */
    bool tightened;           /* its leaf is exact for now; the block is in `tightened` */
} block;

typedef struct {
    uint32_t *blocks;
    size_t count;
} block_list;

struct ocba_rivals {
    size_t leaves, used; /* blocks: room for, and holding designs */
    block *blocks;
    node *tree; /* node 1 is the root, and node `leaves + b` is block b */
    block_list changed, tightened;
    bool loaded, scored;

    size_t leader;
    ocba_scoring scoring;
    ocba_matchup matchup;
    bool bounded;
    double centre, band; /* bounds hold for a pooled variance within a factor `band` of `centre` */
};

static const node EMPTY = {INFINITY, 0, 0, OCBA_NONE};

ocba_rivals *ocba_rivals_new(size_t capacity)
{
    size_t leaves = capacity / OCBA_BLOCK;
    size_t each = sizeof(block) + 2 * sizeof(node) + 2 * sizeof(uint32_t);
    ocba_rivals *rivals = malloc(sizeof *rivals + leaves * each);
    if (!rivals)
        return NULL;
    *rivals = (ocba_rivals){.leaves = leaves, .blocks = (block *)(rivals + 1)};
    rivals->tree = (node *)(rivals->blocks + leaves);
    rivals->changed.blocks = (uint32_t *)(rivals->tree + 2 * leaves);
    rivals->tightened.blocks = rivals->changed.blocks + leaves;
    return rivals;
}

void ocba_rivals_free(ocba_rivals *rivals)
{
    free(rivals);
}

void ocba_rivals_forget(ocba_rivals *rivals)
{
    rivals->loaded = false;
}

static void mark(ocba_rivals *rivals, size_t b, unsigned lanes)
{
    if (lanes && !rivals->blocks[b].changed)
        rivals->changed.blocks[rivals->changed.count++] = (uint32_t)b;
    rivals->blocks[b].changed |= lanes;
}

void ocba_rivals_changed(ocba_rivals *rivals, size_t design)
{
    if (!rivals->loaded)
        return;
    if (design == rivals->leader)
        rivals->scored = false;
    else
        mark(rivals, design / OCBA_BLOCK, 1u << design % OCBA_BLOCK);
}

/* ---- One block ---- */

static double pooled_part(const ocba_design *design, double reach)
{
    double n = (double)design->stats.n, part = design->constant ? 1 / n : 0;
    return reach > 0 ? part + (1 - part) * ocba_guard_pull(n, reach) : part;
}

static void load_lanes(const ocba_selector *selector, size_t b, unsigned lanes)
{
    static const ocba_design absent = {.variance = 1};
    block *into = &selector->paper->rivals->blocks[b];
    double reach = selector->paper->rivals->scoring.guard_reach;
    into->present &= ~lanes;
    into->leaning &= ~lanes;
    for (; lanes; lanes &= lanes - 1) {
        int i = __builtin_ctz(lanes);
        size_t index = b * OCBA_BLOCK + i;
        bool present = index < selector->k && index != selector->paper->rivals->leader &&
                       ocba_is_ready(selector, &selector->designs[index]);
        const ocba_design *design = present ? &selector->designs[index] : &absent;
        into->inputs.origin[i] = design->mean.origin;
        into->inputs.offset[i] = design->mean.offset;
        into->inputs.slack[i] = design->mean.slack;
        into->inputs.variance[i] = design->variance;
        into->inputs.pooled_part[i] = present ? pooled_part(design, reach) : 0;
        into->inputs.count[i] = ocba_count(design);
        into->present |= present << i;
        into->leaning |= (present && (reach > 0 || design->constant)) << i;
        into->scores.key[i] = OCBA_NO_KEY;
        into->scores.weight[i] = 0;
    }
}

/* The key to 36 bits, so that rounding does not part equal keys, with the lane in its last bits. */
static double ranked(const ocba_scores *scores, uint64_t lane)
{
    return ocba_double_of(((ocba_bits_of(scores->key[lane]) + KEY_GRAIN / 2) & -KEY_GRAIN) | lane);
}

static double lower(double a, double b)
{
    return a < b ? a : b;
}

/* A block's node, from its exact scores. */
static node node_of(const ocba_scores *scores, size_t b)
{
    const double *w = scores->weight;
    double sum = ((w[0] + w[2]) + (w[4] + w[6])) + ((w[1] + w[3]) + (w[5] + w[7]));
    double even = lower(lower(ranked(scores, 0), ranked(scores, 2)),
                        lower(ranked(scores, 4), ranked(scores, 6)));
    double odd = lower(lower(ranked(scores, 1), ranked(scores, 3)),
                       lower(ranked(scores, 5), ranked(scores, 7)));
    uint64_t lowest = ocba_bits_of(lower(even, odd));
    return (node){ocba_double_of(lowest & -KEY_GRAIN), sum, sum,
                  b * OCBA_BLOCK + lowest % OCBA_BLOCK};
}

static const ocba_design *leader_of(const ocba_rivals *rivals)
{
    return &rivals->matchup.selector->designs[rivals->leader];
}

static bool leader_leans(const ocba_rivals *rivals)
{
    return rivals->scoring.guard_reach > 0 || leader_of(rivals)->constant;
}

/* The leader's variance, were the pooled one as given. */
static double leader_variance(const ocba_design *leader, double pooled, double reach)
{
    double n = (double)leader->stats.n;
    double variance = leader->constant ? fmax(leader->variance, pooled / n) : leader->variance;
    return reach > 0 ? ocba_guard_widen(variance, pooled, n, reach) : variance;
}

/* The lanes whose scores depend on the pooled variance. */
static unsigned leaning(const ocba_rivals *rivals, size_t b)
{
    return leader_leans(rivals) ? rivals->blocks[b].present : rivals->blocks[b].leaning;
}

static bool has_bounds(const ocba_rivals *rivals, size_t b)
{
    return rivals->bounded && leaning(rivals, b);
}

static node score_exactly(ocba_rivals *rivals, size_t b, unsigned lanes)
{
    block *scored = &rivals->blocks[b];
    rivals->matchup.selector->work += OCBA_BLOCK;
    rivals->scoring.score(&scored->inputs, &rivals->matchup, lanes & scored->present,
                          &scored->scores);
    return node_of(&scored->scores, b);
}

/* Scores the lanes at a corner of the band: the rivals take the pooled variance to be the band's
 * centre over `factor`, and the leader takes it to be the centre times `factor`. */
static void score_corner(ocba_rivals *rivals, size_t b, unsigned lanes, double factor,
                         ocba_scores *scores)
{
    ocba_matchup corner = rivals->matchup;
    corner.selector->work += OCBA_BLOCK;
    corner.pooled = rivals->centre / factor;
    corner.variance =
        leader_variance(leader_of(rivals), rivals->centre * factor, rivals->scoring.guard_reach);
    rivals->scoring.score(&rivals->blocks[b].inputs, &corner, lanes, scores);
}

/* The minimiser rises with the rival's variance and falls with the leader's, so two corners of the
 * band bracket it, jumps and all. At a given point, a variance moves its U by at most its own
 * factor, as log1p is concave. */
static node score_bounds(ocba_rivals *rivals, size_t b)
{
    block *scored = &rivals->blocks[b];
    unsigned lanes = leaning(rivals, b);
    double band = rivals->band * MARGIN, span = band * band;
    double leader_span = leader_leans(rivals) ? span : 1;
    double key_span = pow(span, rivals->scoring.elasticity);
    ocba_scores high = scored->scores;
    score_corner(rivals, b, scored->present, band, &high);
    ocba_scores low = high;
    score_corner(rivals, b, lanes, 1 / band, &low);
    for (; lanes; lanes &= lanes - 1) {
        int i = __builtin_ctz(lanes);
        double widening = leader_span * (scored->leaning >> i & 1 ? span : 1);
        high.key[i] /= key_span;
        high.weight[i] *= widening;
        low.weight[i] /= widening;
    }
    scored->bounds = node_of(&high, b);
    scored->bounds.low = node_of(&low, b).low;
    return scored->bounds;
}

/* ---- The tree ---- */

static void join(node *tree, size_t parent)
{
    const node *left = &tree[2 * parent], *right = left + 1;
    const node *lowest = left + (right->key < left->key);
    tree[parent] =
        (node){lowest->key, left->low + right->low, left->high + right->high, lowest->design};
}

static void set_leaf(ocba_rivals *rivals, size_t b, node leaf)
{
    rivals->tree[rivals->leaves + b] = leaf;
    for (size_t parent = (rivals->leaves + b) / 2; parent > 0; parent /= 2)
        join(rivals->tree, parent);
}

static void tighten(ocba_rivals *rivals, size_t b)
{
    rivals->blocks[b].tightened = true;
    rivals->tightened.blocks[rivals->tightened.count++] = (uint32_t)b;
    set_leaf(rivals, b, score_exactly(rivals, b, OCBA_ALL_LANES));
}

static void loosen_all(ocba_rivals *rivals)
{
    while (rivals->tightened.count > 0) {
        size_t b = rivals->tightened.blocks[--rivals->tightened.count];
        rivals->blocks[b].tightened = false;
        if (rivals->scored)
            set_leaf(rivals, b, rivals->blocks[b].bounds);
    }
}

static size_t loosest_block(const ocba_rivals *rivals)
{
    size_t at = 1;
    while (at < rivals->leaves) {
        const node *left = &rivals->tree[2 * at], *right = left + 1;
        at = 2 * at + (right->high - right->low > left->high - left->low);
    }
    return at - rivals->leaves;
}

/* ---- Catching up with the selector ---- */

static void load_all(ocba_selector *selector, size_t leader)
{
    ocba_rivals *rivals = selector->paper->rivals;
    rivals->leader = leader;
    rivals->used = (selector->k + OCBA_BLOCK - 1) / OCBA_BLOCK;
    rivals->changed.count = rivals->tightened.count = 0;
    for (size_t b = 0; b < rivals->used; b++) {
        rivals->blocks[b] = (block){.inputs.designs = &selector->designs[b * OCBA_BLOCK]};
        load_lanes(selector, b, OCBA_ALL_LANES);
    }
    for (size_t b = rivals->used; b < rivals->leaves; b++)
        rivals->tree[rivals->leaves + b] = EMPTY;
    rivals->loaded = true;
    rivals->scored = false;
}

static void follow_leader(ocba_selector *selector, size_t leader)
{
    ocba_rivals *rivals = selector->paper->rivals;
    if (!rivals->loaded)
        load_all(selector, leader);
    if (leader == rivals->leader)
        return;
    mark(rivals, leader / OCBA_BLOCK, 1u << leader % OCBA_BLOCK);
    mark(rivals, rivals->leader / OCBA_BLOCK, 1u << rivals->leader % OCBA_BLOCK);
    rivals->leader = leader;
    rivals->scored = false;
}

static void follow_pooled(ocba_rivals *rivals, double pooled)
{
    if (!rivals->scored || pooled == rivals->matchup.pooled)
        return;
    if (!rivals->bounded) {
        for (size_t b = 0; b < rivals->used; b++)
            mark(rivals, b, leaning(rivals, b));
    } else if (pooled > rivals->centre * rivals->band || pooled < rivals->centre / rivals->band) {
        rivals->scored = false;
    }
}

static node score_block(ocba_rivals *rivals, size_t b, unsigned lanes)
{
    return has_bounds(rivals, b) ? score_bounds(rivals, b) : score_exactly(rivals, b, lanes);
}

static void follow_changes(ocba_selector *selector)
{
    ocba_rivals *rivals = selector->paper->rivals;
    while (rivals->changed.count > 0) {
        size_t b = rivals->changed.blocks[--rivals->changed.count];
        unsigned lanes = rivals->blocks[b].changed;
        bool had_bounds = has_bounds(rivals, b); /* and so no exact scores */
        rivals->blocks[b].changed = 0;
        load_lanes(selector, b, lanes);
        if (rivals->scored)
            set_leaf(rivals, b, score_block(rivals, b, had_bounds ? OCBA_ALL_LANES : lanes));
    }
}

/* False if it ended early because the weights are sure to sum to over 1. */
static bool score_all(ocba_selector *selector)
{
    ocba_rivals *rivals = selector->paper->rivals;
    rivals->bounded = rivals->scoring.elasticity > 0 && rivals->used >= MIN_BLOCKS_FOR_BOUNDS;
    rivals->centre = rivals->matchup.pooled;
    rivals->band = 1 + BAND_STEPS / (selector->census.dof + 8 * BAND_STEPS);
    double weight = 0;
    for (size_t b = 0; b < rivals->used; b++) {
        rivals->tree[rivals->leaves + b] = score_block(rivals, b, OCBA_ALL_LANES);
        weight += rivals->tree[rivals->leaves + b].low;
        if (weight > MARGIN)
            return false;
    }
    for (size_t parent = rivals->leaves - 1; parent > 0; parent--)
        join(rivals->tree, parent);
    rivals->scored = true;
    return true;
}

ocba_choice ocba_rivals_judge(ocba_selector *selector, size_t leader, ocba_scoring scoring)
{
    ocba_rivals *rivals = selector->paper->rivals;
    const ocba_design *best = &selector->designs[leader];
    bool guarded = scoring.guard_reach > 0, any_lean = guarded || selector->census.constant > 0;
    double pooled = any_lean ? ocba_pooled_variance(selector) : 0;
    if (scoring.guard_reach != rivals->scoring.guard_reach)
        rivals->loaded = false;
    rivals->scoring = scoring;
    follow_leader(selector, leader);
    follow_pooled(rivals, pooled);
    rivals->matchup = (ocba_matchup){
        selector,         best->mean, leader_variance(best, pooled, scoring.guard_reach),
        ocba_count(best), pooled,     guarded};
    loosen_all(rivals);
    follow_changes(selector);
    if (!rivals->scored && !score_all(selector))
        return (ocba_choice){leader, NAN};

    const node *root = &rivals->tree[1];
    while (root->low <= OCBA_TIED && root->high > OCBA_TIED)
        tighten(rivals, loosest_block(rivals));
    if (root->low > OCBA_TIED)
        return (ocba_choice){leader, NAN};
    for (;;) {
        size_t b = root->design / OCBA_BLOCK;
        if (!has_bounds(rivals, b) || rivals->blocks[b].tightened)
            return (ocba_choice){root->design, root->key};
        tighten(rivals, b);
    }
}
