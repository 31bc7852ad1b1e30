/* Arithmetic on sixteen numbers at once, in branch-free loops that the compiler turns into vector
 * code. Each lane does the same operations on any instruction set, so results do not vary. */
#ifndef OCBA_MATH_LANES_H
#define OCBA_MATH_LANES_H

#include <math.h>
#include <stdint.h>
#include <string.h>

#define OCBA_LANES 16
/* NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a name to declare. */
#define OCBA_EACH_LANE(j) for (int j = 0; j < OCBA_LANES; j++)

/* Defines `name` as the static function `body`, with AVX2 where the processor has it. */
#ifdef __x86_64__
#define OCBA_WIDE(name, body, parameters, arguments)                                               \
    __attribute__((flatten, target("avx2"))) static void body##_avx2 parameters                    \
    {                                                                                              \
        body arguments;                                                                            \
    }                                                                                              \
    __attribute__((flatten)) void name parameters                                                  \
    {                                                                                              \
        if (__builtin_cpu_supports("avx2"))                                                        \
            body##_avx2 arguments;                                                                 \
        else                                                                                       \
            body arguments;                                                                        \
    }
#else
#define OCBA_WIDE(name, body, parameters, arguments)                                               \
    __attribute__((flatten)) void name parameters                                                  \
    {                                                                                              \
        body arguments;                                                                            \
    }
#endif

/* A double's IEEE 754 bits, and the double that has given bits. */
static inline uint64_t ocba_bits_of(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

static inline double ocba_double_of(uint64_t bits)
{
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* exp(x) for x below 709, to 1e-13 relative; 0 below -700. It is 2^n exp(r), where n is x/log(2)
 * rounded and exp(r) comes from Taylor's series. Adding 1.5 * 2^52 does the rounding, and leaves n
 * in the low bits, from where it is shifted into the exponent. */
static inline double ocba_lane_exp(double x)
{
    double rounded = x * M_LOG2E + 0x1.8p52, r = x - (rounded - 0x1.8p52) * M_LN2, s = r * r;
    double even = 1.0 / 720 + s * (1.0 / 40320 + s * (1.0 / 3628800));
    double odd = 1.0 / 5040 + s * (1.0 / 362880 + s * (1.0 / 39916800));
    even = 1 + s * (1.0 / 2 + s * (1.0 / 24 + s * even));
    odd = 1 + s * (1.0 / 6 + s * (1.0 / 120 + s * odd));
    double power = ocba_double_of((ocba_bits_of(rounded) + 1023) << 52);
    return x < -700 ? 0 : (even + r * odd) * power;
}

/* log(1 + x) for finite x >= 0, to a few roundings. With 1 + x = 2^twos (1 + f), and 1 + f within a
 * factor of sqrt(2) of 1, log(1 + f) = 2 atanh(f / (2 + f)), whose series needs ten terms. `twos`
 * and `shrink`, which is 2^-twos, are made from the bits of the exponent. */
static inline double ocba_lane_log1p(double x)
{
    uint64_t exponent = ocba_bits_of((1 + x) * M_SQRT2) >> 52;
    double twos = ocba_double_of(exponent | ocba_bits_of(0x1p52)) - (0x1p52 + 1023);
    double shrink = ocba_double_of((2046 - exponent) << 52);
    double f = x * shrink + (shrink - 1), r = f / (2 + f), s = r * r, q = s * s;
    double even = 1 + q * (1.0 / 5 + q * (1.0 / 9 + q * (1.0 / 13 + q * (1.0 / 17))));
    double odd = 1.0 / 3 + q * (1.0 / 7 + q * (1.0 / 11 + q * (1.0 / 15 + q * (1.0 / 19))));
    return twos * M_LN2 + 2 * r * (even + s * odd);
}

#endif
