/* What all calls share. The front thread is the one that serves HTTP. */
#ifndef API_SERVICE_H
#define API_SERVICE_H

#include "api/latency.h"
#include "api/request/call.h"
#include "engine/token_use.h"

enum { STATUS_CODES = 600 };

struct service {
    struct engine engine;
    bool has_admin_token; /* which turns access control on, for the daemon's whole life */

    /* The front thread's own. It polls front.wake_fd, and then calls service_run_front. */
    struct queue front;
    struct store *front_store; /* for tokens */
    char admin_hash[DIGEST_SIZE];
    int64_t admin_token_changes;
    struct token_use token_use;
    struct event_feeds *feeds;
    size_t bytes_in_hand;
    bool stopping;

    /* For /metrics. */
    atomic_int_fast64_t replies[STATUS_CODES], connections, streams;
    atomic_int_fast64_t certificate_expires_at; /* 0 without HTTPS */
    struct latency read_latency, write_latency;
};

/* Give it zeroed. `admin_token` may be NULL. On failure, says why. */
bool service_start(struct service *service, const char *path, const char *admin_token,
                   struct buffer *why);
/* The earlier admin token stops working at once. False if this is the same one. */
bool service_change_admin_token(struct service *service, const char *admin_token);
/* Runs the jobs that other threads have sent to the front thread. */
void service_run_front(struct service *service);
/* About ten times a second. */
void service_tick(struct service *service);
/* Ends the event streams. Calls in hand still finish. */
void service_begin_stop(struct service *service);
/* No call or stream may be left. */
void service_stop(struct service *service);

#endif
