/* A program as a user of this release could have written it. It calls every function, and checks
 * answers that can be worked out by hand. */
#include <math.h>
#include <ocba.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(condition) expect(condition, #condition)

static void expect(bool holds, const char *text)
{
    if (holds)
        return;
    printf("failed: %s\n", text);
    exit(1);
}

static bool near(double value, double wanted)
{
    return fabs(value - wanted) < 1e-6;
}

static ocba_stats stats_of(int64_t n, double mean, double variance)
{
    ocba_stats stats = {0};
    EXPECT(ocba_stats_add_summary(&stats, n, mean, variance) == OCBA_OK);
    return stats;
}

static void posterior_pair_and_plans(void)
{
    ocba_stats stats = {0};
    EXPECT(ocba_stats_add(&stats, 1) == OCBA_OK && ocba_stats_add(&stats, 3) == OCBA_OK);
    EXPECT(ocba_stats_add(&stats, NAN) == OCBA_INVALID);
    EXPECT(strlen(ocba_status_text(OCBA_INVALID)) > 0);
    ocba_prior posterior = ocba_posterior(OCBA_DEFAULT_PRIOR, stats);
    EXPECT(near(posterior.mean, 2) && near(posterior.a, 1.5) && near(posterior.b, 1));

    /* Two designs that are alike meet half way, and share a budget equally. */
    ocba_pair pair = ocba_pair_solve(1, 1, 1, 10, 10);
    EXPECT(near(pair.x, 0.5) && near(pair.rate, 10 * log(1.25)));
    double means[] = {0, 1}, variances[] = {1, 1}, shares[2];
    ocba_problem problem = {OCBA_MAX, 2, means, variances, 0};
    EXPECT(ocba_plan(&problem, shares, NULL) == OCBA_OK && near(shares[0], 0.5));
    variances[0] = 9;
    EXPECT(ocba_plan_known_variance(&problem, shares) == OCBA_OK && near(shares[0], 0.75));
}

static void study_to_its_stop(void)
{
    ocba_selector *selector = ocba_selector_new(2, OCBA_MIN);
    ocba_rule rule = OCBA_RULE_EQUAL;
    EXPECT(ocba_add_designs(selector, 2) == OCBA_OK && ocba_design_count(selector) == 4);
    EXPECT(ocba_rule_from_name("ocba-u", &rule) == OCBA_OK && rule == OCBA_RULE_U);
    EXPECT(strcmp(ocba_rule_name(OCBA_RULE_U_PLUS), "ocba-u-plus") == 0);
    EXPECT(ocba_set_rule(selector, rule) == OCBA_OK && ocba_set_n0(selector, 4) == OCBA_OK);
    EXPECT(ocba_set_indifference(selector, 0.1) == OCBA_OK);
    EXPECT(ocba_set_prior(selector, 0, (ocba_prior){0, 0, 1, 0.5}) == OCBA_OK);
    EXPECT(ocba_set_availability(selector, 3, OCBA_CLOSED) == OCBA_OK);
    EXPECT(ocba_set_stop(selector, OCBA_STOP_CONFIDENCE, 0.95) == OCBA_OK);

    const double means[] = {2, 1, 3};
    for (int run = 0; !ocba_stop_met(selector); run++) {
        ocba_pick pick = ocba_next(selector);
        EXPECT(run < 2000 && pick.design < 3 && (run >= 12 || pick.reason == OCBA_INITIAL));
        EXPECT(ocba_get_pending(selector, pick.design) == 1);
        double noise = sin(2.4 * (double)ocba_get_stats(selector, pick.design).n);
        EXPECT(ocba_observe(selector, pick.design, means[pick.design] + noise) == OCBA_OK);
    }
    ocba_verdict verdict;
    ocba_estimate estimates[4];
    EXPECT(ocba_leader(selector) == 1 && ocba_assess(selector, &verdict, estimates) == OCBA_OK);
    EXPECT(verdict.leader == 1 && verdict.pcs > 0.95 && isnan(estimates[3].p_best));
    EXPECT(estimates[1].low < 1 && 1 < estimates[1].high);
    EXPECT(ocba_samples_to_stop(selector, estimates) == 0);
    ocba_selector_free(selector);
}

static void trial_assignment(void)
{
    ocba_selector *selector = ocba_selector_new(2, OCBA_MAX);
    EXPECT(ocba_set_pending(selector, 0, 1) == OCBA_OK);
    /* One of the first block's six places is taken. */
    int64_t assigned[] = {1, 0};
    double probabilities[2];
    EXPECT(ocba_assignment_probabilities(selector, assigned, NULL, probabilities) == OCBA_OK);
    EXPECT(near(probabilities[0], 0.4) && near(probabilities[1], 0.6));
    EXPECT(ocba_assignment_draw(probabilities, 2, 0.39) == 0);
    EXPECT(ocba_assignment_draw(probabilities, 2, 0.41) == 1);
    ocba_selector_free(selector);
}

static void correlated_prior(void)
{
    double points[] = {0, 1}, lengths[] = {1}, mean[] = {0, 0}, covariance[4];
    EXPECT(ocba_kernel(2, 1, points, lengths, 1, covariance) == OCBA_OK);
    EXPECT(fabs(covariance[1] - exp(-0.5)) < 1e-5);
    ocba_selector *selector = ocba_selector_new(2, OCBA_MAX);
    ocba_correlated_prior prior = {mean, covariance, 2, 1, 7};
    EXPECT(ocba_set_correlated_prior(selector, &prior) == OCBA_OK);
    EXPECT(ocba_set_stats(selector, 0, stats_of(50, 0, 1)) == OCBA_OK);
    EXPECT(ocba_set_stats(selector, 1, stats_of(50, 1, 1)) == OCBA_OK);
    ocba_verdict verdict;
    EXPECT(ocba_assess(selector, &verdict, NULL) == OCBA_OK);
    EXPECT(verdict.leader == 1 && verdict.pcs > 0.99);
    ocba_selector_free(selector);
}

int main(void)
{
    posterior_pair_and_plans();
    study_to_its_stop();
    trial_assignment();
    correlated_prior();
    puts("ok");
    return 0;
}
