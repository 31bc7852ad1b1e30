/* `ocba plan`: the best shares of a budget for a known truth, as a table, JSON, CSV or a plot. */
#include "cli/commands.h"
#include "cli/simulate/report/chart.h"
#include "cli/simulate/report/output.h"
#include "cli/simulate/truth/flags.h"
#include "cli/tables/reading.h"
#include "cli/terminal/format.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <math.h>
#include <stdlib.h>

enum { BARS_HEIGHT = 250 };

struct plan {
    struct truth truth;
    double *shares, *known_variance_shares;
    double rate;
};

static int solve(const struct arguments *arguments, struct plan *plan)
{
    double indifference = flag_number(arguments, "indifference", 0);
    plan->shares = allocate(plan->truth.k, sizeof(double));
    plan->known_variance_shares = allocate(plan->truth.k, sizeof(double));
    int status = truth_plan(&plan->truth, indifference, "a plan", plan->shares, &plan->rate);
    if (status != EXIT_SUCCESS)
        return status;
    ocba_problem problem = truth_problem(&plan->truth, indifference);
    ocba_status known = ocba_plan_known_variance(&problem, plan->known_variance_shares);
    return known == OCBA_OK ? EXIT_SUCCESS : complain("a plan: %s", ocba_status_text(known));
}

static void print_table(const struct plan *plan)
{
    const struct truth *truth = &plan->truth;
    size_t shown[TABLE_DESIGNS];
    size_t count = output_choose_designs(truth, plan->shares, TABLE_DESIGNS, shown);
    struct columns table = {0};
    output_design_headings(&table);
    columns_heading(&table, "SHARE", ALIGN_RIGHT);
    columns_heading(&table, "IF VARIANCES WERE KNOWN", ALIGN_RIGHT);
    for (size_t row = 0; row < count; row++) {
        output_design_cells(&table, truth, shown[row]);
        columns_cell(&table, "%.2f%%", 100 * plan->shares[shown[row]]);
        columns_cell(&table, "%.2f%%", 100 * plan->known_variance_shares[shown[row]]);
    }
    output_say_truth(truth);
    say("%s", "");
    columns_print(&table);
    output_say_hidden(truth, count);
    say("%s", "");
    say("Rate %.4g: in the long run, 1 - PCS falls tenfold every %s samples.", plan->rate,
        format_number(M_LN10 / plan->rate, 0.1 / plan->rate).text);
}

static void print_plan_json(const struct plan *plan)
{
    size_t k = plan->truth.k;
    json_t *whole = must(json_pack("{sososo}", "shares", output_json_numbers(plan->shares, k),
                                   "rate", number_or_null(plan->rate), "known_variance_shares",
                                   output_json_numbers(plan->known_variance_shares, k)));
    json_object_update_new(whole, output_json_truth(&plan->truth));
    print_json(whole);
    json_decref(whole);
}

static void print_csv(const struct plan *plan)
{
    struct buffer out = {0};
    buffer_text(&out, "design,mean,variance,share,known_variance_share\n");
    for (size_t i = 0; i < plan->truth.k; i++) {
        output_csv_name(&out, "", plan->truth.designs[i].name);
        output_csv_number(&out, plan->truth.means[i]);
        output_csv_number(&out, plan->truth.variances[i]);
        output_csv_number(&out, plan->shares[i]);
        output_csv_number(&out, plan->known_variance_shares[i]);
        buffer_char(&out, '\n');
    }
    fputs(out.data, stdout);
    buffer_free(&out);
}

static int save_plot(const struct plan *plan, const char *path)
{
    size_t shown[PLOT_DESIGNS];
    size_t count = output_choose_designs(&plan->truth, plan->shares, PLOT_DESIGNS, shown);
    const char *labels[PLOT_DESIGNS];
    double unknown[PLOT_DESIGNS], known[PLOT_DESIGNS];
    for (size_t i = 0; i < count; i++) {
        labels[i] = plan->truth.designs[shown[i]].name;
        unknown[i] = plan->shares[shown[i]];
        known[i] = plan->known_variance_shares[shown[i]];
    }
    const struct chart_series series[] = {
        {"variances unknown", OCBA_RULE_U, count, .y = unknown},
        {"variances known", OCBA_RULE_K, count, .y = known},
    };
    const struct chart_panel panel = {
        .top = CHART_HEADER,
        .width = CHART_WIDTH,
        .height = BARS_HEIGHT,
        .title = "Optimal shares of the budget",
        .x_label = count < plan->truth.k ? "the designs sampled most" : "design",
        .percent = true,
        .series = series,
        .series_count = COUNT_OF(series),
    };
    char subtitle[80];
    snprintf(subtitle, sizeof subtitle, "With unknown variances the rate is %.4g.", plan->rate);
    struct buffer svg = {0};
    chart_begin(&svg, CHART_HEADER + BARS_HEIGHT, plan->truth.title, subtitle);
    chart_legend(&svg, series, COUNT_OF(series));
    chart_bars(&svg, &panel, labels);
    chart_end(&svg);
    int status = output_save_plot(path, &svg);
    buffer_free(&svg);
    return status;
}

static int give_plan(const struct arguments *arguments, const struct plan *plan)
{
    if (flag_given(arguments, "json"))
        print_plan_json(plan);
    else if (flag_given(arguments, "csv"))
        print_csv(plan);
    else
        print_table(plan);
    const char *path = flag_text(arguments, "plot");
    return path ? save_plot(plan, path) : EXIT_SUCCESS;
}

static int run(const struct arguments *arguments)
{
    struct plan plan = {0};
    int status = output_check_flags(arguments);
    if (status == EXIT_SUCCESS)
        status = truth_from_flags(arguments, false, &plan.truth);
    if (status == EXIT_SUCCESS && plan.truth.output_count > 1)
        status = usage_error("a plan is for one output; ocba simulate takes several");
    if (status == EXIT_SUCCESS)
        status = solve(arguments, &plan);
    if (status == EXIT_SUCCESS)
        status = give_plan(arguments, &plan);
    truth_free(&plan.truth);
    free(plan.shares);
    free(plan.known_variance_shares);
    return status;
}

const struct command PLAN_COMMAND = {
    .name = "plan",
    .summary = "Give the best shares of a budget for known means and spreads",
    .usage = "--instance 1..9 [OPTION]...\n"
             "--means A,B,.. --sds A,B,.. [OPTION]...\n"
             "--brain-cousens C1,..,C5 [OPTION]...\n"
             "--data FILE [OPTION]...",
    .description = "Gives the shares that ocba-u approaches over a long run, and the rate at which "
                   "the chance of a wrong selection then falls. It needs no daemon. To learn what "
                   "a given budget will buy, use ocba simulate.",
    .examples = "ocba plan --means 10,9.5,9,7 --sds 2,2,1,4\n"
                "ocba plan --data pilot.csv --goal min --plot shares.svg",
    .flags = {TRUTH_FLAGS, OUTPUT_FLAGS, TABLE_FLAGS},
    .run = run,
};
