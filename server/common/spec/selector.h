/* From a study's description to libocba's selector. The daemon, `ocba simulate` and the replay of
 * an audit trail all build theirs here, so that they cannot come to differ. */
#ifndef COMMON_SPEC_SELECTOR_H
#define COMMON_SPEC_SELECTOR_H

#include "common/spec/correlated_prior.h"
#include "common/spec/designs.h"

/* A selector without data, for the caller to free. `correlated` is NULL unless the settings have
 * such a prior; its sampler is seeded with the setting `seed`. On failure *selector is NULL. */
ocba_status selector_build(const struct settings *settings, const struct new_design *designs,
                           size_t count, const struct correlated_prior *correlated,
                           ocba_selector **selector);
/* The same in two steps, for a caller that has too many designs to hold at once. `versus` has, for
 * each constraint, the design that it names, or OCBA_NONE. */
ocba_status selector_begin(const struct settings *settings, size_t count, const size_t *versus,
                           const struct correlated_prior *correlated, ocba_selector **selector);
/* Tells it what is known beforehand of the designs that it has from `first` on. */
ocba_status selector_describe_designs(ocba_selector *selector, const struct settings *settings,
                                      size_t first, const struct new_design *designs, size_t count);
/* Adds designs after those that it has. */
ocba_status selector_add_designs(ocba_selector *selector, const struct settings *settings,
                                 const struct new_design *designs, size_t count);
/* Follows a change of settings from `old`, and keeps the data. */
ocba_status selector_change(ocba_selector *selector, const struct settings *old,
                            const struct settings *settings);

#endif
