/* Looking into a design's stored params. They are a JSON object as emit_json writes it: valid, and
 * without spaces. That lets them be read in place, many times faster than by parsing them. */
#ifndef STUDY_PARAMS_PARAMS_H
#define STUDY_PARAMS_PARAMS_H

#include "store/database/store.h"

#include <stdint.h>

/* A piece of that JSON, which does not end in a NUL. Text keeps its quotes and escapes. */
struct json_span {
    const char *start;
    size_t length;
};

struct param {
    struct json_span name, value;
};

/* Reads one param and moves `cursor` past it. Start at the object; NULL counts as an empty one. */
bool params_next(const char **cursor, struct param *param);
/* `name` is in quotes. The span's length is 0 if there is no such param. */
struct json_span params_find(const char *params, struct json_span name);

struct json_span json_span_of(const char *json);
bool json_span_equal(struct json_span a, struct json_span b);
/* NaN unless it is a number. */
double json_span_number(struct json_span span);
/* Adds text without its quotes and escapes, and anything else as it is. */
void json_span_write_plain(struct buffer *out, struct json_span span);

enum { MOST_PARAM_NAMES = 100 };

/* The names that any design of a study has, in quotes, in order of first appearance. */
struct param_names {
    char *names[MOST_PARAM_NAMES];
    size_t count;
    bool has_more; /* than there is room for */
};

/* Takes a pass over every design. */
struct param_names *param_names_find(struct store *store, int64_t study);
/* `names->count` if it is not among them. */
size_t param_names_place(const struct param_names *names, struct json_span name);
void param_names_free(struct param_names *names);

#endif
