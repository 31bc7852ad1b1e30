/* The stops for threats. A confidence stop needs every threat's strongest claim to pass a bar, so
 * the design that held it up last time is asked first, and usually settles the matter. */
#include "question/threats/threats.h"
#include "stops/bars.h"

static double empirical_evidence(const ocba_selector *selector, const ocba_contrast *contrast)
{
    (void)selector;
    return contrast->gap > 0 ? contrast->model->evidence(contrast) : 0;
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

double ocba_stop_bar(const ocba_selector *selector, double total)
{
    if (selector->stop == OCBA_STOP_PROVEN)
        return ocba_proven_base(selector->level, false_claims(selector));
    return ocba_empirical_bar(selector->level, total) + log((double)selector->asked.top);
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

static bool every_threat_is_held_off(ocba_selector *selector, const ocba_view *view)
{
    ocba_judge *judge = ocba_stop_judge(selector);
    double bar = ocba_stop_bar(selector, selector->census.observed);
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

bool ocba_threats_stop_met(ocba_selector *selector)
{
    if (!ocba_threats_can_stop(selector))
        return false;
    bool by_pcs = selector->stop == OCBA_STOP_PCS;
    ocba_view view = {.source = by_pcs ? OCBA_WITH_PRIOR : OCBA_VALUES_ALONE,
                      .selected = selector->threats->scratch};
    ocba_view_now(selector, &view);
    return by_pcs ? ocba_pcs_reached(selector, &view) : every_threat_is_held_off(selector, &view);
}
