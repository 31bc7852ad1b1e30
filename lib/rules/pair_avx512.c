/* Pairs eight at a time. */
#ifdef __x86_64__
#include <immintrin.h>

#define LANES 8
#define TARGET __attribute__((target("avx512f,avx512dq")))
#define ANY(m) (_mm512_movepi64_mask((__m512i)(m)) != 0)
#define SCORER ocba_score_pairs_avx512
#include "rules/pair_lanes.h"
#endif
