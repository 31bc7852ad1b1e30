#include "api/routes/studies/estimates.h"

#include "common/base/emit.h"

#include <assert.h>
#include <math.h>

void status_write_interval(struct buffer *out, double low, double high)
{
    if (isfinite(low) && isfinite(high))
        emit_numbers(out, "interval", (double[]){low, high}, 2);
    else
        emit_null(out, "interval");
}

/* Where some fields of the reply stand in it, from the comma before the first. */
struct span {
    size_t start, end;
};

static struct span write_mean(struct buffer *out, double mean, double variance, double low,
                              double high)
{
    size_t start = out->length;
    emit_number(out, "mean", mean);
    emit_number(out, "variance", variance);
    status_write_interval(out, low, high);
    return (struct span){start, out->length};
}

static void write_again(struct buffer *out, struct span span)
{
    buffer_grow(out, span.end - span.start); /* first, since it may move the text */
    assert(out->data && span.end <= out->length);
    buffer_add(out, out->data + span.start, span.end - span.start);
}

/* `own` is the design's own mean, which is that of one output. It is copied, since printing numbers
 * is most of what a status costs. */
static void write_outputs(struct buffer *out, const struct report *report, size_t design,
                          struct span own)
{
    const struct settings *settings = &report->study->row.settings;
    ocba_selector *selector = report->study->selector;
    size_t own_output = settings->objective.output == OCBA_NONE ? 0 : settings->objective.output;
    emit_object(out, "outputs");
    for (size_t i = 0; i < settings->outputs.count; i++) {
        emit_text(out, NULL, settings->outputs.items[i].name); /* a user's text, so not a `key` */
        buffer_char(out, ':');
        emit_object(out, NULL);
        if (i == own_output && question_needs_output(settings, i)) {
            emit_integer(out, "n", ocba_get_stats(selector, design).n);
            write_again(out, own);
        } else {
            ocba_output_estimate estimate = ocba_estimate_output(selector, design, i);
            emit_integer(out, "n", estimate.n);
            write_mean(out, estimate.mean, estimate.variance, estimate.low, estimate.high);
        }
        emit_object_end(out);
    }
    emit_object_end(out);
}

static void write_versus_control(struct buffer *out, const struct report *report, size_t design)
{
    if (report->control == OCBA_NONE || report->control == design) {
        emit_null(out, "versus_control");
        return;
    }
    const struct settings *settings = &report->study->row.settings;
    ocba_selector *selector = report->study->selector;
    struct control_comparison on = question_control_comparison(settings);
    ocba_difference difference = ocba_compare(selector, design, report->control, on.output);
    emit_object(out, "versus_control");
    emit_text(out, "output", settings->outputs.items[on.output].name);
    emit_number(out, "difference", difference.difference);
    status_write_interval(out, difference.low, difference.high);
    emit_number(out, "p_better",
                ocba_p_better(selector, design, report->control, on.output, on.goal, 0));
    emit_object_end(out);
}

void estimates_write(struct buffer *out, const struct report *report, size_t design)
{
    const ocba_estimate *estimate = &report->estimates[design];
    struct span own =
        write_mean(out, estimate->mean, estimate->variance, estimate->low, estimate->high);
    emit_number(out, "p_best", estimate->p_best);
    emit_number(out, "p_best_se", estimate->p_best_se);
    emit_number(out, "target_share", estimate->target_share);
    write_outputs(out, report, design, own);
    emit_number(out, "p_feasible", report_p_feasible(report, design));
    write_versus_control(out, report, design);
}
