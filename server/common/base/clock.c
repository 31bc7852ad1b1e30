/* Reads the two clocks, and parses times. */
#include "common/base/clock.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static int64_t milliseconds(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

struct moment clock_now(void)
{
    return (struct moment){milliseconds(CLOCK_REALTIME), clock_steady()};
}

int64_t clock_steady(void)
{
    return milliseconds(CLOCK_MONOTONIC);
}

/* In `shape`, 9 stands for any digit. Letters may be in either case. */
static bool starts_like(const char *text, const char *shape)
{
    for (; *shape; shape++, text++) {
        int c = (unsigned char)*text;
        if (*shape == '9' ? !isdigit(c) : toupper(c) != *shape)
            return false;
    }
    return true;
}

static int number_at(const char *text)
{
    return (int)strtol(text, NULL, 10);
}

static bool parse_offset(const char *text, int *seconds)
{
    *seconds = 0;
    if (starts_like(text, "Z"))
        return !text[1];
    if (!(starts_like(text, "+99:99") || starts_like(text, "-99:99")) || text[6])
        return false;
    int hours = number_at(text + 1), minutes = number_at(text + 4);
    *seconds = (*text == '-' ? -60 : 60) * (60 * hours + minutes);
    return hours < 24 && minutes < 60;
}

bool clock_parse(const char *text, int64_t *wall)
{
    static const char shape[] = "9999-99-99T99:99:99";
    if (!starts_like(text, shape))
        return false;
    const char *rest = text + strlen(shape);
    if (starts_like(rest, ".9"))
        rest += 1 + strspn(rest + 1, "0123456789");
    int offset;
    if (!parse_offset(rest, &offset))
        return false;
    const struct tm given = {
        .tm_year = number_at(text) - 1900,
        .tm_mon = number_at(text + 5) - 1,
        .tm_mday = number_at(text + 8),
        .tm_hour = number_at(text + 11),
        .tm_min = number_at(text + 14),
        .tm_sec = number_at(text + 17),
    };
    struct tm carried = given; /* timegm turns 30 February into a day of March */
    *wall = ((int64_t)timegm(&carried) - offset) * 1000;
    return carried.tm_mon == given.tm_mon && carried.tm_mday == given.tm_mday &&
           carried.tm_hour == given.tm_hour && carried.tm_min == given.tm_min;
}
