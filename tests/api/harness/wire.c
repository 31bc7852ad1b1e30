#include "api/harness/wire.h"

#include "api/harness/require.h"
#include "common/base/memory.h"

#include <errno.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

int wire_connect(const struct daemon *daemon)
{
    struct sockaddr_in address = {.sin_family = AF_INET,
                                  .sin_port = htons(daemon->port),
                                  .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    struct timeval patience = {.tv_sec = PATIENCE_SECONDS};
    int peer = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    setsockopt(peer, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    setsockopt(peer, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    require(connect(peer, (struct sockaddr *)&address, sizeof address) == 0, "cannot connect: %s",
            strerror(errno));
    return peer;
}

bool wire_write(int socket, const char *bytes, size_t length)
{
    return send(socket, bytes, length, MSG_NOSIGNAL) == (ssize_t)length;
}

static void send_as(const char *version, int socket, const struct request *request)
{
    struct buffer text = {0};
    buffer_printf(&text, "%s %s HTTP/%s\r\nHost: 127.0.0.1\r\n", request->method, request->path,
                  version);
    for (size_t i = 0; i < COUNT_OF(request->headers) && request->headers[i]; i++)
        buffer_printf(&text, "%s\r\n", request->headers[i]);
    if (request->body)
        buffer_printf(&text, "Content-Length: %zu\r\n", request->length);
    buffer_text(&text, "\r\n");
    if (request->body)
        buffer_add(&text, request->body, request->length);
    wire_write(socket, text.data, text.length);
    buffer_free(&text);
}

void wire_send(int socket, const struct request *request)
{
    send_as("1.1", socket, request);
}

static size_t receive(int socket, char *bytes, size_t size, int flags)
{
    ssize_t length = recv(socket, bytes, size, flags);
    require(length >= 0 || errno != EAGAIN, "the daemon neither answers nor closes");
    return length > 0 ? (size_t)length : 0;
}

/* Takes nothing past the end mark from the socket. */
static bool read_through(int socket, const char *mark, struct buffer *text)
{
    size_t mark_length = strlen(mark);
    char block[4096];
    for (size_t length; (length = receive(socket, block, sizeof block, MSG_PEEK)) > 0;) {
        size_t before = text->length;
        buffer_add(text, block, length);
        const char *end = memmem(text->data, text->length, mark, mark_length);
        if (end) {
            text->length = (size_t)(end - text->data) + mark_length;
            text->data[text->length] = '\0';
        }
        receive(socket, block, text->length - before, 0);
        if (end)
            return true;
    }
    return false;
}

static int read_head(int socket, struct buffer *head)
{
    if (!read_through(socket, "\r\n\r\n", head))
        return 0;
    return (int)strtol(head->data + strlen("HTTP/1.1"), NULL, 10);
}

struct reply wire_receive(int socket, const struct request *request)
{
    struct reply reply = {0};
    reply.status = read_head(socket, &reply.headers);
    char declared[32], block[4096];
    reply_header(&reply, "Content-Length", declared, sizeof declared);
    for (size_t left = strtoul(declared, NULL, 10); left > 0 && reply.status;) {
        size_t length = receive(socket, block, left < sizeof block ? left : sizeof block, 0);
        if (length == 0)
            reply.status = 0;
        buffer_add(&reply.body, block, length);
        left -= length;
    }
    reply_finish(&reply, request);
    return reply;
}

int wire_open_events(const struct daemon *daemon, const char *path, const char *token)
{
    char authorization[512];
    snprintf(authorization, sizeof authorization, "Authorization: Bearer %s", token ? token : "");
    struct request request = {"GET", path, .headers = {token ? authorization : NULL}};
    int socket = wire_connect(daemon);
    send_as("1.0", socket, &request); /* which has no chunks to take apart */
    struct buffer head = {0};
    require(read_head(socket, &head) == 200 && strstr(head.data, "text/event-stream"),
            "GET %s gave %s", path, head.data ? head.data : "nothing");
    buffer_free(&head);
    return socket;
}

struct reply wire_next_event(int socket, const char *path)
{
    static const char start[] = "event: status\ndata: ";
    struct reply reply = {0};
    struct buffer event = {0};
    if (read_through(socket, "\n\n", &event)) {
        reply.status = 200;
        buffer_text(&reply.headers, "HTTP/1.0 200 OK\r\nContent-Type: text/event-stream\r\n");
        if (strncmp(event.data, start, strlen(start)) == 0)
            buffer_text(&reply.body, event.data + strlen(start));
        else
            require(event.data[0] == ':', "neither a status nor a heartbeat: %s", event.data);
    }
    buffer_free(&event);
    reply_finish(&reply, &(struct request){"GET", path});
    return reply;
}
