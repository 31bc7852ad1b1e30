/* The time, and times as text. */
#ifndef COMMON_BASE_CLOCK_H
#define COMMON_BASE_CLOCK_H

#include <stdbool.h>
#include <stdint.h>

/* In milliseconds. Deadlines use `steady`, which does not jump; records use `wall`. */
struct moment {
    int64_t wall, steady;
};

struct moment clock_now(void);
int64_t clock_steady(void);
/* Reads RFC 3339, such as 2030-01-31T12:00:00+01:00, as `wall`. A fraction of a second is dropped.
 * False for anything else, and for a day or an hour that does not exist. */
bool clock_parse(const char *text, int64_t *wall);

#endif
