/* The certificate that HTTPS is served with, which can be replaced while the daemon runs. A process
 * has one, since GnuTLS asks for it without any context. Only the front thread uses it. */
#ifndef HTTP_CONNECTIONS_CERTIFICATE_H
#define HTTP_CONNECTIONS_CERTIFICATE_H

#include "common/base/buffer.h"

#include <gnutls/abstract.h>
#include <stdbool.h>

/* Takes a chain and its key, as PEM text, for the connections from now on. On failure it says why,
 * and the one before stays in use. */
bool certificate_load(const char *chain, const char *key, struct buffer *why);
/* When the first of the chain's certificates expires, in milliseconds since 1970. 0 without one. */
int64_t certificate_expires_at(void);
/* Warns of a certificate that has expired or is about to: once after loading, and then daily. */
void certificate_check_expiry(int64_t wall);
/* GnuTLS calls it in each handshake. */
gnutls_certificate_retrieve_function2 certificate_supply;
/* No connection may be left. */
void certificate_unload(void);

#endif
