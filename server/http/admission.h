/* All that is decided from a request's headers, before any of its body is kept. */
#ifndef HTTP_ADMISSION_H
#define HTTP_ADMISSION_H

#include "http/exchange.h"

/* Routes the call and checks its origin, token and size. False if it refuses the call. */
bool admit_request(struct exchange *exchange, const char *method);
/* Refuses the call if a body of this length is past its route's limit. */
bool body_fits(struct exchange *exchange, size_t length);
/* 0 for a chunked body. */
size_t declared_length(struct MHD_Connection *connection);
/* Logs who was refused access, and to what. The reply must have its status. */
void log_refusal(const struct exchange *exchange);

#endif
