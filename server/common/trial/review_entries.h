/* The audit entries that a review of a trial gives rise to. The daemon writes them, and the replay
 * expects the same ones. */
#ifndef COMMON_TRIAL_REVIEW_ENTRIES_H
#define COMMON_TRIAL_REVIEW_ENTRIES_H

#include "common/spec/settings.h"

/* The actor of such an entry: nobody asked for it. */
#define REVIEW_ACTOR "ocbad"

struct reviewed_trial {
    const struct settings *settings;
    ocba_selector *selector;
    ocba_trial *trial;
    const char *const *names; /* of its designs */
};

struct review_entry {
    const char *action;          /* "close", "look" or "stop" */
    const char *reason;          /* in words */
    const char *detail;          /* a JSON object */
    const ocba_closure *closure; /* of the action "close"; otherwise NULL */
};

bool review_has_entries(const ocba_review *review);
/* Visits them in their order. Call it before the trial changes again. */
void review_each_entry(const struct reviewed_trial *reviewed, const ocba_review *review,
                       void (*visit)(void *context, const struct review_entry *entry),
                       void *context);

#endif
