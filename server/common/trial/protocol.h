/* From a trial's settings to libocba's ocba_trial. The daemon, `ocba simulate` and the replay of an
 * audit trail all build and change theirs here, so that they cannot come to differ. */
#ifndef COMMON_TRIAL_PROTOCOL_H
#define COMMON_TRIAL_PROTOCOL_H

#include "common/spec/designs.h"

/* A trial without subjects, on a selector that was built from the same settings and designs. The
 * caller frees it. NULL if the library refuses them. */
ocba_trial *protocol_build(ocba_selector *selector, const struct settings *settings,
                           const struct new_design *designs, size_t count);
/* The same, for a caller that sets the arms itself. `control` is that design, or OCBA_NONE. */
ocba_trial *protocol_begin(ocba_selector *selector, const struct settings *settings,
                           size_t control);

/* Each of these two comes after the same change to the selector, and before a review. Both ask a
 * new question, so they let go of a stop that holds; but other changes of settings do not. */

/* For designs from the index `first` on. */
ocba_status protocol_add_designs(ocba_trial *trial, size_t first, const struct new_design *designs,
                                 size_t count);
ocba_status protocol_change(ocba_trial *trial, const struct settings *old,
                            const struct settings *settings);

/* Whether the stop, the indifference that is part of what it asks, or the futility rule differs. */
bool protocol_stops_differ(const struct settings *old, const struct settings *settings);
/* Whether a stop holds once it is reached. Under the first revision of the method it does not. */
bool protocol_holds_stops(const struct settings *settings);
/* The first setting that differs and that a trial with looks changes only for a stated reason,
 * since its error rates rest on them; or NULL. */
const char *protocol_amendment(const struct settings *old, const struct settings *settings);

#endif
