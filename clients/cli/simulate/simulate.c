/* `ocba simulate`: reads a scenario, runs it, and reports in the form that was asked for. */
#include "cli/commands.h"
#include "cli/settings/flags.h"
#include "cli/simulate/report/output.h"
#include "cli/simulate/report/report.h"
#include "cli/simulate/truth/draw.h"
#include "cli/simulate/truth/flags.h"
#include "cli/tables/reading.h"
#include "experiment.h"

#include <stdlib.h>

static const struct flag OWN_FLAGS[] = {
    {"curve", FLAG_SWITCH, NULL, "give the figures for smaller budgets too"},
    {"threads", FLAG_INTEGER, "N", "changes the speed alone (default: every core)", 1, 1024},
    {0},
};

static int give_results(const struct arguments *arguments, const struct report *report)
{
    if (flag_given(arguments, "json"))
        report_json(report);
    else if (flag_given(arguments, "csv"))
        report_csv(report);
    else
        report_table(report);
    if (!flag_given(arguments, "plot"))
        return EXIT_SUCCESS;
    struct buffer svg = {0};
    report_plot(report, &svg);
    int status = output_save_plot(flag_text(arguments, "plot"), &svg);
    buffer_free(&svg);
    return status;
}

static int simulate(const struct arguments *arguments, struct scenario *scenario)
{
    struct figures figures[MAX_RULES];
    struct report report = {scenario, figures, flag_given(arguments, "curve")};
    if (report.curve || flag_given(arguments, "plot"))
        scenario_add_curve(scenario);
    int threads = (int)flag_integer(arguments, "threads", experiment_cores());
    experiment_run(scenario, threads, figures);
    report.characteristics = characteristics_find(scenario, threads, figures);
    int status = give_results(arguments, &report);
    free(report.characteristics);
    for (size_t s = 0; s < scenario->strategy_count; s++)
        figures_free(&figures[s]);
    return status;
}

static int run(const struct arguments *arguments)
{
    struct scenario scenario = {0};
    int status = output_check_flags(arguments);
    if (status == EXIT_SUCCESS)
        status = scenario_from_flags(arguments, &scenario);
    if (status == EXIT_SUCCESS)
        status = simulate(arguments, &scenario);
    scenario_free(&scenario);
    return status;
}

const struct command SIMULATE_COMMAND = {
    .name = "simulate",
    .summary = "See what a budget will buy, before spending it",
    .usage = "--instance 1..9 --budget N [OPTION]...\n"
             "--means A,B,.. --sds A,B,.. --budget N [OPTION]...\n"
             "--brain-cousens C1,..,C5 --budget N [OPTION]...\n"
             "--data FILE --budget N [OPTION]...",
    .description =
        "Runs many studies against a known truth, with the daemon's own rules, and counts how "
        "often each rule selects a wrong design: one whose true mean is further than "
        "--indifference from the best, or that breaks a --constraint. That is the PFS. The "
        "posterior PFS is the chance that the "
        "studies themselves give to being wrong. It needs no daemon, and a seed always gives the "
        "same output.",
    .examples =
        "ocba simulate --instance 5 --budget 150 --plot doses.svg\n"
        "ocba simulate --means 10,9.5,9,7 --sds 2 --budget 5000 --confidence 0.95\n"
        "ocba simulate --data pilot.csv --goal min --budget 2000 --in-flight 64\n"
        "ocba simulate --means gain=1,2,3 --means risk=4,5,7 --sds 2 --budget 200 \\\n"
        "    --constraint 'risk<=6'\n"
        "ocba simulate --instance 3 --budget 200 --common-seeds --correlation 0.9\n"
        "ocba simulate --instance 6 --budget 100 --kind trial --in-flight 20 --dropout 0.1\n"
        "ocba simulate --kind trial --doses 0,10,20 --means 0,0.3,0.6 --sds 1 --budget 150 \\\n"
        "    --control 0 --looks 50,100 --type-one-error 0.025 --drift 0.3",
    .flags = {TRUTH_FLAGS, CORRELATION_FLAGS, SCENARIO_FLAGS, SIMULATED_SETTING_FLAGS, TRIAL_FLAGS,
              RUN_TIME_FLAGS, OUTPUT_FLAGS, OWN_FLAGS, TABLE_FLAGS},
    .run = run,
};
