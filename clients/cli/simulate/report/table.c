/* A simulation's results as tables for a person to read. */
#include "cli/simulate/report/output.h"
#include "cli/simulate/report/protocol.h"
#include "cli/simulate/report/question.h"
#include "cli/simulate/report/report.h"
#include "cli/terminal/format.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <math.h>
#include <stdlib.h>

/* A warning that fewer runs end with is a rare false alarm, and not worth a table. */
static const double COMMON_WARNING = 0.02;

/* What a design can have a share of. */
enum whole { OF_SAMPLES, OF_SELECTIONS };

static const double *shares_of(const struct figures *figures, enum whole whole)
{
    return whole == OF_SELECTIONS ? figures->selected : figures->shares;
}

/* The true answer and a trial's control are always shown. */
static size_t choose_designs(const struct report *report, enum whole whole, size_t most,
                             size_t *shown)
{
    const struct truth *truth = &report->scenario->truth;
    double *weights = allocate(truth->k, sizeof *weights);
    for (size_t s = 0; s < report->scenario->strategy_count; s++)
        for (size_t i = 0; i < truth->k; i++)
            weights[i] += shares_of(&report->figures[s], whole)[i];
    const struct true_answer *answer = &report->scenario->answer;
    for (size_t place = 0; place < answer->best_count; place++)
        weights[answer->best[place]] = INFINITY;
    if (report->characteristics)
        weights[report->scenario->trial.control] = INFINITY;
    size_t count = output_choose_designs(truth, weights, most, shown);
    free(weights);
    return count;
}

size_t report_choose_designs(const struct report *report, size_t most, size_t *shown)
{
    return choose_designs(report, OF_SAMPLES, most, shown);
}

static void say_scenario(const struct scenario *scenario)
{
    question_say_answer(scenario);
    char *settings = scenario_describe(scenario);
    say("%s.", settings);
    free(settings);
}

static void add_posterior(struct columns *table, struct average pfs)
{
    /* In percent: two decimals, or two digits where that is finer. */
    double resolution = fmin(0.01, 10 * pfs.value);
    if (isnan(pfs.value))
        columns_cell(table, "-");
    else if (pfs.value < 1e-300)
        columns_cell(table, "< 1e-300");
    else if (isnan(pfs.se))
        columns_cell(table, "%.3g", pfs.value);
    else if (pfs.value < 1e-5)
        columns_cell(table, "%.1e ± %.0e", pfs.value, pfs.se);
    else
        columns_cell(table, "%s%% ± %s", format_number(100 * pfs.value, resolution).text,
                     format_number(100 * pfs.se, resolution).text);
}

static void print_errors(const struct report *report)
{
    const struct scenario *scenario = report->scenario;
    bool has_loss = !report->curve && !isnan(report->figures[0].loss.value), bound = false;
    for (size_t s = 0; s < scenario->strategy_count; s++)
        bound = bound || report->figures[s].pfs_is_bound;
    struct columns table = {0};
    columns_heading(&table, "RULE", ALIGN_LEFT);
    if (report->curve)
        columns_heading(&table, "BUDGET", ALIGN_RIGHT);
    columns_heading(&table, "WRONG (PFS)", ALIGN_RIGHT);
    columns_heading(&table, bound ? "POSTERIOR PFS, AT MOST" : "POSTERIOR PFS", ALIGN_RIGHT);
    if (scenario->settings.stop != OCBA_STOP_NONE)
        columns_heading(&table, "NEVER STOPPED", ALIGN_RIGHT);
    if (scenario->dropout > 0 && !report->curve)
        columns_heading(&table, scenario->settings.kind == KIND_TRIAL ? "ENROLLED" : "HANDED OUT",
                        ALIGN_RIGHT);
    if (has_loss)
        columns_heading(&table, "EXPECTED LOSS", ALIGN_RIGHT);
    if (scenario->times.given && !report->curve)
        columns_heading(&table, "TIME", ALIGN_RIGHT);
    for (size_t s = 0; s < scenario->strategy_count; s++)
        for (size_t p = report_first_point(report); p < scenario->point_count; p++) {
            const struct point_figures *point = &report->figures[s].points[p];
            columns_cell(&table, "%s", scenario->strategies[s].name);
            if (report->curve)
                columns_cell(&table, "%s", format_count(scenario->points[p]).text);
            output_proportion_cell(&table, point->pfs, scenario->reps);
            add_posterior(&table, point->posterior_pfs);
            if (scenario->settings.stop != OCBA_STOP_NONE)
                output_proportion_cell(&table, point->never_stopped, scenario->reps);
            if (scenario->dropout > 0 && !report->curve)
                columns_cell(&table, "%.1f", report->figures[s].mean_handed_out);
            if (has_loss)
                output_average_cell(&table, report->figures[s].loss);
            if (scenario->times.given && !report->curve)
                output_average_cell(&table, report->figures[s].time);
        }
    columns_print(&table);
}

