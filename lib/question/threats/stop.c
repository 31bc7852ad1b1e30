/* The stops for threats. A confidence stop needs every threat's strongest claim to pass a bar, so
 * the design that held it up last time is asked first, and usually settles the matter. */
#include "question/threats/threats.h"
#include "stops/bars.h"

/* How skewed the design's values may well be towards the bound: as they look, or as all designs'
 * look plus two standard errors, whichever is more. The output's pool must have been built. */
static double skewness_towards_bound(const ocba_selector *selector, const ocba_contrast *contrast)
{
    ocba_skew_totals own = {0};
    ocba_skew_count(&own, ocba_sums_of(selector, contrast->own.design, contrast->output), 1);
    /* Designs on common seeds are skewed by the same luck, so the others add no evidence. */
    const ocba_skew_totals *all =
        selector->asked.common_seeds ? &own : &selector->outputs->pools[contrast->output].skew;
    double weight = fmax(all->weight, 1), towards = -contrast->sign;
    double seen = own.weight > 0 ? towards * own.first / own.weight : 0;
    return fmax(fmax(seen, 0), towards * all->first / weight + 2 / sqrt(weight));
}

/* A sample that has missed the long tail has both its mean and its variance too low. Between two
 * designs of like spread that largely cancels, but against a fixed bound nothing does. So there the
 * variance grows by this factor, which is the first term of the Edgeworth expansion of t squared.
 */
static double skew_allowance(const ocba_selector *selector, const ocba_contrast *contrast)
{
    const double longest_move = 3; /* in standard deviations; the expansion is for short ones */
    double move = fmin(contrast->gap / sqrt(contrast->own.variance), longest_move);
    return 1 + 2.0 / 3 * skewness_towards_bound(selector, contrast) * move;
}

static double empirical_evidence(const ocba_selector *selector, const ocba_contrast *contrast)
{
    if (!(contrast->gap > 0))
        return 0;
    if (contrast->model != &ocba_number_claims || contrast->other.design != OCBA_NONE)
        return contrast->model->evidence(contrast);
    ocba_contrast widened = *contrast;
    widened.own.variance *= skew_allowance(selector, contrast);
    return widened.model->evidence(&widened);
}

static double proven_evidence(const ocba_selector *selector, const ocba_contrast *contrast)
{
    (void)selector;
    return contrast->gap > 0 ? contrast->model->proven_evidence(contrast) : 0;
}

ocba_judge *ocba_stop_judge(const ocba_selector *selector)
{
    return selector->stop == OCBA_STOP_PROVEN ? proven_evidence : empirical_evidence;
}

/* How many false claims the proof must allow for: one for each design and constraint, and one for
 * each of the truly best `top` against each other design. */
static double false_claims(const ocba_selector *selector)
{
    const ocba_asked *asked = &selector->asked;
    double k = (double)selector->k, top = fmin((double)asked->top, k);
    double rivals = asked->constraint_count > 0 ? k - 1 : k - top;
    double comparisons = asked->objective == OCBA_NONE ? 0 : top * rivals;
    return fmax(k * (double)asked->constraint_count + comparisons, 1);
}

/* For a comparison that a selected design may have won as the luckiest of many. */
static double luck_toll(const ocba_selector *selector)
{
    const ocba_answer *answer = &selector->threats->answer;
    if (!ocba_answer_is_contested(selector))
        return 0;
    double top = (double)answer->count, values = 0;
    for (size_t place = 0; place < answer->count; place++)
        values += (double)selector->designs[answer->selected[place]].stats.n;
    return ocba_luck_toll((double)selector->k / top, selector->census.observed, values);
}

double ocba_stop_bar(const ocba_selector *selector, double total)
{
    if (selector->stop == OCBA_STOP_PROVEN)
        return ocba_proven_base(selector->level, false_claims(selector));
    /* Each design that belongs in the answer can seem by luck to miss any one constraint. */
    double chances =
        (double)selector->asked.top * fmax((double)selector->asked.constraint_count, 1);
    return ocba_empirical_bar(selector->level, total) + log(chances) + luck_toll(selector);
}

