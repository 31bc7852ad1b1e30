/* What each role sees of a trial's subjects. Blinding is enforced here and nowhere else. */
#include "api/reply/columns.h"
#include "api/reply/export.h"
#include "api/request/query.h"
#include "api/routes/handlers.h"
#include "api/routes/trials/subjects.h"
#include "common/spec/question/values.h"
#include "common/spreadsheet/cell.h"
#include "common/trial/strata.h"

#include <math.h>

static const char *or_null(const char *text)
{
    return *text ? text : NULL;
}

/* The probabilities follow from interim results. */
static bool sees_draw(const struct listing *view)
{
    return view->caller.role == ROLE_ADMIN || view->caller.role == ROLE_ANALYST;
}

static bool sees_design(const struct listing *view)
{
    return sees_draw(view) || (view->caller.role == ROLE_SITE && !view->study.settings.blinded);
}

/* A site knows its own outcomes anyway. A monitor would have those of the whole trial. */
static bool sees_outcome(const struct listing *view)
{
    return sees_draw(view) || view->caller.role == ROLE_SITE;
}

static int64_t due_at(const struct listing *view, const struct subject_row *subject)
{
    return subject->enrolled_at + trial_term(&view->study);
}

static void write_outcome(const struct listing *view, const struct subject_row *subject)
{
    emit_number(view->out, "value", subject->value);
    if (!question_names_outputs(&view->study.settings))
        return;
    if (subject->state == SUBJECT_OBSERVED)
        values_write(view->out, "values", &view->study.settings, subject->values);
    else
        emit_null(view->out, "values");
}

static void write_json(const struct listing *view, const struct subject_row *subject)
{
    struct buffer *out = view->out;
    emit_object(out, NULL);
    emit_text(out, "subject", subject->subject);
    emit_text(out, "site", or_null(subject->site));
    emit_raw(out, "strata", subject->strata);
    if (sees_design(view)) {
        emit_text(out, "design", subject->design_name);
        emit_raw(out, "params", subject->params);
    }
    emit_text(out, "code", or_null(subject->code));
    emit_text(out, "state", subject_state_names[subject->state]);
    if (sees_outcome(view))
        write_outcome(view, subject);
    emit_text(out, "missing", or_null(subject->missing));
    emit_bool(out, "overdue",
              subject->state == SUBJECT_PENDING && due_at(view, subject) <= view->now);
    emit_bool(out, "unblinded", subject->unblindings > 0);
    emit_integer(out, "unblindings", subject->unblindings);
    emit_bool(out, "outcome_after_unblinding", subject->outcome_after_unblinding);
    emit_time(out, "enrolled_at", subject->enrolled_at);
    emit_time(out, "due_at", due_at(view, subject));
    if (sees_draw(view)) {
        emit_id(out, "observation", subject->observation);
        emit_numbers(out, "probabilities", subject->probabilities, subject->probability_count);
        emit_number(out, "draw", subject->draw);
    }
    emit_object_end(out);
}

/* `value` alone says all of a trial with one output. */
static size_t output_columns(const struct listing *view)
{
    size_t count = view->study.settings.outputs.count;
    return count > 1 ? count : 0;
}

static void add_columns(struct store *store, struct listing *listing)
{
    const struct settings *settings = &listing->study.settings;
    json_t *factors = strata_factors(settings), *levels;
    const char *factor;
    json_object_del(factors, SITE_FACTOR);
    json_object_foreach (factors, factor, levels)
        cell_add_heading(listing->out, "strata.", factor);
    json_decref(factors);
    for (size_t i = 0; i < output_columns(listing); i++)
        cell_add_heading(listing->out, "values.", settings->outputs.items[i].name);
    if (sees_design(listing))
        csv_param_headings(store, listing);
}

/* A subject has a level of each of those factors, in the same order. */
static void write_level_cells(struct buffer *out, const struct subject_row *subject)
{
    json_t *levels = json_loads(subject->strata, 0, NULL), *level;
    const char *factor;
    json_object_foreach (levels, factor, level)
        csv_text(out, json_string_value(level));
    json_decref(levels);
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
    csv_number(out, sees_outcome(view) ? subject->value : NAN);
    csv_text(out, subject->missing);
    csv_time(out, subject->enrolled_at);
    csv_time(out, due_at(view, subject));
    csv_number(out, sees_draw(view) ? subject->draw : NAN);
    csv_text(out, probabilities.data);
    csv_number(out, (double)subject->unblindings);
    csv_text(out, subject->outcome_after_unblinding ? "true" : "false");
    write_level_cells(out, subject);
    bool shows_values = sees_outcome(view) && subject->state == SUBJECT_OBSERVED;
    for (size_t i = 0; i < output_columns(view); i++)
        csv_number(out, shows_values ? subject->values[i] : NAN);
    if (sees_design(view))
        csv_params(out, view->params, subject->params);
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
        "subject,site,design,code,state,value,missing,enrolled_at,due_at,draw,probabilities,"
        "unblindings,outcome_after_unblinding";
    listing.add_columns = add_columns;
    listing.dated = sees_draw(&listing); /* its length would tell a site of the others */
    if (call_needs_kind(call, KIND_TRIAL) && query_bool(call, "overdue", &listing.overdue))
        listing_reply(call, listing);
}
