#include "scenario.h"

#include "cli/args/input.h"
#include "cli/commands/settings.h"
#include "cli/simulate/truth/flags.h"
#include "cli/terminal/format.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"
#include "priors.h"
#include "run.h"

#include <stdlib.h>
#include <string.h>

enum {
    DEFAULT_REPS = 1000,
    POSTERIOR_REPS = 1000,
    SAMPLED_POSTERIOR_REPS = 50, /* each costs a run of the Gibbs sampler */
    MAX_TRIAL_DESIGNS = 100,
};

#define DEFAULT_RULES "ocba-u,ocba-u-plus,equal"

const struct flag SCENARIO_FLAGS[] = {
    {"budget", FLAG_INTEGER, "N", "observations in one study", 1, 1e9, .required = true},
    {"rule", FLAG_TEXT, "R,R,..",
     "of ocba-u, ocba-u-plus, ocba-k, ei, equal and oracle (default: " DEFAULT_RULES ")"},
    {"reps", FLAG_INTEGER, "N", "studies to run under each rule (default: 1000)", 1, 1e6},
    {"posterior-reps", FLAG_INTEGER, "N",
     "how many of them also get a posterior PFS, which is slower (default: 1000, or 50 under a "
     "correlated prior)",
     0, 1e6},
    {"seed", FLAG_INTEGER, "N", "root of every draw (default: 1)"},
    {"normal", FLAG_SWITCH, NULL,
     "draw from normal distributions fitted to --data, in place of resampling it"},
    {"n0", FLAG_INTEGER, "N", "values of each design before the rule starts (default: 3)", 2, 1e6},
    {"in-flight", FLAG_INTEGER, "N",
     "replications or outcomes outstanding at one time (default: 1)", 1, 1e6},
    {"stop", FLAG_TEXT, "STOP",
     "finish before the budget is spent: confidence=0.95, confidence=0.95,proven or pcs=0.99"},
    {"confidence", FLAG_NUMBER, "C", "short for --stop confidence=C"},
    {"kind", FLAG_CHOICE, "simulation|trial", "a trial assigns at random (default: simulation)"},
    {"min-share", FLAG_LIST, "DESIGN=P", "in a trial, a design's least chance of each subject"},
    {"dropout", FLAG_NUMBER, "P", "the chance that an outcome goes missing (default: 0)", 0, 0.99},
    {"prior", FLAG_TEXT, "JSON|FILE", "every design's prior: {mean, lambda, a, b}"},
    {"correlated-prior", FLAG_TEXT, "JSON|FILE",
     "a joint prior: {mean, a, b} with covariance, or a kernel over the param dose or index"},
    {0},
};

/* ---- Flags that depend on each other ---- */

static int check_combinations(const struct arguments *arguments)
{
    static const char *const EXCLUDES[][2] = {{"confidence", "stop"},
                                              {"correlated-prior", "prior"}};
    if (flag_given(arguments, "normal") && !flag_given(arguments, "data"))
        return usage_error("--normal goes with --data");
    for (size_t i = 0; i < COUNT_OF(EXCLUDES); i++)
        if (flag_given(arguments, EXCLUDES[i][0]) && flag_given(arguments, EXCLUDES[i][1]))
            return usage_error("--%s cannot be combined with --%s", EXCLUDES[i][0], EXCLUDES[i][1]);
    return EXIT_SUCCESS;
}

/* ---- Steps, each of which gives an exit status ---- */

static int read_truth(const struct arguments *arguments, struct scenario *scenario)
{
    return truth_from_flags(arguments, !flag_given(arguments, "normal"), &scenario->truth);
}

static int read_sizes(const struct arguments *arguments, struct scenario *scenario)
{
    scenario->budget = flag_integer(arguments, "budget", 0);
    scenario->n0 = flag_integer(arguments, "n0", 3);
    scenario->in_flight = flag_integer(arguments, "in-flight", 1);
    scenario->indifference = flag_number(arguments, "indifference", 0);
    scenario->dropout = flag_number(arguments, "dropout", 0);
    scenario->seed = (uint64_t)flag_integer(arguments, "seed", 1);
    scenario->reps = flag_integer(arguments, "reps", DEFAULT_REPS);
    int64_t assessed = flag_integer(
        arguments, "posterior-reps",
        flag_given(arguments, "correlated-prior") ? SAMPLED_POSTERIOR_REPS : POSTERIOR_REPS);
    scenario->posterior_reps = assessed < scenario->reps ? assessed : scenario->reps;

    int64_t initial = (int64_t)scenario->truth.k * scenario->n0;
    if (scenario->budget < initial)
        return usage_error("--budget must be at least %lld, since each of the %zu designs starts "
                           "with n0 = %lld values",
                           (long long)initial, scenario->truth.k, (long long)scenario->n0);
    scenario->points[scenario->point_count++] = scenario->budget;
    scenario->right = allocate(scenario->truth.k, sizeof(bool));
    scenario->right_count =
        truth_mark_right(&scenario->truth, scenario->indifference, scenario->right);
    return EXIT_SUCCESS;
}

