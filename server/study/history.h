/* A study's history: a point each time its observations have grown by a fiftieth, and at each
 * turn of its life. That bounds it by the logarithm of the budget, without ever rewriting it. */
#ifndef STUDY_HISTORY_H
#define STUDY_HISTORY_H

#include "store/history.h"
#include "study/study.h"

/* Stores a point if one is due and is quick to compute. Otherwise it leaves `history_due` set, for
 * the history_scheduler to do away from the writer. */
void history_keep_up(struct study *study);
struct history_row history_point(struct study *study);

#endif
