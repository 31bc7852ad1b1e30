#include "unit/support/studies.h"

#include "selector/selector.h"

#include <check.h>
#include <stdlib.h>

ocba_selector *study_of(size_t k, const study_summary *designs)
{
    ocba_selector *selector = ocba_selector_new(k, OCBA_MAX);
    for (size_t i = 0; i < k; i++) {
        ocba_stats stats = {0};
        if (designs[i].n > 0)
            ocba_stats_add_summary(&stats, designs[i].n, designs[i].mean, designs[i].variance);
        ck_assert_int_eq(ocba_set_stats(selector, i, stats), OCBA_OK);
    }
    return selector;
}

void study_observe_all(ocba_selector *selector, size_t design, size_t count, const double *values)
{
    for (size_t i = 0; i < count; i++)
        ck_assert_int_eq(ocba_observe(selector, design, values[i]), OCBA_OK);
}

ocba_selector *study_rebuilt(const ocba_selector *selector)
{
    ocba_selector *copy = ocba_selector_new(selector->k, selector->goal);
    for (size_t i = selector->k; i-- > 0;) {
        ocba_set_pending(copy, i, ocba_get_pending(selector, i));
        ocba_set_sums(copy, i, ocba_get_sums(selector, i));
        ocba_set_availability(copy, i, selector->designs[i].availability);
        ocba_set_prior(copy, i, selector->designs[i].prior);
    }
    ocba_set_stop(copy, selector->stop, selector->level);
    ocba_set_indifference(copy, selector->indifference);
    ocba_set_revision(copy, selector->revision);
    ocba_set_budget(copy, selector->budget);
    ocba_set_n0(copy, selector->n0);
    ocba_set_rule(copy, selector->rule);
    return copy;
}

study_truth study_truth_new(size_t k, double step, uint64_t seed)
{
    double *means = malloc(2 * k * sizeof *means);
    if (!means)
        abort();
    study_truth truth = {k, means, means + k, step, ocba_random_new(seed, 0)};
    for (size_t i = 0; i < k; i++) {
        truth.means[i] = ocba_random_normal(&truth.random);
        truth.sds[i] = exp(0.7 * ocba_random_normal(&truth.random));
    }
    return truth;
}

void study_truth_free(study_truth *truth)
{
    free(truth->means);
}

double study_draw(study_truth *truth, size_t design)
{
    double value = truth->means[design] + truth->sds[design] * ocba_random_normal(&truth->random);
    return truth->step > 0 ? truth->step * round(value / truth->step) : value;
}

void study_run(ocba_selector *selector, study_truth *truth, size_t steps)
{
    for (size_t i = 0; i < steps; i++) {
        size_t design = ocba_next(selector).design;
        ocba_observe(selector, design, study_draw(truth, design));
    }
}
