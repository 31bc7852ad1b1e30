/* The selector's settings and data. Each change tells the caches what it touched. */
#include "selector/selector.h"

#include "model/outputs/outputs.h"
#include "model/stats.h"

#include <stdlib.h>

/* The trees hold indices in 32 bits. */
#define MAX_DESIGNS ((size_t)1 << 30)
#define MIN_CAPACITY 8

/* Adds the design to the census, or with a sign of -1 takes it out. */
static inline void count_in_census(ocba_selector *selector, const ocba_design *design, int sign)
{
    ocba_census *census = &selector->census;
    int64_t n = design->stats.n;
    census->observed += (double)(sign * n);
    census->pending += (double)(sign * design->pending);
    if (design->availability == OCBA_CLOSED)
        return;
    census->open += ocba_is_open(design) ? sign : 0;
    if (ocba_is_starting(selector, design)) {
        census->starting += sign;
        census->starting_count += sign * ocba_count(design);
    }
    census->compared += ocba_is_compared(selector, design) ? sign : 0;
    census->constant += design->constant ? sign : 0;
    census->dof += n > 0 ? (double)(sign * (n - 1)) : 0;
    ocba_skew_count(&census->skew, &design->sums, sign);
}

bool ocba_refuses(const ocba_selector *selector, ocba_feature feature)
{
    return (selector->model->refuses | selector->question->refuses | selector->asked.refuses) &
           feature;
}

static double due_guard_reach(const ocba_selector *selector)
{
    if (selector->revision == 1 || ocba_refuses(selector, OCBA_FEATURE_GUARD))
        return 0;
    return ocba_guard_reach(&selector->census.skew);
}

void ocba_forget_caches(ocba_selector *selector)
{
    ocba_standings_forget(&selector->standings);
    if (selector->outputs)
        ocba_pools_forget(selector->outputs);
    selector->question->forget(selector);
}

void ocba_recount(ocba_selector *selector)
{
    selector->census = (ocba_census){0};
    for (size_t i = 0; i < selector->k; i++)
        count_in_census(selector, &selector->designs[i], 1);
    selector->guard_reach = due_guard_reach(selector);
    ocba_forget_caches(selector);
}

ocba_design *ocba_begin_change(ocba_selector *selector, size_t design)
{
    count_in_census(selector, &selector->designs[design], -1);
    if (selector->outputs)
        ocba_pools_count(selector, design, -1);
    return &selector->designs[design];
}

void ocba_end_change(ocba_selector *selector, size_t design)
{
    selector->model->design_changed(selector, design);
    count_in_census(selector, &selector->designs[design], 1);
    if (selector->outputs)
        ocba_pools_count(selector, design, 1);
    ocba_standings_design_changed(selector, design);
    selector->question->design_changed(selector, design);
    double reach = due_guard_reach(selector);
    if (reach != selector->guard_reach) {
        selector->guard_reach = reach;
        if (selector->question->guard_changed)
            selector->question->guard_changed(selector);
        else
            selector->question->forget(selector);
    }
}

static bool reserve_outputs(ocba_selector *selector, size_t capacity)
{
    if (!selector->outputs)
        return true;
    struct ocba_outputs *outputs =
        ocba_outputs_new(selector->asked.output_count, capacity, selector->outputs, selector->k);
    if (!outputs)
        return false;
    ocba_outputs_free(selector->outputs);
    selector->outputs = outputs;
    return true;
}

/* Makes room for k designs. After a failure the selector works as it did. */
static bool reserve(ocba_selector *selector, size_t k)
{
    size_t capacity = MIN_CAPACITY;
    while (capacity < k)
        capacity *= 2;
    if (capacity <= selector->capacity)
        return true;
    ocba_standings standings;
    if (!ocba_standings_init(&standings, capacity))
        return false;
    ocba_design *designs = NULL;
    /* The question goes before the model, which may drop what the question's caches rest on. */
    if (selector->question->reserve(selector, capacity) && reserve_outputs(selector, capacity) &&
        (!selector->model->reserve || selector->model->reserve(selector, capacity)))
        designs = realloc(selector->designs, capacity * sizeof *designs);
    if (!designs) {
        ocba_standings_free(&standings);
        return false;
    }
    selector->designs = designs;
    ocba_standings_free(&selector->standings);
    selector->standings = standings;
    selector->capacity = capacity;
    return true;
}

ocba_status ocba_add_designs(ocba_selector *selector, size_t count)
{
    if (ocba_refuses(selector, OCBA_FEATURE_ADDED_DESIGNS))
        return OCBA_UNSUPPORTED;
    if (count > MAX_DESIGNS - selector->k)
        return OCBA_INVALID;
    if (!reserve(selector, selector->k + count))
        return OCBA_NO_MEMORY;
    ocba_design blank = {.prior = OCBA_DEFAULT_PRIOR};
    ocba_update_posterior(selector, &blank);
    for (size_t i = 0; i < count; i++) {
        selector->designs[selector->k++] = blank;
        count_in_census(selector, &blank, 1);
    }
    ocba_forget_caches(selector);
    return OCBA_OK;
}

