/* Replies that are saved as they arrive: exports and backups. */
#ifndef CLI_HTTP_DOWNLOAD_H
#define CLI_HTTP_DOWNLOAD_H

#include "cli/http/client.h"

/* Each GETs `path`, or says why not and gives false. A reply that was cut off is a failure. */
/* The file, which only its owner can read, appears whole and on disk or not at all. */
bool download_to_file(struct client *client, const char *path, const char *file);
/* The same, but the file stays as it was unless the reply begins with `start`. */
bool download_checked(struct client *client, const char *path, const char *file, const char *start);
/* Replaces what `out` holds. The caller frees it either way. */
bool download_to_buffer(struct client *client, const char *path, struct buffer *out);
bool download_to_stream(struct client *client, const char *path, FILE *sink);

/* As download_to_file, for text that is in hand already. */
bool save_to_file(const struct buffer *text, const char *file);

#endif
