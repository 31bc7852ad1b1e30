/* The rule for threats: find the threat with the lowest key, and sample for its strongest claim.
 *
 * Every key depends on the selected designs and the pooled variances, which most values move a
 * little. So a tree holds lower bounds on the keys, taken from a cautious view in which those are
 * somewhat worse than they are. The bounds last until the data pass that view, and only designs
 * whose bound is under the lowest key so far are scored exactly. The pick is always that of an
 * exact pass over all designs, so how cautious to be can be learnt from the costs. */
#include "question/threats/threats.h"

#include <stdlib.h>

/* Far more than rounding can do to a key. */
#define MARGIN 1e-9
/* Keeps an infinite rate apart from the infinite key of a design that poses no threat. */
#define MAX_KEY 1e300
/* Caution is in standard errors of the figures that it worsens. */
#define FIRST_CAUTION 0.25
#define LEAST_CAUTION 0.01
#define MOST_CAUTION 1.0
#define CAUTION_STEP 1.3
/* See surplus_penalty. */
#define FREE_SURPLUS 4

typedef struct {
    double key;
    uint64_t epoch;
} exact_key;

struct ocba_keys {
    ocba_changes changes;
    double *bounds; /* a tree: node 1 is the root, and node `capacity + i` is design i */
    ocba_view cautious;
    uint64_t answer_version; /* that the bounds are for */
    bool known_variances;    /* and the rates */
    bool had_frozen_place;   /* and whether a selected design was frozen */
    double caution;
    size_t scored; /* exact keys found since the bounds were, beyond one for each pick */

    ocba_view now;
    exact_key *exact; /* each holds while the epoch lasts */
    uint64_t epoch;
    ocba_reading *readings;                           /* the room that the two views share */
    ocba_reading *now_envelopes, *cautious_envelopes; /* parts of it, lent to them when valid */
};

ocba_keys *ocba_keys_new(size_t capacity, size_t most_selected)
{
    ocba_keys *keys = calloc(1, sizeof *keys);
    if (!keys)
        return NULL;
    keys->bounds = malloc(2 * capacity * sizeof *keys->bounds);
    keys->exact = calloc(capacity, sizeof *keys->exact);
    keys->readings = malloc(4 * most_selected * sizeof *keys->readings);
    if (!ocba_changes_init(&keys->changes, capacity) || !keys->bounds || !keys->exact ||
        !keys->readings) {
        ocba_keys_free(keys);
        return NULL;
    }
    keys->caution = FIRST_CAUTION;
    keys->now = keys->cautious = (ocba_view){.counts_pending = true};
    keys->now.selected = keys->readings;
    keys->cautious.selected = keys->readings + most_selected;
    keys->now_envelopes = keys->readings + 2 * most_selected;
    keys->cautious_envelopes = keys->readings + 3 * most_selected;
    return keys;
}

void ocba_keys_free(ocba_keys *keys)
{
    if (!keys)
        return;
    ocba_changes_free(&keys->changes);
    free(keys->bounds);
    free(keys->exact);
    free(keys->readings);
    free(keys);
}

ocba_changes *ocba_keys_changes(ocba_keys *keys)
{
    return &keys->changes;
}

/* ---- Keys ---- */

/* A stop asks more of a design with a few close values than ocba-k does, which would then never
 * return to it. So under a stop that rule goes by the rates of ocba-u. */
static bool takes_variances_as_known(const ocba_selector *selector)
{
    return selector->rule == OCBA_RULE_K && selector->stop == OCBA_STOP_NONE;
}

static ocba_strength strength_of(const ocba_selector *selector, const ocba_contrast *contrast)
{
    if (!(contrast->gap > 0)) { /* a tie goes round its designs */
        bool own_has_fewer =
            contrast->other.design == OCBA_NONE || contrast->own.count <= contrast->other.count;
        return (ocba_strength){0, own_has_fewer};
    }
    return takes_variances_as_known(selector) ? contrast->model->known_variance_strength(contrast)
                                              : contrast->model->strength(contrast);
}

/* Under common seeds, designs that are alike miss a fixed bound by the same luck. Spreading values
 * over them shows the same few replications again and again, so a high count is not held against
 * such a claim. */
