/* Words a simulated trial's operating characteristics. */
#include "cli/simulate/report/protocol.h"

#include "cli/simulate/report/output.h"
#include "cli/terminal/format.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <math.h>

static const struct {
    const char *key, *words;
} CASES[TRIAL_CASES] = {
    {"given_truth", "given truth"},
    {"useless_drug", "useless drug"},
    {"given_truth_with_drift", "given, drifting"},
    {"useless_drug_with_drift", "useless, drifting"},
};

/* A table has only so many columns. JSON has every look. */
enum { TABLE_LOOKS = 20 };

/* One rule in one case. */
struct row {
    const struct report *report;
    double threshold;
    const struct case_figures *figures;
};

typedef void row_writer(struct columns *table, struct row row);

static struct columns begin_table(void)
{
    struct columns table = {0};
    columns_headings(&table, ALIGN_LEFT, "RULE", "CASE", NULL);
    return table;
}

/* A row for each rule and case. */
static void finish_table(const struct report *report, struct columns *table, row_writer *write)
{
    const struct scenario *scenario = report->scenario;
    for (size_t s = 0; s < scenario->strategy_count; s++)
        for (size_t which = 0; which < trial_case_count(scenario); which++) {
            columns_cell(table, "%s", scenario->strategies[s].name);
            columns_cell(table, "%s", CASES[which].words);
            const struct characteristics *of_rule = &report->characteristics[s];
            write(table, (struct row){report, of_rule->threshold, &of_rule->cases[which]});
        }
    columns_print(table);
}

static void write_errors(struct columns *table, struct row row)
{
    columns_cell(table, "%.10g", row.threshold);
    output_proportion_cell(table, row.figures->declared, row.report->scenario->reps);
    output_average_cell(table, row.figures->difference_bias);
    columns_cell(table, "%s", format_share(row.figures->coverage.value).text);
}

static void print_errors(const struct report *report)
{
    const struct scenario *scenario = report->scenario;
    const char *control = scenario->truth.designs[scenario->trial.control].name;
    say("%s", "");
    say("A trial declares its selected dose effective if the chance that it beats the control, %s,",
        control);
    say("ends over the threshold. That is the power under the given truth, and the type I error "
        "under");
    say("a useless drug. Bias and coverage are of that dose's difference and its 95%% interval:");
    struct columns table = begin_table();
    columns_headings(&table, ALIGN_RIGHT, "THRESHOLD", "DECLARED EFFECTIVE", "BIAS", "COVERAGE",
                     NULL);
    finish_table(report, &table, write_errors);
    if (!isnan(scenario->trial.type_one_error))
        say("Each threshold was found for a type I error of %g%%, on other runs than these.",
            100 * scenario->trial.type_one_error);
    if (scenario->trial.drift != 0)
        say("In a drifting trial every mean moves by %g from the first subject to the last.",
            scenario->trial.drift);
}

static bool closes_designs(const struct settings *settings)
{
    for (size_t i = 0; i < settings->constraints.count; i++)
        if (settings->constraints.items[i].close_at > 0)
            return true;
    return false;
}

static size_t looks_shown(const struct settings *settings)
{
    return settings->look_count < TABLE_LOOKS ? settings->look_count : TABLE_LOOKS;
}

static void write_stops(struct columns *table, struct row row)
{
    const double *early = row.figures->ended_early;
    columns_cell(table, "%s",
                 format_share(early[OCBA_STOPPED_BY_PCS] + early[OCBA_STOPPED_BY_CONFIDENCE]).text);
    columns_cell(table, "%s", format_share(early[OCBA_STOPPED_FOR_FUTILITY]).text);
    columns_cell(table, "%s", format_share(early[OCBA_NO_OPEN_DESIGNS]).text);
    for (size_t i = 0; i < looks_shown(&row.report->scenario->settings); i++)
        columns_cell(table, "%s", format_share(row.figures->ended_at_look[i]).text);
}

