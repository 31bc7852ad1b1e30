/* Seeded draws for the Gibbs sampler, the simulator and the tests. Not for secrets. */
#ifndef OCBA_MATH_RANDOM_H
#define OCBA_MATH_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t state[4];
} ocba_random;

/* Streams of one seed are independent. */
ocba_random ocba_random_new(uint64_t seed, uint64_t stream);
uint64_t ocba_random_bits(ocba_random *random);
double ocba_random_uniform(ocba_random *random); /* [0, 1) */
double ocba_random_normal(ocba_random *random);
double ocba_random_gamma(ocba_random *random, double shape); /* scale 1 */

#endif
