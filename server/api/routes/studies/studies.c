/* Listing, changing and deleting studies. */
#include "api/request/access.h"
#include "api/request/query.h"
#include "api/routes/handlers.h"
#include "api/routes/studies/status.h"
#include "api/service.h"
#include "engine/damage.h"
#include "study/archive.h"
#include "study/lifecycle.h"
#include "study/size.h"

#include <stdio.h>
#include <string.h>

/* A page ends early once it has assessed this many designs. */
enum { DEFAULT_STUDIES = 100, DESIGNS_A_PAGE = 200000, MOST_DESIGNS_IN_A_QUICK_LIST = 20000 };

static void write_no_verdict(struct buffer *out)
{
    emit_null(out, "best");
    emit_raw(out, "selected", "[]");
    emit_null(out, "pcs");
    emit_bool(out, "pcs_is_bound", false);
    emit_null(out, "log10_pfs");
}

static void write_summary(struct call *call, const struct study_row *row)
{
    /* A huge study's report is shared with its viewers, to save both time and memory. */
    struct report *own = study_is_huge(row) ? NULL : report_new_brief(call->store, row);
    const struct report *report =
        study_is_huge(row)
            ? reader_report(call->reader, row, (struct freshness){call->asked_at, true})
            : own;
    /* One damaged study must not hide the others. */
    damage_report_if_any(call->store, row->name);
    if (!store_forgive_corruption(call->store) && !report)
        return;
    struct buffer *out = &call->reply.body;
    emit_object(out, NULL);
    emit_text(out, "name", row->name);
    emit_text(out, "kind", kind_names[row->settings.kind]);
    emit_text(out, "goal", goal_names[row->settings.goal]);
    status_write_progress(out, row);
    emit_integer(out, "design_count", (int64_t)row->design_count);
    if (report)
        status_write_verdict(out, report);
    else
        write_no_verdict(out);
    emit_bool(out, "damaged", damage_is_in(row->name));
    emit_time(out, "created_at", row->created_at);
    emit_object_end(out);
    report_free(own);
}

static bool next_visible(struct call *call, const char *after, struct study_row *row)
{
    store_begin_read(call->store); /* the report of the study before has ended the last */
    if (!call->caller.study_id)
        return store_next_study(call->store, after, row);
    return strcmp(call->caller.study, after) > 0 &&
           store_find_study(call->store, call->caller.study, row);
}

/* In units of one design of a plain study. */
static size_t cost_of(const struct study_row *row)
{
    enum { GIBBS_PER_DESIGN = 500 };
    size_t cost = row->design_count * (row->settings.correlated ? GIBBS_PER_DESIGN : 1);
    /* With common seeds every observation is read, at about a design's cost. */
    return row->settings.common_seeds ? cost + (size_t)row->observed : cost;
}

void get_studies(struct call *call)
{
    int64_t room = DEFAULT_STUDIES;
    if (!query_integer(call, "limit", 1, MAX_PAGE, &room))
        return;
    const char *start = query_text(call, "after");
    char after[MAX_STUDY_NAME + 1];
    snprintf(after, sizeof after, "%s", start ? start : "");

    struct buffer *out = &call->reply.body;
    struct study_row row;
    size_t cost = 0;
    bool more;
    out->length = 0;
    emit_object(out, NULL);
    emit_list(out, "studies");
    while ((more = next_visible(call, after, &row)) && room-- && cost < DESIGNS_A_PAGE) {
        cost += cost_of(&row);
        if (cost > MOST_DESIGNS_IN_A_QUICK_LIST && call_moves_to(call, POOL_SLOW))
            return;
        write_summary(call, &row);
        memcpy(after, row.name, sizeof after);
    }
    emit_list_end(out);
    emit_text(out, "next", more ? after : NULL);
    emit_object_end(out);
}

void patch_study(struct call *call)
{
    struct settings settings = call->row->settings;
    const char *reason = NULL;
    if (!settings_read_change(&call->reply.problem, call->json,
                              FIELDS({"reason", AS_TEXT, &reason, OPTIONAL, 0, MAX_REASON}),
                              &settings))
        return;
    call->sends_status = true;
    if (!json_object_size(call->json))
        return;
    const char *amended =
        study_change_settings(call->study, call_actor(call), &settings, call->json, reason);
    if (amended)
        refuse_field(call, MISSING_FIELD, FIELD(NULL, "reason"),
                     "is required to change the %s of a trial with looks.", amended);
    call->event = "study_updated";
}

void delete_study(struct call *call)
{
    switch (study_judge_deletion(call->study)) {
    case KEPT_FOR_ITS_LOCK:
        refuse(call, STUDY_LOCKED, NULL, "This study is locked. Unlock or archive it first.");
        return;
    case KEPT_FOR_ITS_SUBJECTS:
        refuse(call, HAS_SUBJECTS, NULL,
               "A trial with subjects cannot be deleted unless it has been archived since it last "
               "changed. Pause it instead, or run ocba archive.");
        return;
    case MAY_BE_DELETED:
        break;
    }
    study_cache_delete(call->service->engine.cache, call->study);
    call->study = NULL;
    call->row = NULL;
    call->event = "study_deleted";
    call->reply.status = 204;
}
