/* Finds answers that rest on Jeffreys' prior and not on the values. By that prior, three runs
 * without a failure show with 97% that the chance of one is over 1 in 10,000. */
#include "question/threats/threats.h"

static double rate_from_values(const ocba_selector *selector, const ocba_contrast *contrast)
{
    return ocba_rests_on_prior(contrast) ? 0 : ocba_judge_by_rate(selector, contrast);
}

static bool needs_a_binary_output(const ocba_selector *selector)
{
    for (size_t output = 0; output < selector->asked.output_count; output++)
        if (ocba_is_needed(selector, output) && ocba_is_binary(selector, output))
            return true;
    return false;
}

size_t ocba_count_held_by_prior(ocba_selector *selector, const ocba_view *view)
{
    if (!needs_a_binary_output(selector))
        return 0;
    size_t count = 0;
    for (size_t i = 0; i < selector->k; i++)
        count += ocba_is_candidate(selector, i) &&
                 ocba_weakest_defence(selector, view, rate_from_values, i).score <
                     ocba_weakest_defence(selector, view, ocba_judge_by_rate, i).score;
    selector->work += 2 * selector->k;
    return count;
}
