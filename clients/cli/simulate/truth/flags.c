/* Builds a truth from its flags: a built-in instance, typed means, a dose curve or pilot data. */
#include "cli/simulate/truth/flags.h"

#include "cli/args/input.h"
#include "cli/simulate/truth/pilot.h"
#include "cli/tables/reading.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Leaves room for a draw many sds from its mean within OCBA_MAX_VALUE. */
#define LARGEST_MEAN_OR_SD 1e138

const struct flag TRUTH_FLAGS[] = {
    {"instance", FLAG_INTEGER, "1..9", "a built-in problem; 1 to 6 are the paper's", 1,
     TRUTH_INSTANCES},
    {"means", FLAG_LIST, "A,B,..",
     "the true means, with --sds or --variances; to simulate several outputs, OUTPUT=A,B,.. for "
     "each"},
    {"sds", FLAG_LIST, "A,B,..",
     "the standard deviations of one value, or OUTPUT=A,B,..; one number serves for all"},
    {"variances", FLAG_LIST, "A,B,..", "their squares, in place of --sds"},
    {"brain-cousens", FLAG_TEXT, "C1,..,C5",
     "means on the curve C1 + (C2 - C1 + C3 x dose) / (1 + (dose / C4)^C5), with sds of a tenth "
     "of the mean unless --sds is given"},
    {"doses", FLAG_TEXT, "A,B,..",
     "each design's dose, which also names it (default on a curve: 100, 200, .. 1000)"},
    {"data", FLAG_LIST, "FILE",
     "pilot data, read as by ocba import; - is standard input. If each output has a file of its "
     "own, OUTPUT=FILE for each"},
    {"goal", FLAG_CHOICE, "max|min",
     "whether the best design has the highest or the lowest mean (default: max)"},
    {"indifference", FLAG_NUMBER, "X", "a difference in means too small to matter (default: 0)", 0,
     OCBA_MAX_VALUE},
    {0},
};

/* ---- Lists ---- */

char **split_at_commas(const char *text, size_t *count)
{
    size_t length = strlen(text), most = 2;
    for (size_t i = 0; i < length; i++)
        most += text[i] == ',';
    char **items = allocate(most * sizeof *items + length + 1, 1);
    char *rest = memcpy(items + most, text, length + 1);
    for (*count = 0; rest; ++*count) {
        rest += strspn(rest, " ");
        items[*count] = strsep(&rest, ",");
    }
    return items;
}

int parse_numbers(const char *flag, const char *text, double least, struct numbers *numbers)
{
    if (!text)
        return EXIT_SUCCESS;
    char **items = split_at_commas(text, &numbers->count);
    numbers->values = allocate(numbers->count, sizeof(double));
    int status = EXIT_SUCCESS;
    for (size_t i = 0; i < numbers->count && status == EXIT_SUCCESS; i++) {
        if (!parse_number(items[i], &numbers->values[i]))
            status = usage_error("--%s takes numbers separated by commas, and item %zu is '%s'",
                                 flag, i + 1, items[i]);
        else if (numbers->values[i] < least)
            status = usage_error("--%s takes no number below %g, and item %zu is %s", flag, least,
                                 i + 1, items[i]);
    }
    free(items);
    return status;
}

int read_numbers(const struct arguments *arguments, const char *flag, double least,
                 struct numbers *numbers)
{
    return parse_numbers(flag, flag_text(arguments, flag), least, numbers);
}

/* ---- A truth that is typed in ---- */

/* One output's flags. */
struct typed {
    struct numbers means, curve, doses, spreads;
    const char *spread_flag;
    const char *name; /* for messages */
    bool binary;
};

/* A spread that names the output comes before one that names none. */
static int read_spreads(const struct arguments *arguments, const struct named_outputs *outputs,
                        size_t output, struct typed *typed)
{
    const char *sds = flag_for_output(arguments, "sds", outputs, output);
    const char *variances = flag_for_output(arguments, "variances", outputs, output);
    if ((sds || variances) && typed->binary)
        return usage_error("%s is binary, so its means give its spread: leave out its --%s",
                           typed->name, sds ? "sds" : "variances");
    if (!sds && !variances && !typed->binary) {
        sds = flag_for_all(arguments, "sds", outputs);
        variances = flag_for_all(arguments, "variances", outputs);
    }
    if (sds && variances)
        return usage_error("give --sds or --variances, not both");
    typed->spread_flag = variances ? "variances" : "sds";
    return parse_numbers(typed->spread_flag, variances ? variances : sds, 0, &typed->spreads);
}