static double values_spent(const ocba_selector *selector, const ocba_contrast *contrast)
{
    if (contrast->other.design == OCBA_NONE)
        return selector->asked.common_seeds ? 1 : contrast->own.count;
    return fmin(contrast->own.count, contrast->other.count);
}

/* A design that is closed or set aside gets no more values, but claims may still refer to it. */
static bool is_frozen(const ocba_selector *selector, size_t design)
{
    return !ocba_is_open(&selector->designs[design]);
}

static bool has_frozen_place(const ocba_selector *selector)
{
    const ocba_answer *answer = &selector->threats->answer;
    for (size_t place = 0; place < answer->count; place++)
        if (is_frozen(selector, answer->selected[place]))
            return true;
    return false;
}

/* A frozen design caps the rate of a claim, however many values the claim's other design gets. That
 * claim would stay the weakest, and take the whole budget from threats that values can settle. So
 * once the other design has FREE_SURPLUS times the frozen one's count, the key rises by 1 for each
 * further such multiple. It is infinite if the frozen design has no values. */
static double surplus_penalty(const ocba_selector *selector, const ocba_contrast *contrast)
{
    const ocba_reading *own = &contrast->own, *other = &contrast->other;
    if (selector->census.open == selector->k || other->design == OCBA_NONE)
        return 0;
    if (is_frozen(selector, other->design))
        return fmax(own->count / (FREE_SURPLUS * other->count) - 1, 0);
    if (is_frozen(selector, own->design))
        return fmax(other->count / (FREE_SURPLUS * own->count) - 1, 0);
    return 0;
}

/* ocba-u-plus goes by about the chance that the claim is false, for each value spent on it. */
static double key_of(const ocba_selector *selector, const ocba_contrast *contrast)
{
    double rate = strength_of(selector, contrast).rate;
    double key = rate + surplus_penalty(selector, contrast);
    if (selector->rule == OCBA_RULE_U_PLUS)
        key += log(values_spent(selector, contrast) * sqrt(rate + M_1_PI));
    return key < MAX_KEY ? key : MAX_KEY; /* also for NaN: nothing is known to sample for */
}

static double design_key(ocba_selector *selector, const ocba_view *view, size_t design)
{
    if (!ocba_is_ready(selector, &selector->designs[design]) || ocba_is_reference(selector, design))
        return INFINITY;
    return ocba_weakest_defence(selector, view, key_of, design).score;
}

/* ---- Bounds ---- */

static double bound_of(ocba_selector *selector, size_t design)
{
    double key = design_key(selector, &selector->threats->keys->cautious, design);
    return key < MAX_KEY ? key - MARGIN * fabs(key) : key;
}

static void join(double *tree, size_t node)
{
    tree[node] = tree[2 * node] < tree[2 * node + 1] ? tree[2 * node] : tree[2 * node + 1];
}

static ocba_reading worsened(const ocba_selector *selector, ocba_reading reading, double caution)
{
    if (isnan(reading.variance))
        return reading;
    double step = caution / sqrt(fmax(reading.n, 1));
    double shift = -ocba_goal_sign(selector) * step * sqrt(reading.variance);
    if (ocba_is_binary(selector, selector->asked.objective)) {
        double p = reading.mean.origin;
        reading.mean.origin = fmin(fmax(p + shift, p / 2), (1 + p) / 2);
    } else {
        reading.mean.offset += shift;
    }
    reading.variance *= 1 + 2 * step;
    return reading;
}

static void build_bounds(ocba_selector *selector)
{
    ocba_keys *keys = selector->threats->keys;
    ocba_view *cautious = &keys->cautious;
    double growth = 1 + 4 * keys->caution / sqrt(selector->census.dof + 1);
    for (size_t output = 0; output < selector->asked.output_count; output++) {
        cautious->pools[output] = keys->now.pools[output];
        cautious->pools[output].variance *= growth;
    }
    cautious->selected_count = keys->now.selected_count;
    for (size_t place = 0; place < cautious->selected_count; place++)
        cautious->selected[place] = worsened(selector, keys->now.selected[place], keys->caution);
    ocba_view_envelop(selector, cautious);

    for (size_t i = 0; i < selector->capacity; i++)
        keys->bounds[selector->capacity + i] = i < selector->k ? bound_of(selector, i) : INFINITY;
    for (size_t node = selector->capacity - 1; node > 0; node--)
        join(keys->bounds, node);
    keys->answer_version = selector->threats->answer.version;
    keys->known_variances = takes_variances_as_known(selector);
    keys->had_frozen_place = has_frozen_place(selector);
    keys->scored = 0;
    selector->work += selector->k;
}

