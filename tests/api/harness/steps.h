/* Steps that many tests share. They act on the study S. */
#ifndef HARNESS_STEPS_H
#define HARNESS_STEPS_H

#include "api/harness/api.h"

/* Each takes the fields to add to, or put in place of, those of a study with the goal max, the
 * designs a and b, and a budget of 100. Returns the status. */
json_t *create_study(const char *fields, ...) PRINTS(1);
json_t *create_trial(const char *fields, ...) PRINTS(1);
/* The body that create_study sends. */
const char *study_body(const char *fields);

json_t *status(void);
/* Waits until the status matches the pattern. */
json_t *await_status(const char *pattern);
/* Whether some warning in the status holds this text. */
bool warns(const char *part);
/* All that can be read about the study, to show that it did not change. */
json_t *snapshot(void);
/* Follows `next` through every page. `path` has a query already. */
json_t *all_pages(const char *path, const char *plural);

/* Asks for one lease, and requires it. */
json_t *take_lease(void);
json_t *tell(const json_t *lease, double value);
json_t *observe(const char *design, double value);
json_t *summarise(const char *design, int n, double mean, double variance);
/* A normal value with sd 1 that follows from the lease's seed. Designs whose names sort later
 * have higher means. */
double simulate(const json_t *lease);
/* Works through the study, up to `count` leases at a time. Returns how many were done. */
int work_to_finish(int count);

/* Returns the secret. The fields are those of POST /v1/tokens. */
const char *make_token(const char *fields, ...) PRINTS(1);

#endif
