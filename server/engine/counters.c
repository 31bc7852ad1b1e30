/* The one set of totals. */
#include "engine/counters.h"

struct counters counters;
