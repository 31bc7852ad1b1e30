/* Each failure in a row adds evidence that the command is broken. A result wipes it out. */
#include "cli/work/health.h"

/* A failure's weight as evidence against the command. A design that has never worked, where others
 * have, is more likely at fault itself, and the daemon will set it aside. */
enum { FULL_WEIGHT = 10, UNPROVEN_DESIGN_WEIGHT = 1 };
enum { WARY_RESULTS = 100 };

void health_note_result(struct health *health, const char *design)
{
    if (!health->worked_on)
        health->worked_on = json_object();
    json_object_set_new(health->worked_on, design, json_true());
    health->failures = health->evidence = 0;
    health->retry_failed = false;
    if (health->wary_for > 0)
        health->wary_for--;
}

void health_note_failure(struct health *health, const char *design, long long attempt)
{
    health->failures++;
    health->wary_for = WARY_RESULTS;
    health->retry_failed |= attempt > 1;
    if (!health->worked_on)
        health->evidence += FULL_WEIGHT;
    else if (attempt == 1) /* a seed that fails will fail again, which says nothing new */
        health->evidence +=
            json_object_get(health->worked_on, design) ? FULL_WEIGHT : UNPROVEN_DESIGN_WEIGHT;
}

bool health_in_doubt(const struct health *health)
{
    bool suspect = health->failures > (health->worked_on ? 1 : 0);
    return suspect && health->evidence < FULL_WEIGHT * health->limit;
}

/* A retry must have failed too, unless other workers keep taking the retries. */
bool health_is_broken(const struct health *health)
{
    long long needed = health->retry_failed ? health->limit : 2 * health->limit + health->jobs;
    return health->limit && health->evidence >= FULL_WEIGHT * needed;
}
