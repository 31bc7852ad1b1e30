#include "study/values/sums.h"

#include <math.h>

void sums_add_observation(ocba_sums *sums, const struct observation_row *row)
{
    const double *values = observation_values(row), *variances = observation_variances(row);
    for (size_t i = 0; i < observation_output_count(row); i++) {
        if (isnan(values[i]))
            continue;
        if (row->n == 1)
            ocba_sums_add(&sums[i], values[i]);
        else
            ocba_sums_add_summary(&sums[i], row->n, values[i], variances[i]);
    }
}

void study_get_sums(const struct study *study, size_t design, ocba_sums *sums)
{
    for (size_t i = 0; i < study->row.settings.outputs.count; i++)
        sums[i] = ocba_get_output_sums(study->selector, design, i);
}

void study_set_sums(struct study *study, size_t design, const ocba_sums *sums)
{
    study->row.observed -= ocba_get_stats(study->selector, design).n;
    if (ocba_set_output_sums(study->selector, design, sums) != OCBA_OK)
        store_fail(study->store, "a design's sums are out of range");
    study->row.observed += ocba_get_stats(study->selector, design).n;
    study_touch_design(study, design);
}
