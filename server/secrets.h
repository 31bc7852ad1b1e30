/* The admin token and the certificate: read when the daemon starts, and again at SIGHUP. */
#ifndef SECRETS_H
#define SECRETS_H

#include "api/service.h"
#include "options.h"

/* From its file, or else from OCBAD_ADMIN_TOKEN. `*token` is for the caller to free, and is NULL
 * if neither is given. On failure, says why. */
bool secrets_read_admin_token(const struct options *options, char **token, struct buffer *why);
/* Does nothing unless the options ask for HTTPS. On failure, says why. */
bool secrets_load_certificate(const struct options *options, struct buffer *why);
/* Reads both again, and logs the outcome. One that cannot be used leaves the earlier one in use. */
void secrets_reload(const struct options *options, struct service *service);

#endif
