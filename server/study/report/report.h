/* What a study's committed data say. Computed by readers, never by the writer. */
#ifndef STUDY_REPORT_REPORT_H
#define STUDY_REPORT_REPORT_H

#include "store/trial/subjects.h"
#include "study/report/outstanding.h"
#include "study/study.h"

enum { CONTENDERS_NAMED = 20 };

struct warning {
    const char *code;
    char *text;
};

struct report {
    struct study *study;
    ocba_verdict verdict;
    size_t *selected, selected_count; /* best first */
    bool pcs_is_bound;
    int64_t audit_entries; /* how many of them its data reflect */

    /* A brief report has none of the rest. */
    ocba_estimate *estimates;
    struct report_standing {
        size_t place;
        bool seems_feasible;
    } * standings;  /* of each design; NULL if one best design is wanted, without constraints */
    size_t control; /* or OCBA_NONE */
    double samples_to_stop;
    ocba_pairing pairing; /* only with common seeds */
    struct unblinding_counts blinding;
    double *assignment_probabilities; /* of a trial's next subject; NULL if it wants none */
    bool has_doubt;                   /* false while there is no PCS */
    ocba_doubt doubt;
    size_t contenders[CONTENDERS_NAMED]; /* the first of them, likeliest first */
    struct outstanding outstanding;
    struct warning *warnings;
    size_t warning_count;
};

/* Each gives NULL if the store fails. `now` is on the wall clock. */
struct report *report_new(struct store *store, const struct study_row *row, int64_t now);
struct report *report_new_brief(struct store *store, const struct study_row *row);
void report_free(struct report *report);
/* Whether a report would take more than a few milliseconds. */
bool report_is_slow(const struct study_row *row);
/* NULL until a design has a mean, and while none meets the constraints. */
const char *report_best(const struct report *report);
/* Whether a high or a low `mean` of an estimate is the better. */
ocba_goal report_goal(const struct report *report);
/* The design's place among the selected, from 0; or OCBA_NONE, which is above every place. */
size_t report_place(const struct report *report, size_t design);
/* The chance that the design meets the constraints; NaN if there are none. */
double report_p_feasible(const struct report *report, size_t design);
/* Whether `design` would make a better answer than `other`, as the estimates stand. */
bool report_prefers(const struct report *report, size_t design, size_t other);

#endif
