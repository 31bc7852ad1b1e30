/* Warnings that the values may not be what the model takes them for. */
#include "study/report/checks.h"

#include "store/observations.h"

#include <inttypes.h>
#include <math.h>

enum { FEWEST_LOST = 3, LOST_ONE_IN = 20 };

static bool loses_many(const struct report *report, size_t design)
{
    int64_t lost = report->study->designs[design].lost, n = values_of(report, design);
    return availability_of(report, design) != OCBA_CLOSED && n && lost >= FEWEST_LOST &&
           lost * LOST_ONE_IN >= lost + n;
}

/* One run that hangs may stand for a rare, very bad value, which would outweigh a small lead. */
static bool is_selected_with_losses(const struct report *report, size_t design)
{
    return report->study->designs[design].lost && report_place(report, design) != OCBA_NONE;
}

static void write_selected_losses(const struct report *report, struct buffer *out)
{
    size_t count = list_designs(report, is_selected_with_losses, out);
    int64_t lost = 0;
    for (size_t i = 0; count && i < report->study->row.design_count; i++)
        if (is_selected_with_losses(report, i))
            lost += report->study->designs[i].lost;
    if (count)
        buffer_printf(
            out, " %s selected, but %" PRId64 " of %s replications kept failing or timing out. ",
            count == 1 ? "is" : "are", lost, count == 1 ? "its" : "their");
}

void warn_lost_results(const struct report *report, struct buffer *out)
{
    bool trial = report->study->row.settings.kind == KIND_TRIAL;
    if (!trial)
        write_selected_losses(report, out);
    size_t count = list_designs(report, loses_many, out);
    if (count)
        buffer_printf(out, " %s no value for %d%% or more of %s %s. ", count == 1 ? "has" : "have",
                      100 / LOST_ONE_IN, count == 1 ? "its" : "their",
                      trial ? "subjects, whose outcomes are missing" : "replications");
    if (out->length)
        buffer_text(out, "If those differ from the rest, the means are biased, and the PCS does "
                         "not allow for it.");
    if (out->length && !trial)
        buffer_text(out,
                    " Look at the failures. If a run that never ends is a bad result, score it "
                    "as one: ocba work --timeout-value X.");
}

void warn_skewed(const struct report *report, struct buffer *out)
{
    ocba_skewed check = ocba_check_skewed(report->study->selector);
    if (!check.found)
        return;
    const struct outputs *outputs = &report->study->row.settings.outputs;
    buffer_text(out, "The values ");
    if (outputs->count > 1)
        buffer_printf(out, "of %s ", outputs->items[check.output].name);
    buffer_printf(
        out,
        "are far from normal: rare %s ones weigh heavily on the means. A design "
        "that has not yet shown one looks surer than it is. %s If the values are 0 or 1, make the "
        "output binary. Otherwise report the mean of several runs as one value, or raise n0.",
        check.skewness < 0 ? "low" : "high",
        check.guarded ? "The PCS and the stops allow for this, but not for a rare value that no "
                        "design has shown."
                      : "The PCS may be too high.");
}

static const char *name_of(const struct report *report, size_t design)
{
    return report->study->designs[design].name;
}

struct search {
    const ocba_outlier *outlier;
    int64_t id;
};

static void match_outlier(void *context, struct observation_row *row)
{
    struct search *search = context;
    size_t output = search->outlier->output;
    if (row->n == 1 && output < observation_output_count(row) &&
        observation_values(row)[output] == search->outlier->value)
        search->id = row->id;
}

/* Takes a pass over the study's observations. 0 if it has been corrected meanwhile. */
static int64_t find_observation(const struct study *study, const ocba_outlier *outlier)
{
    struct search search = {outlier};
    store_each_value(study->store, study->row.id, outlier->design, 0, study->row.last_observation,
                     match_outlier, &search);
    return search.id;
}

void warn_outlier(const struct report *report, struct buffer *out)
{
    const struct study *study = report->study;
    ocba_outlier check = ocba_check_outlier(study->selector);
    int64_t id = check.found ? find_observation(study, &check) : 0;
    if (!id)
        return;
    const struct settings *settings = &study->row.settings;
    bool several = settings->outputs.count > 1;
    const char *output = several ? settings->outputs.items[check.output].name : "";
    buffer_printf(
        out,
        "Observation %" PRId64
        ", of \"%s\", %s%s %.15g: far from that design's other values, which average %.4g. ",
        id, name_of(report, check.design), several ? "has " : "is", output, check.value,
        check.others_mean);
    if (check.leader_without != OCBA_NONE && check.leader_without != report->verdict.leader)
        buffer_printf(out, "Without it, \"%s\" would lead. ",
                      name_of(report, check.leader_without));
    else
        buffer_text(out, "The answer leans on it. ");
    buffer_printf(out,
                  "If it is a mistake, put it right: ocba correct %s --observation %" PRId64
                  " --value %s%sX --reason TEXT, or POST "
                  "/v1/studies/%s/observations/%" PRId64 "/corrections.",
                  study->row.name, id, output, several ? "=" : "", study->row.name, id);
}

