/* Reads a scenario from the flags of `ocba simulate`, one step after another, and describes it. */
#include "scenario.h"

#include "cli/args/input.h"
#include "cli/simulate/truth/draw.h"
#include "cli/simulate/truth/flags.h"
#include "cli/terminal/format.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"
#include "study.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    DEFAULT_REPS = 1000,
    POSTERIOR_REPS = 1000,
    SAMPLED_POSTERIOR_REPS = 50, /* each costs a run of the Gibbs sampler */
};

#define DEFAULT_RULES "ocba-u,ocba-u-plus,equal"

const struct flag SCENARIO_FLAGS[] = {
    {"budget", FLAG_INTEGER, "N", "observations in one study", 1, 1e9, .required = true},
    {"rule", FLAG_TEXT, "R,R,..",
     "of ocba-u, ocba-u-plus, ocba-k, ei and equal, and the baselines oracle, halving and greedy "
     "(default: " DEFAULT_RULES ")"},
    {"reps", FLAG_INTEGER, "N", "studies to run under each rule (default: 1000)", 1, 1e6},
    {"posterior-reps", FLAG_INTEGER, "N",
     "how many of them also get a posterior PFS, which is slower (default: 1000, or 50 under a "
     "correlated prior)",
     0, 1e6},
    {"seed", FLAG_INTEGER, "N", "root of every draw (default: 1)"},
    {"normal", FLAG_SWITCH, NULL,
     "draw from normal distributions fitted to --data, in place of resampling it"},
    {"param", FLAG_LIST, "NAME=A,B,..",
     "a known figure of each design, such as a cost, for --objective param=NAME. Designs already "
     "have index, from 1, and dose"},
    {"in-flight", FLAG_INTEGER, "N",
     "replications or outcomes outstanding at one time (default: 1)", 1, 1e6},
    {"confidence", FLAG_NUMBER, "C", "short for --stop confidence=C"},
    {"min-share", FLAG_LIST, "DESIGN=P", "in a trial, a design's least chance of each subject"},
    {"dropout", FLAG_NUMBER, "P", "the chance that an outcome goes missing (default: 0)", 0, 0.99},
    {0},
};

/* ---- Steps, each of which gives an exit status ---- */

static int read_truth(const struct arguments *arguments, struct scenario *scenario)
{
    if (flag_given(arguments, "normal") && !flag_given(arguments, "data"))
        return usage_error("--normal goes with --data");
    return truth_from_flags(arguments, !flag_given(arguments, "normal"), &scenario->truth);
}

static int read_question(const struct arguments *arguments, struct scenario *scenario)
{
    truth_set_main(&scenario->truth, question_main_output(&scenario->settings));
    scenario->answer = true_answer_of(&scenario->truth, &scenario->settings, &scenario->designs);
    return correlations_from_flags(arguments, &scenario->truth);
}

static int read_sizes(const struct arguments *arguments, struct scenario *scenario)
{
    scenario->in_flight = flag_integer(arguments, "in-flight", 1);
    scenario->dropout = flag_number(arguments, "dropout", 0);
    scenario->seed = (uint64_t)flag_integer(arguments, "seed", 1);
    scenario->reps = flag_integer(arguments, "reps", DEFAULT_REPS);
    int64_t assessed = flag_integer(
        arguments, "posterior-reps",
        flag_given(arguments, "correlated-prior") ? SAMPLED_POSTERIOR_REPS : POSTERIOR_REPS);
    scenario->posterior_reps = assessed < scenario->reps ? assessed : scenario->reps;

    int64_t initial = (int64_t)scenario->truth.k * scenario->settings.n0;
    if (scenario->settings.budget < initial)
        return usage_error("--budget must be at least %lld, since each of the %zu designs starts "
                           "with n0 = %lld values",
                           (long long)initial, scenario->truth.k, (long long)scenario->settings.n0);
    /* Beyond its values, each design may hold a block of 16 at either end that is not yet full. */
    double kept = (double)scenario->settings.budget / (1 - scenario->dropout) +
                  32 * (double)scenario->truth.k;
    if (scenario->settings.common_seeds &&
        kept * (double)scenario->truth.output_count > OCBA_MAX_PAIRED_VALUES)
        return usage_error("with --common-seeds a study keeps every value, and has room for %s: "
                           "lower --budget",
                           format_count(OCBA_MAX_PAIRED_VALUES).text);
    scenario->points[scenario->point_count++] = scenario->settings.budget;
    return EXIT_SUCCESS;
}

static int read_run_times(const struct arguments *arguments, struct scenario *scenario)
{
    return run_times_from_flags(arguments, scenario->truth.k, &scenario->times);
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
        if (scenario->designs.items[i].min_share > 0)
            return usage_error("--min-share names '%s' twice", name);
        scenario->designs.items[i].min_share = share;
        return EXIT_SUCCESS;
    }
    return usage_error("--min-share: there is no design '%.*s'; the first is called '%s'", length,
                       item, scenario->truth.designs[0].name);
}

static int read_min_shares(const struct arguments *arguments, struct scenario *scenario)
{
    size_t k = scenario->truth.k;
    if (!flag_given(arguments, "min-share"))
        return EXIT_SUCCESS;
    if (scenario->settings.kind != KIND_TRIAL)
        return usage_error("--min-share goes with --kind trial");
    const char *item;
    for (size_t i = 0; (item = flag_item(arguments, "min-share", i)); i++)
        if (read_min_share(item, scenario) != EXIT_SUCCESS)
            return EXIT_USAGE;
    double sum = 0;
    for (size_t i = 0; i < k; i++)
        sum += scenario->designs.items[i].min_share;
    if (sum > 1 + 1e-12)
        return usage_error("the shares of --min-share add up to %g, which is more than 1", sum);
    return EXIT_SUCCESS;
}

