/* The fewest values that would hold off every threat, if the estimates are true. This gives both
 * the forecast of a stop and the target shares.
 *
 * At the best counts, each design has the sum over the threats of a price times its share in the
 * strongest claim. So the prices are adjusted until every threat just reaches the bar. */
#include "question/threats/threats.h"
#include "stops/bars.h"

#include <stdlib.h>

#define ROUNDS 40
/* How far one round may move a price. */
#define MOST_STEP 4.0
#define HORIZON 1e18
/* Target shares are those of a long study: one that needs this evidence. */
#define LONG_RUN_BAR 100
/* The rounds take this many claims at most. A larger study gets fewer, and rougher figures. */
#define MOST_CLAIMS 4e6
#define FEWEST_ROUNDS 8

typedef struct {
    ocba_selector *selector;
    ocba_view view;
    ocba_judge *judge;
    bool keeps_values; /* no design may have fewer than it has */
    double *counts, *wanted, *prices;
    double *parts, *part_rounds; /* each design's own share of its price, and the rounds averaged */
    double total;
    double selection_toll;
    double unmet; /* the greatest factor by which a threat falls short, in the last round */
} plan;

/* The rate at which a claim's chance of being false is about that which the pcs stop allows, when
 * the weakest few threats share it. */
static double pcs_bar(const ocba_selector *selector)
{
    const double sharing_threats = 2;
    double depth = log(sharing_threats * (double)selector->asked.top / (1 - selector->level));
    return fmax(depth - log(4 * M_PI * depth) / 2, depth / 4);
}

static double bar_of(const plan *p)
{
    if (!p->keeps_values)
        return LONG_RUN_BAR;
    return p->selector->stop == OCBA_STOP_PCS ? pcs_bar(p->selector)
                                              : ocba_stop_bar(p->selector, p->total);
}

static void want(plan *p, const ocba_contrast *contrast, size_t design, double values)
{
    if (design == OCBA_NONE)
        return;
    /* A paired design's replications serve all its claims at once. */
    p->wanted[design] =
        contrast->model->needs_both ? fmax(p->wanted[design], values) : p->wanted[design] + values;
}

/* The share of the claim's own design. Where a gap is several standard deviations wide, the share
 * jumps between about 0 and 1 as the two counts pass each other, and the best counts lie at the
 * jump. So it is averaged over the rounds, of which the later ones count more. */
static double steady_share(plan *p, size_t design, const ocba_contrast *contrast, double share)
{
    if (contrast->other.design == OCBA_NONE)
        return share;
    bool is_own = contrast->own.design == design;
    double part = is_own ? share : 1 - share;
    p->parts[design] += (part - p->parts[design]) * 2 / (p->part_rounds[design] + 2);
    p->part_rounds[design]++;
    return is_own ? p->parts[design] : 1 - p->parts[design];
}

/* Moves the design's price towards the bar. False if its threat can never be held off. */
static bool reprice(plan *p, size_t design, double bar, double pace)
{
    ocba_defence defence = ocba_weakest_defence(p->selector, &p->view, p->judge, design);
    if (isinf(defence.score))
        return true;
    const ocba_contrast *contrast = &defence.contrast;
    if (!(contrast->gap > 0))
        return false;
    if (p->selector->threats->answer.ranks[design].selected)
        bar += p->selection_toll;
    ocba_strength strength = contrast->model->strength(contrast);
    /* The score is the rate less discounts and tolls, so the rate must grow by this factor. */
    double shortfall = fmax(1 + (bar - defence.score) / strength.rate, 1 / MOST_STEP);
    p->unmet = fmax(p->unmet, shortfall);
    bool first = p->prices[design] == 0;
    if (first)
        p->prices[design] = p->counts[design];
    p->prices[design] *= first ? shortfall : pow(fmin(shortfall, MOST_STEP), pace);
    double price = p->prices[design] = fmin(fmax(p->prices[design], 0.1), HORIZON);
    bool both = contrast->model->needs_both;
    double share = steady_share(p, design, contrast, strength.share);
    want(p, contrast, contrast->own.design, price * (both ? 1 : share));
    want(p, contrast, contrast->other.design, price * (both ? 1 : 1 - share));
    return true;
}

