/* The check that the objective's values are roughly normal. */
#include "model/outputs/outputs.h"

/* A skewness under this may turn the guard on, but is not worth a person's attention. */
#define NOTABLE_SKEWNESS 0.5

ocba_skewed ocba_check_skewed(ocba_selector *selector)
{
    const ocba_skew_totals *totals = &selector->census.skew;
    if (totals->designs == 0 || ocba_is_binary(selector, selector->asked.counted))
        return (ocba_skewed){false, NAN, ocba_is_guarded(selector)};
    /* Chance alone adds about 1 to `second` for each design. */
    double mean_square = (totals->second - totals->designs) / totals->weight;
    bool notable = mean_square > NOTABLE_SKEWNESS * NOTABLE_SKEWNESS;
    return (ocba_skewed){notable && ocba_skew_is_clear(totals), totals->first / totals->weight,
                         ocba_is_guarded(selector)};
}