/* Whether the data are still no worse than the cautious view. The answer must be the same. */
static bool is_still_cautious(ocba_selector *selector)
{
    ocba_keys *keys = selector->threats->keys;
    for (size_t output = 0; output < selector->asked.output_count; output++) {
        const ocba_pool *now = &keys->now.pools[output], *then = &keys->cautious.pools[output];
        if (now->reach != then->reach || (now->in_use && now->variance > then->variance))
            return false;
    }
    size_t output = selector->asked.objective;
    for (size_t place = 0; place < keys->cautious.selected_count; place++) {
        ocba_reading *then = &keys->cautious.selected[place];
        ocba_reading now =
            ocba_read(selector, then->design, output, &keys->now.pools[output], OCBA_WITH_PRIOR);
        bool no_worse = ocba_goal_sign(selector) * ocba_lead(now.mean, then->mean) >= 0 &&
                        now.variance <= then->variance;
        if (isnan(then->variance)) /* the bounds left it out */
            no_worse = isnan(now.variance);
        if (!no_worse || ocba_count(&selector->designs[then->design]) < then->count)
            return false;
        then->n = now.n; /* a paired claim needs the true one, and says whose bounds it moves */
    }
    return true;
}

/* Whether a change to the design can lower other designs' keys in a way that the cautious view does
 * not allow for. A selected one does so if it opens again, or gains values while frozen. */
static bool moves_every_key(const ocba_selector *selector, size_t design)
{
    const struct ocba_threat_caches *caches = selector->threats;
    return ocba_is_reference(selector, design) ||
           (caches->answer.ranks[design].selected &&
            (caches->keys->had_frozen_place || is_frozen(selector, design)));
}

/* Whether the bounds must be built again, or had better be. Learns from which it is. */
static bool bounds_are_spent(ocba_selector *selector)
{
    ocba_keys *keys = selector->threats->keys;
    if (keys->changes.everything || keys->answer_version != selector->threats->answer.version ||
        keys->known_variances != takes_variances_as_known(selector))
        return true;
    for (size_t i = 0; i < keys->changes.count; i++)
        if (moves_every_key(selector, keys->changes.designs[i]))
            return true;
    if (!is_still_cautious(selector)) {
        if (keys->scored < selector->k / 2)
            keys->caution = fmin(keys->caution * CAUTION_STEP, MOST_CAUTION);
        return true;
    }
    if (keys->scored <= 2 * selector->k)
        return false;
    keys->caution = fmax(keys->caution / CAUTION_STEP, LEAST_CAUTION);
    return true;
}

/* Takes the view as it is now, and ends the epoch if that could move any exact key. */
static void follow_view(ocba_selector *selector)
{
    ocba_keys *keys = selector->threats->keys;
    const ocba_answer *answer = &selector->threats->answer;
    bool moved = false;
    for (size_t output = 0; output < selector->asked.output_count; output++) {
        if (!ocba_is_needed(selector, output))
            continue;
        ocba_pool pool = ocba_pool_of(selector, output);
        moved = moved || (pool.in_use && pool.variance != keys->now.pools[output].variance);
    }
    for (size_t i = 0; i < keys->changes.count; i++)
        moved = moved || answer->ranks[keys->changes.designs[i]].selected;
    keys->epoch += moved;
    /* An envelope has no replications to pair, and cannot stand for a frozen design's penalty. */
    bool envelops = !selector->asked.common_seeds && !has_frozen_place(selector);
    keys->now.envelopes = envelops ? keys->now_envelopes : NULL;
    keys->cautious.envelopes = envelops ? keys->cautious_envelopes : NULL;
    ocba_view_now(selector, &keys->now);
    ocba_view_envelop(selector, &keys->now);
}

