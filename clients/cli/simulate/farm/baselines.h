/* Ways of spending a budget that the daemon does not offer, to compare its rules with. */
#ifndef CLI_SIMULATE_FARM_BASELINES_H
#define CLI_SIMULATE_FARM_BASELINES_H

#include "ocba.h"

enum baseline_kind {
    BASELINE_NONE,    /* one of the library's rules */
    BASELINE_ORACLE,  /* follows the plan of the true means and variances */
    BASELINE_HALVING, /* sequential halving */
    BASELINE_GREEDY,  /* explore-first greedy */
    BASELINE_KINDS
};

/* As --rule spells it. NULL for BASELINE_NONE. */
const char *baseline_name(enum baseline_kind kind);

struct survivor;

/* One study under a baseline. The caller fills the first group, and leaves the rest zero. */
struct baseline {
    enum baseline_kind kind;
    ocba_selector *selector;
    ocba_goal goal;
    int64_t budget, n0;
    const double *oracle_shares;

    size_t turn;                /* of the designs that take turns, the one that is next */
    struct survivor *survivors; /* of halving */
    size_t survivor_count;
    int64_t round_target; /* the count to which this round brings each survivor */
};

void baseline_free(struct baseline *baseline);
/* The next design, once `spent` of the budget is observed or pending; or OCBA_NONE to wait for
 * pending work. The caller counts the pick as pending. */
size_t baseline_pick(struct baseline *baseline, int64_t spent);
/* The design that it would select now. Halving's need not be the selector's leader. */
size_t baseline_selection(struct baseline *baseline);

#endif
