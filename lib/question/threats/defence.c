/* Lists a design's threats, and finds the one whose strongest claim is weakest. The rule, the
 * stops and the forecast differ only in the judge that scores a claim. */
#include "question/threats/threats.h"

/* Far more than rounding can do to a score. */
#define MARGIN 1e-9

ocba_claim ocba_claim_no_worse(const ocba_selector *selector, size_t selected, size_t other)
{
    return (ocba_claim){.output = selector->asked.objective,
                        .design = selected,
                        .other = other,
                        .sign = ocba_goal_sign(selector),
                        .ease = selector->indifference};
}

static bool is_full(const ocba_selector *selector)
{
    return selector->threats->answer.count == selector->asked.top;
}

bool ocba_answer_is_contested(const ocba_selector *selector)
{
    return selector->asked.objective != OCBA_NONE && is_full(selector);
}

bool ocba_is_known_to_lose(const ocba_selector *selector, size_t design)
{
    if (selector->asked.objective != OCBA_NONE || !is_full(selector))
        return false;
    const ocba_answer *answer = &selector->threats->answer;
    const double *known = selector->outputs->known;
    double last = known[answer->selected[answer->count - 1]];
    /* Decimals such as 0.3 and 0.4 should be within an indifference of 0.1. */
    double rounding = selector->indifference * MARGIN;
    return ocba_goal_sign(selector) * (known[design] - last) <= selector->indifference + rounding;
}

bool ocba_has_threats(const ocba_selector *selector)
{
    size_t compared = selector->census.compared;
    return selector->asked.constraint_count > 0 ? compared > 0 : compared > selector->asked.top;
}

/* ---- Views ---- */

static ocba_reading read_in(const ocba_selector *selector, const ocba_view *view, size_t design,
                            size_t output)
{
    ocba_reading reading = ocba_read(selector, design, output, &view->pools[output], view->source);
    if (view->counts)
        reading.count = view->counts[design];
    else if (view->counts_pending)
        reading.count += (double)selector->designs[design].pending;
    return reading;
}

void ocba_view_now(ocba_selector *selector, ocba_view *view)
{
    const ocba_answer *answer = &selector->threats->answer;
    for (size_t output = 0; output < selector->asked.output_count; output++)
        if (ocba_is_needed(selector, output))
            view->pools[output] = ocba_pool_of(selector, output);
    view->selected_count = ocba_answer_is_contested(selector) ? answer->count : 0;
    for (size_t place = 0; place < view->selected_count; place++)
        view->selected[place] =
            read_in(selector, view, answer->selected[place], selector->asked.objective);
}

void ocba_view_envelop(const ocba_selector *selector, ocba_view *view)
{
    for (size_t place = 0; view->envelopes && place < view->selected_count; place++) {
        ocba_reading envelope = view->selected[place];
        if (place > 0) {
            const ocba_reading *before = &view->envelopes[place - 1];
            if (ocba_goal_sign(selector) * ocba_lead(envelope.mean, before->mean) > 0)
                envelope.mean = before->mean;
            envelope.variance = fmax(envelope.variance, before->variance);
            envelope.count = fmin(envelope.count, before->count);
        }
        view->envelopes[place] = envelope;
    }
}

size_t ocba_count_undefined(ocba_selector *selector, const ocba_view *view)
{
    size_t undefined = 0;
    for (size_t i = 0; i < selector->k; i++) {
        bool matters =
            ocba_is_compared(selector, &selector->designs[i]) || ocba_is_reference(selector, i);
        bool defined = true;
        for (size_t output = 0; matters && output < selector->asked.output_count; output++)
            if (ocba_is_needed(selector, output) && selector->designs[i].stats.n < 2)
                defined = defined && !isnan(read_in(selector, view, i, output).variance);
        undefined += !defined;
    }
    return undefined;
}

/* ---- Threats ---- */

double ocba_judge_by_rate(const ocba_selector *selector, const ocba_contrast *contrast)
{
    (void)selector;
    return contrast->gap > 0 ? contrast->model->strength(contrast).rate : 0;
}

typedef struct {
    ocba_selector *selector;
    const ocba_view *view;
    ocba_judge *judge;
    size_t design;
} hearing;

