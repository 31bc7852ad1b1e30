/* The steps of making a report that place its designs. Private to report/. */
#ifndef STUDY_REPORT_RANKING_H
#define STUDY_REPORT_RANKING_H

#include "study/report/report.h"

/* Sets `selected` and `pcs_is_bound`, in a report that has its verdict. */
void report_find_selected(struct report *report);
/* Then sets `control` and `standings`, which a brief report does without. */
void report_rank(struct report *report);

#endif
