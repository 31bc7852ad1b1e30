/* Builds the sentence from the selected designs, the claim and its probability. */
#include "cli/status/headline.h"

#include "cli/terminal/format.h"
#include "cli/terminal/text.h"

#include <math.h>

enum { NAMES_SHOWN = 10 };
/* A lower bound under this says nothing: it is a sum over rivals, and many rivals take it to 0. */
static const double LEAST_BOUND_SHOWN = 0.01;

/* The parts of a status that the sentence is made of. */
struct answer {
    const json_t *status, *selected, *constraints;
    size_t count;        /* of designs selected */
    bool fills_top;      /* as many are selected as were asked for */
    const char *extreme; /* "lowest" or "highest" */
    const char *param;   /* the objective, if that is a param; else "" */
};

static const char *unit_of(const json_t *status, const char *output)
{
    size_t i;
    json_t *each;
    json_array_foreach (json_object_get(status, "outputs"), i, each)
        if (!strcmp(field_text(each, "name"), output))
            return field_text(each, "unit");
    return "";
}

static void write_amount(struct buffer *out, double amount, const char *unit)
{
    buffer_number(out, amount);
    if (*unit)
        buffer_printf(out, "%s%s", strcmp(unit, "%") ? " " : "", unit);
}

/* "has occupancy at least 80%", "beats placebo by 0.45", "has harm at most 0.1 above placebo's". */
static void write_constraint(struct buffer *out, const json_t *status, const json_t *constraint,
                             bool plural)
{
    const char *output = field_text(constraint, "output"),
               *versus = field_text(constraint, "versus");
    const char *unit = unit_of(status, output);
    bool is_floor = !isnan(field_number(constraint, "min"));
    double bound = field_number(constraint, is_floor ? "min" : "max");
    double lead = is_floor ? bound : -bound; /* over the other design, in the wanted direction */
    if (*versus && lead >= 0) {
        buffer_printf(out, "%s %s", plural ? "beat" : "beats", versus);
        if (lead > 0) {
            buffer_text(out, " by ");
            write_amount(out, lead, unit);
        }
        if (json_array_size(json_object_get(status, "outputs")) > 1)
            buffer_printf(out, " in %s", output);
    } else {
        buffer_printf(out, "%s %s at %s ", plural ? "have" : "has", output,
                      is_floor && !*versus ? "least" : "most");
        write_amount(out, *versus ? fabs(bound) : bound, unit);
        if (*versus)
            buffer_printf(out, " %s %s's", is_floor ? "below" : "above", versus);
    }
    if (field_number(constraint, "tolerance") > 0)
        buffer_printf(out, " (to within %g)", field_number(constraint, "tolerance"));
}

static void write_separator(struct buffer *out, size_t index, size_t count)
{
    if (index > 0)
        buffer_text(out, index + 1 == count ? " and " : ", ");
}

static void write_constraints(struct buffer *out, const struct answer *answer, bool plural)
{
    size_t count = json_array_size(answer->constraints);
    for (size_t i = 0; i < count; i++) {
        write_separator(out, i, count);
        write_constraint(out, answer->status, json_array_get(answer->constraints, i), plural);
    }
}

static void write_selected(struct buffer *out, const struct answer *answer)
{
    for (size_t i = 0; i < answer->count && i < NAMES_SHOWN; i++) {
        write_separator(out, i, answer->count);
        text_of_value(out, json_array_get(answer->selected, i));
    }
    if (answer->count > NAMES_SHOWN)
        buffer_printf(out, " and %zu more", answer->count - NAMES_SHOWN);
}

static void write_indifference(struct buffer *out, const struct answer *answer)
{
    double indifference = field_number(answer->status, "indifference");
    if (indifference > 0)
        buffer_printf(out, " (to within %g)", indifference);
}

/* What is claimed of the selected designs, from the verb on. */
static void write_claim(struct buffer *out, const struct answer *answer)
{
    bool plural = answer->count > 1, constrained = json_array_size(answer->constraints) > 0;
    if (constrained && !answer->fills_top) {
        buffer_text(out, plural ? " are the only designs that " : " is the only design that ");
    } else if (*answer->param) {
        buffer_printf(out, " %s the %s %s", plural ? "have" : "is", answer->extreme, answer->param);
        write_indifference(out, answer);
        buffer_text(out, plural ? " of those that " : " that ");
    } else if (constrained) {
        buffer_printf(out, " %s the %s %s", plural ? "have" : "has", answer->extreme,
                      field_text(answer->status, "objective"));
        write_indifference(out, answer);
        buffer_text(out, " of the designs that ");
        plural = true;
    } else {
        buffer_printf(out, " are the best %zu", answer->count);
        write_indifference(out, answer);
    }
    write_constraints(out, answer, plural);
}

bool status_has_probability(const json_t *status)
{
    double pcs = field_number(status, "pcs");
    return json_is_true(json_object_get(status, "pcs_is_bound")) ? pcs >= LEAST_BOUND_SHOWN
                                                                 : !isnan(pcs);
}

static void write_probability(struct buffer *out, const json_t *status)
{
    double error = field_number(status, "pcs_se");
    buffer_printf(out, " with probability %s%s (PCS",
                  json_is_true(json_object_get(status, "pcs_is_bound")) ? "at least " : "",
                  format_pcs(field_number(status, "pcs"), field_number(status, "log10_pfs")).text);
    if (!isnan(error))
        buffer_printf(out, ", Monte Carlo error %s", format_probability(error).text);
    buffer_text(out, ").");
}

/* The paper's question: one best design, and no constraint. */
static void write_best(struct buffer *out, const json_t *status)
{
    const char *best = field_text(status, "best");
    double indifference = field_number(status, "indifference");
    if (!*best) {
        buffer_text(out, "No design leads yet.");
    } else if (isnan(field_number(status, "pcs"))) {
        buffer_printf(out, "%s leads; its probability of being best is not defined yet.", best);
    } else if (!status_has_probability(status)) {
        buffer_printf(out, "%s leads; it is too early to put a probability on that.", best);
    } else {
        buffer_printf(out, "%s is best", best);
        if (indifference > 0)
            buffer_printf(out, ", or within %g of it,", indifference);
        write_probability(out, status);
    }
}

void headline_write(struct buffer *out, const json_t *status)
{
    struct answer answer = {
        .status = status,
        .selected = json_object_get(status, "selected"),
        .constraints = json_object_get(status, "constraints"),
        .count = json_array_size(json_object_get(status, "selected")),
        .extreme = strcmp(field_text(status, "goal"), "max") ? "lowest" : "highest",
        .param = field_text(json_object_get(status, "objective"), "param"),
    };
    long long top = field_integer(status, "top");
    bool constrained = json_array_size(answer.constraints) > 0;
    bool has_pcs = status_has_probability(status);
    answer.fills_top = (long long)answer.count == top;
    if ((!constrained && (top <= 1 || answer.count < 2)) ||
        (!answer.count && !field_integer(status, "observed"))) {
        write_best(out, status);
        return;
    }
    if (!has_pcs)
        buffer_text(out, "So far, ");
    if (answer.count) {
        write_selected(out, &answer);
        write_claim(out, &answer);
    } else {
        buffer_text(out, has_pcs ? "No design " : "no design ");
        write_constraints(out, &answer, false);
    }
    buffer_text(out, has_pcs ? "," : "; it is too early to put a probability on that.");
    if (has_pcs)
        write_probability(out, status);
}
