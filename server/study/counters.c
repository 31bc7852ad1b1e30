#include "study/counters.h"

struct counters counters;
