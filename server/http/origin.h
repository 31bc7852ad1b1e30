/* Keeps web pages from driving the daemon through a visitor's browser. */
#ifndef HTTP_ORIGIN_H
#define HTTP_ORIGIN_H

#include <stdbool.h>

/* For a Host header. Any other name might be one that a page has pointed at 127.0.0.1. */
bool host_is_loopback(const char *host);
/* Whether an Origin header names the site in the Host header. */
bool origin_is_host(const char *origin, const char *host);

#endif
