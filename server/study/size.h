/* When a study is so large that its time and memory need special care. */
#ifndef STUDY_SIZE_H
#define STUDY_SIZE_H

#include "store/studies.h"

/* Loading it, or a batch of its results, takes long enough that other studies would feel it. */
static inline bool study_is_large(const struct study_row *row)
{
    enum { MOST_SMALL_DESIGNS = 10000 };
    return row->design_count > MOST_SMALL_DESIGNS;
}

/* A copy of it takes tens of megabytes or more, and its status about a second or more. */
static inline bool study_is_huge(const struct study_row *row)
{
    enum { MOST_ORDINARY_DESIGNS = 100000 };
    return row->design_count > MOST_ORDINARY_DESIGNS;
}

/* It is being created in parts, and some are still to come. Until then it hands out no work. */
static inline bool study_is_incomplete(const struct study_row *row)
{
    return (int64_t)row->design_count < row->initial_designs;
}

#endif
