/* The cache of every rival's score. */
#ifndef OCBA_RULES_RIVALS_H
#define OCBA_RULES_RIVALS_H

#include "question/paper.h"
#include "rules/scores.h"

/* How a rule scores its rivals. `score` may change only after ocba_rivals_forget. */
typedef struct {
    ocba_scorer *score;
    /* The most that log(key) moves for a unit of log(variance). 0 if there is no such bound. */
    double elasticity;
    double guard_reach; /* 0, unless the scorer is to widen small variances: see model/guard.h */
} ocba_scoring;

typedef struct {
    size_t design;
    double key; /* if the design is a rival */
} ocba_choice;

/* The leader if the rivals' weights sum to over 1, and otherwise the first with the lowest key. */
ocba_choice ocba_rivals_judge(ocba_selector *selector, size_t leader, ocba_scoring scoring);

#endif
