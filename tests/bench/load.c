/* Usage: load PORT STUDY CONNECTIONS BATCH SECONDS [RESULTS [SIMULATOR]]
 *
 * Keeps each connection to a daemon on loopback busy with tell-and-ask, BATCH results a request, or
 * with GET /healthz if STUDY is "-". simulators.c gives the values. It ends early if the study
 * finishes.
 * Prints JSON. It shares the cores with the daemon, so it does as little as it can. */
#include "api/harness/require.h"
#include "bench/simulators.h"
#include "common/base/buffer.h"
#include "common/base/memory.h"
#include "math/random.h"

#include <arpa/inet.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <time.h>

struct connection {
    int fd;
    double sent_at;
    long results; /* in the request that is out */
    struct buffer reply;
};

static struct {
    const char *study;
    simulator *simulate;
    long batch, results;
    ocba_random random;
    struct buffer body, request;
    double *latencies;
    size_t requests, capacity;
} load;

static double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

/* Returns how many. */
static long write_results(struct buffer *body, const char *reply)
{
    long count = 0;
    for (char *at = strstr(reply, "{\"id\":"); at; at = strstr(at, "{\"id\":")) {
        buffer_text(body, count++ ? ",{\"lease\":" : "{\"lease\":");
        buffer_integer(body, strtol(at + strlen("{\"id\":"), &at, 10));
        load.simulate(body, at + strlen(",\"design\":\""), &load.random);
        buffer_char(body, '}');
    }
    return count;
}

static void write_tell_and_ask(struct connection *connection)
{
    load.body.length = 0;
    buffer_text(&load.body, "{\"observations\":[");
    connection->results = write_results(&load.body, connection->reply.data);
    buffer_text(&load.body, "],\"next\":");
    buffer_integer(&load.body, load.batch);
    buffer_char(&load.body, '}');
    buffer_text(&load.request, "POST /v1/studies/");
    buffer_text(&load.request, load.study);
    buffer_text(&load.request, "/observations HTTP/1.1\r\nHost: localhost\r\nContent-Length: ");
    buffer_integer(&load.request, (int64_t)load.body.length);
    buffer_text(&load.request, "\r\n\r\n");
    buffer_add(&load.request, load.body.data, load.body.length);
}

static void send_next(struct connection *connection)
{
    load.request.length = 0;
    if (load.study)
        write_tell_and_ask(connection);
    else
        buffer_text(&load.request, "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n");
    connection->reply.length = 0;
    connection->sent_at = seconds_now();
    require(write(connection->fd, load.request.data, load.request.length) ==
                (ssize_t)load.request.length,
            "cannot send");
}

/* True once the whole reply is in. */
static bool receive(struct connection *connection)
{
    static char block[1 << 16];
    ssize_t count = read(connection->fd, block, sizeof block);
    require(count > 0, "the daemon closed a connection");
    buffer_add(&connection->reply, block, (size_t)count);
    const char *text = connection->reply.data, *end = strstr(text, "\r\n\r\n");
    const char *length = end ? strstr(text, "Content-Length: ") : NULL;
    if (!length ||
        connection->reply.length < (size_t)(end + 4 - text) + strtoul(length + 16, NULL, 10))
        return false;
    require(!strncmp(text, "HTTP/1.1 200", 12), "%.600s", text);
    load.results += connection->results;
    load.latencies = grow(load.latencies, &load.capacity, load.requests + 1, sizeof(double));
    load.latencies[load.requests++] = seconds_now() - connection->sent_at;
    return true;
}

static void connect_to(struct connection *connection, long port, int epoll)
{
    struct sockaddr_in address = {AF_INET, htons((uint16_t)port), {htonl(INADDR_LOOPBACK)}};
    connection->fd = socket(AF_INET, SOCK_STREAM, 0);
    require(!connect(connection->fd, (struct sockaddr *)&address, sizeof address),
            "cannot connect");
    epoll_ctl(epoll, EPOLL_CTL_ADD, connection->fd, &(struct epoll_event){EPOLLIN, {connection}});
    buffer_text(&connection->reply, "");
}

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void report(double seconds)
{
    require(load.requests, "no reply came");
    qsort(load.latencies, load.requests, sizeof(double), compare);
    printf("{\"requests\": %.0f, \"results\": %.0f, \"p99_ms\": %.2f, \"worst_ms\": %.2f}\n",
           (double)load.requests / seconds, (double)load.results / seconds,
           1e3 * load.latencies[load.requests * 99 / 100], 1e3 * load.latencies[load.requests - 1]);
}

int main(int count, char **arguments)
{
    enum { MOST = 256 };
    static struct connection connections[MOST];
    require(count >= 6, "usage: load PORT STUDY CONNECTIONS BATCH SECONDS [RESULTS [SIMULATOR]]");
    long busy = strtol(arguments[3], NULL, 10);
    double most_results = count > 6 ? strtod(arguments[6], NULL) : INFINITY;
    require(busy >= 1 && busy <= MOST, "give 1 to %d connections", MOST);
    load.study = strcmp(arguments[2], "-") != 0 ? arguments[2] : NULL;
    load.simulate = simulator_named(count > 7 ? arguments[7] : "plain");
    require(load.simulate, "there is no such simulator");
    load.batch = strtol(arguments[4], NULL, 10);
    load.random = ocba_random_new(1, 0);

    int epoll = epoll_create1(0);
    for (long i = 0; i < busy; i++)
        connect_to(&connections[i], strtol(arguments[1], NULL, 10), epoll);
    double start = seconds_now(), until = start + strtod(arguments[5], NULL);
    for (long i = 0; i < busy; i++)
        send_next(&connections[i]);
    while (busy) {
        struct epoll_event events[MOST];
        int ready = epoll_wait(epoll, events, MOST, PATIENCE_SECONDS * 1000);
        require(ready > 0, "the daemon does not answer");
        for (int i = 0; i < ready; i++) {
            if (!receive(events[i].data.ptr))
                continue;
            const struct connection *connection = events[i].data.ptr;
            bool finished = strstr(connection->reply.data, "\"state\":\"finished\"");
            if (!finished && seconds_now() < until && (double)load.results < most_results)
                send_next(events[i].data.ptr);
            else
                busy--;
        }
    }
    report(seconds_now() - start);
    return 0;
}