/* The flags that name no output give the first. */
static int read_typed(const struct arguments *arguments, const struct named_outputs *outputs,
                      size_t output, struct typed *typed)
{
    const char *means = flag_for_output(arguments, "means", outputs, output);
    if (!means && output == 0)
        means = flag_for_all(arguments, "means", outputs);
    typed->name = outputs->names[output] ? outputs->names[output] : "the output";
    typed->binary = outputs->binary[output];
    if (!means && output > 0)
        return usage_error("the output %s has no truth: give --means %s=A,B,..", typed->name,
                           typed->name);
    if (parse_numbers("means", means, -INFINITY, &typed->means) ||
        (output == 0 && read_numbers(arguments, "brain-cousens", -INFINITY, &typed->curve)) ||
        read_numbers(arguments, "doses", 0, &typed->doses))
        return EXIT_USAGE;
    return read_spreads(arguments, outputs, output, typed);
}

static size_t typed_design_count(const struct typed *typed)
{
    if (typed->means.count)
        return typed->means.count;
    return typed->doses.count ? typed->doses.count : PAPER_DESIGNS;
}

static int check_typed(const struct typed *typed)
{
    size_t k = typed_design_count(typed);
    if (typed->means.count && !typed->spreads.count && !typed->binary)
        return usage_error("--means needs --sds: how much one value of %s varies", typed->name);
    if (typed->spreads.count > 1 && typed->spreads.count != k)
        return usage_error("--%s has %zu numbers for %zu designs: give one each, or one for all",
                           typed->spread_flag, typed->spreads.count, k);
    if (typed->doses.count && typed->doses.count != k)
        return usage_error("--doses has %zu numbers for %zu designs", typed->doses.count, k);
    for (size_t i = 1; i < typed->doses.count; i++)
        if (typed->doses.values[i] <= typed->doses.values[i - 1])
            return usage_error("--doses must rise, and item %zu does not", i + 1);
    if (typed->curve.count && typed->curve.count != BRAIN_COUSENS_PARAMETERS)
        return usage_error("--brain-cousens takes five numbers, not %zu", typed->curve.count);
    if (typed->curve.count && typed->curve.values[3] <= 0)
        return usage_error(
            "--brain-cousens needs a positive C4, the dose at which the curve bends");
    return EXIT_SUCCESS;
}

/* The first output makes the truth, and each later one is added to it. */
static int add_typed(const struct typed *typed, struct truth *truth)
{
    size_t k = typed_design_count(typed);
    if (truth->k == 0) {
        *truth = truth_new(typed->means.count ? "Given means" : "Brain-Cousens curve", k);
        if (typed->doses.count || typed->curve.count)
            truth_set_doses(truth, typed->doses.values);
    } else if (k == truth->k) {
        truth_add_output(truth);
    } else {
        return usage_error("--means has %zu numbers for %s, and there are %zu designs", k,
                           typed->name, truth->k);
    }
    if (typed->curve.count)
        truth_set_brain_cousens(truth, typed->curve.values);
    for (size_t i = 0; i < typed->means.count; i++)
        truth->means[i] = typed->means.values[i];
    for (size_t i = 0; typed->spreads.count && i < k; i++) {
        double spread = typed->spreads.values[typed->spreads.count > 1 ? i : 0];
        truth->variances[i] = strcmp(typed->spread_flag, "sds") ? spread : spread * spread;
    }
    return EXIT_SUCCESS;
}

static int from_typed(const struct arguments *arguments, const struct named_outputs *outputs,
                      size_t output, struct truth *truth)
{
    struct typed typed = {0};
    int status = read_typed(arguments, outputs, output, &typed);
    if (status == EXIT_SUCCESS)
        status = check_typed(&typed);
    if (status == EXIT_SUCCESS)
        status = add_typed(&typed, truth);
    free(typed.means.values);
    free(typed.curve.values);
    free(typed.doses.values);
    free(typed.spreads.values);
    return status;
}

/* ---- Choosing the source ---- */

