/* Tells a command that does not work from one that fails now and then, or on some designs. */
#ifndef CLI_WORK_HEALTH_H
#define CLI_WORK_HEALTH_H

#include <jansson.h>
#include <stdbool.h>

struct health {
    long long limit;    /* --max-failures; 0 for none */
    long long jobs;     /* --jobs */
    json_t *worked_on;  /* an object with a key for each design that gave a result; or NULL */
    long long wary_for; /* results still to come before the last failure is forgotten */
    /* Since the last result: */
    long long failures;
    long long evidence; /* the sum of their weights */
    bool retry_failed;
};

void health_note_result(struct health *health, const char *design);
/* `attempt` is 1 unless the same replication has failed before. */
void health_note_failure(struct health *health, const char *design, long long attempt);
/* Whether to keep failures back for now. While they count as pending, the daemon hands out other
 * designs and not the same lease again, which shows sooner, and at less cost, what is at fault. */
bool health_in_doubt(const struct health *health);
/* Whether to give up on the command. */
bool health_is_broken(const struct health *health);

#endif
