/* GET .../report: all that a trial's printed report shows, as of one moment. */
#include "api/routes/handlers.h"
#include "api/routes/studies/status.h"
#include "common/base/memory.h"
#include "store/audit.h"
#include "study/trial/enrolment_table.h"

/* A list of the report is cut here. The subjects and the trail have the rest. */
enum { MOST_ITEMS = 2000 };

struct report_list {
    struct buffer *out;
    size_t count;
    bool *truncated;
};

static bool admits(struct report_list *list)
{
    *list->truncated |= list->count == MOST_ITEMS;
    return list->count++ < MOST_ITEMS;
}

static void write_group(struct buffer *out, const char *key, const struct subject_group *group,
                        size_t design_count)
{
    int64_t enrolled = 0;
    emit_object(out, key);
    if (group->factor)
        emit_text(out, "factor", group->factor);
    emit_text(out, "name", group->name);
    for (size_t state = 0; state < COUNT_OF(group->by_state); state++) {
        emit_integer(out, subject_state_names[state], group->by_state[state]);
        enrolled += group->by_state[state];
    }
    emit_integer(out, "enrolled", enrolled);
    emit_list(out, "designs");
    for (size_t i = 0; i < design_count; i++)
        emit_integer(out, NULL, group->by_design[i]);
    emit_list_end(out);
    emit_object_end(out);
}

static void write_groups(struct report_list list, const char *key,
                         const struct subject_groups *groups, size_t design_count)
{
    emit_list(list.out, key);
    for (size_t i = 0; i < groups->index.count && admits(&list); i++)
        write_group(list.out, NULL, &groups->items[i], design_count);
    emit_list_end(list.out);
}

static void write_enrolment(struct report_list list, const struct study *study)
{
    size_t k = study->row.design_count;
    struct enrolment_table table;
    enrolment_table_count(&table, study);
    emit_object(list.out, "enrolment");
    write_group(list.out, "total", &table.total, k);
    write_groups(list, "by_design", &table.designs, k);
    write_groups(list, "by_site", &table.sites, k);
    write_groups(list, "by_stratum", &table.strata, k);
    emit_object_end(list.out);
    enrolment_table_free(&table);
}

static bool write_if_missing(void *context, const struct subject_row *subject)
{
    struct report_list *list = context;
    if (subject->state != SUBJECT_MISSING || !admits(list))
        return true;
    emit_object(list->out, NULL);
    emit_text(list->out, "subject", subject->subject);
    emit_text(list->out, "site", *subject->site ? subject->site : NULL);
    emit_text(list->out, "design", subject->design_name);
    emit_text(list->out, "reason", subject->missing);
    emit_object_end(list->out);
    return true;
}

static bool write_if_flagged(void *context, const struct subject_row *subject)
{
    struct report_list *list = context;
    if (subject->outcome_after_unblinding && admits(list))
        emit_text(list->out, NULL, subject->subject);
    return true;
}

static void write_subjects(const struct call *call, struct report_list list, const char *key,
                           bool (*write)(void *list, const struct subject_row *subject))
{
    emit_list(list.out, key);
    store_each_subject(call->store, call->row->id, (struct subject_filter){0}, write, &list);
    emit_list_end(list.out);
}

static bool write_entry(void *context, const struct chain_entry *entry)
{
    struct report_list *list = context;
    if (!admits(list))
        return false;
    /* Parsed, and not pasted in, so that a damaged entry cannot break the reply. */
    json_t *detail = json_loads(entry->detail, 0, NULL);
    emit_object(list->out, NULL);
    emit_integer(list->out, "id", entry->id);
    emit_text(list->out, "at", entry->at);
    emit_text(list->out, "actor", entry->actor);
    emit_text(list->out, "action", entry->action);
    emit_text(list->out, "subject", *entry->subject ? entry->subject : NULL);
    emit_text(list->out, "reason", *entry->reason ? entry->reason : NULL);
    emit_raw(list->out, "detail", json_is_object(detail) ? entry->detail : "{}");
    emit_object_end(list->out);
    json_decref(detail);
    return true;
}

static const struct section {
    const char *name;
    struct audit_filter filter;
} SECTIONS[] = {
    {"unblindings", {"unblind"}},
    {"corrections", {"correct,void"}},
    {"looks", {"look"}},
    {"changes", {"update,add_designs,close,stop,finish,resume,lock,unlock"}},
};

static bool write_hash(void *out, const struct chain_entry *entry)
{
    emit_text(out, "hash", entry->hash);
    return false;
}

static void write_head(const struct call *call, struct buffer *out)
{
    int64_t entries = store_count_audit(call->store, call->row->id);
    emit_object(out, "head");
    emit_integer(out, "entries", entries);
    store_each_audit(call->store, call->row->id, entries - 1, write_hash, out);
    emit_object_end(out);
}

void get_trial_report(struct call *call)
{
    if (!call_needs_kind(call, KIND_TRIAL) || call_moves_to(call, POOL_SLOW))
        return;
    /* Not the one that readers share, which may be of an earlier moment than the lists. */
    struct report *report = report_new(call->store, call->row, call->now.wall);
    if (!report)
        return;
    struct buffer *out = &call->reply.body;
    bool truncated = false;
    struct report_list empty = {out, 0, &truncated};
    emit_object(out, NULL);
    emit_raw(out, "status", "");
    status_write(out, report);
    write_enrolment(empty, report->study);
    write_subjects(call, empty, "missing", write_if_missing);
    write_subjects(call, empty, "outcomes_after_unblinding", write_if_flagged);
    for (const struct section *section = SECTIONS; section < SECTIONS + COUNT_OF(SECTIONS);
         section++) {
        struct report_list list = empty;
        emit_list(out, section->name);
        store_filter_audit(call->store, call->row->id, 0, &section->filter, write_entry, &list);
        emit_list_end(out);
    }
    write_head(call, out);
    emit_bool(out, "truncated", truncated);
    emit_object_end(out);
    report_free(report);
}