static int add_baseline(enum baseline_kind kind, struct scenario *scenario)
{
    const char *name = baseline_name(kind);
    if (scenario->settings.kind == KIND_TRIAL)
        return usage_error("the rule %s cannot be combined with --kind trial", name);
    if (!question_is_plain(&scenario->settings))
        return usage_error(
            "the rule %s seeks the best mean of one number, so it cannot be combined "
            "with --constraint, --top, a binary objective or --common-seeds",
            name);
    if (kind != BASELINE_ORACLE &&
        (scenario->settings.stop != OCBA_STOP_NONE || scenario->settings.correlated))
        return usage_error("the rule %s spends a fixed budget by the sample means, so it cannot be "
                           "combined with a stop or a correlated prior",
                           name);
    struct strategy *strategy = &scenario->strategies[scenario->strategy_count++];
    *strategy = (struct strategy){name, OCBA_RULE_EQUAL, kind};
    if (kind != BASELINE_ORACLE)
        return EXIT_SUCCESS;
    strategy->oracle_shares = allocate(scenario->truth.k, sizeof(double));
    return truth_plan(&scenario->truth, scenario->settings.indifference, "the rule oracle",
                      strategy->oracle_shares, NULL);
}

static int add_strategy(const char *name, struct scenario *scenario)
{
    for (size_t s = 0; s < scenario->strategy_count; s++)
        if (!strcmp(scenario->strategies[s].name, name))
            return usage_error("--rule names %s twice", name);
    for (enum baseline_kind kind = BASELINE_ORACLE; kind < BASELINE_KINDS; kind++)
        if (!strcmp(name, baseline_name(kind)))
            return add_baseline(kind, scenario);
    ocba_rule rule;
    if (ocba_rule_from_name(name, &rule) != OCBA_OK)
        return usage_error("--rule takes ocba-u, ocba-u-plus, ocba-k, ei, equal, oracle, halving "
                           "or greedy, not '%s'",
                           name);
    scenario->strategies[scenario->strategy_count++] =
        (struct strategy){ocba_rule_name(rule), rule};
    return study_check_rule(scenario, rule);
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

int scenario_from_flags(const struct arguments *arguments, struct scenario *scenario)
{
    static int (*const STEPS[])(const struct arguments *, struct scenario *) = {
        read_truth,      study_from_flags,         read_question, read_sizes, read_run_times,
        read_min_shares, trial_options_from_flags, read_rules};
    int status = EXIT_SUCCESS;
    for (size_t i = 0; i < COUNT_OF(STEPS) && status == EXIT_SUCCESS; i++)
        status = STEPS[i](arguments, scenario);
    return status;
}

void scenario_add_curve(struct scenario *scenario)
{
    scenario->points[0] = (int64_t)scenario->truth.k * scenario->settings.n0;
    scenario->point_count = 1;
    for (int64_t step = 1; step <= CURVE_STEPS; step++) {
        int64_t point = scenario->settings.budget * step / CURVE_STEPS;
        if (point > scenario->points[scenario->point_count - 1])
            scenario->points[scenario->point_count++] = point;
    }
}

static void describe_stop(const struct scenario *scenario, struct buffer *out)
{
    if (scenario->settings.stop == OCBA_STOP_NONE)
        return;
    buffer_printf(out, ", stop at %s ",
                  scenario->settings.stop == OCBA_STOP_PCS      ? "PCS"
                  : scenario->settings.stop == OCBA_STOP_PROVEN ? "proven confidence"
                                                                : "confidence");
    buffer_number(out, scenario->settings.stop_level);
}

char *scenario_describe(const struct scenario *scenario)
{
    struct buffer out = {0};
    buffer_printf(&out, "%s %s%s of each rule, budget %s, n0 = %lld, %s in flight",
                  format_count(scenario->reps).text,
                  scenario->settings.kind == KIND_TRIAL ? "randomised trial" : "run",
                  scenario->reps == 1 ? "" : "s", format_count(scenario->settings.budget).text,
                  (long long)scenario->settings.n0, format_count(scenario->in_flight).text);
    describe_stop(scenario, &out);
    trial_options_describe(scenario, &out);
    if (scenario->settings.indifference > 0)
        buffer_printf(&out, ", indifference %g", scenario->settings.indifference);
    if (scenario->settings.common_seeds)
        buffer_text(&out, ", common seeds");
    if (scenario->settings.common_seeds && !scenario->truth.designs[0].values)
        buffer_printf(&out, " at correlation %g", scenario->truth.seed_correlation);
    if (scenario->truth.output_correlation != 0)
        buffer_printf(&out, ", output correlation %g", scenario->truth.output_correlation);
    if (scenario->dropout > 0)
        buffer_printf(&out, ", dropout %g", scenario->dropout);
    if (isfinite(scenario->times.cut_off))
        buffer_printf(&out, ", cut off at time %g", scenario->times.cut_off);
    if (scenario->settings.correlated)
        buffer_text(&out, ", a correlated prior");
    else if (prior_is_informative(scenario->settings.prior))
        buffer_text(&out, ", a prior");
    buffer_printf(&out, ", seed %lld", (long long)scenario->seed);
    return buffer_take(&out);
}

void scenario_free(struct scenario *scenario)
{
    for (size_t s = 0; s < scenario->strategy_count; s++)
        free(scenario->strategies[s].oracle_shares);
    truth_free(&scenario->truth);
    run_times_free(&scenario->times);
    true_answer_free(&scenario->answer);
    design_list_free(&scenario->designs);
    correlated_prior_free(&scenario->correlated);
}
