/* Who may add values without a lease, and the audit entry that they leave. */
#include "study/simulation/unleased.h"

bool actor_may_add_unleased(struct actor actor)
{
    return !actor.token->leases_only;
}

void study_audit_unleased(struct study *study, struct actor actor,
                          const struct observation_row *results, size_t count)
{
    if (study->row.settings.kind == KIND_TRIAL)
        return;
    const struct observation_row *first = NULL, *last = NULL;
    int64_t values = 0;
    for (const struct observation_row *result = results; result < results + count; result++) {
        bool accepted = result->id != 0;
        if (!accepted || result->lease)
            continue;
        first = first ? first : result;
        last = result;
        values += result->n;
    }
    if (!first)
        return;
    /* They came from outside, as a file's values do. A new action would also make the earlier
     * versions of `ocba audit verify` reject the trail. */
    struct audit_entry entry = audit_begin("import", NULL);
    if (first == last) {
        emit_text(&entry.detail, "design", study->designs[first->design].name);
        emit_number(&entry.detail, "value", first->value);
    }
    emit_integer(&entry.detail, "n", values);
    emit_integer(&entry.detail, "observation", first->id);
    if (first != last)
        emit_integer(&entry.detail, "last_observation", last->id);
    study_audit(study, actor, &entry);
}
