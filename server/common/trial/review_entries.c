/* Wording a review's closures, looks and stops for the audit trail. */
#include "common/trial/review_entries.h"

#include "common/base/emit.h"
#include "common/base/memory.h"

#include <math.h>
#include <stdlib.h>

static const char *const STOP_REASONS[] = {
    [OCBA_STOPPED_BY_PCS] = "the probability of a correct selection has reached the stop's level",
    [OCBA_STOPPED_BY_CONFIDENCE] = "the answer has reached the stop's confidence",
    [OCBA_STOPPED_FOR_FUTILITY] = "no design is likely to beat the control by the margin",
};

bool review_has_entries(const ocba_review *review)
{
    return review->closure_count || review->look || review->stop != OCBA_CONTINUE;
}

static void write_comparison(struct buffer *out, const struct reviewed_trial *reviewed,
                             size_t design)
{
    ocba_protocol protocol = ocba_trial_get_protocol(reviewed->trial);
    if (!protocol.has_control || design == protocol.control)
        return;
    struct control_comparison on = question_control_comparison(reviewed->settings);
    ocba_selector *selector = reviewed->selector;
    emit_number(out, "difference",
                ocba_compare(selector, design, protocol.control, on.output).difference);
    emit_number(out, "p_better",
                ocba_p_better(selector, design, protocol.control, on.output, on.goal, 0));
    if (protocol.futility.probability > 0)
        emit_number(out, "p_better_by_margin",
                    ocba_p_better(selector, design, protocol.control, on.output, on.goal,
                                  protocol.futility.margin));
}

static void write_designs(struct buffer *out, const struct reviewed_trial *reviewed,
                          const ocba_estimate *estimates)
{
    size_t k = ocba_design_count(reviewed->selector);
    double *probabilities = allocate(k, sizeof *probabilities);
    bool enrols = ocba_trial_probabilities(reviewed->trial, probabilities) == OCBA_OK;
    emit_list(out, "designs");
    for (size_t i = 0; i < k; i++) {
        emit_object(out, NULL);
        emit_text(out, "name", reviewed->names[i]);
        emit_integer(out, "n", ocba_get_stats(reviewed->selector, i).n);
        emit_number(out, "mean", estimates[i].mean);
        emit_number(out, "probability", enrols ? probabilities[i] : NAN);
        write_comparison(out, reviewed, i);
        emit_object_end(out);
    }
    emit_list_end(out);
    free(probabilities);
}

/* What the data said at that moment, which later outcomes and corrections will hide. */
static void write_findings(struct buffer *out, const struct reviewed_trial *reviewed)
{
    size_t k = ocba_design_count(reviewed->selector);
    ocba_estimate *estimates = allocate(k, sizeof *estimates);
    ocba_verdict verdict;
    if (ocba_assess(reviewed->selector, &verdict, estimates) == OCBA_NO_MEMORY)
        must(NULL);
    int64_t observed = 0;
    for (size_t i = 0; i < k; i++)
        observed += ocba_get_stats(reviewed->selector, i).n;
    emit_integer(out, "observed", observed);
    emit_text(out, "decision", ocba_decision_name(ocba_trial_decision(reviewed->trial)));
    emit_text(out, "best", verdict.leader == OCBA_NONE ? NULL : reviewed->names[verdict.leader]);
    emit_number(out, "pcs", verdict.pcs);
    write_designs(out, reviewed, estimates);
    free(estimates);
}

static void write_closure(struct buffer *reason, struct buffer *detail,
                          const struct reviewed_trial *reviewed, const ocba_closure *closure)
{
    const struct constraint *constraint =
        &reviewed->settings->constraints.items[closure->constraint];
    const char *output = reviewed->settings->outputs.items[constraint->output].name;
    buffer_printf(reason, "the chance that its %s", output);
    if (*constraint->versus)
        buffer_printf(reason, ", less that of %s,", constraint->versus);
    buffer_printf(reason, " is %s %.15g has passed close_at, %.15g",
                  constraint->side == OCBA_AT_MOST ? "over" : "under", constraint->bound,
                  constraint->close_at);
    emit_object(detail, NULL);
    emit_text(detail, "design", reviewed->names[closure->design]);
    emit_text(detail, "output", output);
    emit_integer(detail, "n", ocba_get_stats(reviewed->selector, closure->design).n);
    emit_number(detail, "probability", closure->probability);
    emit_object_end(detail);
}

void review_each_entry(const struct reviewed_trial *reviewed, const ocba_review *review,
                       void (*visit)(void *context, const struct review_entry *entry),
                       void *context)
{
    struct buffer detail = {0};
    for (size_t i = 0; i < review->closure_count; i++) {
        struct buffer reason = {0};
        write_closure(&reason, &detail, reviewed, &review->closures[i]);
        visit(context,
              &(struct review_entry){"close", reason.data, detail.data, &review->closures[i]});
        buffer_free(&reason);
        buffer_free(&detail);
    }
    if (review->look) {
        emit_object(&detail, NULL);
        emit_integer(&detail, "look", (int64_t)review->look);
        emit_integer(&detail, "planned", reviewed->settings->looks[review->look - 1]);
        write_findings(&detail, reviewed);
        emit_object_end(&detail);
        visit(context, &(struct review_entry){"look", "", detail.data});
        buffer_free(&detail);
    }
    if (review->stop != OCBA_CONTINUE) {
        emit_object(&detail, NULL);
        write_findings(&detail, reviewed);
        emit_object_end(&detail);
        visit(context, &(struct review_entry){"stop", STOP_REASONS[review->stop], detail.data});
        buffer_free(&detail);
    }
}
