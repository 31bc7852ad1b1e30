/* One request and its reply, from libmicrohttpd's callbacks to a call and back. */
#ifndef HTTP_EXCHANGE_H
#define HTTP_EXCHANGE_H

#include "http/routes.h"
#include "http/server.h"
#include "http/target.h"

struct exchange {
    struct call call;
    struct server *server;
    struct MHD_Connection *connection;
    enum { READING_HEADERS, READING_BODY, DISPATCHED, ANSWERED } stage;
    const struct route *route;          /* NULL until it is found */
    bool wants_headers_only;            /* its method is HEAD */
    int64_t admitted_at, dispatched_at; /* on the steady clock; the second is 0 until then */
    size_t body_limit, body_length;
    const char *mark_to_send; /* what is left of the end mark, once a stream has ended */
    struct buffer allowed;    /* methods, for a 405 */
    char text[];              /* the target twice: as sent, and to be split */
};

/* libmicrohttpd calls these: after the request's first line, for its headers and each part of its
 * body, and once it is over. The context of each is the server. */
void *exchange_begin(void *context, const char *target, struct MHD_Connection *connection);
enum MHD_Result exchange_continue(void *context, struct MHD_Connection *connection,
                                  const char *path, const char *method, const char *version,
                                  const char *data, size_t *size, void **state);
void exchange_end(void *context, struct MHD_Connection *connection, void **state,
                  enum MHD_RequestTerminationCode why);

/* While it waits for another thread or for a stream, it has no deadline. */
void exchange_suspend(struct exchange *exchange);
void exchange_resume(struct exchange *exchange);
/* Gives the client time for a transfer of this size, from now. */
void exchange_allow(struct exchange *exchange, size_t bytes);

#endif
