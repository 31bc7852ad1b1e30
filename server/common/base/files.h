/* Writing to a descriptor. */
#ifndef COMMON_BASE_FILES_H
#define COMMON_BASE_FILES_H

#include <stdbool.h>
#include <stddef.h>

/* Goes on until all is written, waiting if it must. False, with errno set, on failure. */
bool file_write_all(int fd, const void *bytes, size_t length);

#endif
