/* Puts the status's doubt, contenders and waiting work into sentences. */
#include "cli/status/advice.h"

#include "cli/args/suggestion.h"
#include "cli/terminal/format.h"
#include "cli/terminal/text.h"
#include "common/base/clock.h"

#include <math.h>
#include <string.h>

enum { PAGE_WIDTH = 80, CONTENDERS_SHOWN = 5, NOTABLE_SILENCE_SECONDS = 60 };
static const double CLEAR_PCS = 0.95;

/* Prints the sentences, and frees them. */
static void print_paragraph(struct buffer *sentences)
{
    struct buffer safe = {0};
    text_safe(&safe, sentences->data);
    print_wrapped(stdout, safe.data, 0, PAGE_WIDTH);
    buffer_free(&safe);
    buffer_free(sentences);
}

bool doubt_lies_with_the_barely_sampled(const json_t *status)
{
    const json_t *doubt = json_object_get(status, "doubt");
    return field_number(doubt, "p_barely_sampled") > field_number(doubt, "p_well_sampled");
}

static void print_source_of_doubt(const json_t *status)
{
    const json_t *doubt = json_object_get(status, "doubt");
    long long barely = field_integer(doubt, "barely_sampled"),
              well = field_integer(doubt, "well_sampled");
    if (!barely)
        return;
    double p_barely = field_number(doubt, "p_barely_sampled");
    struct buffer text = {0};
    if (doubt_lies_with_the_barely_sampled(status))
        buffer_printf(&text,
                      "Most of the doubt lies with %s with under %lld values, which hold%s the "
                      "best with probability %s.",
                      format_amount(barely, "design").text,
                      field_integer(doubt, "well_sampled_from"), barely == 1 ? "s" : "",
                      format_probability(p_barely).text);
    else
        buffer_text(&text, "Most of the doubt lies among the well-sampled designs.");
    if (well)
        buffer_printf(&text, " Against the %s alone, the PCS is %s.",
                      format_amount(well, "well-sampled rival").text,
                      format_probability(field_number(doubt, "pcs_well_sampled")).text);
    print_paragraph(&text);
}

static void print_contenders(const json_t *contenders)
{
    long long count = field_integer(contenders, "count");
    if (count < 2)
        return;
    const json_t *names = json_object_get(contenders, "designs");
    struct buffer text = {0};
    buffer_printf(&text, "With probability 95%%, the best is one of %s contenders:",
                  format_count(count).text);
    size_t shown = 0;
    for (; shown < json_array_size(names) && shown < CONTENDERS_SHOWN; shown++) {
        buffer_text(&text, shown ? "; " : " "); /* names from a grid have commas */
        text_of_value(&text, json_array_get(names, shown));
    }
    if ((long long)shown < count)
        buffer_printf(&text, "; and %s more", format_count(count - (long long)shown).text);
    buffer_char(&text, '.');
    print_paragraph(&text);
}

void advice_print_doubt(const json_t *status)
{
    if (!(field_number(status, "pcs") < CLEAR_PCS))
        return;
    print_source_of_doubt(status);
    print_contenders(json_object_get(status, "contenders"));
    double indifference = field_number(status, "suggested_indifference");
    if (isnan(indifference))
        return;
    struct buffer text = {0};
    buffer_printf(&text,
                  "The leaders are close. If a difference of %g is too small to matter, say so:",
                  indifference);
    print_paragraph(&text);
    say("  ocba update %s --indifference %g%s", field_text(status, "name"), indifference,
        suggestion_flags());
}

/* NaN if there has been none. */
static double seconds_since_last_result(const json_t *status)
{
    int64_t then;
    if (!clock_parse(field_text(status, "last_result_at"), &then))
        return NAN;
    return (double)(clock_now().wall - then) / 1000;
}

void advice_print_idleness(const json_t *status)
{
    const char *state = field_text(status, "state");
    long long pending = field_integer(status, "pending");
    bool hands_out_work = !strcmp(state, "running") || !strcmp(state, "draining");
    if (!pending || !hands_out_work || strcmp(field_text(status, "kind"), "simulation") != 0)
        return;
    double silence = seconds_since_last_result(status);
    if (field_integer(status, "waiting") == pending)
        say("No worker is at work on it.");
    else if (silence >= NOTABLE_SILENCE_SECONDS)
        say("The last result came %s ago. A dead worker's leases expire within %s.",
            format_duration(silence).text,
            format_duration(field_number(status, "lease_seconds")).text);
}
