/* Values that reach a simulation without a lease. The daemon did not ask for them, yet they spend
 * its budget and can set its leader, so the audit trail says who added them. */
#ifndef STUDY_SIMULATION_UNLEASED_H
#define STUDY_SIMULATION_UNLEASED_H

#include "study/audit.h"

bool actor_may_add_unleased(struct actor actor);
/* Call it once study_observe has seen a request's results. It writes one entry for all that were
 * accepted without a lease, if there were any. A trial has an entry for each already. */
void study_audit_unleased(struct study *study, struct actor actor,
                          const struct observation_row *results, size_t count);

#endif
