/* ocba-u and ocba-u-plus as written down: one scalar pass over all rivals for each pick, and no
 * cache. The library's picks are checked and timed against it. Goal max, default prior. */
#ifndef UNIT_SUPPORT_PLAIN_RULE_H
#define UNIT_SUPPORT_PLAIN_RULE_H

#include "ocba.h"

typedef struct {
    ocba_stats stats;
    int64_t pending;
    bool closed;
    double offset, variance; /* kept up by plain_observe */
} plain_design;

typedef struct {
    size_t k;
    plain_design *designs;
    bool plus;
    double indifference;
} plain_study;

typedef struct {
    size_t design;
    double margin; /* how near the pick was to going another way, as a relative difference */
} plain_pick;

plain_study plain_new(size_t k, ocba_rule rule, double indifference);
void plain_free(plain_study *study);
void plain_observe(plain_study *study, size_t design, double value);
/* Every open design must have its first values. Adds no pending work. Until some design's values
 * have varied, the pick is arbitrary and its margin 0. */
plain_pick plain_next(const plain_study *study);

#endif