static ocba_contrast contrast_for(const hearing *h, ocba_claim claim)
{
    ocba_reading own = read_in(h->selector, h->view, claim.design, claim.output);
    if (claim.other == OCBA_NONE)
        return ocba_contrast_of(h->selector, &claim, &own, NULL);
    ocba_reading other = read_in(h->selector, h->view, claim.other, claim.output);
    return ocba_contrast_of(h->selector, &claim, &own, &other);
}

/* A selected design has a threat for each constraint, with one claim against it. */
static void defend_selected(const hearing *h, ocba_defence *weakest)
{
    const ocba_asked *asked = &h->selector->asked;
    for (size_t j = 0; j < asked->constraint_count; j++) {
        ocba_contrast contrast =
            contrast_for(h, ocba_claim_meets(&asked->constraints[j], h->design, 1));
        double score = h->judge(h->selector, &contrast);
        if (score < weakest->score)
            *weakest = (ocba_defence){score, contrast};
    }
}

/* The strongest claim that a design misses a constraint, among those that seem true. False if none
 * does, and the defence is then the one that comes nearest, if there is a constraint. */
static bool strongest_miss(const hearing *h, ocba_defence *strongest)
{
    const ocba_asked *asked = &h->selector->asked;
    bool found = false;
    for (size_t j = 0; j < asked->constraint_count; j++) {
        ocba_claim claim = ocba_claim_meets(&asked->constraints[j], h->design, -1);
        ocba_contrast contrast = contrast_for(h, ocba_claim_denied(claim));
        if (contrast.gap > 0) {
            double score = h->judge(h->selector, &contrast);
            if (!found || score > strongest->score)
                *strongest = (ocba_defence){score, contrast};
            found = true;
        } else if (j == 0 && !h->view->selected_count) {
            *strongest = (ocba_defence){h->judge(h->selector, &contrast), contrast};
        }
    }
    return found;
}

static ocba_contrast against(const hearing *h, const ocba_reading *selected,
                             const ocba_reading *own)
{
    ocba_claim claim = ocba_claim_no_worse(h->selector, selected->design, h->design);
    return ocba_contrast_of(h->selector, &claim, selected, own);
}

/* A design that is left out has a threat for each selected one. The last is usually the weakest, so
 * the search goes from there, and now and then asks whether the rest can be passed over. */
static void defend_places(const hearing *h, const ocba_defence *miss, ocba_defence *weakest)
{
    const ocba_view *view = h->view;
    ocba_reading own = read_in(h->selector, view, h->design, h->selector->asked.objective);
    size_t next_check = 1;
    for (size_t tried = 0; tried < view->selected_count; tried++) {
        size_t place = view->selected_count - 1 - tried;
        /* It is still starting. No stop is judged then, and the rule works around it. */
        if (isnan(view->selected[place].variance))
            continue;
        if (view->envelopes && tried >= next_check && place > 0) {
            ocba_contrast best_case = against(h, &view->envelopes[place], &own);
            if (best_case.gap > 0 &&
                h->judge(h->selector, &best_case) > weakest->score + MARGIN * fabs(weakest->score))
                return;
            next_check *= 2;
        }
        ocba_contrast contrast = against(h, &view->selected[place], &own);
        double score = miss && !(contrast.gap > 0) ? -INFINITY : h->judge(h->selector, &contrast);
        if (miss && score <= miss->score) { /* no threat of this design can be weaker */
            *weakest = *miss;
            return;
        }
        if (score < weakest->score)
            *weakest = (ocba_defence){score, contrast};
    }
}

ocba_defence ocba_weakest_defence(ocba_selector *selector, const ocba_view *view, ocba_judge *judge,
                                  size_t design)
{
    hearing h = {selector, view, judge, design};
    ocba_defence weakest, miss;
    weakest.score = miss.score = INFINITY;
    if (selector->threats->answer.ranks[design].selected) {
        defend_selected(&h, &weakest);
        return weakest;
    }
    if (ocba_is_known_to_lose(selector, design))
        return weakest;
    bool misses = strongest_miss(&h, &miss);
    if (view->selected_count == 0)
        return miss;
    defend_places(&h, misses ? &miss : NULL, &weakest);
    return weakest;
}