static void print_stops(const struct report *report)
{
    const struct settings *settings = &report->scenario->settings;
    if (settings->stop == OCBA_STOP_NONE && settings->futility.probability == 0 &&
        !closes_designs(settings))
        return;
    struct columns table = begin_table();
    columns_headings(&table, ALIGN_RIGHT, "BY THE STOP", "FOR FUTILITY", "ALL CLOSED", NULL);
    for (size_t i = 0; i < looks_shown(settings); i++) {
        char heading[32];
        snprintf(heading, sizeof heading, "AT %lld", (long long)settings->looks[i]);
        columns_heading(&table, heading, ALIGN_RIGHT);
    }
    say("%s", "");
    say("Trials that end before their budget is spent:");
    finish_table(report, &table, write_stops);
    if (settings->look_count > TABLE_LOOKS)
        say("and %zu later looks, which --json lists", settings->look_count - TABLE_LOOKS);
}

/* Returns how many designs are shown. */
static size_t add_design_headings(struct columns *table, const struct report *report)
{
    size_t shown[TABLE_DESIGNS], count = report_choose_designs(report, TABLE_DESIGNS, shown);
    for (size_t i = 0; i < count; i++)
        columns_heading(table, report->scenario->truth.designs[shown[i]].name, ALIGN_RIGHT);
    return count;
}

static void write_subjects(struct columns *table, struct row row)
{
    columns_cell(table, "%.1f", row.figures->enrolled.value);
    size_t shown[TABLE_DESIGNS], count = report_choose_designs(row.report, TABLE_DESIGNS, shown);
    for (size_t i = 0; i < count; i++)
        columns_cell(table, "%.1f", row.figures->subjects[shown[i]]);
}

static void write_closures(struct columns *table, struct row row)
{
    size_t shown[TABLE_DESIGNS], count = report_choose_designs(row.report, TABLE_DESIGNS, shown);
    for (size_t i = 0; i < count; i++)
        columns_cell(table, "%s", format_share(row.figures->closed[shown[i]]).text);
}

static void print_doses(const struct report *report)
{
    const struct truth *truth = &report->scenario->truth;
    struct columns subjects = begin_table();
    columns_heading(&subjects, "ALL", ALIGN_RIGHT);
    size_t shown = add_design_headings(&subjects, report);
    say("%s", "");
    say("Subjects enrolled on each design, on average:");
    finish_table(report, &subjects, write_subjects);
    output_say_hidden(truth, shown);
    if (!closes_designs(&report->scenario->settings))
        return;
    struct columns closures = begin_table();
    add_design_headings(&closures, report);
    say("%s", "");
    say("Trials that close each design, by close_at:");
    finish_table(report, &closures, write_closures);
}

void protocol_print(const struct report *report)
{
    print_errors(report);
    print_stops(report);
    print_doses(report);
}

static void set_average(json_t *object, const char *name, struct average average)
{
    char se_name[64];
    snprintf(se_name, sizeof se_name, "%s_se", name);
    json_object_set_new(object, name, number_or_null(average.value));
    json_object_set_new(object, se_name, number_or_null(average.se));
}

static json_t *case_json(const struct scenario *scenario, const struct case_figures *figures)
{
    json_t *object = must(json_object()), *early = must(json_object());
    set_average(object, "declared_effective", figures->declared);
    set_average(object, "mean_enrolled", figures->enrolled);
    set_average(object, "mean_bias", figures->mean_bias);
    set_average(object, "difference_bias", figures->difference_bias);
    set_average(object, "coverage", figures->coverage);
    for (ocba_decision why = OCBA_STOPPED_BY_PCS; why <= OCBA_NO_OPEN_DESIGNS; why++)
        json_object_set_new(early, ocba_decision_name(why), json_real(figures->ended_early[why]));
    json_object_set_new(object, "ended_early", early);
    json_object_set_new(object, "ended_at_look",
                        output_json_numbers(figures->ended_at_look, scenario->settings.look_count));
    json_object_set_new(object, "subjects",
                        output_json_numbers(figures->subjects, scenario->truth.k));
    json_object_set_new(object, "closed", output_json_numbers(figures->closed, scenario->truth.k));
    return object;
}

json_t *protocol_json(const struct report *report, size_t strategy)
{
    const struct scenario *scenario = report->scenario;
    json_t *cases = must(json_object());
    for (size_t which = 0; which < trial_case_count(scenario); which++)
        json_object_set_new(cases, CASES[which].key,
                            case_json(scenario, &report->characteristics[strategy].cases[which]));
    return cases;
}
