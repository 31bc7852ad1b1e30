/* Reading what users give: files, numbers and JSON. */
#ifndef CLI_ARGS_INPUT_H
#define CLI_ARGS_INPUT_H

#include "common/base/buffer.h"

#include <jansson.h>
#include <stdbool.h>

/* Adds a whole file, or standard input for "-". Says why and gives false if it cannot, or if there
 * are more than `limit` bytes. The caller frees `out` either way. */
bool read_file(const char *path, size_t limit, struct buffer *out);
/* The length of the OUTPUT in OUTPUT=FILE, or 0. A file whose own name has an equals sign, as
 * "beds=10.csv" has, is just a file. */
size_t output_name_length(const char *text);
/* Cuts white space from both ends, in place. */
char *trim(char *text);
/* A finite decimal number, with nothing but spaces around it. */
bool parse_number(const char *text, double *number);
/* The JSON that a flag's value holds, or that the file it names holds. Says why and gives NULL if
 * there is none. */
json_t *read_json(const char *flag, const char *text_or_path);
/* The same from bytes. `source` names them in the message. */
json_t *parse_json(const char *source, const char *bytes, size_t length);

#endif
