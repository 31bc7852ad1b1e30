/* What the judges share.
 *
 * Each asks how unlikely it is that ordinary values would show some pattern, and adds up the
 * answers as evidence: the logarithm, base 10, of the odds against chance. Evidence of 3 is one in
 * a thousand. What a header hints at is worth a little more evidence, and never decides alone.
 *
 * The weights and thresholds are no theory. They are set so that the files of judgement_test.c are
 * read rightly, and the random tables of clean_tables_test.c are seldom doubted. */
#ifndef COMMON_SPREADSHEET_JUDGE_EVIDENCE_H
#define COMMON_SPREADSHEET_JUDGE_EVIDENCE_H

#include <stdbool.h>
#include <stddef.h>

/* What each number adds that continues a series at the same step. */
static const double EVIDENCE_OF_A_STEP = 0.5;

/* How sure a judge is that some cells are no values. */
enum verdict {
    VERDICT_NONE,     /* they are values */
    VERDICT_POSSIBLE, /* read them as values, and warn */
    VERDICT_DOUBTFUL, /* refuse, and show both readings */
    VERDICT_PLAIN,    /* leave them out, and say so */
};

/* Whether there is any, and it is four fifths of the whole or more. */
static inline bool is_most(size_t part, size_t whole)
{
    return part && 5 * part >= 4 * whole;
}

/* The least evidence for each verdict. */
struct thresholds {
    double possible, doubtful, plain;
};

static inline enum verdict verdict_of(double evidence, struct thresholds least)
{
    if (evidence >= least.plain)
        return VERDICT_PLAIN;
    if (evidence >= least.doubtful)
        return VERDICT_DOUBTFUL;
    return evidence >= least.possible ? VERDICT_POSSIBLE : VERDICT_NONE;
}

#endif
