/* POST /v1/studies */
#include "api/request/access.h"
#include "api/request/fields.h"
#include "api/routes/handlers.h"
#include "common/spec/fingerprint.h"
#include "study/lifecycle.h"
#include "study/size.h"

#include <stdio.h>
#include <string.h>

/* A study as the request describes it. */
struct draft {
    struct study_row row;
    struct design_list designs;
    struct correlated_prior correlated;
};

static bool read_name(struct call *call, const char *name, struct study_row *row)
{
    static const char allowed[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-";
    bool is_plain = strspn(name, allowed) == strlen(name);
    bool vanishes_from_a_path = !strcmp(name, ".") || !strcmp(name, "..");
    if (!is_plain || vanishes_from_a_path)
        return refuse_field(
            call, INVALID, FIELD(NULL, "name"),
            "must be made of letters, digits, \".\", \"_\" and \"-\", and be neither "
            "\".\" nor \"..\".");
    snprintf(row->name, sizeof row->name, "%s", name);
    return true;
}

/* Leaves `initial_designs` 0 unless more designs are to follow. */
static bool check_total(struct call *call, struct draft *draft)
{
    struct study_row *row = &draft->row;
    const struct place *at = FIELD(NULL, "total_designs");
    if (row->initial_designs == (int64_t)draft->designs.count)
        row->initial_designs = 0;
    if (!row->initial_designs)
        return true;
    if (row->initial_designs < (int64_t)draft->designs.count)
        return refuse_field(call, INVALID, at, "is less than the %zu designs given.",
                            draft->designs.count);
    if (row->settings.kind != KIND_SIMULATION || row->settings.correlated)
        return refuse_field(call, UNSUPPORTED, at,
                            "is only for a simulation without a correlated_prior.");
    return true;
}

static bool read_draft(struct call *call, struct draft *draft)
{
    struct problem *problem = &call->reply.problem;
    struct settings *settings = &draft->row.settings;
    const char *name = "";
    json_t *designs = NULL;
    if (!settings_read_new(problem, call->json,
                           FIELDS({"name", AS_TEXT, &name, REQUIRED, 0, MAX_STUDY_NAME},
                                  {"designs", AS_JSON, &designs, REQUIRED},
                                  {"total_designs", AS_INTEGER, &draft->row.initial_designs,
                                   OPTIONAL, 2, MAX_DESIGNS}),
                           settings) ||
        !read_name(call, name, &draft->row) ||
        !design_list_read(problem, settings, 0, designs, &draft->designs) ||
        !design_list_fits(problem, settings, 0, 0, &draft->designs) || !check_total(call, draft))
        return false;
    if (!has_field(call->json, "seed"))
        settings->seed = NO_SEED;
    draft->row.design_count = draft->designs.count;
    return !settings->correlated ||
           correlated_prior_read(problem, json_object_get(call->json, "correlated_prior"), designs,
                                 draft->designs.count, &draft->correlated);
}

static void audit_creation(struct call *call, const struct draft *draft)
{
    const struct study_row *row = &draft->row;
    struct audit_entry entry = audit_begin("create", NULL);
    emit_text(&entry.detail, "name", row->name);
    emit_text(&entry.detail, "uid", row->uid);
    emit_integer(&entry.detail, "budget", row->settings.budget);
    settings_write(&entry.detail, &row->settings, (size_t)row->initial_designs);
    if (study_is_incomplete(row))
        emit_integer(&entry.detail, "total_designs", row->initial_designs);
    design_list_write(&entry.detail, &row->settings, &draft->designs);
    audit_append(call->store, row->id, call_actor(call), &entry);
}

static void create(struct call *call, struct draft *draft)
{
    struct study_row *row = &draft->row;
    if (row->settings.seed == NO_SEED)
        row->settings.seed = randombytes_uniform(INT32_MAX);
    row->created_at = call->now.wall;
    study_create(call->store, row, draft->designs.items,
                 row->settings.correlated ? &draft->correlated : NULL);
    audit_creation(call, draft);
    call->found = *row;
    call->adds_study = true;
    call->event = "study_created";
    call->reply.status = 201;
}

/* A repeat of the request that created a study succeeds, and changes nothing. */
static void create_or_match(struct call *call, struct draft *draft)
{
    struct study_row *row = &draft->row;
    fingerprint_take(&row->settings, &draft->designs, &draft->correlated, row->fingerprint);
    if (row->initial_designs)
        fingerprint_add_total(row->fingerprint, row->initial_designs);
    call->row = &call->found;
    call->sends_status = true;
    if (!store_find_study(call->store, row->name, &call->found))
        create(call, draft);
    else if (strcmp(call->found.fingerprint, row->fingerprint) != 0)
        refuse(call, STUDY_EXISTS, FIELD(NULL, "name"),
               "A study named %s exists with other settings. Choose another name, or change that "
               "study with PATCH.",
               row->name);
}

void post_study(struct call *call)
{
    struct draft draft = {0};
    if (read_draft(call, &draft))
        create_or_match(call, &draft);
    design_list_free(&draft.designs);
    correlated_prior_free(&draft.correlated);
}
