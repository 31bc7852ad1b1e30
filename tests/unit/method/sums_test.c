/* The third moment and the extremes, and the test for skew that rests on them. */
#include "model/guard.h"
#include "model/sums.h"
#include "unit/support/suite.h"

#include <math.h>

enum { COUNT = 200 };

static double two_pass_skewness(const double *values, size_t count)
{
    double mean = 0, squares = 0, cubes = 0;
    for (size_t i = 0; i < count; i++)
        mean += values[i] / (double)count;
    for (size_t i = 0; i < count; i++) {
        squares += pow(values[i] - mean, 2) / (double)count;
        cubes += pow(values[i] - mean, 3) / (double)count;
    }
    return cubes / pow(squares, 1.5);
}

START_TEST(skewness_matches_two_passes_in_any_unit)
{
    static const double UNITS[][2] = {{1, 0}, {1e138, 0}, {1e-140, 0}, {-1, 0}, {1, 1e9}};
    double unit = UNITS[_i][0], offset = UNITS[_i][1], values[COUNT];
    ocba_random random = ocba_random_new(1, 0);
    ocba_sums sums = {0};
    ocba_stats stats = {0};
    double least = INFINITY, greatest = -INFINITY;
    for (size_t i = 0; i < COUNT; i++) {
        values[i] = round(1024 * exp(ocba_random_normal(&random))) / 1024;
        double value = offset + unit * values[i];
        ck_assert_int_eq(ocba_sums_add(&sums, value), OCBA_OK);
        ocba_stats_add(&stats, value);
        least = fmin(least, value);
        greatest = fmax(greatest, value);
    }
    ck_assert_double_eq_tol(ocba_sums_skewness(&sums),
                            copysign(two_pass_skewness(values, COUNT), unit), 1e-10);
    ck_assert(sums.stats.sum == stats.sum && sums.stats.squares == stats.squares);
    ck_assert(sums.least == least && sums.greatest == greatest && sums.singles == COUNT);
    ck_assert(ocba_sums_valid(sums));
}
END_TEST

START_TEST(a_summary_counts_as_symmetric_values)
{
    static const double VALUES[] = {0, 1, 9, 4, 5, 6}; /* the last three are symmetric */
    ocba_sums first = {0}, last = {0};
    ocba_sums_add_summary(&first, 3, 5, 1);
    for (int i = 0; i < 3; i++) {
        ocba_sums_add(&first, VALUES[i]);
        ocba_sums_add_summary(&last, 1, VALUES[i], NAN);
    }
    ocba_sums_add_summary(&last, 3, 5, 1);
    ck_assert_double_eq_tol(first.skew * sqrt(6), two_pass_skewness(VALUES, 6), 1e-12);
    ck_assert_double_eq_tol(last.skew, first.skew, 1e-12);
    ck_assert(first.singles == 3 && first.least == 0 && last.greatest == 9);
}
END_TEST

START_TEST(what_is_refused_changes_nothing)
{
    ocba_sums sums = {0};
    ocba_sums_add(&sums, 2);
    ck_assert_int_eq(ocba_sums_add(&sums, NAN), OCBA_INVALID);
    ck_assert_int_eq(ocba_sums_add_summary(&sums, 5, 1, -1), OCBA_INVALID);
    ck_assert(sums.stats.n == 1 && sums.singles == 1 && sums.least == 2);
    ocba_selector *selector = ocba_selector_new(2, OCBA_MAX);
    ck_assert_int_eq(ocba_set_sums(selector, 0, (ocba_sums){sums.stats, 2}), OCBA_INVALID);
    ck_assert_int_eq(ocba_set_sums(selector, 0, (ocba_sums){sums.stats, 1, NAN}), OCBA_INVALID);
    ck_assert_int_eq(ocba_set_revision(selector, OCBA_REVISION + 1), OCBA_INVALID);
    ck_assert_int_eq(ocba_set_budget(selector, -1), OCBA_INVALID);
    ocba_selector_free(selector);
}
END_TEST

/* Design i's values are normal if signs[i % 3] is 0, and else exponential with that sign. */
static ocba_skew_totals totals_of(size_t k, int n, const int *signs, uint64_t stream)
{
    ocba_random random = ocba_random_new(2, stream);
    ocba_skew_totals totals = {0};
    for (size_t i = 0; i < k; i++) {
        ocba_sums sums = {0};
        for (int j = 0; j < n; j++)
            ocba_sums_add(&sums, signs[i % 3] ? -signs[i % 3] * log1p(-ocba_random_uniform(&random))
                                              : ocba_random_normal(&random));
        ocba_skew_count(&totals, &sums, 1);
    }
    return totals;
}

START_TEST(normal_values_seldom_pass_for_skewed)
{
    static const int SIZES[][2] = {{2, 30}, {10, 12}, {40, 5}};
    int found = 0;
    for (uint64_t run = 0; run < 2000; run++) {
        ocba_skew_totals totals = totals_of(SIZES[_i][0], SIZES[_i][1], (int[]){0, 0, 0}, run);
        found += ocba_guard_reach(&totals) > 0;
    }
    ck_assert_int_le(found, 8); /* 2 at one in a thousand, and four standard errors more */
}
END_TEST

START_TEST(skews_are_found_together_opposed_or_alone)
{
    ocba_skew_totals together = totals_of(30, 10, (int[]){1, 1, 1}, 0);
    ocba_skew_totals opposed = totals_of(2, 300, (int[]){1, -1, 0}, 1);
    ocba_skew_totals alone = totals_of(3, 400, (int[]){0, 0, -1}, 2);
    ck_assert(ocba_skew_is_clear(&together) && ocba_skew_is_clear(&opposed) &&
              ocba_skew_is_clear(&alone));
    ck_assert_double_eq(ocba_guard_reach(&together), 50);
}
END_TEST

START_TEST(the_reach_grows_as_events_get_rarer)
{
    ocba_sums sums = {0};
    for (int i = 0; i < 10000; i++)
        ocba_sums_add(&sums, i % 500 == 0);
    ocba_skew_totals totals = {0};
    ocba_skew_count(&totals, &sums, 1);
    /* Eight events take 4,000 values, and the reach is 50 times a power of two. */
    ck_assert_double_eq(ocba_guard_reach(&totals), 3200);
    ocba_skew_count(&totals, &sums, -1);
    ck_assert(totals.weight == 0 && totals.first == 0 && totals.second == 0);
    ck_assert_double_eq(ocba_guard_reach(&totals), 0);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("sums");
    TCase *cases = tcase_create("sums");
    tcase_set_timeout(cases, 600);
    tcase_add_loop_test(cases, skewness_matches_two_passes_in_any_unit, 0, 5);
    tcase_add_test(cases, a_summary_counts_as_symmetric_values);
    tcase_add_test(cases, what_is_refused_changes_nothing);
    tcase_add_loop_test(cases, normal_values_seldom_pass_for_skewed, 0, 3);
    tcase_add_test(cases, skews_are_found_together_opposed_or_alone);
    tcase_add_test(cases, the_reach_grows_as_events_get_rarer);
    suite_add_tcase(suite, cases);
    return suite;
}