/* Whether the data say that the design breaks a constraint by more than its tolerance. One whose
 * mean lies just there is taken for it about once in forty. */
static bool plainly_breaks_a_constraint(ocba_selector *selector, size_t design)
{
    const double plain_evidence = 2;
    for (size_t j = 0; j < selector->asked.constraint_count; j++) {
        ocba_claim breaks =
            ocba_claim_denied(ocba_claim_meets(&selector->asked.constraints[j], design, 1));
        ocba_pool pool = ocba_pool_of(selector, breaks.output);
        ocba_contrast contrast = ocba_contrast_now(selector, &breaks, &pool);
        if (empirical_evidence(selector, &contrast) > plain_evidence)
            return true;
    }
    return false;
}

/* Of many designs that are just out of bounds, one will look within them by luck, and it need beat
 * none of the others to end the study. So the bar allows for every design that might have been that
 * one. The proven bar has counted them all already. */
double ocba_selection_toll(ocba_selector *selector)
{
    if (selector->stop != OCBA_STOP_CONFIDENCE || selector->asked.constraint_count == 0)
        return 0;
    double peers = 0;
    for (size_t i = 0; i < selector->k; i++)
        peers += ocba_would_be_selected(selector, i) && !plainly_breaks_a_constraint(selector, i);
    selector->work += selector->k;
    return log(fmax(peers / (double)selector->asked.top, 1));
}

bool ocba_threats_can_stop(ocba_selector *selector)
{
    const ocba_asked *asked = &selector->asked;
    if (selector->stop == OCBA_STOP_NONE || selector->census.starting > 0 ||
        !ocba_has_threats(selector))
        return false;
    ocba_answer_now(selector);
    for (size_t j = 0; j < asked->constraint_count; j++) {
        size_t versus = asked->constraints[j].versus;
        if (versus != OCBA_NONE && selector->designs[versus].stats.n < selector->n0)
            return false;
    }
    /* No stop rests on a guessed variance. */
    for (size_t output = 0; output < asked->output_count; output++)
        if (ocba_is_needed(selector, output) && ocba_pool_of(selector, output).is_guess)
            return false;
    return true;
}

static bool every_threat_is_held_off(ocba_selector *selector, const ocba_view *view, double bar)
{
    ocba_judge *judge = ocba_stop_judge(selector);
    size_t *witness = &selector->threats->stop_witness, design = *witness;
    for (size_t asked = 0; asked < selector->k; asked++) {
        selector->work++;
        if (ocba_is_candidate(selector, design) &&
            !(ocba_weakest_defence(selector, view, judge, design).score > bar)) {
            *witness = design;
            return false;
        }
        design = design + 1 < selector->k ? design + 1 : 0;
    }
    return true;
}

static bool selection_pays_its_toll(ocba_selector *selector, const ocba_view *view, double bar)
{
    const ocba_answer *answer = &selector->threats->answer;
    ocba_judge *judge = ocba_stop_judge(selector);
    double weakest = INFINITY;
    for (size_t place = 0; place < answer->count; place++)
        weakest = fmin(weakest,
                       ocba_weakest_defence(selector, view, judge, answer->selected[place]).score);
    /* The toll takes a pass over all designs, and is at most the log of their number. */
    return weakest > bar + log((double)selector->k) ||
           (weakest > bar && weakest > bar + ocba_selection_toll(selector));
}

static bool is_confident(ocba_selector *selector, const ocba_view *view)
{
    double bar = ocba_stop_bar(selector, selector->census.observed);
    return every_threat_is_held_off(selector, view, bar) &&
           selection_pays_its_toll(selector, view, bar);
}

bool ocba_threats_stop_met(ocba_selector *selector)
{
    if (!ocba_threats_can_stop(selector))
        return false;
    bool by_pcs = selector->stop == OCBA_STOP_PCS;
    ocba_view view = {.source = by_pcs ? OCBA_WITH_PRIOR : OCBA_VALUES_ALONE,
                      .selected = selector->threats->scratch};
    ocba_view_now(selector, &view);
    bool reached = by_pcs ? ocba_pcs_reached(selector, &view) : is_confident(selector, &view);
    return reached && ocba_count_held_by_prior(selector, &view) == 0;
}
