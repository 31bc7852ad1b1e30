/* Enrolment, outcomes and unblinding. No reply or refusal here depends on interim results. */
#include "api/routes/trials/subjects.h"

#include "api/request/fields.h"
#include "api/routes/handlers.h"
#include "api/routes/trials/audit.h"
#include "study/lifecycle.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const struct place SUBJECT = {NULL, "subject"};

static bool may_see(const struct call *call, const struct subject_row *subject)
{
    return call->caller.role != ROLE_SITE || !strcmp(call->caller.site, subject->site);
}

bool call_find_subject(struct call *call, struct subject_row *subject)
{
    return call_needs_kind(call, KIND_TRIAL) &&
           ((store_find_subject(call->store, call->row->id, call->request.id, subject) &&
             may_see(call, subject)) ||
            refuse(call, UNKNOWN_SUBJECT, NULL,
                   "There is no subject \"%.256s\". Ids are text, so 007 is not 7.",
                   call->request.id));
}

/* A stray space would enrol one person twice, and clients drop "." and ".." from a path. */
static bool is_usable_id(struct call *call, const char *id)
{
    bool usable =
        *id != ' ' && id[strlen(id) - 1] != ' ' && strcmp(id, ".") != 0 && strcmp(id, "..") != 0;
    for (const char *at = id; *at; at++)
        usable &= (unsigned char)*at >= ' ';
    return usable ||
           refuse_field(call, INVALID, &SUBJECT,
                        "must not start or end with a space, hold a control character, or "
                        "be \".\" or \"..\".");
}

static bool read_enrolment(struct call *call, const char **id, const char **site)
{
    if (!call_needs_kind(call, KIND_TRIAL) ||
        !read_fields(call, call->json, NULL,
                     FIELDS({"subject", AS_TEXT, id, REQUIRED, 0, MAX_NAME},
                            {"site", AS_TEXT, site, OPTIONAL, 0, MAX_NAME})) ||
        !is_usable_id(call, *id))
        return false;
    if (call->caller.role != ROLE_SITE)
        return true;
    if (*site && strcmp(*site, call->caller.site) != 0)
        return refuse(call, FORBIDDEN, FIELD(NULL, "site"), "A site enrols only its own subjects.");
    *site = call->caller.site;
    return true;
}

static void enrol(struct call *call, const char *id, const char *site, struct subject_row *subject)
{
    *subject = (struct subject_row){.enrolled_at = call->now.wall, .draw = trial_draw()};
    snprintf(subject->subject, sizeof subject->subject, "%s", id);
    snprintf(subject->site, sizeof subject->site, "%s", site ? site : "");
    trial_enrol(call->study, subject);

    struct buffer detail = audit_design_detail(call, subject->design);
    emit_text(&detail, "site", site);
    emit_text(&detail, "code", *subject->code ? subject->code : NULL);
    emit_numbers(&detail, "probabilities", subject->probabilities, subject->probability_count);
    emit_number(&detail, "draw", subject->draw);
    audit(call, "enrol", id, NULL, &detail);
    call->event = "subject_enrolled";
    call->reply.status = 201;
    store_find_subject(call->store, call->row->id, id, subject);
}

void post_subject(struct call *call)
{
    const char *id = "", *site = NULL;
    struct subject_row subject;
    if (!read_enrolment(call, &id, &site))
        return;
    if (store_find_subject(call->store, call->row->id, id, &subject)) {
        if (site && strcmp(site, subject.site) != 0) {
            refuse(
                call, SUBJECT_TAKEN, &SUBJECT,
                "Another site has a subject with this id. Give each site's ids their own prefix.");
            return;
        }
    } else if (trial_is_enrolling(call->study)) {
        enrol(call, id, site, &subject);
    } else {
        refuse(call, NOT_ENROLLING, NULL, "The trial is not enrolling now. Ask its coordinator.");
        return;
    }
    reply_with_subject(call, &subject);
}

enum receipt record_outcome(struct call *call, struct subject_row *subject, double value)
{
    enum receipt receipt = trial_observe(call->study, subject, value, call->now.wall);
    if (receipt == ACCEPTED) {
        struct buffer detail = audit_design_detail(call, subject->design);
        emit_number(&detail, "value", value);
        emit_integer(&detail, "observation", subject->observation);
        audit(call, "outcome", subject->subject, NULL, &detail);
    }
    return receipt;
}

static enum receipt record_missing(struct call *call, struct subject_row *subject, const char *why)
{
    enum receipt receipt = trial_mark_missing(call->study, subject, why);
    if (receipt == ACCEPTED) {
        struct buffer detail = audit_design_detail(call, subject->design);
        audit(call, "missing", subject->subject, why, &detail);
    }
    return receipt;
}

/* A site that repeats its report must not undo an analyst's voiding. */
static bool respects_voiding(struct call *call, const struct subject_row *subject, double value)
{
    return call->caller.role != ROLE_SITE || subject->state == SUBJECT_OBSERVED ||
           !trial_was_sent(call->study, subject, value) ||
           refuse(call, ALREADY_VOID, FIELD(NULL, "value"),
                  "This outcome was voided. Send the right one, or ask an analyst to enter this "
                  "one again.");
}

void put_outcome(struct call *call)
{
    struct subject_row subject;
    double value = NAN;
    const char *missing = NULL;
    if (!call_find_subject(call, &subject) ||
        !read_fields(call, call->json, NULL,
                     FIELDS({"value", AS_NUMBER, &value, OPTIONAL, ANY_VALUE},
                            {"missing", AS_TEXT, &missing, OPTIONAL, 0, MAX_REASON})))
        return;
    if (!missing != !isnan(value)) {
        refuse(call, INVALID, FIELD(NULL, "value"),
               "Send either value, or missing with the reason.");
        return;
    }
    if (!respects_voiding(call, &subject, value))
        return;
    enum receipt receipt =
        missing ? record_missing(call, &subject, missing) : record_outcome(call, &subject, value);
    if (receipt == CONFLICT) {
        refuse(call, VALUE_CONFLICT, FIELD(NULL, missing ? "missing" : "value"),
               "This subject has an outcome already. An analyst can correct or void it, with a "
               "reason.");
        return;
    }
    study_settle(call->study);
    call->event = receipt == ACCEPTED ? "outcome_recorded" : NULL;
    reply_with_subject(call, &subject);
}

void post_unblinding(struct call *call)
{
    struct subject_row subject;
    const char *reason = NULL;
    if (!call_find_subject(call, &subject) ||
        !read_fields(call, call->json, NULL,
                     FIELDS({"reason", AS_TEXT, &reason, REQUIRED, 0, MAX_REASON})))
        return;
    if (!call->row->blinded) {
        refuse(call, WRONG_KIND, NULL, "This trial is not blinded. The subject shows its design.");
        return;
    }
    subject.unblinded = true;
    store_update_subject(call->store, call->row->id, &subject);
    struct buffer detail = audit_design_detail(call, subject.design);
    audit(call, "unblind", subject.subject, reason, &detail);
    call->event = "subject_unblinded";

    struct buffer *out = &call->reply.body;
    emit_object(out, NULL);
    emit_text(out, "subject", subject.subject);
    emit_text(out, "code", subject.code);
    emit_text(out, "design", subject.design_name);
    emit_raw(out, "params", subject.params);
    emit_object_end(out);
}
