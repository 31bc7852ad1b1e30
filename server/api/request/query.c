/* Finds query parameters by name, and converts them. */
#include "api/request/query.h"

#include "api/request/fields.h"
#include "common/base/names.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static bool has_word(const char *words, const char *word)
{
    while (*words) {
        size_t length = strcspn(words, " ");
        if (length == strlen(word) && !strncmp(words, word, length))
            return true;
        words += length + strspn(words + length, " ");
    }
    return false;
}

bool query_check(struct call *call)
{
    const char *known = call->endpoint->query ? call->endpoint->query : "";
    if (call->endpoint->roles & ANYONE)
        return true; /* browsers and probes add their own, to get past caches */
    for (size_t i = 0; i < call->request.query_count; i++) {
        const char *name = call->request.query[i].name;
        if (!has_word(known, name))
            return refuse_field(call, UNKNOWN_FIELD, FIELD(NULL, name),
                                "is not a query parameter of this route. It takes: %s.",
                                *known ? known : "none");
    }
    return true;
}

const char *query_text(const struct call *call, const char *name)
{
    for (size_t i = call->request.query_count; i--;)
        if (!strcmp(call->request.query[i].name, name))
            return call->request.query[i].value;
    return NULL;
}

bool parse_whole_number(const char *text, int64_t *out)
{
    enum { MOST_DIGITS = 16 }; /* of MAX_INTEGER, so that strtoll cannot overflow */
    size_t length = strlen(text);
    if (!length || length > MOST_DIGITS || strspn(text, "0123456789") != length)
        return false;
    *out = strtoll(text, NULL, 10);
    return *out <= MAX_INTEGER;
}

bool query_integer(struct call *call, const char *name, int64_t min, int64_t max, int64_t *out)
{
    const char *text = query_text(call, name);
    return !text || (parse_whole_number(text, out) && *out >= min && *out <= max) ||
           refuse_field(call, INVALID, FIELD(NULL, name),
                        "must be a whole number from %" PRId64 " to %" PRId64 ".", min, max);
}

bool query_choice(struct call *call, const char *name, const char *const *choices, int *out)
{
    const char *text = query_text(call, name);
    if (!text)
        return true;
    *out = name_index(choices, text);
    return *out >= 0 || refuse_choice(call, FIELD(NULL, name), choices);
}

bool query_bool(struct call *call, const char *name, bool *out)
{
    static const char *const yes[] = {"true", "1", "", NULL}, *const no[] = {"false", "0", NULL};
    const char *text = query_text(call, name);
    if (!text)
        return true;
    *out = name_index(yes, text) >= 0;
    return *out || name_index(no, text) >= 0 ||
           refuse_field(call, INVALID, FIELD(NULL, name), "must be true or false.");
}
