/* For a command that makes one request. */
#ifndef CLI_COMMANDS_ASK_H
#define CLI_COMMANDS_ASK_H

#include "cli/http/client.h"
#include "cli/http/path.h"

/* --reason, where one must be given. */
extern const struct flag REQUIRED_REASON_FLAGS[];

/* Gives the reply, or says why not and gives NULL. Frees `path` and `body`, which may be NULL. */
json_t *ask(const struct arguments *arguments, const char *method, struct buffer path,
            json_t *body);
/* The same for every page of a list. */
json_t *ask_list(const struct arguments *arguments, struct buffer path, const char *plural);
/* Prints a reply, as JSON with --json and otherwise through `print`, and frees it. Gives the exit
 * status, which is a failure for NULL. */
int show(const struct arguments *arguments, json_t *reply, void (*print)(const json_t *reply));

/* A path with nothing in it to encode. */
struct buffer plain_path(const char *path);
/* The fields of flags_to_json, and `field` from the operand after the study unless it is NULL.
 * Says why and gives NULL if text is not UTF-8. */
json_t *body_of(const struct arguments *arguments, const struct flag *flags, const char *field);

#endif
