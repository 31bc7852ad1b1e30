/* A study's history: a point each time its observations have grown by a fiftieth, and at each
 * turn of its life. That bounds it by the logarithm of the budget, without ever rewriting it. */
#ifndef STUDY_HISTORY_H
#define STUDY_HISTORY_H

#include "store/history.h"
#include "study/study.h"

/* Call it before study_save. Stores a point if one is due and is quick to compute. A slow one is
 * left due, for the caller to compute with history_point where it holds nobody up. */
void history_keep_up(struct study *study, struct moment now);
struct history_row history_point(const struct study *study, const ocba_verdict *verdict,
                                 struct moment now);

#endif
