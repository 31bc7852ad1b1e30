#include "math/random.h"
#include "model/correlated/correlated.h"
#include "selector/selector.h"
#include "unit/support/suite.h"
#include "unit/support/summaries.h"

enum { MOST = 3, GRID = 120, TEN = 10 };

/* The prior means are 0, the variances 1 and every correlation the same. */
typedef struct {
    size_t k;
    double correlation, a, b;
    summary designs[MOST];
    int indifference_steps;
    double from, step; /* the grid for direct integration */
} example;

static const example EXAMPLES[] = {
    {2, 0.6, 2, 1, {{3, 1, 1}, {4, 0.2, 2}}, 0, -4, 0.07},
    {3, 0.8, 1, 0.5, {{3, 0.9, 1}, {1, 1.5}, {8, 0.4, 0.5}}, 0, -4, 0.07},
    {3, -0.3, 2, 1, {{5, 0.5, 1}, {0}, {3, 0.3, 0}}, 4, -4.2, 0.07},
    /* Two modes, and Gibbs steps alone would stay in one: which of the two is the outlier? */
    {2, 0.99, 1.5, 0.02, {{8, 0.62, 0.01}, {8, -0.6, 0.01}}, 0, -1.2, 0.02},
};

typedef struct {
    double mass, means[MOST], sds[MOST], variances[MOST], best[MOST], good[MOST];
    double marginals[MOST][GRID];
} integral;

static double rate_given(const example *e, size_t i, double mean)
{
    summary d = e->designs[i];
    double n = (double)d.n;
    return e->b + (fmax(n - 1, 0) * d.variance + n * (d.mean - mean) * (d.mean - mean)) / 2;
}

static double shape_given(const example *e, size_t i)
{
    return e->a + (double)e->designs[i].n / 2;
}

/* A point on the boundary counts half. */
static double chance_to_lead(const int *at, size_t k, size_t i, int slack)
{
    double chance = 1, ties = 1;
    for (size_t j = 0; j < k; j++)
        if (j != i) {
            chance *= at[i] + slack >= at[j];
            ties += at[i] + slack == at[j];
        }
    return chance / ties;
}

static void add_grid_point(const example *e, const int *at, double likelihood, integral *sum)
{
    double total = 0, squares = 0, rho = e->correlation;
    for (size_t i = 0; i < e->k; i++) {
        double mean = e->from + e->step * at[i];
        total += mean;
        squares += mean * mean;
    }
    double form = (squares - rho * total * total / (1 + (double)(e->k - 1) * rho)) / (1 - rho);
    if (form > 60)
        return;
    double weight = likelihood * exp(-form / 2);
    sum->mass += weight;
    for (size_t i = 0; i < e->k; i++) {
        sum->marginals[i][at[i]] += weight;
        sum->best[i] += weight * chance_to_lead(at, e->k, i, 0);
        sum->good[i] += weight * chance_to_lead(at, e->k, i, e->indifference_steps);
    }
}

static void normalise(const example *e, size_t i, integral *sum)
{
    sum->best[i] /= sum->mass;
    sum->good[i] /= sum->mass;
    for (int g = 0; g < GRID; g++) {
        double mean = e->from + e->step * g, weight = sum->marginals[i][g] /= sum->mass;
        sum->means[i] += weight * mean;
        sum->sds[i] += weight * mean * mean;
        sum->variances[i] += weight * rate_given(e, i, mean) / (shape_given(e, i) - 1);
    }
    sum->sds[i] = sqrt(sum->sds[i] - sum->means[i] * sum->means[i]);
}

