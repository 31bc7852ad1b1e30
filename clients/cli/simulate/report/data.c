/* JSON and CSV, which name the same figures alike. */
#include "cli/simulate/report/output.h"
#include "cli/simulate/report/protocol.h"
#include "cli/simulate/report/question.h"
#include "cli/simulate/report/report.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

enum { MAX_FIELDS = 48 };

struct fields {
    const char *names[MAX_FIELDS];
    double values[MAX_FIELDS];
    size_t count;
};

static void add(struct fields *fields, const char *name, double value)
{
    assert(fields->count < MAX_FIELDS);
    fields->names[fields->count] = name;
    fields->values[fields->count++] = value;
}

static double if_stop(const struct report *report, double value)
{
    return report->scenario->settings.stop == OCBA_STOP_NONE ? NAN : value;
}

static struct fields point_fields(const struct report *report, size_t strategy, size_t point)
{
    const struct point_figures *figures = &report->figures[strategy].points[point];
    struct fields fields = {0};
    add(&fields, "budget", (double)report->scenario->points[point]);
    add(&fields, "pfs", figures->pfs.value);
    add(&fields, "pfs_se", figures->pfs.se);
    add(&fields, "posterior_pfs", figures->posterior_pfs.value);
    add(&fields, "posterior_pfs_se", figures->posterior_pfs.se);
    add(&fields, "never_stopped", if_stop(report, figures->never_stopped.value));
    return fields;
}

/* The headline figures of a trial with a control. JSON has the rest, under `cases`. */
static void add_trial_fields(struct fields *fields, const struct scenario *scenario,
                             const struct characteristics *found)
{
    const struct case_figures *cases = found->cases;
    add(fields, "threshold", found->threshold);
    add(fields, "power", cases[GIVEN_TRUTH].declared.value);
    add(fields, "power_se", cases[GIVEN_TRUTH].declared.se);
    add(fields, "type_one_error", cases[USELESS_DRUG].declared.value);
    add(fields, "type_one_error_se", cases[USELESS_DRUG].declared.se);
    add(fields, "difference_bias", cases[GIVEN_TRUTH].difference_bias.value);
    if (trial_case_count(scenario) < TRIAL_CASES)
        return;
    add(fields, "power_with_drift", cases[GIVEN_WITH_DRIFT].declared.value);
    add(fields, "type_one_error_with_drift", cases[USELESS_WITH_DRIFT].declared.value);
}

static struct fields final_fields(const struct report *report, size_t strategy)
{
    const struct figures *figures = &report->figures[strategy];
    struct fields fields = point_fields(report, strategy, report->scenario->point_count - 1);
    add(&fields, "stopped_wrong", if_stop(report, figures->stopped_wrong.value));
    add(&fields, "stopped_wrong_se", if_stop(report, figures->stopped_wrong.se));
    add(&fields, "mean_samples", figures->samples.value);
    add(&fields, "mean_samples_se", figures->samples.se);
    add(&fields, "median_samples", figures->median_samples);
    add(&fields, "p90_samples", figures->samples_p90);
    add(&fields, "mean_handed_out", figures->mean_handed_out);
    add(&fields, "rate", figures->rate);
    add(&fields, "expected_loss", figures->loss.value);
    add(&fields, "expected_loss_se", figures->loss.se);
    add(&fields, "mean_time", figures->time.value);
    add(&fields, "warned_skewed", figures->warned[WARNING_SKEWED].value);
    add(&fields, "warned_outlier", figures->warned[WARNING_OUTLIER].value);
    add(&fields, "warned_prior_conflict", figures->warned[WARNING_PRIOR].value);
    add(&fields, "warned_slow_results", figures->warned[WARNING_SLOW_RESULTS].value);
    add(&fields, "wrong_unwarned", figures->wrong_unwarned.value);
    add(&fields, "selected_none", figures->selected_none);
    if (report->characteristics)
        add_trial_fields(&fields, report->scenario, &report->characteristics[strategy]);
    return fields;
}

/* ---- JSON ---- */

static json_t *with_fields(json_t *object, struct fields fields)
{
    for (size_t i = 0; i < fields.count; i++)
        json_object_set_new(object, fields.names[i], number_or_null(fields.values[i]));
    return object;
}

static json_t *result_json(const struct report *report, size_t strategy)
{
    const struct scenario *scenario = report->scenario;
    const struct figures *figures = &report->figures[strategy];
    json_t *result = must(json_pack("{ss}", "rule", scenario->strategies[strategy].name));
    with_fields(result, final_fields(report, strategy));
    json_object_set_new(result, "posterior_pfs_is_bound", json_boolean(figures->pfs_is_bound));
    json_object_set_new(result, "shares", output_json_numbers(figures->shares, scenario->truth.k));
    json_object_set_new(result, "selected",
                        output_json_numbers(figures->selected, scenario->truth.k));
    if (report->characteristics)
        json_object_set_new(result, "cases", protocol_json(report, strategy));
    if (!report->curve)
        return result;
    json_t *curve = must(json_array());
    for (size_t p = 0; p < scenario->point_count; p++)
        json_array_append_new(curve,
                              with_fields(must(json_object()), point_fields(report, strategy, p)));
    json_object_set_new(result, "curve", curve);
    return result;
}

void report_json(const struct report *report)
{
    const struct scenario *scenario = report->scenario;
    json_t *results = must(json_array());
    for (size_t s = 0; s < scenario->strategy_count; s++)
        json_array_append_new(results, result_json(report, s));
    json_t *whole = must(json_pack(
        "{sosIsIsI}", "results", results, "reps", (json_int_t)scenario->reps, "posterior_reps",
        (json_int_t)scenario->posterior_reps, "seed", (json_int_t)scenario->seed));
    json_object_update_new(whole, output_json_truth(&scenario->truth));
    question_add_json(whole, scenario);
    print_json(whole);
    json_decref(whole);
}

/* ---- CSV: a row for each rule, or with --curve for each rule and budget ---- */

static struct fields row_fields(const struct report *report, size_t strategy, size_t point)
{
    return report->curve ? point_fields(report, strategy, point) : final_fields(report, strategy);
}

static void add_headings(const struct report *report, struct buffer *out)
{
    const struct truth *truth = &report->scenario->truth;
    struct fields fields = row_fields(report, 0, 0);
    buffer_text(out, "rule");
    for (size_t i = 0; i < fields.count; i++)
        buffer_printf(out, ",%s", fields.names[i]);
    for (size_t i = 0; !report->curve && i < truth->k; i++) {
        buffer_char(out, ',');
        output_csv_name(out, "share_", truth->designs[i].name);
    }
    buffer_char(out, '\n');
}

static void add_row(const struct report *report, size_t strategy, size_t point, struct buffer *out)
{
    struct fields fields = row_fields(report, strategy, point);
    buffer_text(out, report->scenario->strategies[strategy].name);
    for (size_t i = 0; i < fields.count; i++)
        output_csv_number(out, fields.values[i]);
    for (size_t i = 0; !report->curve && i < report->scenario->truth.k; i++)
        output_csv_number(out, report->figures[strategy].shares[i]);
    buffer_char(out, '\n');
}

void report_csv(const struct report *report)
{
    struct buffer out = {0};
    add_headings(report, &out);
    for (size_t s = 0; s < report->scenario->strategy_count; s++)
        for (size_t p = report_first_point(report); p < report->scenario->point_count; p++)
            add_row(report, s, p, &out);
    fputs(out.data, stdout);
    buffer_free(&out);
}
