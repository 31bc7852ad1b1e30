/* The checks behind the warnings, each of which has a row in warnings.c. Private to report/. */
#ifndef STUDY_REPORT_CHECKS_H
#define STUDY_REPORT_CHECKS_H

#include "study/report/report.h"

/* Writes its warning to `out` in plain words, with what to do. If all is well, writes nothing. */
typedef void warning_check(const struct report *report, struct buffer *out);

/* progress_warnings.c */
warning_check warn_incomplete, warn_set_aside, warn_unopposed, warn_small_budget,
    warn_too_few_to_compare, warn_undecided, warn_stop_undone;
/* leader_warnings.c */
warning_check warn_tied, warn_nearly_tied, warn_thin_leader, warn_neglected;
/* trial_figures.c */
warning_check warn_outcome_after_unblinding, warn_held_stop_undone, warn_unsafe_design,
    warn_control_closed;
/* pairing_warnings.c */
warning_check warn_paired_limit, warn_identical, warn_pairing_saves_nothing, warn_looks_paired;
/* data_warnings.c */
warning_check warn_lost_results, warn_skewed, warn_outlier, warn_prior_conflict, warn_slow_results,
    warn_constant;

int64_t values_of(const struct report *report, size_t design);
ocba_availability availability_of(const struct report *report, size_t design);
/* Whether the design takes part in the answer. */
bool is_compared(const struct report *report, size_t design);

typedef bool design_test(const struct report *report, size_t design);
/* Writes `"a", "b", "c" and 4 more` for the designs that pass, and returns their number. */
size_t list_designs(const struct report *report, design_test *test, struct buffer *out);

#endif
