/* The start of a study, under any question: each design gets its first n0 values.
 *
 * Those may be slow to come back. Revision 1 waits by handing out equal shares, so one slow design
 * can cost the whole benefit of the rule. From revision 2 the rule starts among the designs that
 * are ready, but may spend only a part of the budget on them, since a slow design may be the best.
 */
#include "selector/selector.h"

/* The ready designs' part of the budget is the square of their part of the designs. So a few
 * stragglers are each kept twice an equal share, and the first few designs to be ready cannot take
 * more than an equal share before the rest have been heard. */
static bool ready_designs_may_spend(const ocba_selector *selector)
{
    const ocba_census *census = &selector->census;
    double part = (double)ocba_ready_count(selector) / (double)census->open;
    if (selector->budget == 0)
        return part >= 0.5;
    double spent = census->observed + census->pending - census->starting_count;
    return spent < part * part * (double)selector->budget;
}

static ocba_pick choose_while_starting(ocba_selector *selector)
{
    size_t fewest = ocba_first_by(selector, OCBA_BY_FEWEST), ready = ocba_ready_count(selector);
    bool all_handed_out = ocba_count(&selector->designs[fewest]) >= (double)selector->n0;
    if (selector->revision == 1 || selector->rule == OCBA_RULE_EQUAL || !all_handed_out ||
        ready < 2)
        return (ocba_pick){fewest, OCBA_INITIAL};
    if (ready_designs_may_spend(selector))
        return selector->question->next(selector);
    /* While most designs are starting, as when a farm has just begun, workers are kept busy. */
    bool most_are_starting = ready < selector->census.starting;
    return (ocba_pick){most_are_starting ? fewest : OCBA_NONE, OCBA_INITIAL};
}

ocba_pick ocba_choose(ocba_selector *selector)
{
    if (selector->census.open == 0)
        return (ocba_pick){OCBA_NONE, OCBA_INITIAL};
    if (selector->census.starting > 0)
        return choose_while_starting(selector);
    /* Only equal and the confirming picks still ask for the lowest count. */
    if (selector->rule != OCBA_RULE_EQUAL && selector->stop == OCBA_STOP_NONE)
        selector->standings.built[OCBA_BY_FEWEST] = false;
    return selector->question->next(selector);
}
