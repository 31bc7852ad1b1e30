/* Decides between the leader and the rivals in a crowd, and keeps the rivals' keys under a binary
 * tree.
 *
 * Every key rests on a yardstick that each value moves a little. Up to OCBA_CROWD_EXACT designs it
 * is taken afresh for each pick. Beyond that it is kept for some picks, in which only the designs
 * that change are scored again. */
#include "rules/crowd/crowd.h"

#include "question/paper.h"
#include "rules/crowd/keys.h"

#include <stdlib.h>

/* A leader with fewer values is most likely just lucky, and gets every pick until that is known. */
#define UNTESTED_BELOW 10
/* A yardstick is kept for a pick for each this many designs: about the keys that a pick costs. */
#define DESIGNS_PER_PICK 64

typedef struct {
    double key;    /* the lowest below */
    size_t design; /* whose key it is */
    double load;
    ocba_variance_spread spread;
} node;

struct ocba_crowd {
    size_t leaves, used; /* blocks: room for, and holding designs */
    ocba_crowd_block *blocks;
    node *tree;             /* node 1 is the root, and node `leaves + b` is block b */
    uint16_t *stale_lanes;  /* of each block */
    uint32_t *stale_blocks; /* those that have any */
    size_t stale_count;
    bool loaded;

    size_t leader;
    ocba_yardstick yardstick;
    size_t picks_left; /* for which the yardstick is kept */
};

ocba_crowd *ocba_crowd_new(size_t capacity)
{
    size_t leaves = (capacity + OCBA_LANES - 1) / OCBA_LANES;
    size_t each = sizeof(ocba_crowd_block) + 2 * sizeof(node) + sizeof(uint32_t) + sizeof(uint16_t);
    ocba_crowd *crowd = malloc(sizeof *crowd + leaves * each);
    if (!crowd)
        return NULL;
    *crowd = (ocba_crowd){.leaves = leaves, .blocks = (ocba_crowd_block *)(crowd + 1)};
    crowd->tree = (node *)(crowd->blocks + leaves);
    crowd->stale_blocks = (uint32_t *)(crowd->tree + 2 * leaves);
    crowd->stale_lanes = (uint16_t *)(crowd->stale_blocks + leaves);
    return crowd;
}

void ocba_crowd_free(ocba_crowd *crowd)
{
    free(crowd);
}

void ocba_crowd_forget(ocba_crowd *crowd)
{
    crowd->loaded = false;
}

void ocba_crowd_changed(ocba_crowd *crowd, size_t design)
{
    if (!crowd->loaded)
        return;
    size_t b = design / OCBA_LANES;
    if (!crowd->stale_lanes[b])
        crowd->stale_blocks[crowd->stale_count++] = (uint32_t)b;
    crowd->stale_lanes[b] |= 1u << design % OCBA_LANES;
}

/* ---- The tree ---- */

static void join(node *tree, size_t parent)
{
    const node *left = &tree[2 * parent], *right = left + 1;
    const node *lowest = right->key < left->key ? right : left;
    ocba_variance_spread a = left->spread, b = right->spread;
    tree[parent] =
        (node){lowest->key,
               lowest->design,
               left->load + right->load,
               {a.designs + b.designs, a.sum + b.sum, a.squares + b.squares, a.noise + b.noise}};
}

static void join_all(ocba_crowd *crowd)
{
    for (size_t parent = crowd->leaves - 1; parent > 0; parent--)
        join(crowd->tree, parent);
}

static void load_block(const ocba_selector *selector, ocba_crowd *crowd, size_t b, unsigned lanes)
{
    for (; lanes; lanes &= lanes - 1) {
        size_t lane = (size_t)__builtin_ctz(lanes), index = b * OCBA_LANES + lane;
        bool ready = index < selector->k && ocba_is_ready(selector, &selector->designs[index]);
        ocba_crowd_load_lane(&crowd->blocks[b], lane, ready ? &selector->designs[index] : NULL,
                             index == crowd->leader);
    }
    crowd->tree[crowd->leaves + b].spread = ocba_crowd_block_spread(&crowd->blocks[b]);
    crowd->stale_lanes[b] = 0;
}

