/* What each role sees of a trial's subjects. Blinding is enforced here and nowhere else. */
#include "api/reply/export.h"
#include "api/request/query.h"
#include "api/routes/handlers.h"
#include "api/routes/trials/subjects.h"
#include "common/spreadsheet/cell.h"

#include <math.h>

static const char *or_null(const char *text)
{
    return *text ? text : NULL;
}

static bool sees_design(const struct listing *view)
{
    return view->caller.role != ROLE_SITE || !view->study.blinded;
}

/* The probabilities follow from interim results. */
static bool sees_draw(const struct listing *view)
{
    return view->caller.role != ROLE_SITE;
}

static int64_t due_at(const struct listing *view, const struct subject_row *subject)
{
    return subject->enrolled_at + trial_term(&view->study);
}

static void write_json(const struct listing *view, const struct subject_row *subject)
{
    struct buffer *out = view->out;
    emit_object(out, NULL);
    emit_text(out, "subject", subject->subject);
    emit_text(out, "site", or_null(subject->site));
    if (sees_design(view)) {
        emit_text(out, "design", subject->design_name);
        emit_raw(out, "params", subject->params);
    }
    emit_text(out, "code", or_null(subject->code));
    emit_text(out, "state", subject_state_names[subject->state]);
    emit_number(out, "value", subject->value);
    emit_text(out, "missing", or_null(subject->missing));
    emit_bool(out, "overdue",
              subject->state == SUBJECT_PENDING && due_at(view, subject) <= view->now);
    emit_bool(out, "unblinded", subject->unblinded);
    emit_time(out, "enrolled_at", subject->enrolled_at);
    emit_time(out, "due_at", due_at(view, subject));
    if (sees_draw(view)) {
        emit_id(out, "observation", subject->observation);
        emit_numbers(out, "probabilities", subject->probabilities, subject->probability_count);
        emit_number(out, "draw", subject->draw);
    }
    emit_object_end(out);
}

static void write_csv(const struct listing *view, const struct subject_row *subject)
{
    struct buffer *out = view->out, probabilities = {0};
    if (sees_draw(view))
        emit_numbers(&probabilities, NULL, subject->probabilities, subject->probability_count);
    cell_write(out, subject->subject);
    csv_text(out, subject->site);
    csv_text(out, sees_design(view) ? subject->design_name : NULL);
    csv_text(out, subject->code);
    csv_text(out, subject_state_names[subject->state]);
    csv_number(out, subject->value);
    csv_text(out, subject->missing);
    csv_time(out, subject->enrolled_at);
    csv_time(out, due_at(view, subject));
    csv_number(out, sees_draw(view) ? subject->draw : NAN);
    csv_text(out, probabilities.data);
    csv_end_row(out);
    buffer_free(&probabilities);
}

void reply_with_subject(struct call *call, const struct subject_row *subject)
{
    struct listing view = listing_for(call, NULL, NULL);
    write_json(&view, subject);
}

void get_subject(struct call *call)
{
    struct subject_row subject;
    if (call_find_subject(call, &subject))
        reply_with_subject(call, &subject);
}

static bool write_subject(void *context, const struct subject_row *subject)
{
    struct listing *listing = context;
    if (!listing_admits(listing,
                        listing->caller.role == ROLE_SITE ? subject->id_at_site : subject->id))
        return false;
    (listing->csv ? write_csv : write_json)(listing, subject);
    return true;
}

static void fill_subjects(struct store *store, struct listing *listing)
{
    struct subject_filter filter = {
        .after = listing->after,
        .site = listing->caller.role == ROLE_SITE ? listing->caller.site : NULL,
        .pending_since = listing->overdue ? listing->now - trial_term(&listing->study) : 0,
    };
    store_each_subject(store, listing->study.id, filter, write_subject, listing);
}

void get_subjects(struct call *call)
{
    struct listing listing = listing_for(call, "subjects", fill_subjects);
    listing.csv_header =
        "subject,site,design,code,state,value,missing,enrolled_at,due_at,draw,probabilities";
    if (call_needs_kind(call, KIND_TRIAL) && query_bool(call, "overdue", &listing.overdue))
        listing_reply(call, listing);
}

static bool write_code(void *context, const struct subject_row *subject)
{
    struct listing *listing = context;
    struct buffer *out = listing->out;
    if (!listing_admits(listing, subject->id))
        return false;
    emit_object(out, NULL);
    emit_text(out, "code", subject->code);
    emit_text(out, "site", or_null(subject->site));
    emit_text(out, "design", subject->design_name);
    emit_raw(out, "params", subject->params);
    emit_object_end(out);
    return true;
}

static void fill_codes(struct store *store, struct listing *listing)
{
    if (listing->study.blinded)
        store_each_subject(store, listing->study.id, (struct subject_filter){listing->after},
                           write_code, listing);
}

void get_codes(struct call *call)
{
    if (call_needs_kind(call, KIND_TRIAL))
        listing_reply(call, listing_for(call, "codes", fill_codes));
}