static void print_stops(const struct report *report)
{
    const struct scenario *scenario = report->scenario;
    struct columns table = {0};
    columns_heading(&table, "RULE", ALIGN_LEFT);
    columns_heading(&table, "STOPPED WRONG", ALIGN_RIGHT);
    columns_heading(&table, "MEAN SAMPLES", ALIGN_RIGHT);
    columns_heading(&table, "MEDIAN", ALIGN_RIGHT);
    columns_heading(&table, "9 IN 10 WITHIN", ALIGN_RIGHT);
    for (size_t s = 0; s < scenario->strategy_count; s++) {
        const struct figures *figures = &report->figures[s];
        columns_cell(&table, "%s", scenario->strategies[s].name);
        output_proportion_cell(&table, figures->stopped_wrong, scenario->reps);
        if (isnan(figures->samples.se))
            columns_cell(&table, "%.1f", figures->samples.value);
        else
            columns_cell(&table, "%.1f ± %s", figures->samples.value,
                         format_number(figures->samples.se, 0.1).text);
        columns_cell(&table, "%s", format_count(llround(figures->median_samples)).text);
        columns_cell(&table, "%s", format_count(llround(figures->samples_p90)).text);
    }
    say("%s", "");
    say("Samples used; a run that never stopped counts as the whole budget:");
    columns_print(&table);
}

static bool is_common(const struct report *report, enum warning warning)
{
    for (size_t s = 0; s < report->scenario->strategy_count; s++)
        if (report->figures[s].warned[warning].value > COMMON_WARNING)
            return true;
    return false;
}

static void print_warnings(const struct report *report)
{
    static const char *const CODES[WARNINGS] = {"skewed", "outlier", "prior_conflict",
                                                "slow_results"};
    const struct scenario *scenario = report->scenario;
    enum warning shown[WARNINGS];
    size_t count = 0;
    for (enum warning w = 0; w < WARNINGS; w++)
        if (is_common(report, w))
            shown[count++] = w;
    if (count == 0)
        return;
    struct columns table = {0};
    columns_heading(&table, "RULE", ALIGN_LEFT);
    for (size_t i = 0; i < count; i++)
        columns_heading(&table, CODES[shown[i]], ALIGN_RIGHT);
    columns_heading(&table, "WRONG, UNWARNED", ALIGN_RIGHT);
    for (size_t s = 0; s < scenario->strategy_count; s++) {
        columns_cell(&table, "%s", scenario->strategies[s].name);
        for (size_t i = 0; i < count; i++)
            output_proportion_cell(&table, report->figures[s].warned[shown[i]], scenario->reps);
        output_proportion_cell(&table, report->figures[s].wrong_unwarned, scenario->reps);
    }
    say("%s", "");
    say("Runs that end with a warning:");
    columns_print(&table);
}

static void print_designs(const struct report *report, enum whole whole)
{
    const struct scenario *scenario = report->scenario;
    size_t shown[TABLE_DESIGNS], count = choose_designs(report, whole, TABLE_DESIGNS, shown);
    struct columns table = {0};
    question_design_headings(&table, scenario);
    for (size_t s = 0; s < scenario->strategy_count; s++)
        columns_heading(&table, scenario->strategies[s].name, ALIGN_RIGHT);
    for (size_t row = 0; row < count; row++) {
        question_design_cells(&table, scenario, shown[row]);
        for (size_t s = 0; s < scenario->strategy_count; s++) {
            const double *shares = shares_of(&report->figures[s], whole);
            columns_cell(&table, "%s", format_share(shares[shown[row]]).text);
        }
    }
    say("%s", "");
    say("%s", whole == OF_SELECTIONS ? "Runs that select each design:" : "Shares of the samples:");
    columns_print(&table);
    output_say_hidden(&scenario->truth, count);
}

static bool some_run_is_wrong(const struct report *report)
{
    size_t last = report->scenario->point_count - 1;
    for (size_t s = 0; s < report->scenario->strategy_count; s++)
        if (report->figures[s].points[last].pfs.value > 0)
            return true;
    return false;
}

void report_table(const struct report *report)
{
    const struct scenario *scenario = report->scenario;
    say_scenario(scenario);
    say("%s", "");
    /* A table of zeros would say that a trial of a useless drug is never wrong. Under
     * constraints it still can be, by selecting no design. */
    if (scenario->settings.kind == KIND_TRIAL &&
        scenario->answer.right_count == scenario->truth.k && !some_run_is_wrong(report)) {
        say("No design is better than another, so the error that matters is to declare one "
            "effective.");
        if (!report->characteristics)
            say("For its chance, name the design to compare with: --control DESIGN.");
    } else {
        say("Chance of selecting a wrong design, with its standard error:");
        print_errors(report);
        if (scenario->settings.stop != OCBA_STOP_NONE)
            print_stops(report);
    }
    print_warnings(report);
    if (scenario->settings.constraints.count > 0 || scenario->settings.top > 1)
        print_designs(report, OF_SELECTIONS);
    if (report->characteristics)
        protocol_print(report);
    else
        print_designs(report, OF_SAMPLES);
}
