/* Uniform, normal and gamma draws from a small, seeded generator. Each names its source below. */
#include "math/random.h"

#include <math.h>

/* SplitMix64 (Steele, Lea and Flood, 2014): a bijection that scatters nearby counters. */
static uint64_t split_mix(uint64_t *counter)
{
    uint64_t bits = *counter += 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}

ocba_random ocba_random_new(uint64_t seed, uint64_t stream)
{
    /* The first word fixes the seed and the second the stream, so no two pairs share a state. */
    ocba_random random = {{split_mix(&seed)}};
    uint64_t counter = split_mix(&seed) ^ split_mix(&stream);
    for (int i = 1; i < 4; i++)
        random.state[i] = split_mix(&counter);
    return random;
}

static uint64_t rotate(uint64_t bits, int by)
{
    return bits << by | bits >> (64 - by);
}

/* xoshiro256++ (Blackman and Vigna, 2021). */
uint64_t ocba_random_bits(ocba_random *random)
{
    uint64_t a = random->state[0], b = random->state[1], c = random->state[2], d = random->state[3];
    uint64_t result = rotate(a + d, 23) + a;
    c ^= a;
    d ^= b;
    *random = (ocba_random){{a ^ d, b ^ c, c ^ (b << 17), rotate(d, 45)}};
    return result;
}

/* The top 53 bits, as a fraction. A signed integer converts to a double more quickly. */
double ocba_random_uniform(ocba_random *random)
{
    return (double)(int64_t)(ocba_random_bits(random) >> 11) * 0x1p-53;
}

/* Ratio of uniforms, between the two ellipses of Leva (1992) that spare the logarithm. */
double ocba_random_normal(ocba_random *random)
{
    for (;;) {
        double u = 1 - ocba_random_uniform(random);
        double v = 1.7156 * (ocba_random_uniform(random) - 0.5);
        double x = u - 0.449871, y = fabs(v) + 0.386595;
        double ellipse = x * x + y * (0.196 * y - 0.25472 * x);
        if (ellipse < 0.27597 || (ellipse <= 0.27846 && v * v <= -4 * u * u * log(u)))
            return v / u;
    }
}

/* Marsaglia and Tsang (2000), for a shape of at least 1. */
static double gamma_from_normal(ocba_random *random, double shape)
{
    double d = shape - 1.0 / 3, c = 1 / sqrt(9 * d);
    for (;;) {
        double x = ocba_random_normal(random), root = 1 + c * x;
        if (root <= 0)
            continue;
        double v = root * root * root, u = 1 - ocba_random_uniform(random);
        if (u < 1 - 0.0331 * x * x * x * x || log(u) < x * x / 2 + d * (1 - v + log(v)))
            return d * v;
    }
}

/* A shape under 1 comes from the shape above it, as in the same paper. */
double ocba_random_gamma(ocba_random *random, double shape)
{
    if (shape >= 1)
        return gamma_from_normal(random, shape);
    double boosted = gamma_from_normal(random, shape + 1);
    return boosted * pow(1 - ocba_random_uniform(random), 1 / shape);
}
