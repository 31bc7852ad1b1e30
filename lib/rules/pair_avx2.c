/* Pairs four at a time. */
#ifdef __x86_64__
#include <immintrin.h>

#define LANES 4
#define TARGET __attribute__((target("avx2")))
#define ANY(m) (_mm256_movemask_pd((__m256d)(m)) != 0)
#define BLEND(m, a, b) _mm256_blendv_pd(b, a, (__m256d)(m))
#define SCORER ocba_score_pairs_avx2
#include "rules/pair_lanes.h"
#endif