/* Over a grid of the means, with each variance integrated out by hand. */
static integral integrate(const example *e)
{
    double likelihoods[MOST][GRID];
    for (size_t i = 0; i < MOST; i++)
        for (int g = 0; g < GRID; g++)
            likelihoods[i][g] = pow(rate_given(e, i, e->from + e->step * g), -shape_given(e, i));
    integral sum = {0};
    for (int point = 0; point < GRID * GRID * (e->k == 3 ? GRID : 1); point++) {
        int at[MOST] = {point % GRID, point / GRID % GRID, point / GRID / GRID};
        add_grid_point(e, at, likelihoods[0][at[0]] * likelihoods[1][at[1]] * likelihoods[2][at[2]],
                       &sum);
    }
    for (size_t i = 0; i < e->k; i++)
        normalise(e, i, &sum);
    return sum;
}

static double mass_below(const example *e, const double *marginal, double mean)
{
    double mass = 0;
    for (int g = 0; g < GRID; g++)
        mass += marginal[g] * fmin(fmax((mean - e->from) / e->step - g + 0.5, 0), 1);
    return mass;
}

static ocba_selector *selector_for(const example *e)
{
    double means[MOST] = {0}, covariance[MOST * MOST];
    for (size_t cell = 0; cell < e->k * e->k; cell++)
        covariance[cell] = cell / e->k == cell % e->k ? 1 : e->correlation;
    ocba_selector *selector = summaries_selector(e->k, OCBA_MAX, e->designs);
    ocba_correlated_prior prior = {means, covariance, e->a, e->b, 1};
    ck_assert_int_eq(ocba_set_correlated_prior(selector, &prior), OCBA_OK);
    ocba_set_indifference(selector, e->indifference_steps * e->step);
    return selector;
}

START_TEST(the_sampler_agrees_with_direct_integration)
{
    const example *e = &EXAMPLES[_i];
    integral exact = integrate(e);
    ocba_selector *selector = selector_for(e);
    ocba_estimate got[MOST];
    ocba_verdict verdict = verdict_of(selector, got);
    ck_assert_double_eq_tol(verdict.pcs, exact.good[verdict.leader], 0.01);
    for (size_t i = 0; i < e->k; i++) {
        ck_assert_double_ge(got[verdict.leader].mean, got[i].mean);
        ck_assert_double_eq_tol(got[i].mean, exact.means[i], 0.01);
        ck_assert_double_eq_tol(got[i].p_best, exact.best[i], 0.01);
        ck_assert_double_eq_tol(got[i].variance / exact.variances[i], 1, 0.05);
        ck_assert_double_eq_tol(mass_below(e, exact.marginals[i], got[i].low), 0.025, 0.006);
        ck_assert_double_eq_tol(mass_below(e, exact.marginals[i], got[i].high), 0.975, 0.006);
    }
    ocba_selector_free(selector);
}
END_TEST

typedef struct {
    double means[OCBA_MAX_CORRELATED], variances[OCBA_MAX_CORRELATED];
} moments;

static moments quick_moments(ocba_selector *selector)
{
    ocba_stats stats[OCBA_MAX_CORRELATED] = {0};
    for (size_t i = 0; i < selector->k; i++)
        stats[i] = ocba_get_stats(selector, i);
    moments quick;
    ocba_correlated_approximate(selector->correlated, stats, quick.means, quick.variances);
    return quick;
}

/* The first design's data are far from the prior, so that its posterior has two modes. */
START_TEST(the_approximation_is_exact_without_correlation)
{
    example e = {2, 0, 1.5, 0.1, {{3, 4.2, 0.1}, {1, -0.5}}, 0, -4, 0.08};
    integral exact = integrate(&e);
    ocba_selector *selector = selector_for(&e);
    moments quick = quick_moments(selector);
    for (size_t i = 0; i < e.k; i++) {
        ck_assert_double_eq_tol(quick.means[i], exact.means[i], 0.01 * exact.sds[i]);
        ck_assert_double_eq_tol(quick.variances[i] / exact.variances[i], 1, 0.01);
    }
    ocba_selector_free(selector);
}
END_TEST