ocba_selector *ocba_selector_new(size_t k, ocba_goal goal)
{
    ocba_selector *selector = calloc(1, sizeof *selector);
    if (!selector)
        return NULL;
    selector->model = &ocba_normal_model;
    selector->question = &ocba_paper_question;
    selector->asked = ocba_asked_from(&OCBA_PLAIN_QUESTION);
    selector->goal = goal;
    selector->revision = 1;
    selector->n0 = 3;
    if (ocba_add_designs(selector, k) != OCBA_OK) {
        ocba_selector_free(selector);
        return NULL;
    }
    return selector;
}

void ocba_selector_free(ocba_selector *selector)
{
    if (!selector)
        return;
    selector->question->free(selector);
    if (selector->model->free)
        selector->model->free(selector);
    ocba_standings_free(&selector->standings);
    ocba_outputs_free(selector->outputs);
    free(selector->designs);
    free(selector);
}

size_t ocba_design_count(const ocba_selector *selector)
{
    return selector->k;
}

ocba_status ocba_set_revision(ocba_selector *selector, int revision)
{
    if (revision < 1 || revision > OCBA_REVISION)
        return OCBA_INVALID;
    selector->revision = revision;
    ocba_recount(selector);
    return OCBA_OK;
}

ocba_status ocba_set_budget(ocba_selector *selector, int64_t budget)
{
    if (budget < 0)
        return OCBA_INVALID;
    selector->budget = budget;
    return OCBA_OK;
}

ocba_status ocba_set_rule(ocba_selector *selector, ocba_rule rule)
{
    if (!ocba_rule_name(rule))
        return OCBA_INVALID;
    if (rule == OCBA_RULE_EI && ocba_refuses(selector, OCBA_FEATURE_RULE_EI))
        return OCBA_UNSUPPORTED;
    selector->rule = rule;
    ocba_forget_caches(selector);
    return OCBA_OK;
}

ocba_status ocba_set_n0(ocba_selector *selector, int64_t n0)
{
    if (n0 < 2 || n0 > OCBA_MAX_COUNT)
        return OCBA_INVALID;
    selector->n0 = n0;
    ocba_recount(selector);
    return OCBA_OK;
}

ocba_status ocba_set_indifference(ocba_selector *selector, double indifference)
{
    if (!(indifference >= 0 && indifference <= OCBA_MAX_VALUE))
        return OCBA_INVALID;
    selector->indifference = indifference;
    ocba_forget_caches(selector);
    return OCBA_OK;
}

ocba_status ocba_set_stop(ocba_selector *selector, ocba_stop stop, double level)
{
    bool has_level = level > 0 && level < 1;
    if ((unsigned)stop > OCBA_STOP_PROVEN || (stop != OCBA_STOP_NONE && !has_level))
        return OCBA_INVALID;
    if (stop != OCBA_STOP_NONE && ocba_refuses(selector, OCBA_FEATURE_STOPS))
        return OCBA_UNSUPPORTED;
    if (stop == OCBA_STOP_PROVEN && ocba_refuses(selector, OCBA_FEATURE_PROVEN_STOP))
        return OCBA_UNSUPPORTED;
    selector->stop = stop;
    selector->level = level;
    return OCBA_OK;
}

unsigned ocba_features_in_use(const ocba_selector *selector)
{
    unsigned features = selector->correlated ? OCBA_FEATURE_CORRELATED_PRIOR : 0;
    if (selector->rule == OCBA_RULE_EI)
        features |= OCBA_FEATURE_RULE_EI;
    if (selector->stop != OCBA_STOP_NONE)
        features |= OCBA_FEATURE_STOPS;
    if (selector->stop == OCBA_STOP_PROVEN)
        features |= OCBA_FEATURE_PROVEN_STOP;
    for (size_t i = 0; i < selector->k; i++)
        if (!ocba_prior_is_default(selector->designs[i].prior))
            features |= OCBA_FEATURE_OWN_PRIORS;
    return features;
}

ocba_status ocba_set_prior(ocba_selector *selector, size_t design, ocba_prior prior)
{
    if (design >= selector->k || !ocba_prior_valid(prior))
        return OCBA_INVALID;
    if (!ocba_prior_is_default(prior) && ocba_refuses(selector, OCBA_FEATURE_OWN_PRIORS))
        return OCBA_UNSUPPORTED;
    ocba_begin_change(selector, design)->prior = prior;
    ocba_end_change(selector, design);
    return OCBA_OK;
}

ocba_status ocba_set_availability(ocba_selector *selector, size_t design,
                                  ocba_availability availability)
{
    if (design >= selector->k || (unsigned)availability > OCBA_CLOSED)
        return OCBA_INVALID;
    ocba_begin_change(selector, design)->availability = availability;
    selector->standings.stand_in = NAN;
    ocba_end_change(selector, design);
    return OCBA_OK;
}

ocba_status ocba_set_pending(ocba_selector *selector, size_t design, int64_t pending)
{
    if (design >= selector->k || pending < 0 || pending > OCBA_MAX_COUNT)
        return OCBA_INVALID;
    double added = (double)(pending - selector->designs[design].pending);
    selector->census.pending += added;
    if (ocba_is_starting(selector, &selector->designs[design]))
        selector->census.starting_count += added;
    selector->designs[design].pending = pending;
    ocba_standings_count_changed(selector, design);
    selector->question->pending_changed(selector, design);
    return OCBA_OK;
}

int64_t ocba_get_pending(const ocba_selector *selector, size_t design)
{
    return design < selector->k ? selector->designs[design].pending : 0;
}
