/* Merging a great many rivals moves the PCS and their chances no more than docs/method.md says. */
#include "math/random.h"
#include "model/beliefs.h"
#include "pcs/merge.h"
#include "unit/support/suite.h"

#include <math.h>
#include <stdlib.h>

/* The most designs that are not merged. One hopeless design more tips the study over. */
enum { K = OCBA_MERGE_ABOVE + 1 };

/* A leader in a crowd of heavy tails, and one far ahead of rivals with several counts. */
static ocba_belief *crowd(bool far_ahead)
{
    ocba_belief *beliefs = malloc((K + 1) * sizeof *beliefs);
    ck_assert_ptr_nonnull(beliefs);
    ocba_random random = ocba_random_new(1, far_ahead);
    for (size_t i = 1; i < K; i++) {
        double n = far_ahead ? 3 + (double)(i % 3) : 3;
        double variance = ocba_random_gamma(&random, (n - 1) / 2) * 2 / (n - 1);
        double centre = (far_ahead ? -100 : 0) - 10 * ocba_random_uniform(&random);
        beliefs[i] = (ocba_belief){
            .centre = centre, .scale = sqrt(variance / n), .dof = n + 1, .compared = true};
    }
    beliefs[0] = (ocba_belief){.centre = 0, .scale = 0.5, .dof = 4, .compared = true};
    beliefs[K] = (ocba_belief){.centre = -1e6, .scale = 1, .dof = 60, .compared = true};
    return beliefs;
}

START_TEST(merged_rivals_give_nearly_the_same_chances)
{
    ocba_belief *beliefs = crowd(_i);
    double *exact = malloc(sizeof *exact * 2 * K), *merged = exact + K, worst = 0;
    ck_assert_ptr_nonnull(exact);
    ocba_chances want = ocba_chances_of(beliefs, K, 0, 0, exact);
    ocba_chances got = ocba_chances_of(beliefs, K + 1, 0, 0, merged);
    ck_assert_double_eq_tol(got.pcs / want.pcs, 1, 1e-4);
    ck_assert_double_eq_tol(got.log_pfs, want.log_pfs, 1e-4);
    for (size_t i = 0; i + 1 < K; i++)
        if (exact[i] > 1e-9 * exp(want.log_pfs))
            worst = fmax(worst, fabs(merged[i] / exact[i] - 1));
    ck_assert_double_lt(worst, 0.01);
    ck_assert_double_gt(worst, 1e-6); /* some were merged */
    free(exact);
    free(beliefs);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("merge");
    TCase *cases = tcase_create("merge");
    tcase_set_timeout(cases, 600);
    tcase_add_loop_test(cases, merged_rivals_give_nearly_the_same_chances, 0, 2);
    suite_add_tcase(suite, cases);
    return suite;
}