/* A wave of noisy means, in which the fourth design has no data. */
static ocba_selector *wave(size_t k, ocba_goal goal, line_prior prior)
{
    ocba_selector *selector = summaries_selector(k, goal, (summary[OCBA_MAX_CORRELATED]){0});
    set_line_prior(selector, prior);
    ocba_random random = ocba_random_new(1, k);
    for (size_t i = 0; i < k; i++)
        for (size_t n = i == 3 ? 0 : 2 + i * i % 7; n > 0; n--) {
            double value = sin(6 * (double)i / (double)k) + ocba_random_normal(&random);
            ocba_observe(selector, i,
                         prior.mean + (goal == OCBA_MIN ? -prior.sd : prior.sd) * value);
        }
    return selector;
}

static const line_prior SMOOTH = {.length = 2, .sd = 1, .a = 2, .b = 1};

START_TEST(the_approximation_agrees_with_the_sampler)
{
    enum { LARGE = 40 };
    size_t k = _i ? LARGE : TEN;
    line_prior prior = SMOOTH;
    prior.length = _i ? 15 : 1; /* the longer makes the matrix singular but for its jitter */
    ocba_selector *selector = wave(k, OCBA_MAX, prior);
    ocba_estimate sampled[LARGE];
    verdict_of(selector, sampled);
    moments quick = quick_moments(selector);
    for (size_t i = 0; i < k; i++) {
        double sd = (sampled[i].high - sampled[i].low) / 4;
        ck_assert_double_eq_tol(quick.means[i], sampled[i].mean, 0.1 * sd);
        ck_assert_double_eq_tol(quick.variances[i] / sampled[i].variance, 1, 0.05);
    }
    ocba_selector_free(selector);
}
END_TEST

START_TEST(stated_errors_match_the_spread_between_seeds)
{
    double chi_squared = 0;
    ocba_estimate runs[2][TEN];
    for (int seed = 0; seed < 2; seed++) {
        line_prior prior = SMOOTH;
        prior.seed = seed;
        prior.length = 0.5;
        prior.b = 30; /* every design keeps a fair chance */
        ocba_selector *selector = wave(TEN, OCBA_MAX, prior);
        ocba_verdict verdict = verdict_of(selector, runs[seed]);
        ck_assert_double_eq(verdict.pcs, runs[seed][verdict.leader].p_best);
        ck_assert_double_eq(verdict.pcs_se, runs[seed][verdict.leader].p_best_se);
        ocba_selector_free(selector);
    }
    for (int i = 0; i < TEN; i++)
        chi_squared += pow(runs[0][i].p_best - runs[1][i].p_best, 2) /
                       (pow(runs[0][i].p_best_se, 2) + pow(runs[1][i].p_best_se, 2));
    /* The central 99.9% of a chi-squared with 9 or 10 degrees of freedom. */
    ck_assert(chi_squared > 0.97 && chi_squared < 31.5);
}
END_TEST

START_TEST(unit_offset_and_goal_change_nothing)
{
    line_prior moved = {.mean = 1e9, .length = 2, .sd = 1e-3, .a = 2, .b = 1e-6};
    ocba_selector *plain = wave(5, OCBA_MAX, SMOOTH), *far = wave(5, OCBA_MIN, moved);
    ocba_estimate expected[5], got[5];
    ck_assert_uint_eq(verdict_of(far, got).leader, verdict_of(plain, expected).leader);
    moments quick = quick_moments(far), expected_quick = quick_moments(plain);
    for (int i = 0; i < 5; i++) {
        ck_assert_double_eq_tol(1e3 * (1e9 - got[i].mean), expected[i].mean, 0.01);
        ck_assert_double_eq_tol(1e3 * (1e9 - quick.means[i]), expected_quick.means[i], 0.001);
        ck_assert_double_eq_tol(got[i].p_best, expected[i].p_best, 0.01);
        ck_assert_double_eq_tol(got[i].target_share, expected[i].target_share, 0.01);
    }
    ocba_selector_free(plain);
    ocba_selector_free(far);
}
END_TEST

