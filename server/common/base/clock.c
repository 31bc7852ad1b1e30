#include "common/base/clock.h"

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
