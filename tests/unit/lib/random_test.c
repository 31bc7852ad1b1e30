#include "math/random.h"
#include "math/student.h"
#include "unit/support/suite.h"

#include <math.h>
#include <stdlib.h>

#define DRAWS 100000
/* Kolmogorov's statistic passes this with probability 1e-5. */
#define KOLMOGOROV_LIMIT (2.47 / sqrt(DRAWS))

static double probabilities[DRAWS];

static int ascending(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static double distance_from_uniform(void)
{
    qsort(probabilities, DRAWS, sizeof *probabilities, ascending);
    double distance = 0;
    for (int i = 0; i < DRAWS; i++)
        distance = fmax(distance, fabs(probabilities[i] - (i + 0.5) / DRAWS));
    return distance;
}

START_TEST(a_seed_and_stream_repeat)
{
    ocba_random first = ocba_random_new(7, 3), again = ocba_random_new(7, 3);
    ocba_random swapped = ocba_random_new(3, 7);
    for (int i = 0; i < 10; i++) {
        uint64_t bits = ocba_random_bits(&first);
        ck_assert(bits == ocba_random_bits(&again));
        ck_assert(bits != ocba_random_bits(&swapped));
    }
}
END_TEST

START_TEST(first_draws_of_neighbouring_streams_are_uniform)
{
    for (int i = 0; i < DRAWS; i++) {
        ocba_random random = _i ? ocba_random_new(0, i) : ocba_random_new(i, 0);
        probabilities[i] = ocba_random_uniform(&random);
    }
    ck_assert_double_lt(distance_from_uniform(), KOLMOGOROV_LIMIT);
}
END_TEST

START_TEST(normals_are_normal)
{
    ocba_random random = ocba_random_new(1, 0);
    for (int i = 0; i < DRAWS; i++)
        probabilities[i] = erfc(-ocba_random_normal(&random) / M_SQRT2) / 2;
    ck_assert_double_lt(distance_from_uniform(), KOLMOGOROV_LIMIT);
}
END_TEST

static const double SHAPES[] = {0.3, 1, 2.5, 1e6};

/* The difference of two gammas over twice their geometric mean is a scaled t (Cacoullos, 1965). */
START_TEST(gammas_are_gamma)
{
    ocba_random random = ocba_random_new(2, _i);
    double shape = SHAPES[_i], sum = 0;
    for (int i = 0; i < DRAWS; i++) {
        double x = ocba_random_gamma(&random, shape), y = ocba_random_gamma(&random, shape);
        probabilities[i] = exp(ocba_t_log_cdf(sqrt(shape / 2) * (x - y) / sqrt(x * y), 2 * shape));
        sum += x;
    }
    ck_assert_double_lt(distance_from_uniform(), KOLMOGOROV_LIMIT);
    ck_assert_double_eq_tol(sum / DRAWS, shape, 4.5 * sqrt(shape / DRAWS));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("random");
    TCase *tests = tcase_create("random");
    tcase_add_test(tests, a_seed_and_stream_repeat);
    tcase_add_loop_test(tests, first_draws_of_neighbouring_streams_are_uniform, 0, 2);
    tcase_add_test(tests, normals_are_normal);
    tcase_add_loop_test(tests, gammas_are_gamma, 0, sizeof SHAPES / sizeof *SHAPES);
    suite_add_tcase(suite, tests);
    return suite;
}
