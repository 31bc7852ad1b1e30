/* The sums of two designs' differences, and their cache. */
#include "model/paired/pairs.h"

#include <stdlib.h>

/* A pair keeps its sums at every so many of the design's blocks. */
#define BLOCKS_A_CHECKPOINT 4
/* Beyond the selected designs and those that constraints refer to: the anchor, and some that led a
 * moment ago and may again. */
#define SPARE_PARTNERS 5
/* Bounds the cache at about 130 MB. Past it, differences are summed each time they are needed. */
#define MOST_CACHED_PAIRS 2000000

/* About the first difference, so that little cancels when the squares are centred. */
typedef struct {
    int64_t n;
    double origin, sum, squares;
} raw_sums;

typedef struct {
    raw_sums sums;
    bool fresh;
    size_t valid, room; /* checkpoints */
    raw_sums
        *checkpoints; /* number c holds the design's first (c + 1) BLOCKS_A_CHECKPOINT blocks */
} cached_pair;

typedef struct {
    size_t design;
    uint64_t kept_at;
    cached_pair *pairs[OCBA_MAX_OUTPUTS]; /* with each design; NULL until first asked for */
} partner;

struct ocba_partners {
    size_t count, room;
    size_t designs;      /* that each partner's pairs have room for */
    size_t cached_pairs; /* in all */
    uint64_t clock;
    partner list[];
};

/* ---- Partners ---- */

static void drop(struct ocba_paired *paired, partner *dropped)
{
    struct ocba_partners *partners = paired->partners;
    for (size_t output = 0; output < OCBA_MAX_OUTPUTS; output++) {
        if (!dropped->pairs[output])
            continue;
        for (size_t i = 0; i < partners->designs; i++)
            free(dropped->pairs[output][i].checkpoints);
        free(dropped->pairs[output]);
        partners->cached_pairs -= partners->designs;
    }
    paired->series[dropped->design].partner = OCBA_NONE;
}

void ocba_partners_free(struct ocba_paired *paired)
{
    for (size_t i = 0; paired->partners && i < paired->partners->count; i++)
        drop(paired, &paired->partners->list[i]);
    free(paired->partners);
    paired->partners = NULL;
}

bool ocba_partners_reserve(struct ocba_paired *paired, size_t top)
{
    size_t selected = top < paired->capacity ? top : paired->capacity;
    size_t room = selected + OCBA_MAX_CONSTRAINTS + SPARE_PARTNERS;
    struct ocba_partners *partners = malloc(sizeof *partners + room * sizeof(partner));
    if (!partners)
        return false;
    ocba_partners_free(paired);
    *partners = (struct ocba_partners){.room = room, .designs = paired->capacity};
    paired->partners = partners;
    return true;
}

void ocba_keep_partner(ocba_selector *selector, size_t design)
{
    struct ocba_partners *partners = selector->paired->partners;
    size_t *place = &selector->paired->series[design].partner;
    if (*place == OCBA_NONE) {
        size_t unused = OCBA_MAX_CONSTRAINTS - selector->asked.constraint_count;
        if (partners->count < partners->room - unused) {
            *place = partners->count++;
        } else {
            *place = 0;
            for (size_t i = 1; i < partners->count; i++)
                if (partners->list[i].kept_at < partners->list[*place].kept_at)
                    *place = i;
            drop(selector->paired, &partners->list[*place]);
        }
        partners->list[*place] = (partner){.design = design};
    }
    partners->list[*place].kept_at = ++partners->clock;
}

/* ---- Changes ---- */

/* The partner's pairs with the design are stale from the block with this number on. */
static void rewind_pairs(const ocba_selector *selector, partner *with, size_t design,
                         int64_t number)
{
    size_t unchanged = ocba_block_from(&selector->paired->series[design], number);
    for (size_t output = 0; output < selector->asked.output_count; output++) {
        cached_pair *pair = with->pairs[output] ? &with->pairs[output][design] : NULL;
        if (!pair)
            continue;
        pair->fresh = false;
        if (pair->valid > unchanged / BLOCKS_A_CHECKPOINT)
            pair->valid = unchanged / BLOCKS_A_CHECKPOINT;
    }
}

