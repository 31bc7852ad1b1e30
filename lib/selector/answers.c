/* What a selector is asked. Each function hands the matter to the selector's question. */
#include "selector/selector.h"

ocba_pick ocba_next(ocba_selector *selector)
{
    ocba_pick pick = ocba_choose(selector);
    if (pick.design != OCBA_NONE)
        ocba_set_pending(selector, pick.design, selector->designs[pick.design].pending + 1);
    return pick;
}

uint64_t ocba_work_done(const ocba_selector *selector)
{
    return selector->work;
}

void ocba_prepare(ocba_selector *selector)
{
    ocba_choose(selector);
    ocba_stop_met(selector);
}

size_t ocba_leader(ocba_selector *selector)
{
    size_t leader = OCBA_NONE;
    selector->question->selected(selector, &leader, 1);
    return leader;
}

size_t ocba_selected(ocba_selector *selector, size_t *designs, size_t room)
{
    return selector->question->selected(selector, designs, room);
}

bool ocba_stop_met(ocba_selector *selector)
{
    return selector->question->stop_met(selector);
}

ocba_status ocba_assess(ocba_selector *selector, ocba_verdict *verdict, ocba_estimate *estimates)
{
    if (!selector || !verdict)
        return OCBA_INVALID;
    *verdict = (ocba_verdict){.leader = OCBA_NONE, .pcs = NAN, .log10_pfs = NAN, .pcs_se = NAN};
    return selector->question->assess(selector, verdict, estimates);
}

double ocba_samples_to_stop(ocba_selector *selector, const ocba_estimate *estimates)
{
    return selector->question->samples_to_stop(selector, estimates);
}