void warn_prior_conflict(const struct report *report, struct buffer *out)
{
    ocba_prior_conflict check = ocba_check_prior(report->study->selector);
    if (!check.found)
        return;
    buffer_printf(out,
                  "The values contradict the prior, above all those of \"%s\", and the answer "
                  "depends on the prior. ",
                  name_of(report, check.design));
    if (check.data_leader != OCBA_NONE && check.data_leader != report->verdict.leader)
        buffer_printf(out, "By the values alone, \"%s\" leads. ",
                      name_of(report, check.data_leader));
    buffer_printf(
        out,
        "Do not rely on the PCS. Export the observations, and import them into a study with %s.",
        report->study->row.settings.correlated ? "a shorter kernel length, or no prior"
                                               : "a wider prior, or none");
}

void warn_slow_results(const struct report *report, struct buffer *out)
{
    const ocba_slow_results *check = &report->outstanding.slow;
    const struct in_order *in_order = &report->outstanding.in_order;
    if (!check->found)
        return;
    buffer_printf(out, "Quick runs have overtaken %zu slower %s, which matters most for \"%s\". ",
                  check->unreturned, check->unreturned == 1 ? "one" : "ones",
                  name_of(report, check->design));
    if (isnan(check->correlation))
        buffer_text(out, "If slow runs give different values, the means so far are biased, and the "
                         "PCS does not allow for it. ");
    else
        buffer_printf(out,
                      "Slower runs have given %s values, so the means so far are biased, and the "
                      "PCS does not allow for it. ",
                      check->correlation > 0 ? "higher" : "lower");
    size_t fair_leader = in_order->known ? in_order->verdict.leader : OCBA_NONE;
    if (fair_leader != OCBA_NONE && fair_leader != report->verdict.leader &&
        !isnan(in_order->verdict.pcs))
        buffer_printf(
            out, "Counting each design only up to its first missing replication, \"%s\" leads. ",
            name_of(report, fair_leader));
    buffer_text(out, "Let workers finish the pending runs before you act on the answer.");
}

static bool is_constant(const struct report *report, size_t design)
{
    return availability_of(report, design) != OCBA_CLOSED && report->estimates[design].constant;
}

static bool any_varies(const struct report *report, size_t output)
{
    for (size_t i = 0; i < report->study->row.design_count; i++)
        if (availability_of(report, i) != OCBA_CLOSED &&
            ocba_get_output_sums(report->study->selector, i, output).stats.squares > 0)
            return true;
    return false;
}

/* A constrained number that is fixed for each design, as a cost may be; or OCBA_NONE. */
static size_t fixed_output(const struct report *report)
{
    const struct settings *settings = &report->study->row.settings;
    if (isnan(report->verdict.pcs)) /* some design has yet to have two values */
        return OCBA_NONE;
    for (size_t j = 0; j < settings->constraints.count; j++) {
        size_t output = settings->constraints.items[j].output;
        if (settings->outputs.items[output].type == OCBA_NUMBER && !any_varies(report, output))
            return output;
    }
    return OCBA_NONE;
}

void warn_constant(const struct report *report, struct buffer *out)
{
    const struct settings *settings = &report->study->row.settings;
    size_t fixed = fixed_output(report);
    if (fixed != OCBA_NONE) {
        buffer_printf(out,
                      "No design has varied in %s, so the PCS rests on a guess at its variance, "
                      "and no stop can be met. If it is fixed for each design, use a study without "
                      "that constraint and without the designs that break it. If it counts rare "
                      "events, make it binary.",
                      settings->outputs.items[fixed].name);
        return;
    }
    size_t count = list_designs(report, is_constant, out);
    if (count)
        buffer_printf(out, " %s constant: every value so far is the same. %s",
                      count == 1 ? "is" : "are",
                      any_varies(report, question_main_output(settings))
                          ? "The PCS uses a variance borrowed from the other designs."
                          : "No design has varied, so the PCS rests on a guess at the variance. "
                            "Check that the values come from independent runs.");
}