static void follow_changes(ocba_selector *selector)
{
    ocba_keys *keys = selector->threats->keys;
    follow_view(selector);
    if (bounds_are_spent(selector)) {
        keys->epoch++;
        build_bounds(selector);
    } else {
        for (size_t i = 0; i < keys->changes.count; i++) {
            size_t design = keys->changes.designs[i], node = selector->capacity + design;
            keys->exact[design].epoch = 0;
            keys->bounds[node] = bound_of(selector, design);
            for (node /= 2; node > 0; node /= 2)
                join(keys->bounds, node);
        }
    }
    ocba_changes_clear(&keys->changes);
}

/* ---- The pick ---- */

typedef struct {
    double key;
    size_t design;
} lowest;

/* Among equal keys the first design wins. */
static void search(ocba_selector *selector, size_t node, lowest *best)
{
    ocba_keys *keys = selector->threats->keys;
    if (keys->bounds[node] > best->key || keys->bounds[node] >= MAX_KEY)
        return;
    if (node < selector->capacity) {
        size_t likelier = 2 * node + (keys->bounds[2 * node + 1] < keys->bounds[2 * node]);
        search(selector, likelier, best);
        search(selector, likelier ^ 1, best);
        return;
    }
    size_t design = node - selector->capacity;
    exact_key *exact = &keys->exact[design];
    if (exact->epoch != keys->epoch) {
        *exact = (exact_key){design_key(selector, &keys->now, design), keys->epoch};
        keys->scored += best->design != OCBA_NONE;
    }
    bool ties_earlier =
        exact->key == best->key && best->design != OCBA_NONE && design < best->design;
    if (exact->key < best->key || ties_earlier)
        *best = (lowest){exact->key, design};
}

static ocba_pick pick(const ocba_selector *selector, size_t design)
{
    bool selected = selector->threats->answer.ranks[design].selected;
    return (ocba_pick){design, selected ? OCBA_LEADER : OCBA_CHALLENGER};
}

/* A selected design with a few lucky, close values looks certain. So ocba-u-plus keeps them all at
 * the root of their part of the total count. Returns the one furthest short, or OCBA_NONE. */
static size_t neglected_design(const ocba_selector *selector, double total)
{
    const ocba_answer *answer = &selector->threats->answer;
    size_t neglected = OCBA_NONE;
    double fewest = sqrt(total / (double)selector->asked.top);
    for (size_t place = 0; place < answer->count; place++) {
        const ocba_design *design = &selector->designs[answer->selected[place]];
        if (ocba_is_ready(selector, design) && ocba_count(design) < fewest) {
            neglected = answer->selected[place];
            fewest = ocba_count(design);
        }
    }
    return neglected;
}

/* Each of the claim's designs gets its share of the picks, by the golden ratio's sequence in place
 * of a random draw. This is the information-directed selection of Qin and You (arXiv 2310.19319).
 */
static size_t design_for(const ocba_selector *selector, const ocba_contrast *contrast, double total)
{
    const double golden = 0.6180339887498949;
    size_t own = contrast->own.design, other = contrast->other.design;
    if (other == OCBA_NONE || !ocba_is_ready(selector, &selector->designs[other]))
        return own;
    if (!ocba_is_ready(selector, &selector->designs[own]))
        return other;
    double draw = golden * total - floor(golden * total);
    return draw < strength_of(selector, contrast).share ? own : other;
}

ocba_pick ocba_threats_next(ocba_selector *selector)
{
    ocba_answer_now(selector);
    if (selector->rule == OCBA_RULE_EQUAL)
        return pick(selector, ocba_first_by(selector, OCBA_BY_FEWEST));
    double total = selector->census.observed + selector->census.pending;
    size_t neglected =
        selector->rule == OCBA_RULE_U_PLUS ? neglected_design(selector, total) : OCBA_NONE;
    if (neglected != OCBA_NONE)
        return pick(selector, neglected);

    follow_changes(selector);
    lowest best = {MAX_KEY, OCBA_NONE};
    search(selector, 1, &best);
    if (best.design == OCBA_NONE) /* nothing that can be sampled could change the answer */
        return pick(selector, ocba_first_by(selector, OCBA_BY_FEWEST));
    ocba_defence defence =
        ocba_weakest_defence(selector, &selector->threats->keys->now, key_of, best.design);
    return pick(selector, design_for(selector, &defence.contrast, total));
}
