/* An audit of a study that may still be changing: the trail is fetched, checked and replayed as far
 * as it is needed, so that each stored record can be compared with the trail of its own moment. */
#ifndef CLI_AUDIT_FOLLOW_H
#define CLI_AUDIT_FOLLOW_H

#include "cli/audit/replay.h"
#include "cli/http/client.h"

/* Zeroed but for the client and the study, which an audit of a file does without. */
struct audit {
    struct client *client;
    const char *study;
    struct trail trail;
    struct replay replay;
    struct finding finding;
    /* A request failed, and the user has been told. Nothing was found against the study. */
    bool unfinished;
    bool undated; /* the daemon does not say how long the trail was at each reply */
};

/* Each gives false with a finding, or with `unfinished` set. */

/* Adds the entries that the daemon has written since the last fetch, and checks their chain. */
bool audit_fetch(struct audit *audit);
/* Replays up to that many entries, fetching them if need be. */
bool audit_replay_to(struct audit *audit, size_t entries);

void audit_free(struct audit *audit);

#endif
