/* A call's reply as an HTTP response. */
#ifndef HTTP_RESPONSE_H
#define HTTP_RESPONSE_H

#include "http/exchange.h"

/* Sends the call's reply. */
enum MHD_Result response_queue(struct exchange *exchange);

#endif
