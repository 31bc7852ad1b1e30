/* Checking a database or a backup from end to end. It reads all of it, and changes nothing. */
#ifndef STORE_FILE_CHECK_H
#define STORE_FILE_CHECK_H

#include "store/database/store.h"

struct check {
    int64_t studies, values;
    struct buffer faults; /* a line for each, which names the study if it is in one */
};

/* True if the file is sound. The caller frees `faults` either way. */
bool store_check_file(const char *path, struct check *check);
/* The same, for a file that is open. */
bool store_check(struct store *store, struct check *check);
/* Without checking it. 0 also if it cannot be read. */
int64_t store_count_studies_in(const char *path);

#endif
