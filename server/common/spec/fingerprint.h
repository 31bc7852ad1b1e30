/* The fingerprint of the request that creates a study, by which a repeat of it is known. */
#ifndef COMMON_SPEC_FINGERPRINT_H
#define COMMON_SPEC_FINGERPRINT_H

#include "common/base/digest.h"
#include "common/spec/correlated_prior.h"
#include "common/spec/designs.h"

/* The `seed` of a request that leaves it to the daemon, until it is drawn. */
enum { NO_SEED = -1 };

/* A digest of what the request means, so key order, spacing and spelt-out defaults do not matter.
 * `correlated` is zeroed if the study has no such prior. */
void fingerprint_take(const struct settings *settings, const struct design_list *designs,
                      const struct correlated_prior *correlated, char hex[DIGEST_SIZE]);
/* For a study that is created in parts, whose request holds only the first. */
void fingerprint_add_total(char hex[DIGEST_SIZE], int64_t total_designs);

#endif
