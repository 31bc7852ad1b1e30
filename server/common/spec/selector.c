#include "common/spec/selector.h"

#include "common/base/memory.h"

ocba_status selector_describe_designs(ocba_selector *selector, const struct settings *settings,
                                      size_t first, const struct new_design *designs, size_t count)
{
    ocba_status status = OCBA_OK;
    for (size_t i = 0; status == OCBA_OK && !settings->correlated && i < count; i++) {
        ocba_prior own = designs[i].prior;
        status = ocba_set_prior(selector, first + i, prior_exists(own) ? own : settings->prior);
    }
    return status;
}

static ocba_status set_correlated_prior(ocba_selector *selector,
                                        const struct correlated_prior *prior, int64_t seed)
{
    return ocba_set_correlated_prior(selector,
                                     &(ocba_correlated_prior){prior->mean, prior->covariance,
                                                              prior->a, prior->b, (uint64_t)seed});
}

static ocba_status configure(ocba_selector *selector, const struct settings *settings,
                             const struct new_design *designs, size_t count,
                             const struct correlated_prior *correlated)
{
    ocba_status status = ocba_set_revision(selector, (int)settings->revision);
    if (status == OCBA_OK)
        status = ocba_set_n0(selector, settings->n0);
    if (status == OCBA_OK)
        status = ocba_set_indifference(selector, settings->indifference);
    if (status == OCBA_OK && correlated)
        status = set_correlated_prior(selector, correlated, settings->seed);
    if (status == OCBA_OK && designs)
        status = selector_describe_designs(selector, settings, 0, designs, count);
    return status == OCBA_OK ? selector_change(selector, settings_defaults(), settings) : status;
}

ocba_status selector_build(const struct settings *settings, const struct new_design *designs,
                           size_t count, const struct correlated_prior *correlated,
                           ocba_selector **selector)
{
    *selector = must(ocba_selector_new(count, settings->goal));
    ocba_status status = configure(*selector, settings, designs, count, correlated);
    if (status != OCBA_OK) {
        ocba_selector_free(*selector);
        *selector = NULL;
    }
    return status;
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
    if (status == OCBA_OK && new_stop)
        status = ocba_set_stop(selector, settings->stop, settings->stop_level);
    return status;
}
