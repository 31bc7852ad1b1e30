/* Enrolment, outcomes and unblinding. No reply or refusal here depends on interim results. */
#include "api/routes/trials/subjects.h"

#include "api/request/access.h"
#include "api/request/fields.h"
#include "api/routes/handlers.h"
#include "common/spec/question/values.h"
#include "study/lifecycle.h"

#include <math.h>

static const struct place SUBJECT = {NULL, "subject"};

bool call_find_subject(struct call *call, struct subject_row *subject)
{
    return call_needs_kind(call, KIND_TRIAL) &&
           ((store_find_subject(call->store, call->row->id, call->request.id, subject) &&
             trial_shows_subject(&call->caller, subject)) ||
            refuse(call, UNKNOWN_SUBJECT, NULL,
                   "There is no subject \"%.256s\". Ids are text, so 007 is not 7.",
                   call->request.id));
}

/* Words a refusal, and gives false. `outcome` is the field that held the outcome, if one did. */
static bool succeeded(struct call *call, enum trial_result result, const char *outcome)
{
    switch (result) {
    case TRIAL_DONE:
    case TRIAL_REPEATED:
        break;
    case TRIAL_BAD_ID:
        return refuse_field(call, INVALID, &SUBJECT,
                            "must not start or end with a space, hold a control character, or "
                            "be \".\" or \"..\".");
    case TRIAL_OTHER_SITE:
        return refuse(call, FORBIDDEN, FIELD(NULL, "site"), "A site enrols only its own subjects.");
    case TRIAL_ID_TAKEN:
        return refuse(call, SUBJECT_TAKEN, &SUBJECT,
                      "Another site has a subject with this id. Give each site's ids their own "
                      "prefix.");
    case TRIAL_SIMILAR_ID:
    case TRIAL_BAD_STRATA:
        return false; /* worded already, where the details were known */
    case TRIAL_OTHER_STRATA:
        return refuse(call, VALUE_CONFLICT, FIELD(NULL, "strata"),
                      "This subject was enrolled with other strata, and the assignment stands. If "
                      "this is another person, give them another id.");
    case TRIAL_NOT_ENROLLING:
        return refuse(call, NOT_ENROLLING, NULL,
                      "The trial is not enrolling now. Ask its coordinator.");
    case TRIAL_AWAITS_OUTCOMES:
        return refuse(call, NOT_ENROLLING, NULL,
                      "The trial has as many subjects without an outcome as its max_pending "
                      "allows. Enrol again when one has an outcome, or is marked missing.");
    case TRIAL_HAS_OUTCOME:
        return refuse(call, VALUE_CONFLICT, FIELD(NULL, outcome),
                      "This subject has an outcome already. An analyst can correct or void it, "
                      "with a reason.");
    case TRIAL_WAS_VOIDED:
        return refuse(call, ALREADY_VOID, FIELD(NULL, outcome),
                      "This outcome was voided. Send the right one, or ask an analyst to enter "
                      "this one again.");
    case TRIAL_NOT_BLINDED:
        return refuse(call, WRONG_KIND, NULL,
                      "This trial is not blinded. The subject shows its design.");
    }
    return true;
}

static void refuse_similar(struct call *call, const struct subject_row *similar)
{
    bool shown = trial_shows_subject(&call->caller, similar);
    refuse(call, SIMILAR_SUBJECT, &SUBJECT,
           "This id differs only in case or spacing from %s%s%s. If it is the same person, do not "
           "enrol them again. If it is someone else, enrol them with the option distinct.",
           shown ? "the enrolled subject \"" : "one at another site", shown ? similar->subject : "",
           shown ? "\"" : "");
}

void post_subject(struct call *call)
{
    struct enrolment enrolment = {.draw = trial_draw(), .problem = &call->reply.problem};
    if (!call_needs_kind(call, KIND_TRIAL) ||
        !read_fields(call, call->json, NULL,
                     FIELDS({"subject", AS_TEXT, &enrolment.subject, REQUIRED, 0, MAX_NAME},
                            {"site", AS_TEXT, &enrolment.site, OPTIONAL, 0, MAX_NAME},
                            {"strata", AS_JSON, &enrolment.strata},
                            {"distinct", AS_BOOL, &enrolment.distinct})))
        return;
    struct subject_row subject;
    enum trial_result result = trial_enrol(call->study, call_actor(call), enrolment, &subject);
    if (result == TRIAL_SIMILAR_ID)
        refuse_similar(call, &subject);
    if (!succeeded(call, result, NULL))
        return;
    if (result == TRIAL_DONE) {
        call->event = "subject_enrolled";
        call->reply.status = 201;
    }
    reply_with_subject(call, &subject);
}

void put_outcome(struct call *call)
{
    struct subject_row subject;
    json_t *value = NULL, *several = NULL;
    double values[OCBA_MAX_OUTPUTS];
    const char *missing = NULL;
    if (!call_find_subject(call, &subject) ||
        !read_fields(call, call->json, NULL,
                     FIELDS({"value", AS_JSON, &value}, {"values", AS_JSON, &several},
                            {"missing", AS_TEXT, &missing, OPTIONAL, 0, MAX_REASON})))
        return;
    bool has_value = value || several;
    const char *field = several || call->row->settings.outputs.count > 1 ? "values" : "value";
    if ((has_value && missing) || (!has_value && !missing)) {
        refuse(call, INVALID, FIELD(NULL, field), "Send either %s, or missing with the reason.",
               field);
        return;
    }
    if (has_value &&
        !values_read(&call->reply.problem, &call->row->settings, call->json, NULL, values))
        return;
    enum trial_result result =
        missing ? trial_mark_missing(call->study, call_actor(call), &subject, missing)
                : trial_observe(call->study, call_actor(call), &subject, values);
    if (!succeeded(call, result, missing ? "missing" : field))
        return;
    study_settle(call->study);
    call->event = result == TRIAL_DONE ? "outcome_recorded" : NULL;
    reply_with_subject(call, &subject);
}

void post_unblinding(struct call *call)
{
    struct subject_row subject;
    const char *reason = NULL;
    if (!call_find_subject(call, &subject) ||
        !read_fields(call, call->json, NULL,
                     FIELDS({"reason", AS_TEXT, &reason, REQUIRED, 0, MAX_REASON})) ||
        !succeeded(call, trial_unblind(call->study, call_actor(call), &subject, reason), NULL))
        return;
    call->event = "subject_unblinded";

    struct buffer *out = &call->reply.body;
    emit_object(out, NULL);
    emit_text(out, "subject", subject.subject);
    emit_text(out, "code", subject.code);
    emit_text(out, "design", subject.design_name);
    emit_raw(out, "params", subject.params);
    emit_object_end(out);
}
