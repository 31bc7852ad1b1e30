/* What all calls share. The front thread is the one that serves HTTP. */
#ifndef API_SERVICE_H
#define API_SERVICE_H

#include "api/request/call.h"

enum { STATUS_CODES = 600 };

struct service {
    struct engine engine;
    char admin_hash[DIGEST_SIZE]; /* "" if there is no access control */

    /* The front thread's own. It polls front.wake_fd, and then calls service_run_front. */
    struct queue front;
    struct store *front_store; /* for tokens */
    struct event_feeds *feeds;
    size_t bytes_in_hand;
    bool stopping;

    /* For /metrics. */
    atomic_int_fast64_t replies[STATUS_CODES], connections, streams;
};

/* Give it zeroed. `admin_token` may be NULL. On failure, says why. */
bool service_start(struct service *service, const char *path, const char *admin_token,
                   struct buffer *why);
void service_run_front(struct service *service);
/* About ten times a second. */
void service_tick(struct service *service);
/* Ends the event streams. Calls in hand still finish. */
void service_begin_stop(struct service *service);
/* No call or stream may be left. */
void service_stop(struct service *service);

#endif
