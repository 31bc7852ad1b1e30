/* Correlated priors, and what they cannot be combined with. */
#include "api/harness/steps.h"

#include <math.h>

#define DOSES                                                                                      \
    "'designs': [{'name': 'a', 'params': {'dose': 0, 'days': 1}},"                                 \
    "{'name': 'b', 'params': {'dose': 1, 'days': 1}},"                                             \
    "{'name': 'd', 'params': {'dose': 9, 'days': 2}}]"
#define PRIOR(fields) "'correlated_prior': {'mean': 0, 'a': 2, 'b': 1, " fields "}"
#define KERNEL "'kernel': {'param': 'dose', 'length': 3, 'sd': 2}"

/* With the variances held near 1 by their prior, the posterior of the means is normal. */
START_TEST(the_posterior_matches_the_normal_formulas)
{
    create_study("'seed': 1, 'correlated_prior': {'mean': [0, 0], 'a': 1e6, 'b': 1e6,"
                 "'covariance': [[1, 0.5], [0.5, 1]]}");
    summarise("a", 4, 1, 1);
    summarise("b", 4, 0, 1);
    /* The difference has prior variance 1 and the sum 3; each is measured with variance 1/2. */
    double difference = 1 / 1.5, sum = 3 / 3.5, sd = sqrt(0.5 / 1.5);
    json_t *now = status();
    ck_assert_double_eq_tol(number(now, "designs/0/mean"), (sum + difference) / 2, 0.01);
    ck_assert_double_eq_tol(number(now, "designs/1/mean"), (sum - difference) / 2, 0.01);
    ck_assert_double_eq_tol(number(now, "pcs"), erfc(-difference / sd / M_SQRT2) / 2, 0.01);
    ck_assert(number(now, "pcs_se") < 0.01 && number(now, "designs/1/p_best_se") < 0.01);
    crash_and_restart();
    expect_same(status(), now);
}
END_TEST

START_TEST(a_kernel_pulls_neighbours_together)
{
    create_study(DOSES ", 'seed': 1, 'budget': 60, " PRIOR(KERNEL));
    expect(status(), "{'correlated_prior': {'a': 2, 'b': 1, " KERNEL "}}");
    summarise("a", 20, 2, 1);
    summarise("b", 3, 0, 9);
    summarise("d", 3, 0, 9);
    json_t *now = status();
    ck_assert(number(now, "designs/1/mean") > 1 && fabs(number(now, "designs/2/mean")) < 0.3);
    restart();
    ck_assert_int_eq(work_to_finish(8), 34);

    create_study(DOSES ", 'name': 'two-params', " PRIOR(
        "'kernel': {'param': ['dose', 'days'], 'length': [3, 1], 'sd': 2}"));
    expect(last->json, "{'correlated_prior': {'kernel': {'length': [3, 1]}}}");
}
END_TEST

START_TEST(a_bad_prior_is_refused_with_the_cause)
{
    static const char *const cases[][4] = {
        {PRIOR("'covariance': [[1, 0.5], [0.4, 1]]"), "invalid", "covariance", "symmetric"},
        {PRIOR("'covariance': [[1, 2], [2, 1]]"), "invalid", "covariance", "positive definite"},
        {PRIOR("'covariance': [[1, 0], [0]]"), "invalid", "covariance", "2"},
        {PRIOR("'covariance': [[1]]"), "invalid", "covariance", "2"},
        {PRIOR("'covariance': [[1, 0], [0, '1']]"), "invalid", "covariance", "number"},
        {PRIOR(KERNEL), "invalid", "/designs/0/params/dose", "missing"},
        {DOSES ", " PRIOR("'kernel': {'param': 'dose', 'length': 0, 'sd': 1}"), "invalid", "length",
         ""},
        {DOSES ", " PRIOR("'kernel': {'param': ['dose', 'days'], 'length': [1, 2, 3], 'sd': 1}"),
         "invalid", "length", ""},
        {DOSES ", 'correlated_prior': {'mean': [0, 1], 'a': 2, 'b': 1, " KERNEL "}", "invalid",
         "mean", "3"},
        {"'correlated_prior': {'mean': 0, 'a': 2, 'b': 1}", "invalid", "correlated_prior",
         "kernel"},
        {PRIOR(KERNEL ", 'covariance': [[1, 0], [0, 1]]"), "invalid", "correlated_prior", "kernel"},
        {"'designs': 201, " PRIOR(KERNEL), "invalid", "", "200"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        json_t *problem =
            refused(422, cases[i][1], NULL, "POST /v1/studies %s", study_body(cases[i][0]));
        expect_text(text(problem, "pointer"), cases[i][2]);
        expect_text(text(problem, "detail"), cases[i][3]);
    }
    expect(ok("GET /v1/studies"), "{'studies': []}");
}
END_TEST

START_TEST(what_cannot_be_combined_is_refused_by_name)
{
    static const char *const cases[][2] = {
        {"'stop': {'pcs': 0.9}", "/stop"},
        {"'rule': 'ei'", "/rule"},
        {"'kind': 'trial'", "/kind"},
        {"'prior': {'lambda': 1}", "/prior"},
        {"'designs': ['a', {'name': 'b', 'prior': {'lambda': 1}}]", "/designs/1/prior"},
    };
    const char *prior = PRIOR("'covariance': [[1, 0], [0, 1]]");
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        refused(422, "unsupported", cases[i][1], "POST /v1/studies %s",
                study_body(format("%s, %s", prior, cases[i][0])));
    json_t *before = create_study("%s", prior);
    refused(422, "unsupported", "/stop", "PATCH " S " {'budget': 5, 'stop': {'confidence': 0.9}}");
    refused(422, "unsupported", "/rule", "PATCH " S " {'budget': 5, 'rule': 'ei'}");
    refused(422, "unsupported", "/designs", "POST " S "/designs {'designs': ['c']}");
    expect_same(status(), before);
}
END_TEST

SUITE("correlated", OPEN, the_posterior_matches_the_normal_formulas,
      a_kernel_pulls_neighbours_together, a_bad_prior_is_refused_with_the_cause,
      what_cannot_be_combined_is_refused_by_name)