static void score_block(ocba_selector *selector, ocba_crowd *crowd, size_t b)
{
    ocba_block_keys keys;
    ocba_crowd_score(&crowd->blocks[b], &crowd->yardstick, &keys);
    node *leaf = &crowd->tree[crowd->leaves + b];
    *leaf = (node){keys.key, b * OCBA_LANES + keys.lane, keys.load, leaf->spread};
    selector->work += OCBA_LANES;
}

/* ---- Catching up with the selector ---- */

static void load_all(ocba_selector *selector, ocba_crowd *crowd, size_t leader)
{
    crowd->leader = leader;
    crowd->used = (selector->k + OCBA_LANES - 1) / OCBA_LANES;
    crowd->stale_count = crowd->picks_left = 0;
    for (size_t b = 0; b < crowd->leaves; b++)
        crowd->tree[crowd->leaves + b] = (node){INFINITY, OCBA_NONE};
    for (size_t b = 0; b < crowd->used; b++)
        load_block(selector, crowd, b, (1u << OCBA_LANES) - 1);
    join_all(crowd);
    selector->work += selector->k;
    crowd->loaded = true;
}

static void follow_changes(ocba_selector *selector, ocba_crowd *crowd, size_t leader)
{
    if (leader != crowd->leader) {
        ocba_crowd_changed(crowd, crowd->leader);
        ocba_crowd_changed(crowd, leader);
        crowd->leader = leader;
    }
    while (crowd->stale_count > 0) {
        size_t b = crowd->stale_blocks[--crowd->stale_count];
        load_block(selector, crowd, b, crowd->stale_lanes[b]);
        if (crowd->picks_left > 0) /* otherwise every block is about to be */
            score_block(selector, crowd, b);
        for (size_t parent = (crowd->leaves + b) / 2; parent > 0; parent /= 2)
            join(crowd->tree, parent);
    }
}

/* Returns the root of the tree. */
static const node *judge_rivals(ocba_selector *selector, size_t leader)
{
    ocba_crowd *crowd = selector->paper->crowd;
    if (!crowd->loaded)
        load_all(selector, crowd, leader);
    follow_changes(selector, crowd, leader);
    if (crowd->picks_left > 0) {
        crowd->picks_left--;
        return &crowd->tree[1];
    }
    crowd->yardstick = ocba_crowd_yardstick(selector, leader, crowd->tree[1].spread);
    for (size_t b = 0; b < crowd->used; b++)
        score_block(selector, crowd, b);
    join_all(crowd);
    crowd->picks_left = selector->k > OCBA_CROWD_EXACT ? selector->k / DESIGNS_PER_PICK : 0;
    return &crowd->tree[1];
}

/* ---- The rule ---- */

static double total_count(const ocba_selector *selector)
{
    return selector->census.observed + selector->census.pending;
}

/* A correlated prior already lets the designs borrow from each other. */
bool ocba_is_crowded(const ocba_selector *selector)
{
    double ready = (double)ocba_ready_count(selector);
    return 4 * total_count(selector) < ready * ready && selector->rule == OCBA_RULE_U_PLUS &&
           selector->revision >= 2 && selector->model == &ocba_normal_model;
}

/* As for a few designs: up to the root of the total count, and up to the balance that is best for
 * known variances. But not past the count at which even a rival that tied would have to wait. */
static bool leader_needs_more(const ocba_selector *selector, const ocba_design *leader,
                              const node *rivals)
{
    const ocba_yardstick *yardstick = &selector->paper->crowd->yardstick;
    double count = ocba_count(leader);
    if (ocba_crowd_key(0, count, yardstick->breadth) > rivals->key)
        return false;
    return count * count < total_count(selector) ||
           ocba_crowd_load_of(leader, yardstick) < rivals->load;
}

size_t ocba_crowd_pick(ocba_selector *selector, size_t leader)
{
    const ocba_design *best = &selector->designs[leader];
    /* A leader may be gone by the time its results are back, so its count at most doubles. */
    bool may_have_more = best->pending < best->stats.n;
    if (may_have_more && ocba_count(best) < UNTESTED_BELOW)
        return leader;
    /* One lucky leader follows another, and together they could take every pick. So every other
     * pick is the rivals'. */
    const node *rivals = judge_rivals(selector, leader);
    bool leaders_turn = may_have_more && fmod(total_count(selector), 2) == 0;
    return leaders_turn && leader_needs_more(selector, best, rivals) ? leader : rivals->design;
}
