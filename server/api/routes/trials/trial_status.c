/* Words a trial's part of the status. */
#include "api/routes/trials/trial_status.h"

#include "common/base/emit.h"
#include "common/trial/strata.h"

#include <math.h>

static void write_held_stop(struct buffer *out, ocba_progress progress)
{
    if (progress.held == OCBA_CONTINUE) {
        emit_null(out, "stopped");
        return;
    }
    emit_object(out, "stopped");
    emit_text(out, "reason", ocba_decision_name(progress.held));
    emit_integer(out, "observed", progress.held_since);
    emit_object_end(out);
}

void trial_status_write(struct buffer *out, const struct report *report)
{
    const struct study *study = report->study;
    const struct settings *settings = &study->row.settings;
    if (!study->trial) {
        emit_null(out, "trial");
        return;
    }
    int64_t enrolled = 0, missing = 0;
    for (size_t i = 0; i < study->row.design_count; i++) {
        enrolled += ocba_trial_get_arm(study->trial, i).enrolled;
        missing += study->designs[i].lost;
    }
    ocba_progress progress = ocba_trial_get_progress(study->trial);
    bool has_look_left = progress.looks_passed < settings->look_count &&
                         progress.held == OCBA_CONTINUE && study->row.state != STUDY_FINISHED;
    emit_object(out, "trial");
    emit_integer(out, "enrolled", enrolled);
    emit_integer(out, "missing", missing);
    emit_integer(out, "unblindings", report->blinding.unblindings);
    emit_integer(out, "unblinded_subjects", report->blinding.subjects);
    emit_integer(out, "outcomes_after_unblinding", report->blinding.later_outcomes);
    emit_integer(out, "looks_taken", (int64_t)progress.looks_passed);
    emit_id(out, "next_look", has_look_left ? settings->looks[progress.looks_passed] : 0);
    write_held_stop(out, progress);
    emit_object_end(out);
}

void trial_status_write_design(struct buffer *out, const struct report *report, size_t design)
{
    if (!report->study->trial)
        return;
    emit_integer(out, "enrolled", ocba_trial_get_arm(report->study->trial, design).enrolled);
    emit_number(out, "assignment_probability",
                report->assignment_probabilities ? report->assignment_probabilities[design] : NAN);
}

/* Why enrolment has closed would tell of the results, so a stop and a full trial look the same. */
static const char *enrolment_state(const struct study_row *row)
{
    if (row->state == STUDY_RUNNING && !row->locked)
        return "open";
    return row->state == STUDY_PAUSED ? "paused" : "closed";
}

/* Which are required tells that they matter, but nothing of the bounds or the designs. */
static void write_outputs(struct buffer *out, const struct settings *settings)
{
    emit_list(out, "outputs");
    for (size_t i = 0; i < settings->outputs.count; i++) {
        const struct output *output = &settings->outputs.items[i];
        emit_object(out, NULL);
        emit_text(out, "name", output->name);
        emit_text(out, "type", output->type == OCBA_BINARY ? "binary" : "number");
        emit_text(out, "unit", *output->unit ? output->unit : NULL);
        emit_number(out, "low", output->low);
        emit_number(out, "high", output->high);
        emit_bool(out, "required", question_needs_output(settings, i));
        emit_object_end(out);
    }
    emit_list_end(out);
}

void trial_status_write_blinded(struct buffer *out, const struct study_row *row)
{
    if (!row || row->settings.kind != KIND_TRIAL) {
        emit_null(out, "trial");
        return;
    }
    emit_object(out, "trial");
    emit_bool(out, "blinded", row->settings.blinded);
    emit_text(out, "enrolment", enrolment_state(row));
    emit_bool(out, "locked", row->locked);
    STRATA_FORM.write(out, "strata", &row->settings);
    write_outputs(out, &row->settings);
    emit_object_end(out);
}
