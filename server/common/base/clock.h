#ifndef COMMON_BASE_CLOCK_H
#define COMMON_BASE_CLOCK_H

#include <stdint.h>

/* In milliseconds. Deadlines use `steady`, which does not jump; records use `wall`. */
struct moment {
    int64_t wall, steady;
};

struct moment clock_now(void);
int64_t clock_steady(void);

#endif
