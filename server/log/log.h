/* The log: one line of key=value pairs an event, on standard error. Any thread may write to it.
 *
 * A warning or an error that keeps coming is written a few times, and from then on only counted.
 * One more line, with `repeats`, gives the count. Two are alike if they have the same event and
 * the same `study` field. */
#ifndef LOG_LOG_H
#define LOG_LOG_H

#include <stddef.h>
#include <stdint.h>

struct log_field {
    const char *key, *text; /* a field without text is a number */
    int64_t number;
};

/* `level` and `event` are literals. `fields` ends at a NULL key. */
void log_event(const char *level, const char *event, const struct log_field *fields);

#define LOG_FIELDS(...) ((const struct log_field[]){__VA_ARGS__, {NULL}})
#define LOG_INFO(event, ...) log_event("info", event, LOG_FIELDS(__VA_ARGS__))
#define LOG_WARNING(event, ...) log_event("warning", event, LOG_FIELDS(__VA_ARGS__))
#define LOG_ERROR(event, ...) log_event("error", event, LOG_FIELDS(__VA_ARGS__))

/* Writes the counts of repeats that are due at this time on the steady clock. INT64_MAX writes
 * them all. */
void log_report_repeats(int64_t steady);

#endif
