/* A trial's figures in a report, and the warnings that only a trial has. */
#include "study/report/trial_figures.h"

#include "common/base/memory.h"
#include "study/designs.h"
#include "study/report/checks.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

static void raise_target_shares(struct report *report)
{
    size_t k = report->study->row.design_count;
    double shares[MAX_TRIAL_DESIGNS], total = 0;
    for (size_t i = 0; i < k; i++) {
        double share = report->estimates[i].target_share;
        shares[i] = isnan(share) ? 0 : share;
        total += shares[i];
    }
    if (total <= 0 || ocba_trial_raise_to_floors(report->study->trial, shares) != OCBA_OK)
        return;
    for (size_t i = 0; i < k; i++)
        if (shares[i] > 0)
            report->estimates[i].target_share = shares[i];
}

void find_trial_figures(struct report *report)
{
    struct study *study = report->study;
    if (!study->trial)
        return;
    report->blinding = store_count_unblindings(study->store, study->row.id);
    raise_target_shares(report);
    /* To choose the indifference from the results would undo the plan. */
    if (study->row.settings.look_count || study->row.locked)
        report->doubt.suggested_indifference = NAN;
    double *probabilities = allocate(study->row.design_count, sizeof *probabilities);
    bool enrols = study->row.state == STUDY_RUNNING || study->row.state == STUDY_PAUSED;
    if (enrols && ocba_trial_probabilities(study->trial, probabilities) == OCBA_OK)
        report->assignment_probabilities = probabilities;
    else
        free(probabilities);
}

bool trial_is_positive(const struct report *report)
{
    /* Above the usual 0.975, since the leader is the best of several. */
    static const double CLEARLY = 0.99;
    const struct study *study = report->study;
    size_t leader = report->verdict.leader, control = report->control;
    if (!study->trial || control == OCBA_NONE || leader == OCBA_NONE || leader == control)
        return false;
    struct control_comparison on = question_control_comparison(&study->row.settings);
    return ocba_p_better(study->selector, leader, control, on.output, on.goal, 0) > CLEARLY;
}

void warn_outcome_after_unblinding(const struct report *report, struct buffer *out)
{
    int64_t count = report->blinding.later_outcomes;
    if (count)
        buffer_printf(out,
                      "%" PRId64 " %s entered or corrected after the subject was unblinded, and "
                      "%s in the answer. The list of subjects marks %s.",
                      count, count == 1 ? "outcome was" : "outcomes were",
                      count == 1 ? "counts" : "count", count == 1 ? "it" : "them");
}

void warn_held_stop_undone(const struct report *report, struct buffer *out)
{
    ocba_trial *trial = report->study->trial;
    ocba_progress progress = trial ? ocba_trial_get_progress(trial) : (ocba_progress){0};
    bool by_stop =
        progress.held == OCBA_STOPPED_BY_PCS || progress.held == OCBA_STOPPED_BY_CONFIDENCE;
    bool undone = by_stop
                      ? !ocba_stop_met(report->study->selector)
                      : progress.held == OCBA_STOPPED_FOR_FUTILITY && !ocba_trial_is_futile(trial);
    if (undone)
        buffer_printf(out,
                      "The trial reached its %sstop at %" PRId64 " outcomes, but later outcomes or "
                      "corrections leave it short of that level. Enrolment stays closed unless "
                      "the trial is resumed.",
                      by_stop ? "" : "futility ", progress.held_since);
}

static bool is_unsafe(const struct report *report, size_t design)
{
    ocba_closure closure;
    return ocba_trial_is_unsafe(report->study->trial, design, &closure);
}

/* Between looks nothing is closed by itself, but nobody should have to wait to hear of harm. */
void warn_unsafe_design(const struct report *report, struct buffer *out)
{
    struct buffer names = {0};
    if (report->study->trial && report->study->row.state != STUDY_FINISHED &&
        list_designs(report, is_unsafe, &names))
        buffer_printf(out,
                      "The chance of breaking a constraint has passed its close_at for %s, which "
                      "only a look would close. To protect subjects sooner, close it yourself.",
                      names.data);
    buffer_free(&names);
}

static bool is_closed_control(const struct report *report, size_t design)
{
    return availability_of(report, design) == OCBA_CLOSED &&
           study_compares_with(report->study, design);
}

void warn_control_closed(const struct report *report, struct buffer *out)
{
    struct buffer names = {0};
    if (!list_designs(report, is_closed_control, &names))
        return;
    if (report->study->trial)
        buffer_printf(out,
                      "The control %s is closed. Later subjects are compared with earlier ones, so "
                      "any drift over time will look like an effect.",
                      names.data);
    else
        buffer_printf(out,
                      "The control %s is closed, so it gets no more runs. Every comparison with it "
                      "keeps the doubt that its values so far leave, and that may bar any answer.",
                      names.data);
    buffer_free(&names);
}