START_TEST(a_closed_design_still_informs_its_neighbour)
{
    example e = {3, 0.9, 0.5, 1, {{1000, 2, 1}, {0}, {0}}};
    ocba_selector *selector = selector_for(&e);
    ocba_set_availability(selector, 0, OCBA_CLOSED);
    ocba_estimate got[MOST];
    ocba_verdict verdict = verdict_of(selector, got);
    ck_assert(verdict.leader == 1 && verdict.tied == 1 && verdict.undefined == 0);
    ck_assert_double_eq_tol(verdict.pcs, 0.5, 0.01);
    ck_assert_double_eq_tol(got[1].mean, 1.8, 0.01);
    ck_assert_double_eq(got[1].variance, e.b / e.a);
    ck_assert(got[0].low < 2 && isnan(got[0].p_best) && isnan(got[0].target_share));
    ck_assert_double_eq_tol(got[1].p_best + got[2].p_best, 1, 1e-14);
    ocba_selector_free(selector);
}
END_TEST

START_TEST(no_data_give_the_prior)
{
    ocba_selector *selector = selector_for(&(example){2, 0.5, 3, 1});
    ocba_estimate got[2];
    ck_assert_double_eq_tol(verdict_of(selector, got).pcs, 0.5, 0.01);
    ck_assert(got[0].mean == 0 && got[0].variance == 0.5);
    ck_assert_double_eq_tol(got[0].high, 1.96, 0.05);
    ocba_selector_free(selector);
}
END_TEST

START_TEST(a_clear_winner_is_never_certain)
{
    ocba_selector *selector =
        selector_for(&(example){2, 0.5, 2, 1, {{1000000000000, 1, 1}, {1000000, 0, 1}}});
    ocba_verdict verdict = verdict_of(selector, NULL), again = verdict_of(selector, NULL);
    ck_assert(verdict.pcs < 1 && verdict.log10_pfs < -5 && verdict.log10_pfs > -7);
    ck_assert(verdict.pcs_se > 1 - verdict.pcs && verdict.pcs == again.pcs);
    ocba_selector_free(selector);
}
END_TEST

START_TEST(the_approximation_survives_any_scale)
{
    static const double sizes[] = {1e-130, 1e-9, 1, 1e9, 1e130};
    for (int code = 0; code < 625; code++) {
        double sd = sizes[code % 5], b = pow(sizes[code / 5 % 5], 2);
        double mean = sizes[code / 25 % 5], variance = pow(sizes[code / 125], 2);
        summary designs[] = {{3, mean, variance}, {0}, {1000000000, -mean, variance}, {1, 0}};
        ocba_selector *selector = summaries_selector(4, OCBA_MAX, designs);
        set_line_prior(selector, (line_prior){.length = 50, .sd = sd, .a = 0.1, .b = b});
        moments quick = quick_moments(selector);
        for (int i = 0; i < 4; i++)
            ck_assert_msg(fabs(quick.means[i]) <= 10 * mean && quick.variances[i] > 0 &&
                              isfinite(quick.variances[i]),
                          "case %d: mean %g, variance %g", code, quick.means[i],
                          quick.variances[i]);
        ocba_selector_free(selector);
    }
}
END_TEST