/* Moves each count part of the way, as a ratio, to what the prices ask for. */
static void set_counts(plan *p, double pace)
{
    const ocba_selector *selector = p->selector;
    p->total = 0;
    for (size_t i = 0; i < selector->k; i++) {
        const ocba_design *design = &selector->designs[i];
        double least = p->keeps_values ? (double)design->stats.n : 2;
        double count = fmax(p->wanted[i], least);
        if (p->keeps_values && !ocba_is_open(design))
            count = least;
        if (pace < 1 && count > 0)
            count = p->counts[i] * pow(count / p->counts[i], pace);
        p->counts[i] = count;
        p->total += count;
        p->wanted[i] = 0;
    }
}

/* OCBA_UNDEFINED if some threat can never be held off, as when designs tie. */
static ocba_status solve(plan *p)
{
    ocba_selector *selector = p->selector;
    size_t k = selector->k;
    p->counts = calloc(5 * k, sizeof *p->counts);
    if (!p->counts)
        return OCBA_NO_MEMORY;
    p->wanted = p->counts + k;
    p->prices = p->wanted + k;
    p->parts = p->prices + k;
    p->part_rounds = p->parts + k;
    p->view = (ocba_view){.counts = p->counts, .selected = selector->threats->scratch};
    for (size_t i = 0; i < k; i++)
        p->wanted[i] = (double)selector->designs[i].stats.n;
    set_counts(p, 1);

    double claims = (double)k * (double)(selector->threats->answer.count + 1);
    int rounds = (int)fmin(ROUNDS, fmax(MOST_CLAIMS / claims, FEWEST_ROUNDS));
    for (int round = 0; round < rounds; round++) {
        /* A threat can swing between two claims, so the later rounds take shorter steps. */
        double pace = round < rounds / 4 ? 1 : 0.5, bar = bar_of(p);
        ocba_view_now(selector, &p->view);
        p->unmet = 0;
        for (size_t i = 0; i < k; i++)
            if (ocba_is_candidate(selector, i) && !reprice(p, i, bar, pace))
                return OCBA_UNDEFINED;
        set_counts(p, pace);
        selector->work += k;
    }
    /* A design that can no longer be sampled may cap a threat's rate below the bar. */
    bool stalled = p->keeps_values && rounds == ROUNDS && p->unmet > MOST_STEP;
    return stalled || p->total >= HORIZON ? OCBA_UNDEFINED : OCBA_OK;
}

double ocba_threats_samples_to_stop(ocba_selector *selector, const ocba_estimate *estimates)
{
    (void)estimates;
    if (!ocba_threats_can_stop(selector))
        return NAN;
    if (ocba_threats_stop_met(selector))
        return 0;
    /* The forecast takes the estimates as true, and those that come of the prior cannot be. */
    ocba_view now = {.selected = selector->threats->scratch};
    ocba_view_now(selector, &now);
    if (ocba_count_held_by_prior(selector, &now) > 0)
        return NAN;
    ocba_judge *judge =
        selector->stop == OCBA_STOP_PCS ? ocba_judge_by_rate : ocba_stop_judge(selector);
    plan p = {.selector = selector, .judge = judge, .keeps_values = true};
    p.selection_toll = ocba_selection_toll(selector);
    ocba_status status = solve(&p);
    free(p.counts);
    return status == OCBA_OK ? fmax(1, ceil(p.total - selector->census.observed)) : NAN;
}

ocba_status ocba_fill_threat_shares(ocba_selector *selector, ocba_estimate *estimates)
{
    plan p = {.selector = selector, .judge = ocba_judge_by_rate};
    ocba_status status = solve(&p);
    double total = 0;
    for (size_t i = 0; i < selector->k && status == OCBA_OK; i++)
        total += ocba_is_compared(selector, &selector->designs[i]) ? p.counts[i] : 0;
    for (size_t i = 0; i < selector->k && status == OCBA_OK; i++)
        if (ocba_is_compared(selector, &selector->designs[i]))
            estimates[i].target_share = p.counts[i] / total;
    free(p.counts);
    return status == OCBA_NO_MEMORY ? status : OCBA_OK;
}
