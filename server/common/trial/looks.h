/* The setting `looks`: the rising counts of outcomes at which a trial is reviewed. */
#ifndef COMMON_TRIAL_LOOKS_H
#define COMMON_TRIAL_LOOKS_H

#include "common/spec/table.h"

extern const struct setting_form LOOKS_FORM;

/* Refuses a new trial that would end before one of its looks. A budget may be lowered later. */
bool looks_fit_budget(struct problem *problem, const struct settings *settings);

#endif