static int read_stop_flag(const char *text, struct scenario *scenario)
{
    json_t *stop = stop_to_json(text);
    if (!stop)
        return EXIT_USAGE;
    const json_t *pcs = json_object_get(stop, "pcs");
    if (!json_is_null(stop))
        scenario->stop = pcs                               ? OCBA_STOP_PCS
                         : json_object_get(stop, "proven") ? OCBA_STOP_PROVEN
                                                           : OCBA_STOP_CONFIDENCE;
    scenario->stop_level = json_number_value(pcs ? pcs : json_object_get(stop, "confidence"));
    json_decref(stop);
    return EXIT_SUCCESS;
}

static int read_stop(const struct arguments *arguments, struct scenario *scenario)
{
    if (flag_given(arguments, "stop"))
        return read_stop_flag(flag_text(arguments, "stop"), scenario);
    if (!flag_given(arguments, "confidence"))
        return EXIT_SUCCESS;
    scenario->stop = OCBA_STOP_CONFIDENCE;
    scenario->stop_level = flag_number(arguments, "confidence", 0);
    if (scenario->stop_level <= 0 || scenario->stop_level >= 1)
        return usage_error("--confidence must lie between 0 and 1, such as 0.95, not %s",
                           flag_text(arguments, "confidence"));
    return EXIT_SUCCESS;
}

static int read_min_share(const char *item, struct scenario *scenario)
{
    const char *equals = strrchr(item, '=');
    double share;
    if (!equals || !parse_number(equals + 1, &share) || share <= 0 || share > 1)
        return usage_error("--min-share takes DESIGN=P, with P above 0 and at most 1, not '%s'",
                           item);
    int length = (int)(equals - item);
    for (size_t i = 0; i < scenario->truth.k; i++) {
        const char *name = scenario->truth.designs[i].name;
        if (strncmp(name, item, length) != 0 || name[length])
            continue;
        if (scenario->min_shares[i] > 0)
            return usage_error("--min-share names '%s' twice", name);
        scenario->min_shares[i] = share;
        return EXIT_SUCCESS;
    }
    return usage_error("--min-share: there is no design '%.*s'; the first is called '%s'", length,
                       item, scenario->truth.designs[0].name);
}

static int read_trial(const struct arguments *arguments, struct scenario *scenario)
{
    size_t k = scenario->truth.k;
    const char *kind = flag_text(arguments, "kind");
    scenario->trial = kind && !strcmp(kind, "trial");
    if (scenario->trial && k > MAX_TRIAL_DESIGNS)
        return usage_error("a trial has at most %d designs, not %zu", MAX_TRIAL_DESIGNS, k);
    if (!flag_given(arguments, "min-share"))
        return EXIT_SUCCESS;
    if (!scenario->trial)
        return usage_error("--min-share goes with --kind trial");
    scenario->min_shares = allocate(k, sizeof(double));
    const char *item;
    for (size_t i = 0; (item = flag_item(arguments, "min-share", i)); i++)
        if (read_min_share(item, scenario) != EXIT_SUCCESS)
            return EXIT_USAGE;
    double sum = 0;
    for (size_t i = 0; i < k; i++)
        sum += scenario->min_shares[i];
    if (sum > 1 + 1e-12)
        return usage_error("the shares of --min-share add up to %g, which is more than 1", sum);
    return EXIT_SUCCESS;
}

static int read_priors(const struct arguments *arguments, struct scenario *scenario)
{
    bool stops = scenario->stop != OCBA_STOP_NONE;
    if (flag_given(arguments, "correlated-prior") && (stops || scenario->trial))
        return usage_error("--correlated-prior cannot be combined with %s",
                           stops ? "a stop" : "--kind trial");
    return priors_from_flags(arguments, scenario) ? EXIT_SUCCESS : EXIT_USAGE;
}

static int add_oracle(struct scenario *scenario)
{
    if (scenario->trial)
        return usage_error("the rule oracle cannot be combined with --kind trial");
    struct strategy *oracle = &scenario->strategies[scenario->strategy_count++];
    *oracle =
        (struct strategy){"oracle", OCBA_RULE_EQUAL, allocate(scenario->truth.k, sizeof(double))};
    return truth_plan(&scenario->truth, scenario->indifference, "the rule oracle",
                      oracle->oracle_shares, NULL);
}

