/* Requests that are retried, and lists that are paged. */
#include "cli/http/client.h"
#include "cli/http/path.h"
#include "cli/terminal/text.h"

#include <math.h>
#include <sodium.h>
#include <string.h>
#include <time.h>

enum { MOST_TRIES = 5 };

static const double FIRST_PAUSE = 0.1, LONGEST_PAUSE = 5;

void request_set_key(struct request *request)
{
    unsigned char bytes[IDEMPOTENCY_KEY_SIZE / 2];
    randombytes_buf(bytes, sizeof bytes);
    sodium_bin2hex(request->key, sizeof request->key, bytes, sizeof bytes);
}

double retry_pause(int failures)
{
    double longest = fmin(FIRST_PAUSE * exp2(failures - 1), LONGEST_PAUSE);
    return longest * (0.5 + randombytes_uniform(1000) / 2000.0);
}

static void sleep_seconds(double seconds)
{
    nanosleep(&(struct timespec){(time_t)seconds, (long)(fmod(seconds, 1) * 1e9)}, NULL);
}

bool client_send(struct client *client, const struct request *request, struct reply *reply)
{
    struct request keyed = *request;
    if (!strcmp(keyed.method, "POST") && !*keyed.key)
        request_set_key(&keyed);
    for (int tries = 1; !client_try(client, &keyed, reply); tries++) {
        if (!reply->transient || tries == MOST_TRIES)
            return false;
        json_decref(reply->json);
        sleep_seconds(fmin(reply->retry_after, LONGEST_PAUSE) + retry_pause(tries));
    }
    return true;
}

json_t *client_request(struct client *client, const struct request *request)
{
    struct reply reply;
    if (client_send(client, request, &reply))
        return reply.json;
    complain("%s", reply.message);
    json_decref(reply.json);
    return NULL;
}

json_t *client_call(struct client *client, const char *method, const char *path, const json_t *body)
{
    return client_request(client, &(struct request){.method = method, .path = path, .json = body});
}

json_t *client_next_page(struct client *client, const char *path, json_t *previous)
{
    struct buffer query = {0};
    buffer_text(&query, path);
    if (previous)
        path_query(&query, "after", field_text(previous, "next"));
    json_t *page = client_call(client, "GET", query.data, NULL);
    json_decref(previous);
    buffer_free(&query);
    return page;
}

json_t *client_list(struct client *client, const char *path, const char *plural)
{
    json_t *items = json_array(), *page = NULL;
    do {
        page = client_next_page(client, path, page);
        json_array_extend(items, json_object_get(page, plural));
    } while (*field_text(page, "next"));
    if (!page) {
        json_decref(items);
        return NULL;
    }
    json_decref(page);
    return items;
}
