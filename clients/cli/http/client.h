/* Requests to the daemon, over one connection. */
#ifndef CLI_HTTP_CLIENT_H
#define CLI_HTTP_CLIENT_H

#include "cli/args/command.h"
#include "common/base/buffer.h"

#include <stdio.h>
#include <time.h>

enum { IDEMPOTENCY_KEY_SIZE = 33, LARGEST_PAGE = 10000 };

/* --url, --token-file, --ca-file and --db: a flag group of every command that opens a client. */
extern const struct flag CONNECTION_FLAGS[];
/* --json */
extern const struct flag JSON_FLAGS[];

struct request {
    const char *method, *path; /* the path is percent-encoded, and may have a query */
    const json_t *json;        /* the body, or else */
    const char *body, *content_type;
    size_t length;
    FILE *sink; /* takes the body of a 2xx reply as it arrives, in place of the reply */
    char key[IDEMPOTENCY_KEY_SIZE]; /* "" for none */
    double timeout;                 /* seconds in all; 0 waits for as long as bytes arrive */
};

struct reply {
    long status;    /* 0 if no whole reply came */
    json_t *json;   /* the body; an empty object for a 2xx reply without one */
    bool transient; /* the same request may succeed later */
    double retry_after;
    time_t date;        /* the daemon's clock as it replied, or -1 */
    char message[1024]; /* unless it succeeded: the cause, and what to do */
};

struct client;

/* Reads the connection flags and OCBA_URL, OCBA_TOKEN and OCBA_CA_FILE. Says why and gives NULL if
 * they are unusable. With --db it starts a private daemon, which client_close ends. */
struct client *client_open(const struct arguments *arguments);
/* Starts a private daemon on the file, which is created if need be. NULL as above. */
struct client *client_open_file(const char *file);
void client_close(struct client *client);

/* The daemon that --url or OCBA_URL names, or NULL. */
const char *client_url_given(const struct arguments *arguments);
const char *client_url(const struct client *client);
/* The admin token of its private daemon, or NULL if the daemon is not private. */
const char *client_private_token(const struct client *client);
/* Whether its daemon was started for it, so that nobody has used it before. */
bool client_started_daemon(const struct client *client);

/* Each is true for a 2xx reply, and prints nothing. The caller decrefs reply->json either way.
 * `client_try` sends once. `client_send` gives a POST a key, and retries for a few seconds. */
bool client_try(struct client *client, const struct request *request, struct reply *reply);
bool client_send(struct client *client, const struct request *request, struct reply *reply);

/* client_send that gives the reply's JSON, or says why not and gives NULL. */
json_t *client_request(struct client *client, const struct request *request);
/* The same with a JSON body or NULL. */
json_t *client_call(struct client *client, const char *method, const char *path,
                    const json_t *body);
/* The page of a list after `previous`, which it frees, or after NULL the first. As client_call. */
json_t *client_next_page(struct client *client, const char *path, json_t *previous);
/* Every page of a list, as one array. `plural` is the field that holds a page's items. */
json_t *client_list(struct client *client, const char *path, const char *plural);

/* Whether the last reply was a backup of a corrupt database. */
bool client_got_damaged_copy(const struct client *client);

/* client_try in steps, for a caller with more to watch. `client_wait` returns when the exchange
 * ends (and is then true), when `fd` is readable, or after `seconds`. It needs no exchange. */
void client_start(struct client *client, const struct request *request);
bool client_wait(struct client *client, int fd, double seconds);
bool client_finish(struct client *client, struct reply *reply);

/* Gives the request a random idempotency key, so that sending it twice applies it once. */
void request_set_key(struct request *request);
/* Seconds to wait after this many failures in a row: doubling, with jitter. */
double retry_pause(int failures);

#endif
