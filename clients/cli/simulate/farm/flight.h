/* The work that is out in one simulated study, and the clock by which it comes back. */
#ifndef CLI_SIMULATE_FARM_FLIGHT_H
#define CLI_SIMULATE_FARM_FLIGHT_H

#include "ocba.h"

/* One replication, whose fate is drawn as it leaves. */
struct replication {
    size_t design;
    int64_t number; /* among its design's, from 1 */
    double value;   /* of the main output */
    size_t slot;    /* where its sender keeps all its values */
    bool drops_out;
    /* flight_send fills these. */
    double left, due;
    int64_t order;
};

struct flight {
    double now;
    int64_t sent;
    size_t count;
    struct replication *out; /* a heap, with the next one due at its root */
    ocba_run *latest;        /* a ring of the latest results; NULL unless they are kept */
    int64_t results;
};

/* Has room for `most` replications at once. With `keeps_results`, flight_check can be called. */
struct flight flight_new(size_t most, bool keeps_results);
void flight_free(struct flight *flight);
/* Sends the replication now. It is due after `time`. */
void flight_send(struct flight *flight, struct replication replication, double time);
/* Moves the clock on to the next replication that is due, and takes it back; of several, the first
 * that left. False if none is out, or if `deadline` comes first: the clock then stops there. */
bool flight_receive(struct flight *flight, double deadline, struct replication *replication);
/* Whether the daemon would now warn that quick runs have overtaken slow ones. */
bool flight_check(const struct flight *flight, ocba_selector *selector);

#endif
