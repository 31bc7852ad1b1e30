/* The daemon, client and wire modules do not need libcheck, so benchmarks can use them too. */
#ifndef HARNESS_REQUIRE_H
#define HARNESS_REQUIRE_H

#include <stdio.h>
#include <unistd.h>

/* Ends the process with a message, which libcheck reports as a failed test. */
#define require(condition, ...)                                                                    \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fprintf(stderr, __VA_ARGS__);                                                          \
            fputc('\n', stderr);                                                                   \
            _exit(1);                                                                              \
        }                                                                                          \
    } while (0)

/* How long to wait for what should take milliseconds. Only a failing test waits it out. */
enum { PATIENCE_SECONDS = 30 };

#endif
