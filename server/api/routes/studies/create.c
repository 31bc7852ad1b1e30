/* POST /v1/studies */
#include "api/routes/handlers.h"
#include "api/routes/studies/correlated.h"
#include "api/routes/studies/design_list.h"
#include "api/routes/studies/settings.h"
#include "api/routes/trials/audit.h"

#include <stdio.h>
#include <string.h>

enum { NO_SEED = -1 };

struct draft {
    struct study_row row;
    struct design_list designs;
    struct correlated_row correlated;
};

static bool read_name(struct call *call, const char *name, struct study_row *row)
{
    static const char allowed[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-";
    /* Clients drop "." and ".." from a path. */
    if (name[strspn(name, allowed)] || !strcmp(name, ".") || !strcmp(name, ".."))
        return refuse_field(
            call, INVALID, FIELD(NULL, "name"),
            "must be made of letters, digits, \".\", \"_\" and \"-\", and be neither "
            "\".\" nor \"..\".");
    snprintf(row->name, sizeof row->name, "%s", name);
    return true;
}

static bool suits_correlated(struct call *call, const struct study_row *row, const json_t *prior)
{
    if (row->correlated && prior)
        return refuse_with_correlated(call, FIELD(NULL, "prior"), "prior");
    if (row->correlated && row->kind == KIND_TRIAL)
        return refuse_with_correlated(call, FIELD(NULL, "kind"), "The kind trial");
    return true;
}

static bool read_draft(struct call *call, struct draft *draft)
{
    struct study_row *row = &draft->row;
    const char *name = "", *rule = NULL;
    json_t *designs = NULL, *stop = NULL, *prior = NULL, *correlated = NULL;
    if (!read_fields(
            call, call->json, NULL,
            FIELDS({"name", AS_TEXT, &name, REQUIRED, 0, MAX_STUDY_NAME},
                   {"goal", AS_CHOICE, &row->goal, REQUIRED, .choices = goal_names},
                   {"designs", AS_JSON, &designs, REQUIRED},
                   SETTINGS_FIELDS(&row->settings, &rule, &stop, REQUIRED),
                   {"n0", AS_INTEGER, &row->n0, OPTIONAL, 2, MAX_N0},
                   {"indifference", AS_NUMBER, &row->indifference, OPTIONAL, 0, OCBA_MAX_VALUE},
                   {"prior", AS_JSON, &prior}, {"correlated_prior", AS_JSON, &correlated},
                   {"seed", AS_INTEGER, &row->seed, OPTIONAL, 0, MAX_INTEGER},
                   {"kind", AS_CHOICE, &row->kind, .choices = kind_names},
                   {"blinded", AS_BOOL, &row->blinded})))
        return false;
    row->correlated = correlated;
    return read_name(call, name, row) && suits_correlated(call, row, prior) &&
           settings_finish(call, row, rule, stop, &row->settings) &&
           only_for_trials(call, row, call->json, FIELD(NULL, "blinded")) &&
           (!prior || read_prior(call, prior, FIELD(NULL, "prior"), &row->prior)) &&
           design_list_read(call, row, designs, &draft->designs) &&
           design_list_fits(call, row, &draft->designs, 0) &&
           (!correlated ||
            read_correlated(call, correlated, designs, draft->designs.count, &draft->correlated));
}

static void digest_design(struct digest *digest, const struct new_design *design)
{
    struct buffer text = {0};
    prior_write(&text, design->prior);
    emit_number(&text, NULL, design->min_share);
    digest_text(digest, design->name);
    digest_text(digest, design->params);
    digest_text(digest, text.data);
    buffer_free(&text);
}

/* Of what the request means, so that key order, spacing and spelt-out defaults do not matter. It
 * is stored, so a setting added later may enter it only when it is not at its default. */
static void take_fingerprint(struct draft *draft)
{
    const struct study_row *row = &draft->row;
    const struct settings *set = &row->settings;
    const double numbers[] = {
        row->kind,           row->goal,           (double)row->n0,
        row->indifference,   row->prior.mean,     row->prior.lambda,
        row->prior.a,        row->prior.b,        row->blinded,
        (double)row->seed,   (double)set->budget, set->rule,
        set->stop,           set->stop_level,     set->lease_seconds,
        set->outcome_days,   set->paused,         (double)study_max_pending(row),
        draft->correlated.a, draft->correlated.b,
    };
    size_t k = draft->designs.count, correlated = row->correlated ? k : 0;
    struct digest digest;
    digest_begin(&digest);
    digest_add(&digest, numbers, sizeof numbers);
    digest_add(&digest, draft->correlated.mean, correlated * sizeof(double));
    if (draft->correlated.kernel)
        digest_text(&digest, draft->correlated.kernel);
    else
        digest_add(&digest, draft->correlated.covariance, correlated * k * sizeof(double));
    for (size_t i = 0; i < k; i++)
        digest_design(&digest, &draft->designs.items[i]);
    digest_end(&digest, draft->row.fingerprint);
}

static void create(struct call *call, struct draft *draft)
{
    struct study_row *row = &draft->row;
    if (row->seed == NO_SEED)
        row->seed = randombytes_uniform(INT32_MAX);
    row->created_at = call->now.wall;
    study_create(call->store, row, draft->designs.items,
                 row->correlated ? &draft->correlated : NULL);
    call->found = *row;

    struct buffer detail = audit_detail();
    emit_text(&detail, "name", row->name);
    emit_text(&detail, "uid", row->uid);
    emit_integer(&detail, "budget", row->settings.budget);
    settings_write(&detail, row);
    design_list_write(&detail, row, &draft->designs);
    audit(call, "create", NULL, NULL, &detail);
    call->event = "study_created";
    call->reply.status = 201;
}

static void create_or_match(struct call *call, struct draft *draft)
{
    draft->row.design_count = draft->designs.count;
    take_fingerprint(draft);
    call->row = &call->found;
    call->sends_status = true;
    if (!store_find_study(call->store, draft->row.name, &call->found))
        create(call, draft);
    else if (strcmp(call->found.fingerprint, draft->row.fingerprint) != 0)
        refuse(call, STUDY_EXISTS, FIELD(NULL, "name"),
               "A study named %s exists with other settings. Choose another name, or change that "
               "study with PATCH.",
               draft->row.name);
}

void post_study(struct call *call)
{
    struct draft draft = {{
        .n0 = 3,
        .prior = OCBA_DEFAULT_PRIOR,
        .seed = NO_SEED,
        .settings = {.lease_seconds = 600, .outcome_days = 30},
    }};
    if (read_draft(call, &draft))
        create_or_match(call, &draft);
    design_list_free(&draft.designs);
    correlated_row_free(&draft.correlated);
}