static int check_source(const struct arguments *arguments, const struct named_outputs *outputs)
{
    static const char *const TYPED_ONLY[] = {"sds", "variances", "doses"};
    bool data = flag_given(arguments, "data"), curve = flag_given(arguments, "brain-cousens");
    bool typed = flag_given(arguments, "means") || curve;
    int sources = (flag_for_all(arguments, "means", outputs) != NULL) +
                  (flag_for_output(arguments, "means", outputs, 0) != NULL) + curve + data +
                  flag_given(arguments, "instance");
    if (outputs->names[0] && sources != 1)
        return usage_error("give the truth of the first output, %s, by one of --instance, --means, "
                           "--brain-cousens and --data. --output names the outputs in order",
                           outputs->names[0]);
    if (sources != 1 || (data && typed))
        return usage_error("give one of --instance, --means, --brain-cousens and --data");
    for (size_t i = 0; i < COUNT_OF(TYPED_ONLY); i++)
        if (flag_given(arguments, TYPED_ONLY[i]) && !typed)
            return usage_error("--%s goes with --means or --brain-cousens", TYPED_ONLY[i]);
    for (const struct flag *flag = TABLE_FLAGS; !data && flag->name; flag++)
        if (flag_given(arguments, flag->name))
            return usage_error("--%s goes with --data", flag->name);
    return EXIT_SUCCESS;
}

/* Names the main output, and checks it. */
static int finish_output(struct truth *truth, const char *name, bool binary)
{
    truth->outputs[truth->main_output].name = name ? copy_text(name) : NULL;
    truth->outputs[truth->main_output].binary = binary;
    for (size_t i = 0; i < truth->k; i++) {
        double mean = truth->means[i];
        if (binary && !(mean >= 0 && mean <= 1))
            return usage_error("%s is binary, so its mean is a chance from 0 to 1, and design '%s' "
                               "has %g",
                               name, truth->designs[i].name, mean);
        if (binary)
            truth->variances[i] = mean * (1 - mean);
        if (!(fabs(mean) <= LARGEST_MEAN_OR_SD && sqrt(truth->variances[i]) <= LARGEST_MEAN_OR_SD))
            return usage_error("design '%s' has a mean or sd beyond %g: change the unit",
                               truth->designs[i].name, LARGEST_MEAN_OR_SD);
    }
    return EXIT_SUCCESS;
}

static int read_outputs(const struct arguments *arguments, struct named_outputs *outputs,
                        bool resample, struct truth *truth)
{
    int status = EXIT_SUCCESS;
    if (flag_given(arguments, "instance"))
        *truth = truth_instance((int)flag_integer(arguments, "instance", 0));
    else if (flag_given(arguments, "data"))
        status = truth_from_pilot(arguments, outputs, resample, truth);
    while (status == EXIT_SUCCESS && truth->output_count < outputs->count)
        status = from_typed(arguments, outputs, truth->output_count, truth);
    if (status == EXIT_SUCCESS && (truth->k < 2 || truth->k > TRUTH_MAX_DESIGNS))
        return usage_error("give 2 to %d designs, not %zu", TRUTH_MAX_DESIGNS, truth->k);
    /* From the last, so that the first is left as the main one. */
    for (size_t j = outputs->count; j-- > 0 && status == EXIT_SUCCESS;) {
        truth_set_main(truth, j);
        status = finish_output(truth, outputs->names[j], outputs->binary[j]);
    }
    return status;
}

int truth_from_flags(const struct arguments *arguments, bool resample, struct truth *truth)
{
    struct named_outputs outputs = {0};
    int status = outputs_from_flags(arguments, &outputs);
    if (status == EXIT_SUCCESS)
        status = check_source(arguments, &outputs);
    if (status == EXIT_SUCCESS)
        status = read_outputs(arguments, &outputs, resample, truth);
    const char *goal = flag_text(arguments, "goal");
    truth->goal = goal && !strcmp(goal, "min") ? OCBA_MIN : OCBA_MAX;
    named_outputs_free(&outputs);
    return status;
}

int truth_plan(const struct truth *truth, double indifference, const char *purpose, double *shares,
               double *rate)
{
    for (size_t i = 0; i < truth->k; i++)
        if (truth->variances[i] == 0)
            return usage_error("%s needs every sd above 0, and design '%s' has none", purpose,
                               truth->designs[i].name);
    ocba_problem problem = truth_problem(truth, indifference);
    ocba_status status = ocba_plan(&problem, shares, rate);
    if (status == OCBA_UNDEFINED)
        return complain("%s needs one best design, but another ties with '%s': give "
                        "--indifference",
                        purpose, truth->designs[truth_best(truth)].name);
    return status == OCBA_OK ? EXIT_SUCCESS : complain("%s: %s", purpose, ocba_status_text(status));
}
