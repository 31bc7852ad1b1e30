/* What a study's committed data say. Computed by readers, never by the writer. */
#ifndef STUDY_REPORT_REPORT_H
#define STUDY_REPORT_REPORT_H

#include "study/study.h"

struct warning {
    const char *code;
    char *text;
};

struct report {
    struct study *study;
    ocba_verdict verdict;
    ocba_estimate *estimates; /* NULL in a brief report */
    double samples_to_stop;
    struct warning *warnings;
    size_t warning_count;
};

/* A brief report has the verdict alone. NULL if the store fails. */
struct report *report_new(struct store *store, const struct study_row *row, bool brief);
void report_free(struct report *report);
/* Whether a report would take more than a few milliseconds. */
bool report_is_slow(const struct study_row *row);
/* NULL until a design has a mean. */
const char *report_best(const struct report *report);
/* Whether a high or a low `mean` of an estimate is the better. */
ocba_goal report_goal(const struct report *report);
/* The design's place among the selected, from 0; or OCBA_NONE, which is above every place. */
size_t report_place(const struct report *report, size_t design);
/* Whether `design` would make a better answer than `other`, as the estimates stand. */
bool report_prefers(const struct report *report, size_t design, size_t other);

#endif
