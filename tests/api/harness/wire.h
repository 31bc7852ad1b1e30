/* Raw sockets to the daemon, for what a well-behaved client cannot do. */
#ifndef HARNESS_WIRE_H
#define HARNESS_WIRE_H

#include "api/harness/daemon.h"
#include "api/harness/reply.h"

/* Returns a socket, to close. */
int wire_connect(const struct daemon *daemon);
/* False if the daemon has closed the connection. */
bool wire_write(int socket, const char *bytes, size_t length);
/* Sends the request, adding Host and, with a body, Content-Length. */
void wire_send(int socket, const struct request *request);
/* Reads a reply that is not chunked. Its status is 0 if the connection closes first. */
struct reply wire_receive(int socket, const struct request *request);

/* Opens a stream of server-sent events. `token` may be NULL. */
int wire_open_events(const struct daemon *daemon, const char *path, const char *token);
/* The next event, with its data as `json`, or heartbeat, with none. Status 0 at the end. */
struct reply wire_next_event(int socket, const char *path);

#endif
