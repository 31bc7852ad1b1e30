#include "engine/counters.h"

struct counters counters;