void ocba_pairs_rewind(ocba_selector *selector, size_t design, int64_t fewest)
{
    struct ocba_paired *paired = selector->paired;
    const ocba_series *changed = &paired->series[design];
    for (size_t i = 0; i < paired->partners->count; i++)
        rewind_pairs(selector, &paired->partners->list[i], design, changed->first_changed);
    if (changed->partner == OCBA_NONE)
        return;
    partner *with = &paired->partners->list[changed->partner];
    const ocba_series *first = paired->series, *end = first + selector->k;
    int64_t first_changed = changed->first_changed;
    for (const ocba_series *other = first; other < end; other++) {
        bool may_share = other->blocks_end > first_changed;
        /* Pending work is credited from the lower of the two counts, which may have moved too. */
        if (!may_share && other->values <= fewest)
            continue;
        if (may_share)
            rewind_pairs(selector, with, (size_t)(other - first), first_changed);
        selector->question->design_changed(selector, (size_t)(other - first));
    }
}

/* ---- Sums ---- */

static void add_block(raw_sums *sums, const double *own, const double *other)
{
    for (int slot = 0; slot < OCBA_BLOCK_SLOTS; slot++) {
        double difference = own[slot] - other[slot];
        if (isnan(difference))
            continue;
        if (sums->n++ == 0)
            sums->origin = difference;
        double step = difference - sums->origin;
        sums->sum += step;
        sums->squares += step * step;
    }
}

/* Without memory for it, the next sum merely starts further back. */
static void add_checkpoint(cached_pair *pair, size_t number)
{
    if (pair->valid == pair->room) {
        size_t room = 2 * pair->room + 1;
        raw_sums *checkpoints = realloc(pair->checkpoints, room * sizeof *checkpoints);
        if (!checkpoints)
            return;
        pair->checkpoints = checkpoints;
        pair->room = room;
    }
    if (number == pair->valid)
        pair->checkpoints[pair->valid++] = pair->sums;
}

/* Goes on from the pair's last valid checkpoint, and adds new ones if it is `cached`. */
static void sum_pair(const ocba_series *own, const ocba_series *other, size_t output,
                     cached_pair *pair, bool cached)
{
    size_t at = pair->valid * BLOCKS_A_CHECKPOINT;
    pair->sums = pair->valid > 0 ? pair->checkpoints[pair->valid - 1] : (raw_sums){0};
    pair->fresh = true;
    size_t match = at < own->count ? ocba_block_from(other, own->blocks[at].number) : other->count;
    for (; at < own->count && match < other->count; at++) {
        const ocba_value_block *block = &own->blocks[at];
        while (match + 1 < other->count && other->blocks[match].number < block->number)
            match++;
        if (other->blocks[match].number < block->number)
            break;
        if (other->blocks[match].number == block->number)
            add_block(&pair->sums, block->outputs[output].values,
                      other->blocks[match].outputs[output].values);
        if (cached && (at + 1) % BLOCKS_A_CHECKPOINT == 0)
            add_checkpoint(pair, at / BLOCKS_A_CHECKPOINT);
    }
}

/* The cache of the design's differences from the other; NULL unless that is a partner. */
static cached_pair *cache_of(struct ocba_paired *paired, size_t design, size_t other, size_t output)
{
    struct ocba_partners *partners = paired->partners;
    if (paired->series[other].partner == OCBA_NONE)
        return NULL;
    cached_pair **pairs = &partners->list[paired->series[other].partner].pairs[output];
    if (!*pairs && partners->cached_pairs + partners->designs <= MOST_CACHED_PAIRS) {
        *pairs = calloc(partners->designs, sizeof **pairs);
        partners->cached_pairs += *pairs ? partners->designs : 0;
    }
    return *pairs ? &(*pairs)[design] : NULL;
}

ocba_stats ocba_differences(ocba_selector *selector, size_t design, size_t other, size_t output)
{
    const ocba_series *series = selector->paired->series;
    /* Negation is exact, so either order gives the same sums. */
    bool swapped = series[other].partner == OCBA_NONE;
    size_t first = swapped ? other : design, second = swapped ? design : other;
    cached_pair uncached = {0}, *pair = cache_of(selector->paired, first, second, output);
    if (!pair)
        pair = &uncached;
    if (!pair->fresh)
        sum_pair(&series[first], &series[second], output, pair, pair != &uncached);

    raw_sums raw = pair->sums;
    double sign = swapped ? -1 : 1;
    double squares = raw.n > 0 ? raw.squares - raw.sum * (raw.sum / (double)raw.n) : 0;
    return (ocba_stats){raw.n, sign * raw.origin, sign * raw.sum, squares > 0 ? squares : 0};
}
