/* The check that the numbers that the answer depends on are roughly normal. */
#include "model/paired/replications.h"

/* A skewness under this may turn the guard on, but is not worth a person's attention. */
#define NOTABLE_SKEWNESS 0.5

/* Designs on common seeds are skewed by the same luck, so only one of them is evidence. */
static ocba_skew_totals evidence_of_skew(ocba_selector *selector, size_t output)
{
    if (!selector->asked.common_seeds)
        return ocba_skew_of(selector, output);
    ocba_skew_totals totals = {0};
    ocba_refresh_posteriors(selector);
    if (ocba_anchor(selector) != OCBA_NONE)
        ocba_skew_count(&totals, ocba_sums_of(selector, ocba_anchor(selector), output), 1);
    return totals;
}

static ocba_skewed check_output(ocba_selector *selector, size_t output)
{
    /* A paired difference has a guard of its own. */
    bool guarded = selector->asked.common_seeds || ocba_pool_of(selector, output).reach > 0;
    ocba_skew_totals totals = evidence_of_skew(selector, output);
    if (totals.designs == 0 || ocba_is_binary(selector, output))
        return (ocba_skewed){false, NAN, guarded, output};
    /* Chance alone adds about 1 to `second` for each design. */
    double mean_square = (totals.second - totals.designs) / totals.weight;
    bool notable = mean_square > NOTABLE_SKEWNESS * NOTABLE_SKEWNESS;
    return (ocba_skewed){notable && ocba_skew_is_clear(&totals), totals.first / totals.weight,
                         guarded, output};
}

ocba_skewed ocba_check_skewed(ocba_selector *selector)
{
    ocba_skewed counted = check_output(selector, selector->asked.counted);
    for (size_t output = 0; output < selector->asked.output_count && !counted.found; output++) {
        if (!ocba_is_needed(selector, output))
            continue;
        ocba_skewed other = check_output(selector, output);
        if (other.found)
            return other;
    }
    return counted;
}
