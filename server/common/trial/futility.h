/* The setting `futility`: {"margin": X, "probability": P}. A trial stops when every open design's
 * chance of beating the control by more than X is under P. */
#ifndef COMMON_TRIAL_FUTILITY_H
#define COMMON_TRIAL_FUTILITY_H

#include "common/spec/table.h"

extern const struct setting_form FUTILITY_FORM;

#endif
