/* Pairs two at a time, which SSE2 and NEON both can do. */
#define LANES 2
#define TARGET
#define ANY(m) (((m)[0] | (m)[1]) != 0)
#define SCORER ocba_score_pairs_portable
#include "rules/pair_lanes.h"
