/* Writing a study's audit trail. An entry goes into the transaction of the change that it records,
 * so that neither is ever stored without the other. */
#ifndef STUDY_AUDIT_H
#define STUDY_AUDIT_H

#include "common/base/emit.h"
#include "store/observations.h"
#include "store/tokens.h"
#include "study/study.h"

/* Who makes a change, and when. */
struct actor {
    const struct token_row *token; /* its id is 0 unless it is a stored token */
    bool authenticated;            /* false on a daemon without access control */
    int64_t now;                   /* milliseconds since 1970 */
};

/* The actor as the trail and the log name them: "site token 3 at north (Dr Okafor)". */
void actor_write_name(struct buffer *out, struct actor actor);

/* An entry on its way to the trail. */
struct audit_entry {
    const char *action;
    const char *subject, *reason; /* or NULL */
    struct buffer detail;         /* an open JSON object, to emit fields into */
};

struct audit_entry audit_begin(const char *action, const char *reason);
/* The same, with the design's name in the detail. */
struct audit_entry audit_begin_design(const char *action, const char *reason,
                                      const struct study *study, size_t design);
/* Adds the main output's number to the detail under the key `one`. In a study of several outputs,
 * adds them all under `several` too. */
void audit_add_values(struct audit_entry *entry, const struct settings *settings, const char *one,
                      const char *several, const double *values);
/* Appends the entry to the trail of the study with that id, and frees its detail. */
void audit_append(struct store *store, int64_t study, struct actor actor,
                  struct audit_entry *entry);
/* The same, for a study that is loaded. */
void study_audit(struct study *study, struct actor actor, struct audit_entry *entry);

/* Records an accepted value that has no subject. Only a trial has an entry for each, and is
 * then reviewed. */
void study_audit_observation(struct study *study, struct actor actor,
                             const struct observation_row *observation);

#endif
