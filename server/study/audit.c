/* Writing a study's audit trail. */
#include "study/audit.h"

#include "common/spec/question/values.h"
#include "store/audit.h"
#include "study/trial/progress.h"

#include <inttypes.h>

void actor_write_name(struct buffer *out, struct actor actor)
{
    const struct token_row *token = actor.token;
    if (!token->id) {
        buffer_text(out, actor.authenticated ? "admin" : "local");
        return;
    }
    buffer_printf(out, "%s token %" PRId64, role_names[token->role], token->id);
    if (*token->site)
        buffer_printf(out, " at %s", token->site);
    if (*token->label)
        buffer_printf(out, " (%s)", token->label);
}

struct audit_entry audit_begin(const char *action, const char *reason)
{
    struct audit_entry entry = {.action = action, .reason = reason};
    emit_object(&entry.detail, NULL);
    return entry;
}

struct audit_entry audit_begin_design(const char *action, const char *reason,
                                      const struct study *study, size_t design)
{
    struct audit_entry entry = audit_begin(action, reason);
    emit_text(&entry.detail, "design", study->designs[design].name);
    return entry;
}

void audit_append(struct store *store, int64_t study, struct actor actor, struct audit_entry *entry)
{
    struct buffer at = {0}, name = {0};
    buffer_time(&at, actor.now);
    actor_write_name(&name, actor);
    emit_object_end(&entry->detail);
    store_append_audit(store, study,
                       (struct chain_entry){.at = at.data,
                                            .actor = name.data,
                                            .action = entry->action,
                                            .subject = entry->subject ? entry->subject : "",
                                            .reason = entry->reason ? entry->reason : "",
                                            .detail = entry->detail.data});
    buffer_free(&at);
    buffer_free(&name);
    buffer_free(&entry->detail);
}

void audit_add_values(struct audit_entry *entry, const struct settings *settings, const char *one,
                      const char *several, const double *values)
{
    emit_number(&entry->detail, one, values[question_main_output(settings)]);
    if (settings->outputs.count > 1)
        values_write(&entry->detail, several, settings, values);
}

void study_audit(struct study *study, struct actor actor, struct audit_entry *entry)
{
    if (study->batch)
        emit_integer(&entry->detail, "batch", study->batch);
    audit_append(study->store, study->row.id, actor, entry);
}

void study_audit_observation(struct study *study, struct actor actor,
                             const struct observation_row *observation)
{
    const struct settings *settings = &study->row.settings;
    if (settings->kind != KIND_TRIAL)
        return;
    struct audit_entry entry = audit_begin_design("observe", NULL, study, observation->design);
    audit_add_values(&entry, settings, "value", "values", observation_values(observation));
    emit_integer(&entry.detail, "n", observation->n);
    audit_add_values(&entry, settings, "variance", "variances", observation_variances(observation));
    emit_integer(&entry.detail, "observation", observation->id);
    study_audit(study, actor, &entry);
    trial_review(study, actor.now);
}