static int add_strategy(const char *name, struct scenario *scenario)
{
    for (size_t s = 0; s < scenario->strategy_count; s++)
        if (!strcmp(scenario->strategies[s].name, name))
            return usage_error("--rule names %s twice", name);
    if (!strcmp(name, "oracle"))
        return add_oracle(scenario);
    ocba_rule rule;
    if (ocba_rule_from_name(name, &rule) != OCBA_OK)
        return usage_error(
            "--rule takes ocba-u, ocba-u-plus, ocba-k, ei, equal or oracle, not '%s'", name);
    scenario->strategies[scenario->strategy_count++] =
        (struct strategy){ocba_rule_name(rule), rule};
    return EXIT_SUCCESS;
}

static int read_rules(const struct arguments *arguments, struct scenario *scenario)
{
    const char *given = flag_text(arguments, "rule");
    size_t count;
    char **names = split_at_commas(given ? given : DEFAULT_RULES, &count);
    int status = EXIT_SUCCESS;
    for (size_t i = 0; i < count && status == EXIT_SUCCESS; i++)
        status = add_strategy(names[i], scenario);
    free(names);
    return status;
}

/* What the flags' own checks leave to the library is the priors. */
static int try_selectors(const struct arguments *arguments, struct scenario *scenario)
{
    const char *flag = flag_given(arguments, "prior") ? "--prior" : "--correlated-prior";
    for (size_t s = 0; s < scenario->strategy_count; s++) {
        ocba_selector *selector;
        ocba_status status = run_new_selector(scenario, &scenario->strategies[s], 0, &selector);
        if (status == OCBA_UNSUPPORTED)
            return usage_error("%s cannot be combined with the rule %s", flag,
                               scenario->strategies[s].name);
        if (status != OCBA_OK)
            return usage_error("%s: %s", flag, ocba_status_text(status));
        ocba_selector_free(selector);
    }
    return EXIT_SUCCESS;
}

int scenario_from_flags(const struct arguments *arguments, struct scenario *scenario)
{
    static int (*const STEPS[])(const struct arguments *, struct scenario *) = {
        read_truth, read_sizes, read_stop, read_trial, read_priors, read_rules, try_selectors};
    int status = check_combinations(arguments);
    for (size_t i = 0; i < COUNT_OF(STEPS) && status == EXIT_SUCCESS; i++)
        status = STEPS[i](arguments, scenario);
    return status;
}

void scenario_add_curve(struct scenario *scenario)
{
    scenario->points[0] = (int64_t)scenario->truth.k * scenario->n0;
    scenario->point_count = 1;
    for (int64_t step = 1; step <= CURVE_STEPS; step++) {
        int64_t point = scenario->budget * step / CURVE_STEPS;
        if (point > scenario->points[scenario->point_count - 1])
            scenario->points[scenario->point_count++] = point;
    }
}

static void describe_stop(const struct scenario *scenario, struct buffer *out)
{
    if (scenario->stop == OCBA_STOP_NONE)
        return;
    buffer_printf(out, ", stop at %s ",
                  scenario->stop == OCBA_STOP_PCS      ? "PCS"
                  : scenario->stop == OCBA_STOP_PROVEN ? "proven confidence"
                                                       : "confidence");
    buffer_number(out, scenario->stop_level);
}

char *scenario_describe(const struct scenario *scenario)
{
    struct buffer out = {0};
    ocba_prior prior = scenario->prior, usual = OCBA_DEFAULT_PRIOR;
    buffer_printf(&out, "%s %s%s of each rule, budget %s, n0 = %lld, %s in flight",
                  format_count(scenario->reps).text, scenario->trial ? "randomised trial" : "run",
                  scenario->reps == 1 ? "" : "s", format_count(scenario->budget).text,
                  (long long)scenario->n0, format_count(scenario->in_flight).text);
    describe_stop(scenario, &out);
    if (scenario->indifference > 0)
        buffer_printf(&out, ", indifference %g", scenario->indifference);
    if (scenario->dropout > 0)
        buffer_printf(&out, ", dropout %g", scenario->dropout);
    if (scenario->prior_means)
        buffer_text(&out, ", a correlated prior");
    else if (prior.lambda != usual.lambda || prior.a != usual.a || prior.b != usual.b)
        buffer_text(&out, ", a prior");
    buffer_printf(&out, ", seed %lld", (long long)scenario->seed);
    return buffer_take(&out);
}

void scenario_free(struct scenario *scenario)
{
    for (size_t s = 0; s < scenario->strategy_count; s++)
        free(scenario->strategies[s].oracle_shares);
    truth_free(&scenario->truth);
    free(scenario->right);
    free(scenario->min_shares);
    free(scenario->prior_means);
    free(scenario->prior_covariance);
}
