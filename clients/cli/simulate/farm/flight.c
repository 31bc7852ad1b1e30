/* Keeps the work that is out in a binary heap, by the time at which it is due. */
#include "cli/simulate/farm/flight.h"

#include "common/base/memory.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* As many as the daemon looks at. */
enum { KEPT_RESULTS = 5000 };

struct flight flight_new(size_t most, bool keeps_results)
{
    return (struct flight){
        .out = allocate(most, sizeof(struct replication)),
        .latest = keeps_results ? allocate(KEPT_RESULTS, sizeof(ocba_run)) : NULL,
    };
}

void flight_free(struct flight *flight)
{
    free(flight->out);
    free(flight->latest);
}

static bool comes_first(const struct replication *a, const struct replication *b)
{
    return a->due != b->due ? a->due < b->due : a->order < b->order;
}

void flight_send(struct flight *flight, struct replication replication, double time)
{
    replication.left = flight->now;
    replication.due = flight->now + time;
    replication.order = flight->sent++;
    size_t at = flight->count++;
    for (; at > 0 && comes_first(&replication, &flight->out[(at - 1) / 2]); at = (at - 1) / 2)
        flight->out[at] = flight->out[(at - 1) / 2];
    flight->out[at] = replication;
}

/* Sinks the heap's last replication from the root to its place. */
static void remove_root(struct flight *flight)
{
    const struct replication *last = &flight->out[--flight->count];
    size_t at = 0;
    for (size_t child = 1; child < flight->count; child = 2 * at + 1) {
        if (child + 1 < flight->count && comes_first(&flight->out[child + 1], &flight->out[child]))
            child++;
        if (comes_first(last, &flight->out[child]))
            break;
        flight->out[at] = flight->out[child];
        at = child;
    }
    flight->out[at] = *last;
}

bool flight_receive(struct flight *flight, double deadline, struct replication *replication)
{
    if (flight->count == 0)
        return false;
    if (flight->out[0].due > deadline) {
        flight->now = deadline;
        return false;
    }
    *replication = flight->out[0];
    remove_root(flight);
    flight->now = replication->due;
    if (flight->latest && !replication->drops_out)
        flight->latest[flight->results++ % KEPT_RESULTS] =
            (ocba_run){replication->design, flight->now - replication->left, replication->value};
    return true;
}

bool flight_check(const struct flight *flight, ocba_selector *selector)
{
    if (flight->count == 0)
        return false;
    assert(flight->latest);
    size_t back = flight->results < KEPT_RESULTS ? (size_t)flight->results : KEPT_RESULTS;
    ocba_run *runs = allocate(back + flight->count, sizeof *runs);
    memcpy(runs, flight->latest, back * sizeof *runs);
    for (size_t i = 0; i < flight->count; i++)
        runs[back + i] = (ocba_run){flight->out[i].design, flight->now - flight->out[i].left, NAN};
    ocba_slow_results slow;
    if (ocba_check_slow_results(selector, runs, back + flight->count, &slow) != OCBA_OK)
        must(NULL);
    free(runs);
    return slow.found;
}
