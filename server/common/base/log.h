/* One logfmt line an event, on standard error. */
#ifndef COMMON_BASE_LOG_H
#define COMMON_BASE_LOG_H

#include <stddef.h>
#include <stdint.h>

struct log_field {
    const char *key, *text; /* a field without text is a number */
    int64_t number;
};

void log_event(const char *level, const char *event, const struct log_field *fields);

#define LOG_FIELDS(...) ((const struct log_field[]){__VA_ARGS__, {NULL}})
#define LOG_INFO(event, ...) log_event("info", event, LOG_FIELDS(__VA_ARGS__))
#define LOG_WARNING(event, ...) log_event("warning", event, LOG_FIELDS(__VA_ARGS__))
#define LOG_ERROR(event, ...) log_event("error", event, LOG_FIELDS(__VA_ARGS__))

#endif
