#include "common/spec/selector.h"

#include "common/base/memory.h"

static ocba_status describe_design(ocba_selector *selector, const struct settings *settings,
                                   size_t index, const struct new_design *design)
{
    if (settings->objective.output == OCBA_NONE)
        return ocba_set_known_objective(selector, index, design->known_objective);
    ocba_prior prior = prior_exists(design->prior) ? design->prior : settings->prior;
    return prior_is_informative(prior) ? ocba_set_prior(selector, index, prior) : OCBA_OK;
}

ocba_status selector_describe_designs(ocba_selector *selector, const struct settings *settings,
                                      size_t first, const struct new_design *designs, size_t count)
{
    ocba_status status = OCBA_OK;
    for (size_t i = 0; status == OCBA_OK && i < count; i++)
        status = describe_design(selector, settings, first + i, &designs[i]);
    return status;
}

static ocba_status set_question(ocba_selector *selector, const struct settings *settings,
                                const size_t *versus)
{
    ocba_output_type types[OCBA_MAX_OUTPUTS];
    ocba_constraint constraints[OCBA_MAX_CONSTRAINTS];
    for (size_t i = 0; i < settings->outputs.count; i++)
        types[i] = settings->outputs.items[i].type;
    for (size_t i = 0; i < settings->constraints.count; i++) {
        const struct constraint *given = &settings->constraints.items[i];
        if (given->versus[0] && versus[i] == OCBA_NONE)
            return OCBA_INVALID;
        constraints[i] = (ocba_constraint){given->output, given->side, given->bound,
                                           given->tolerance, versus[i]};
    }
    return ocba_set_question(
        selector, &(ocba_question){settings->outputs.count, types, settings->objective.output,
                                   settings->constraints.count, constraints, (size_t)settings->top,
                                   settings->common_seeds});
}

static ocba_status set_correlated_prior(ocba_selector *selector,
                                        const struct correlated_prior *prior, int64_t seed)
{
    return ocba_set_correlated_prior(selector,
                                     &(ocba_correlated_prior){prior->mean, prior->covariance,
                                                              prior->a, prior->b, (uint64_t)seed});
}

static ocba_status configure(ocba_selector *selector, const struct settings *settings,
                             const size_t *versus, const struct correlated_prior *correlated)
{
    ocba_status status = set_question(selector, settings, versus);
    if (status == OCBA_OK)
        status = ocba_set_revision(selector, (int)settings->revision);
    if (status == OCBA_OK)
        status = ocba_set_n0(selector, settings->n0);
    if (status == OCBA_OK && correlated)
        status = set_correlated_prior(selector, correlated, settings->seed);
    return status == OCBA_OK ? selector_change(selector, settings_defaults(), settings) : status;
}

static ocba_status kept_if_ok(ocba_status status, ocba_selector **selector)
{
    if (status != OCBA_OK) {
        ocba_selector_free(*selector);
        *selector = NULL;
    }
    return status;
}

ocba_status selector_begin(const struct settings *settings, size_t count, const size_t *versus,
                           const struct correlated_prior *correlated, ocba_selector **selector)
{
    *selector = must(ocba_selector_new(count, settings->goal));
    return kept_if_ok(configure(*selector, settings, versus, correlated), selector);
}

ocba_status selector_build(const struct settings *settings, const struct new_design *designs,
                           size_t count, const struct correlated_prior *correlated,
                           ocba_selector **selector)
{
    size_t versus[OCBA_MAX_CONSTRAINTS] = {0};
    for (size_t i = 0; i < settings->constraints.count; i++)
        versus[i] = designs_find(designs, count, settings->constraints.items[i].versus);
    ocba_status status = selector_begin(settings, count, versus, correlated, selector);
    if (status == OCBA_OK)
        status = selector_describe_designs(*selector, settings, 0, designs, count);
    return kept_if_ok(status, selector);
}

ocba_status selector_add_designs(ocba_selector *selector, const struct settings *settings,
                                 const struct new_design *designs, size_t count)
{
    size_t first = ocba_design_count(selector);
    ocba_status status = ocba_add_designs(selector, count);
    return status == OCBA_OK ? selector_describe_designs(selector, settings, first, designs, count)
                             : status;
}

ocba_status selector_change(ocba_selector *selector, const struct settings *old,
                            const struct settings *settings)
{
    bool new_stop = settings->stop != old->stop || settings->stop_level != old->stop_level;
    ocba_status status = ocba_set_rule(selector, settings->rule);
    if (status == OCBA_OK)
        status = ocba_set_budget(selector, settings->budget);
    if (status == OCBA_OK)
        status = ocba_set_indifference(selector, settings->indifference);
    if (status == OCBA_OK && new_stop)
        status = ocba_set_stop(selector, settings->stop, settings->stop_level);
    return status;
}
