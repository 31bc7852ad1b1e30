/* Reads the flags of a simulated trial. */
#include "cli/simulate/trial/options.h"

#include "cli/simulate/scenario.h"
#include "common/trial/strata.h"

#include <math.h>
#include <stdlib.h>

enum { DEFAULT_SITES = 5 };
static const double DEFAULT_THRESHOLD = 0.975;

const struct flag TRIAL_FLAGS[] = {
    {"threshold", FLAG_NUMBER, "P",
     "a trial declares its selected dose effective if its chance of beating the control ends over "
     "P (default: 0.975)",
     0.5, 0.999999},
    {"type-one-error", FLAG_NUMBER, "A",
     "find the threshold at which a useless drug is declared effective in this share of trials",
     0.001, 0.5},
    {"drift", FLAG_NUMBER, "X",
     "also run trials in which every mean moves by X from the first subject to the last"},
    {"sites", FLAG_INTEGER, "N", "with --strata site, how many there are (default: 5)", 1, 1000},
    {0},
};

static size_t find_control(const struct scenario *scenario)
{
    if (*scenario->settings.control)
        return designs_find(scenario->designs.items, scenario->designs.count,
                            scenario->settings.control);
    for (size_t i = 0; i < scenario->truth.k; i++)
        if (scenario->truth.designs[i].dose == 0)
            return i;
    return OCBA_NONE;
}

/* Gives whether some factor takes its levels from --sites. */
static bool count_levels(const struct arguments *arguments, struct scenario *scenario)
{
    json_t *factors = strata_factors(&scenario->settings), *levels;
    const char *factor;
    bool has_open_sites = false;
    json_object_foreach (factors, factor, levels) {
        size_t count = json_array_size(levels);
        has_open_sites |= count == 0;
        scenario->trial.level_counts[scenario->trial.factor_count++] =
            count ? count : (size_t)flag_integer(arguments, "sites", DEFAULT_SITES);
    }
    json_decref(factors);
    return has_open_sites;
}

/* Drift is centred on the middle of the trial, so half of it must fit on either side. */
static int check_drift(const struct scenario *scenario)
{
    const struct true_output *output =
        &scenario->truth.outputs[question_control_comparison(&scenario->settings).output];
    double half = fabs(scenario->trial.drift) / 2;
    for (size_t i = 0; output->binary && i < scenario->truth.k; i++)
        if (output->means[i] < half || output->means[i] + half > 1)
            return usage_error("--drift would take the chance %g of the design '%s' outside 0 to 1",
                               output->means[i], scenario->truth.designs[i].name);
    return EXIT_SUCCESS;
}

int trial_options_from_flags(const struct arguments *arguments, struct scenario *scenario)
{
    bool is_trial = scenario->settings.kind == KIND_TRIAL;
    scenario->trial = (struct trial_options){
        .control = is_trial ? find_control(scenario) : OCBA_NONE,
        .threshold = flag_number(arguments, "threshold", DEFAULT_THRESHOLD),
        .type_one_error = flag_number(arguments, "type-one-error", NAN),
        .drift = flag_number(arguments, "drift", 0),
    };
    if (!count_levels(arguments, scenario) && flag_given(arguments, "sites"))
        return usage_error("--sites goes with --strata site");
    static const char *const AGAINST_CONTROL[] = {"threshold", "type-one-error", "drift", NULL};
    for (const char *const *flag = AGAINST_CONTROL; *flag; flag++)
        if (flag_given(arguments, *flag) && scenario->trial.control == OCBA_NONE)
            return usage_error("--%s goes with --kind trial and --control", *flag);
    if (flag_given(arguments, "threshold") && flag_given(arguments, "type-one-error"))
        return usage_error("give either --threshold, or --type-one-error to have it found");
    return check_drift(scenario);
}

void trial_options_describe(const struct scenario *scenario, struct buffer *out)
{
    const struct settings *settings = &scenario->settings;
    for (size_t i = 0; i < settings->look_count; i++)
        buffer_printf(out, "%s%lld", i ? "/" : ", looks at ", (long long)settings->looks[i]);
    if (settings->futility.probability > 0)
        buffer_printf(out, ", futility under %g by a margin of %g", settings->futility.probability,
                      settings->futility.margin);
    if (scenario->trial.factor_count)
        buffer_text(out, ", stratified");
}
