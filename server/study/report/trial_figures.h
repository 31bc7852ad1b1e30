/* What the report of a trial adds to that of any study. Private to report/. */
#ifndef STUDY_REPORT_TRIAL_FIGURES_H
#define STUDY_REPORT_TRIAL_FIGURES_H

#include "study/report/report.h"

/* Counts the unblindings, finds the next subject's probabilities, and raises the target shares to
 * their floors. The report has its estimates. Does nothing for a simulation. */
void find_trial_figures(struct report *report);
/* Whether it is a trial whose leader clearly beats the control. Doubt between its doses is then no
 * sign that it failed. */
bool trial_is_positive(const struct report *report);

#endif
