/* The setting `stop`: {"pcs": P}, {"confidence": C} or {"confidence": C, "proven": true}. */
#ifndef COMMON_SPEC_STOP_H
#define COMMON_SPEC_STOP_H

#include "common/spec/table.h"

extern const struct setting_form STOP_FORM;

#endif
