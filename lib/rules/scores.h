/* Scoring rivals against the leader, a block at a time. */
#ifndef OCBA_RULES_SCORES_H
#define OCBA_RULES_SCORES_H

#include "selector/selector.h"

#define OCBA_BLOCK 8
#define OCBA_ALL_LANES ((1u << OCBA_BLOCK) - 1)

/* Keys lie from 0 to OCBA_MAX_KEY. */
#define OCBA_MAX_KEY 1e300
#define OCBA_NO_KEY 1e305

/* Consecutive designs, a lane each, laid out for vector loads. */
typedef struct {
    double origin[OCBA_BLOCK], offset[OCBA_BLOCK], slack[OCBA_BLOCK];
    double variance[OCBA_BLOCK];
    /* A design leans on the pooled variance P if it is constant, and under the guard every design
     * does. Its variance v is then raised to this part of P, or under the guard by this part of the
     * way from v to P. Either way it rises with P, and by no greater a factor. */
    double pooled_part[OCBA_BLOCK];
    double count[OCBA_BLOCK]; /* 0 where there is no rival */
    const ocba_design *designs;
} ocba_block;

/* What all pairs share. */
typedef struct {
    ocba_selector *selector;
    ocba_mean mean; /* the leader's, as are the next two */
    double variance, count;
    double pooled;
    bool guarded;
} ocba_matchup;

/* A rule picks the leader if the weights sum to over 1, and otherwise the lowest key. A lane
 * without a rival has OCBA_NO_KEY and no weight. */
typedef struct {
    double key[OCBA_BLOCK], weight[OCBA_BLOCK];
} ocba_scores;

/* Scores at least the lanes whose bits are set. A lane's score depends on no other lane. */
typedef void ocba_scorer(const ocba_block *block, const ocba_matchup *matchup, unsigned lanes,
                         ocba_scores *scores);

/* ocba-u and ocba-u-plus. All three give the same bits, so an audit may run on any machine. */
ocba_scorer ocba_score_pairs_portable;
#ifdef __x86_64__
ocba_scorer ocba_score_pairs_avx2, ocba_score_pairs_avx512;
#endif

#endif
