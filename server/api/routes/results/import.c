/* POST .../observations as CSV. The file is read on the upload pool, and stored by the writer. */
#include "study/import/import.h"

#include "api/request/access.h"
#include "api/request/query.h"
#include "api/routes/handlers.h"
#include "api/routes/studies/status.h"
#include "common/base/memory.h"
#include "study/trial/trial.h"

#include <math.h>

#include <stdlib.h>
#include <string.h>

enum { DESIGNS_IN_REPLY = 1000 };

struct upload {
    struct import import;
    bool dry_run;
    int64_t study; /* its id when the file was read */
};

struct names {
    char **names;
    size_t count, capacity;
};

static void free_upload(void *upload)
{
    import_free(&((struct upload *)upload)->import);
    free(upload);
}

static bool refuse_file(struct call *call, enum problem_code code, const struct table_error *error)
{
    code = error->too_large ? TOO_LARGE : error->unknown_design ? UNKNOWN_DESIGN : code;
    refuse(call, code, NULL, "%s.", error->text);
    call->reply.problem.line = error->line;
    call->reply.problem.column = error->column;
    return false;
}

static bool refuse_import(struct call *call, const struct import *import)
{
    static const enum problem_code codes[] = {[IMPORT_INVALID] = INVALID,
                                              [IMPORT_CONFLICTS] = VALUE_CONFLICT,
                                              [IMPORT_OVERLAPS] = IMPORT_OVERLAP};
    return refuse_file(call, codes[import->fault], &import->error);
}

static bool read_query(struct call *call, struct upload *upload, struct table_options *options)
{
    static const char *const overlaps[] = {"skip", "keep", NULL};
    int overlap = -1;
    if (!query_bool(call, "dry_run", &upload->dry_run) ||
        !query_choice(call, "overlap", overlaps, &overlap))
        return false;
    upload->import.overlap = overlap < 0 ? OVERLAP_ASK : overlap ? OVERLAP_KEEP : OVERLAP_SKIP;
    for (size_t i = 0; i < call->request.query_count; i++) {
        const struct parameter *parameter = &call->request.query[i];
        bool ours = !strcmp(parameter->name, "dry_run") || !strcmp(parameter->name, "overlap");
        if (!ours && !table_set_option(options, parameter->name, parameter->value))
            return refuse_field(call, INVALID, FIELD(NULL, parameter->name),
                                "is given too many times.");
    }
    upload->import.subjects_waived = options->subject_column && !*options->subject_column;
    return true;
}

static void collect_name(void *context, const struct design_row *row)
{
    struct names *names = context;
    names->names = grow(names->names, &names->capacity, names->count + 1, sizeof *names->names);
    names->names[names->count++] = copy_text(row->name);
}

static bool read_names(struct call *call, struct study_row *study, struct names *names)
{
    struct store *store = call->reader->store;
    store_begin_read(store);
    bool found = store_find_study(store, call->request.study, study);
    if (found)
        store_each_design(store, study->id, collect_name, names);
    if (!reader_finish(call->reader))
        return refuse_storage(call, store);
    return found || refuse_unknown_study(call);
}

static bool read_rows(struct call *call, struct import *import, const struct table_options *options,
                      enum study_kind kind)
{
    const struct buffer *body = &call->request.body;
    if (kind != KIND_TRIAL && options->subject_column && *options->subject_column)
        return refuse(call, WRONG_KIND, FIELD(NULL, "subject_column"),
                      "Only a trial has subjects. To know rows by that column, name it with the "
                      "option key_column instead.");
    if (!table_read(body->data ? body->data : "", body->length, options, &import->table,
                    &import->error))
        return refuse_file(call, INVALID, &import->error);
    return import_check(import, kind) || refuse_import(call, import);
}

bool parse_import(struct call *call)
{
    struct upload *upload = call->parsed = allocate(1, sizeof *upload);
    struct table_options options = {0};
    struct study_row study = {0};
    struct names names = {0};
    call->free_parsed = free_upload;
    bool good = read_query(call, upload, &options) && read_names(call, &study, &names);
    upload->study = study.id;
    options.known_designs = (const char *const *)names.names;
    options.known_count = names.count;
    const struct output *first = &study.settings.outputs.items[0];
    if (good && (study.settings.outputs.count > 1 || first->type == OCBA_BINARY ||
                 !isnan(first->low) || !isnan(first->high) || study.settings.common_seeds))
        good = refuse(call, UNSUPPORTED, NULL,
                      "A file cannot be imported into this study. Send its results as JSON.");
    good = good && read_rows(call, &upload->import, &options, study.kind);
    for (size_t i = 0; i < names.count; i++)
        free(names.names[i]);
    free(names.names);
    return good;
}

static void store_row(struct call *call, const struct import *import, size_t index)
{
    const struct table_row *row = &import->table.rows[index];
    struct subject_row subject;
    if (import->fates[index] == ROW_OUTCOME) {
        if (store_find_subject(call->store, call->row->id, row->subject, &subject))
            trial_observe(call->study, call_actor(call), &subject, &row->value);
    } else if (import->fates[index] != ROW_DUPLICATE) {
        struct observation_row result = import_observation(import, row);
        result.observed_at = call->now.wall;
        study_accept(call->study, &result);
        study_audit_observation(call->study, call_actor(call), &result);
    }
}

static void store_rows(struct call *call, const struct import *import)
{
    for (size_t i = 0; i < import->table.row_count && !store_failed(call->store); i++)
        store_row(call, import, i);
    import_finish(import, call->study);
    struct audit_entry entry = audit_begin("import", NULL);
    emit_integer(&entry.detail, "accepted", (int64_t)import->accepted);
    emit_integer(&entry.detail, "duplicates", (int64_t)import->duplicates);
    emit_integer(&entry.detail, "missing", (int64_t)import->table.missing);
    study_audit(call->study, call_actor(call), &entry);
    call->event = "file_imported";
}

/* What the file holds, in the study's order. */
static void write_designs(struct buffer *out, const struct import *import,
                          const struct study *study)
{
    struct table_count_values *of_file = table_count_values(&import->table);
    struct table_count_values *tallies = allocate(study->row.design_count, sizeof *tallies);
    for (size_t i = 0; i < import->table.design_count; i++)
        tallies[import->designs[i]] = of_file[i];
    emit_list(out, "designs");
    for (size_t i = 0, shown = 0; i < study->row.design_count && shown < DESIGNS_IN_REPLY; i++) {
        if (!tallies[i].n)
            continue;
        shown++;
        emit_object(out, NULL);
        emit_text(out, "name", study->designs[i].name);
        emit_integer(out, "n", tallies[i].n);
        emit_number(out, "mean", tallies[i].mean);
        emit_object_end(out);
    }
    emit_list_end(out);
    free(of_file);
    free(tallies);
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
    emit_object_end(out);
}

void post_import(struct call *call)
{
    struct upload *upload = call->parsed;
    if (upload->study != call->row->id) {
        refuse(call, BUSY, NULL, "The study was replaced while the file was read. Send it again.");
        return;
    }
    const struct table *table = &upload->import.table;
    if (table->row_count > MAX_BATCH && table->rows[0].key)
        store_begin_bulk(call->store);
    if (import_plan(&upload->import, call->study)) {
        if (!upload->dry_run && upload->import.accepted)
            store_rows(call, &upload->import);
        write_reply(call, upload);
    } else {
        refuse_import(call, &upload->import);
    }
}
