/* The table of every design's outputs, and the ways in which data enter and leave it. */
#include "model/outputs/outputs.h"

#include "model/paired/replications.h"
#include "model/stats.h"
#include "model/sums.h"

#include <stdlib.h>
#include <string.h>

/* The count of ones in a binary output's sums may be off by this part of n, from rounding. */
#define ONES_SLACK 1e-9

struct ocba_outputs *ocba_outputs_new(size_t output_count, size_t capacity,
                                      const struct ocba_outputs *old, size_t kept)
{
    struct ocba_outputs *outputs = calloc(1, sizeof *outputs);
    if (!outputs)
        return NULL;
    size_t others = output_count - 1, nodes = 2 * capacity / OCBA_POOL_LEAF;
    outputs->sums = calloc(capacity * others + 1, sizeof *outputs->sums);
    outputs->known = calloc(capacity, sizeof *outputs->known);
    outputs->nodes = malloc(output_count * nodes * sizeof *outputs->nodes);
    if (!outputs->sums || !outputs->known || !outputs->nodes) {
        ocba_outputs_free(outputs);
        return NULL;
    }
    for (size_t output = 0; output < output_count; output++)
        outputs->pools[output].tree = outputs->nodes + output * nodes;
    if (old) {
        memcpy(outputs->sums, old->sums, kept * others * sizeof *outputs->sums);
        memcpy(outputs->known, old->known, kept * sizeof *outputs->known);
    }
    return outputs;
}

void ocba_outputs_free(struct ocba_outputs *outputs)
{
    if (!outputs)
        return;
    free(outputs->sums);
    free(outputs->known);
    free(outputs->nodes);
    free(outputs);
}

bool ocba_is_reference(const ocba_selector *selector, size_t design)
{
    for (size_t j = 0; j < selector->asked.constraint_count; j++)
        if (selector->asked.constraints[j].versus == design)
            return true;
    return false;
}

ocba_status ocba_set_known_objective(ocba_selector *selector, size_t design, double value)
{
    if (design >= selector->k || selector->asked.objective != OCBA_NONE ||
        !(fabs(value) <= OCBA_MAX_VALUE))
        return OCBA_INVALID;
    selector->outputs->known[design] = value;
    selector->question->forget(selector);
    return OCBA_OK;
}

/* ---- Observations ---- */

static bool value_suits(const ocba_selector *selector, size_t output, double value)
{
    if (isnan(value))
        return !ocba_is_needed(selector, output);
    if (ocba_is_binary(selector, output))
        return value == 0 || value == 1;
    return fabs(value) <= OCBA_MAX_VALUE;
}

static ocba_status can_record(const ocba_selector *selector, ocba_observation observation)
{
    if (observation.design >= selector->k || !observation.values)
        return OCBA_INVALID;
    for (size_t output = 0; output < selector->asked.output_count; output++)
        if (!value_suits(selector, output, observation.values[output]) ||
            ocba_sums_of(selector, observation.design, output)->stats.n >= OCBA_MAX_COUNT)
            return OCBA_INVALID;
    return selector->asked.common_seeds ? ocba_paired_can_record(selector, observation) : OCBA_OK;
}

ocba_status ocba_record(ocba_selector *selector, ocba_observation observation)
{
    ocba_status status = can_record(selector, observation);
    if (status != OCBA_OK)
        return status;
    if (selector->asked.common_seeds)
        return ocba_paired_record(selector, observation);
    ocba_design *design = ocba_begin_change(selector, observation.design);
    for (size_t output = 0; output < selector->asked.output_count; output++)
        if (!isnan(observation.values[output]))
            ocba_sums_add(ocba_sums_of(selector, observation.design, output),
                          observation.values[output]);
    if (design->pending > 0)
        design->pending--;
    ocba_end_change(selector, observation.design);
    return OCBA_OK;
}

/* For a selector of several outputs, or of one that is not a plain number. */
static ocba_status observe_counted(ocba_selector *selector, size_t design, double value)
{
    if (selector->asked.common_seeds)
        return OCBA_UNSUPPORTED;
    double values[OCBA_MAX_OUTPUTS];
    for (size_t output = 0; output < OCBA_MAX_OUTPUTS; output++)
        values[output] = output == selector->asked.counted ? value : NAN;
    return ocba_record(selector, (ocba_observation){.design = design, .values = values});
}

ocba_status ocba_observe(ocba_selector *selector, size_t design, double value)
{
    if (selector->outputs)
        return observe_counted(selector, design, value);
    if (design >= selector->k)
        return OCBA_INVALID;
    ocba_design *observed = ocba_begin_change(selector, design);
    ocba_status status = ocba_sums_add(&observed->sums, value);
    if (status == OCBA_OK && observed->pending > 0)
        observed->pending--;
    ocba_end_change(selector, design);
    return status;
}

/* ---- Sums ---- */

static bool sums_suit(const ocba_selector *selector, size_t output, const ocba_sums *sums)
{
    if (!ocba_sums_valid(*sums))
        return false;
    double n = (double)sums->stats.n, ones = sums->stats.origin * n + sums->stats.sum;
    return !ocba_is_binary(selector, output) ||
           (ones >= -ONES_SLACK * n && ones <= (1 + ONES_SLACK) * n);
}

ocba_status ocba_set_output_sums(ocba_selector *selector, size_t design, const ocba_sums *sums)
{
    const ocba_asked *asked = &selector->asked;
    if (asked->common_seeds)
        return OCBA_UNSUPPORTED;
    if (design >= selector->k || !sums)
        return OCBA_INVALID;
    for (size_t output = 0; output < asked->output_count; output++) {
        bool counts_agree = sums[output].stats.n == sums[asked->counted].stats.n;
        if (!sums_suit(selector, output, &sums[output]) ||
            (ocba_is_needed(selector, output) && !counts_agree))
            return OCBA_INVALID;
    }
    ocba_begin_change(selector, design);
    for (size_t output = 0; output < asked->output_count; output++)
        *ocba_sums_of(selector, design, output) = sums[output];
    ocba_end_change(selector, design);
    return OCBA_OK;
}

ocba_status ocba_set_sums(ocba_selector *selector, size_t design, ocba_sums sums)
{
    if (design >= selector->k)
        return OCBA_INVALID;
    ocba_sums all[OCBA_MAX_OUTPUTS];
    for (size_t output = 0; output < selector->asked.output_count; output++)
        all[output] = *ocba_sums_of(selector, design, output);
    all[selector->asked.counted] = sums;
    return ocba_set_output_sums(selector, design, all);
}

ocba_status ocba_set_stats(ocba_selector *selector, size_t design, ocba_stats stats)
{
    return ocba_set_sums(selector, design, (ocba_sums){.stats = stats});
}

ocba_sums ocba_get_output_sums(const ocba_selector *selector, size_t design, size_t output)
{
    if (design >= selector->k || output >= selector->asked.output_count)
        return (ocba_sums){0};
    /* With common seeds the sums are a cache. No selector is itself const: all come from malloc. */
    if (selector->asked.common_seeds)
        ocba_refresh_posteriors((ocba_selector *)selector);
    return *ocba_sums_of(selector, design, output);
}

ocba_sums ocba_get_sums(const ocba_selector *selector, size_t design)
{
    return ocba_get_output_sums(selector, design, selector->asked.counted);
}

ocba_stats ocba_get_stats(const ocba_selector *selector, size_t design)
{
    return ocba_get_sums(selector, design).stats;
}
