/* Words a trial's progress. */
#include "cli/status/trial.h"

#include "cli/terminal/format.h"
#include "cli/terminal/text.h"

#include <string.h>

static void print_course(const json_t *status, const json_t *trial)
{
    const json_t *stopped = json_object_get(trial, "stopped");
    const char *reason = field_text(stopped, "reason");
    size_t planned = json_array_size(json_object_get(status, "looks"));
    long long next = field_integer(trial, "next_look");
    if (*reason)
        say("Enrolment stopped at %s, when the %s stop was reached.",
            format_amount(field_integer(stopped, "observed"), "outcome").text,
            strcmp(reason, "pcs") ? reason : "PCS");
    else if (next)
        say("Look %lld of %zu comes at %s. Until then the figures here change no assignment.",
            field_integer(trial, "looks_taken") + 1, planned, format_amount(next, "outcome").text);
}

void print_trial_progress(const json_t *status)
{
    const json_t *trial = json_object_get(status, "trial");
    if (!json_is_object(trial))
        return;
    struct buffer line = {0};
    buffer_printf(&line, "%s enrolled, %s missing",
                  format_amount(field_integer(trial, "enrolled"), "subject").text,
                  format_count(field_integer(trial, "missing")).text);
    if (json_is_true(json_object_get(status, "blinded")))
        buffer_printf(&line, ", %s unblinded",
                      format_count(field_integer(trial, "unblinded_subjects")).text);
    say("%s.", line.data);
    buffer_free(&line);
    print_course(status, trial);
}
