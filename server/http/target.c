/* Splits and percent-decodes a request's path and query. */
#include "http/target.h"

#include "common/base/utf8.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const char BAD_TEXT[] = "The URL must be percent-encoded UTF-8, without %00.";

static bool decode(char *text, bool plus_is_space)
{
    char *out = text;
    for (const char *at = text; *at; at++) {
        if (*at != '%') {
            *out++ = plus_is_space && *at == '+' ? ' ' : *at;
            continue;
        }
        if (!isxdigit((unsigned char)at[1]) || !isxdigit((unsigned char)at[2]))
            return false;
        char byte = (char)strtol((char[]){at[1], at[2], '\0'}, NULL, 16);
        if (!byte)
            return false;
        *out++ = byte;
        at += 2;
    }
    *out = '\0';
    return utf8_valid(text);
}

static const char *parse_query(char *rest, struct request *request)
{
    while (rest) {
        char *value = strsep(&rest, "&");
        char *name = strsep(&value, "="); /* which leaves the value, or NULL if there is no "=" */
        if (!*name && !value)
            continue;
        if (request->query_count == MAX_PARAMETERS)
            return "The URL has too many query parameters.";
        if (!decode(name, true) || (value && !decode(value, true)))
            return BAD_TEXT;
        request->query[request->query_count++] = (struct parameter){name, value ? value : ""};
    }
    return NULL;
}

const char *target_parse(char *text, struct target *target, struct request *request)
{
    char *query = text, *path = strsep(&query, "?");
    if (*path++ != '/')
        return "The path must start with a slash.";
    target->segment_count = 0;
    while (path && target->segment_count < MAX_SEGMENTS) {
        bool takes_the_rest = target->segment_count == MAX_SEGMENTS - 1;
        char *segment = takes_the_rest ? path : strsep(&path, "/");
        if (!decode(segment, false))
            return BAD_TEXT;
        target->segments[target->segment_count++] = segment;
    }
    return parse_query(query, request);
}