START_TEST(bad_priors_are_refused_by_cause)
{
    const struct {
        double covariance[4], mean, a, b;
        ocba_status status;
    } priors[] = {
        {{1, 0.5, 0.5 + 1e-12, 1}, 0, 1, 1, OCBA_OK},
        {{1, 0.5, 0.4, 1}, 0, 1, 1, OCBA_NOT_SYMMETRIC},
        {{1, 2, 2, 1}, 0, 1, 1, OCBA_NOT_POSITIVE_DEFINITE},
        {{0.3, 0.3, 0.3, 0.3}, 0, 1, 1, OCBA_NOT_POSITIVE_DEFINITE},
        {{-1, 0, 0, 1}, 0, 1, 1, OCBA_NOT_POSITIVE_DEFINITE},
        {{1, 0, 0, NAN}, 0, 1, 1, OCBA_INVALID},
        {{1, 0, 0, 1}, INFINITY, 1, 1, OCBA_INVALID},
        {{1, 0, 0, 1}, 0, 0, 1, OCBA_INVALID},
        {{1, 0, 0, 1}, 0, 1e140, 1, OCBA_INVALID},
        {{1, 0, 0, 1}, 0, 1, 0, OCBA_INVALID},
    };
    for (size_t i = 0; i < sizeof priors / sizeof *priors; i++) {
        ocba_selector *selector = ocba_selector_new(2, OCBA_MAX);
        ocba_correlated_prior prior = {(double[]){0, priors[i].mean}, priors[i].covariance,
                                       priors[i].a, priors[i].b};
        ck_assert_int_eq(ocba_set_correlated_prior(selector, &prior), priors[i].status);
        ocba_selector_free(selector);
    }
}
END_TEST

START_TEST(the_kernel_scales_each_dimension)
{
    double points[] = {0, 0, 3, 40}, cells[4];
    ck_assert_int_eq(ocba_kernel(2, 2, points, (double[]){3, 20}, 2, cells), OCBA_OK);
    ck_assert_double_eq_tol(cells[0], 4.000004, 1e-14);
    ck_assert_double_eq_tol(cells[1], 4 * exp(-2.5), 1e-14);
    ck_assert(cells[1] == cells[2] && cells[0] == cells[3]);
    ck_assert_int_eq(ocba_kernel(2, 2, points, (double[]){3, 0}, 2, cells), OCBA_INVALID);
    ck_assert_int_eq(ocba_kernel(2, 1, points, (double[]){3}, 0, cells), OCBA_INVALID);
    ck_assert_int_eq(ocba_kernel(2, 1, (double[]){0, NAN}, (double[]){3}, 1, cells), OCBA_INVALID);
    ck_assert_int_eq(ocba_kernel(201, 1, points, (double[]){3}, 1, cells), OCBA_INVALID);
}
END_TEST

/* With so long a kernel, all 200 designs share one mean. */
START_TEST(the_most_designs_pool_their_data)
{
    line_prior flat = {.length = 1e9, .sd = 1, .a = 1e9, .b = 1e9};
    ocba_selector *selector = wave(OCBA_MAX_CORRELATED, OCBA_MAX, flat);
    double sum = 0, precision = 1;
    for (size_t i = 0; i < OCBA_MAX_CORRELATED; i++) {
        ocba_stats stats = ocba_get_stats(selector, i);
        sum += stats.origin * (double)stats.n + stats.sum;
        precision += (double)stats.n;
    }
    moments quick = quick_moments(selector);
    for (size_t i = 0; i < OCBA_MAX_CORRELATED; i++)
        ck_assert_double_eq_tol(quick.means[i], sum / precision, 1e-4);
    ocba_selector_free(selector);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("correlated");
    TCase *tests = tcase_create("correlated");
    tcase_add_loop_test(tests, the_sampler_agrees_with_direct_integration, 0,
                        sizeof EXAMPLES / sizeof *EXAMPLES);
    tcase_add_test(tests, the_approximation_is_exact_without_correlation);
    tcase_add_loop_test(tests, the_approximation_agrees_with_the_sampler, 0, 2);
    tcase_add_test(tests, stated_errors_match_the_spread_between_seeds);
    tcase_add_test(tests, unit_offset_and_goal_change_nothing);
    tcase_add_test(tests, a_closed_design_still_informs_its_neighbour);
    tcase_add_test(tests, no_data_give_the_prior);
    tcase_add_test(tests, a_clear_winner_is_never_certain);
    tcase_add_test(tests, the_approximation_survives_any_scale);
    tcase_add_test(tests, bad_priors_are_refused_by_cause);
    tcase_add_test(tests, the_kernel_scales_each_dimension);
    tcase_add_test(tests, the_most_designs_pool_their_data);
    suite_add_tcase(suite, tests);
    return suite;
}
