/* Times the PCS against Monte Carlo, the full assessment, and decisions under a correlated prior.
 *
 * Usage: pcs [LARGEST_K]
 *
 * The baseline is the paper's: 250,000 draws from the posterior. It uses the library's own
 * generator, and ends a draw at the first rival that wins. Times are of the processor. */
#include "math/random.h"
#include "model/beliefs.h"
#include "unit/support/summaries.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define PAPER_DRAWS 250000
#define LEAST_SECONDS 0.1

static double cpu_seconds(void)
{
    struct timespec reading;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &reading);
    return (double)reading.tv_sec + 1e-9 * (double)reading.tv_nsec;
}

static double draw_mean(const ocba_belief *belief, ocba_random *random)
{
    double precision = ocba_random_gamma(random, belief->dof / 2) / (belief->dof / 2);
    return belief->centre + belief->scale * ocba_random_normal(random) / sqrt(precision);
}

static double monte_carlo_pcs(const ocba_belief *beliefs, size_t k, size_t leader)
{
    ocba_random random = ocba_random_new(2, 0);
    double wins = 0;
    for (int draw = 0; draw < PAPER_DRAWS; draw++) {
        double lead = draw_mean(&beliefs[leader], &random);
        size_t i = 0;
        while (i < k && (i == leader || draw_mean(&beliefs[i], &random) < lead))
            i++;
        wins += i == k;
    }
    return wins / PAPER_DRAWS;
}

static double seconds_to_assess(ocba_selector *selector, bool in_full)
{
    ocba_estimate *estimates =
        in_full ? malloc(ocba_design_count(selector) * sizeof *estimates) : NULL;
    double start = cpu_seconds(), elapsed;
    int runs = 0;
    do {
        verdict_of(selector, estimates);
        runs++;
    } while ((elapsed = cpu_seconds() - start) < LEAST_SECONDS);
    free(estimates);
    return elapsed / runs;
}

/* Draws the values of a design whose standard deviation is 1. */
static summary sample(int64_t n, double mean, ocba_random *random)
{
    double half_dof = (double)(n - 1) / 2;
    return (summary){n, mean + ocba_random_normal(random) / sqrt((double)n),
                     ocba_random_gamma(random, half_dof) / half_dof};
}

/* The paper's instance 3, after `budget` values handed out by ocba-u. */
static void compare_with_monte_carlo(int budget)
{
    enum { K = 10 };
    ocba_selector *selector = summaries_selector(K, OCBA_MAX, (summary[K]){0});
    ocba_random random = ocba_random_new(1, 0);
    for (int i = 0; i < budget; i++) {
        size_t design = ocba_next(selector).design;
        ocba_observe(selector, design, 2 * ocba_random_normal(&random) - 0.5 * (double)design);
    }
    ocba_belief beliefs[K];
    size_t leader = ocba_beliefs(selector, beliefs);
    double start = cpu_seconds(), sampled = monte_carlo_pcs(beliefs, K, leader);
    double baseline = cpu_seconds() - start, ours = seconds_to_assess(selector, false);
    printf("%7d %12.6f %12.6f %14.1f %14.1f %7.0f\n", budget, sampled,
           verdict_of(selector, NULL).pcs, 1e6 * baseline, 1e6 * ours, baseline / ours);
    ocba_selector_free(selector);
}

typedef struct {
    const char *name;
    double spread;       /* the standard deviation of the true means */
    double lead;         /* added to the first design's */
    double fewest, most; /* values a design, spread evenly in their logarithm */
    double indifference;
} field;

static void time_assessment(size_t k, field kind)
{
    summary *designs = malloc(k * sizeof *designs);
    if (!designs)
        abort();
    ocba_random random = ocba_random_new(1, k);
    for (size_t i = 0; i < k; i++) {
        double n = kind.fewest * pow(kind.most / kind.fewest, ocba_random_uniform(&random));
        double mean = kind.spread * ocba_random_normal(&random) + (i == 0 ? kind.lead : 0);
        designs[i] = sample((int64_t)n, mean, &random);
    }
    ocba_selector *selector = summaries_selector(k, OCBA_MAX, designs);
    ocba_set_indifference(selector, kind.indifference);
    double pcs_only = seconds_to_assess(selector, false);
    printf("%-32s %7zu %12.3f %12.3f\n", kind.name, k, 1e3 * pcs_only,
           1e3 * seconds_to_assess(selector, true));
    ocba_selector_free(selector);
    free(designs);
}

/* The true means follow one wave of a sine, and every design starts with three values. */
static void time_correlated(size_t k)
{
    summary designs[OCBA_MAX_CORRELATED];
    ocba_random random = ocba_random_new(1, k);
    double step = 2 * M_PI / (double)k;
    for (size_t i = 0; i < k; i++)
        designs[i] = sample(3, sin(step * (double)i), &random);
    ocba_selector *selector = summaries_selector(k, OCBA_MAX, designs);
    set_line_prior(selector, (line_prior){.length = 1 / step, .sd = 1, .a = 2, .b = 1});
    double start = cpu_seconds();
    int decisions = 100;
    for (int i = 0; i < decisions; i++) {
        size_t design = ocba_next(selector).design;
        ocba_observe(selector, design, sin(step * (double)design) + ocba_random_normal(&random));
    }
    double decision = (cpu_seconds() - start) / decisions;
    printf("%-32s %7zu %12.3f %12.3f\n", "correlated prior", k, 1e3 * decision,
           1e3 * seconds_to_assess(selector, true));
    ocba_selector_free(selector);
}

int main(int argc, char **argv)
{
    static const field fields[] = {
        {"all alike, 3 values each", 0, 0, 3, 3},
        {"most far behind, 3 values each", 10, 0, 3, 3},
        {"one far ahead, 30 values each", 1, 20, 30, 30},
        {"all alike, 3 to 100,000 values", 0, 0, 3, 1e5},
        {"spread out, with indifference", 1, 0, 3, 300, 0.1},
    };
    size_t largest = argc > 1 ? strtoul(argv[1], NULL, 10) : SIZE_MAX;
    printf("%7s %12s %12s %14s %14s %7s\n", "values", "sampled pcs", "exact pcs", "Monte Carlo us",
           "quadrature us", "ratio");
    for (int budget = 30; budget <= 3000; budget *= 10)
        compare_with_monte_carlo(budget);
    printf("\n%-32s %7s %12s %12s\n", "designs", "k", "pcs ms", "in full ms");
    for (size_t k = 10; k <= 100000 && k <= largest; k *= 100)
        for (size_t i = 0; i < sizeof fields / sizeof *fields; i++)
            time_assessment(k, fields[i]);
    printf("\n%-32s %7s %12s %12s\n", "", "k", "decision ms", "in full ms");
    for (size_t k = 10; k <= OCBA_MAX_CORRELATED && k <= largest; k *= 20)
        time_correlated(k);
    return 0;
}
