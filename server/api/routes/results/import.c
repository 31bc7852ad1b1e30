/* POST .../observations as CSV or a workbook. The file is read on the upload pool, and stored by
 * the writer. */
#include "study/import/import.h"

#include "api/request/access.h"
#include "api/request/query.h"
#include "api/routes/handlers.h"
#include "api/routes/studies/status.h"
#include "common/base/memory.h"
#include "common/spreadsheet/for_study.h"

#include <stdlib.h>
#include <string.h>

enum { DESIGNS_IN_REPLY = 1000 };

struct upload {
    struct import import;
    bool dry_run;
};

static void free_upload(void *upload)
{
    import_free(&((struct upload *)upload)->import);
    free(upload);
}

static bool refuse_import(struct call *call, const struct import *import)
{
    refuse(call, import->code, NULL, "%s.", import->error.text);
    call->reply.problem.line = import->error.line;
    call->reply.problem.column = import->error.column;
    return false;
}

static bool is_table_option(const char *name)
{
    return strcmp(name, "dry_run") != 0 && strcmp(name, "overlap") != 0 &&
           strcmp(name, "external") != 0;
}

static bool read_query(struct call *call, struct upload *upload)
{
    static const char *const names[] = {"skip", "keep", NULL};
    static const enum overlap overlaps[] = {OVERLAP_SKIP, OVERLAP_KEEP};
    struct import *import = &upload->import;
    int overlap = -1;
    if (!query_bool(call, "dry_run", &upload->dry_run) ||
        !query_bool(call, "external", &import->is_external) ||
        !query_choice(call, "overlap", names, &overlap))
        return false;
    import->overlap = overlap < 0 ? OVERLAP_ASK : overlaps[overlap];
    for (size_t i = 0; i < call->request.query_count; i++) {
        const struct parameter *parameter = &call->request.query[i];
        if (is_table_option(parameter->name) &&
            !table_set_option(&import->options, parameter->name, parameter->value))
            return refuse_field(call, INVALID, FIELD(NULL, parameter->name),
                                "is given too many times.");
    }
    return true;
}

bool parse_import(struct call *call)
{
    struct upload *upload = call->parsed = allocate(1, sizeof *upload);
    call->free_parsed = free_upload;
    if (!read_query(call, upload))
        return false;
    struct store *store = call->reader->store;
    store_begin_read(store);
    bool found = import_look_up(&upload->import, store, call->request.study);
    if (!reader_finish(call->reader))
        return refuse_storage(call, store);
    if (!found)
        return refuse_unknown_study(call);
    const struct buffer *body = &call->request.body;
    return import_read(&upload->import, body->data ? body->data : "", body->length) ||
           refuse_import(call, &upload->import);
}

/* What the file holds, in the study's order. */
static void write_designs(struct buffer *out, const struct import *import,
                          const struct study *study)
{
    const struct table *table = &import->table;
    const struct settings *settings = &study->row.settings;
    struct design_mean *means[TABLE_MAX_OUTPUTS];
    for (size_t i = 0; i < table->output_count; i++)
        means[i] = table_means(table, i);
    size_t *places = allocate(study->row.design_count, sizeof *places); /* in the table, from 1 */
    for (size_t i = 0; i < table->design_count; i++)
        places[import->designs[i]] = i + 1;
    emit_list(out, "designs");
    for (size_t i = 0, shown = 0; i < study->row.design_count && shown < DESIGNS_IN_REPLY; i++) {
        if (!places[i] || !means[question_main_output(settings)][places[i] - 1].n)
            continue;
        shown++;
        emit_object(out, NULL);
        emit_text(out, "name", study->designs[i].name);
        table_emit_design(out, settings, means, places[i] - 1);
        emit_object_end(out);
    }
    emit_list_end(out);
    free(places);
    for (size_t i = 0; i < table->output_count; i++)
        free(means[i]);
}

static void write_reply(struct call *call, const struct upload *upload)
{
    const struct import *import = &upload->import;
    struct buffer *out = &call->reply.body;
    emit_object(out, NULL);
    emit_integer(out, "accepted", (int64_t)import->accepted);
    emit_integer(out, "duplicates", (int64_t)import->duplicates);
    emit_raw(out, "conflicts", "[]"); /* one would have refused the file */
    emit_integer(out, "missing", (int64_t)import->table.missing);
    emit_integer(out, "filtered", (int64_t)import->table.filtered);
    emit_bool(out, "dry_run", upload->dry_run);
    status_write_progress(out, call->row);
    write_designs(out, import, call->study);
    account_emit(out, "reading", &import->table.account);
    emit_object_end(out);
}

void post_import(struct call *call)
{
    struct upload *upload = call->parsed;
    if (!import_plan(&upload->import, call->study)) {
        refuse_import(call, &upload->import);
        return;
    }
    if (!upload->dry_run && upload->import.accepted) {
        import_store(&upload->import, call->study, call_actor(call));
        call->event = "file_imported";
    }
    write_reply(call, upload);
}
