/* Times a decision and its update, against a plain scalar pass over all rivals.
 *
 * Usage: decision [LARGEST_K]
 *
 * Each study has standard normal means and standard deviations from 1 to 3, and runs with one
 * result in flight from 3 values a design to 50 (4 at k = 100,000). The library makes every pick.
 * The plain pass costs the same whoever is picked, so it is timed on stretches spread over the same
 * run. Times are of the processor, and exclude drawing the values. */
#include "math/random.h"
#include "unit/support/plain_rule.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define N0 3
#define STRETCHES 5
#define NOISE_VALUES 65536

typedef struct {
    size_t k, studies;
    size_t values;      /* a design, at the end */
    size_t plain_picks; /* a stretch */
} size;

typedef struct {
    const char *name;
    ocba_rule rule;
    size_t constant_every; /* or 0 */
} variant;

typedef struct {
    double plain_seconds, plain_picks, tuned_seconds, tuned_picks, leader_picks;
} tally;

typedef struct {
    double *means, *sds;
    const double *noise;
    size_t drawn;
} truth;

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

static double draw(truth *from, size_t design)
{
    return from->means[design] + from->sds[design] * from->noise[from->drawn++ % NOISE_VALUES];
}

static truth truth_new(size_t k, variant kind, const double *noise, ocba_random *random)
{
    double *means = malloc(2 * k * sizeof *means);
    if (!means)
        abort();
    truth made = {means, means + k, noise, ocba_random_bits(random) % NOISE_VALUES};
    for (size_t i = 0; i < k; i++) {
        bool constant = kind.constant_every && i % kind.constant_every == 0;
        made.means[i] = ocba_random_normal(random);
        made.sds[i] = constant ? 0 : 1 + 2 * ocba_random_uniform(random);
    }
    return made;
}

static void time_tuned(ocba_selector *selector, truth *from, size_t picks, tally *sum)
{
    size_t leader_picks = 0;
    double start = now();
    for (size_t i = 0; i < picks; i++) {
        ocba_pick pick = ocba_next(selector);
        ocba_observe(selector, pick.design, draw(from, pick.design));
        leader_picks += pick.reason == OCBA_LEADER;
    }
    sum->tuned_seconds += now() - start;
    sum->tuned_picks += (double)picks;
    sum->leader_picks += (double)leader_picks;
}

static void time_plain(const ocba_selector *selector, ocba_rule rule, truth *from, size_t picks,
                       tally *sum)
{
    plain_study study = plain_new(ocba_design_count(selector), rule, 0);
    for (size_t i = 0; i < study.k; i++) {
        ocba_stats stats = ocba_get_stats(selector, i);
        study.designs[i] = (plain_design){.stats = stats,
                                          .offset = stats.sum / (double)stats.n,
                                          .variance = stats.squares / (double)(stats.n - 1)};
    }
    double start = now();
    for (size_t i = 0; i < picks; i++) {
        size_t design = plain_next(&study).design;
        plain_observe(&study, design, draw(from, design));
    }
    sum->plain_seconds += now() - start;
    sum->plain_picks += (double)picks;
    plain_free(&study);
}

static void time_study(size of, variant kind, const double *noise, ocba_random *random, tally *sum)
{
    truth from = truth_new(of.k, kind, noise, random);
    ocba_selector *selector = ocba_selector_new(of.k, OCBA_MAX);
    if (!selector)
        abort();
    ocba_set_rule(selector, kind.rule);
    for (size_t i = 0; i < of.k; i++)
        for (int n = 0; n < N0; n++)
            ocba_observe(selector, i, draw(&from, i));
    for (int stretch = 0; stretch < STRETCHES; stretch++) {
        time_tuned(selector, &from, (of.values - N0) * of.k / STRETCHES, sum);
        time_plain(selector, kind.rule, &from, of.plain_picks, sum);
    }
    ocba_selector_free(selector);
    free(from.means);
}

int main(int argc, char **argv)
{
    static const size sizes[] = {{10, 400, 50, 94}, {1000, 10, 50, 100}, {100000, 1, 4, 10}};
    static const variant variants[] = {{"ocba-u", OCBA_RULE_U, 0},
                                       {"ocba-u-plus", OCBA_RULE_U_PLUS, 0},
                                       {"ocba-u, a tenth constant", OCBA_RULE_U, 10}};
    static double noise[NOISE_VALUES];
    size_t largest = argc > 1 ? strtoul(argv[1], NULL, 10) : SIZE_MAX;
    ocba_random random = ocba_random_new(1, 0);
    for (size_t i = 0; i < NOISE_VALUES; i++)
        noise[i] = ocba_random_normal(&random);
    printf("%-26s %7s %12s %12s %8s %7s\n", "rule", "k", "plain us", "tuned us", "ratio", "leader");
    for (size_t s = 0; s < sizeof sizes / sizeof *sizes && sizes[s].k <= largest; s++) {
        for (size_t v = 0; v < sizeof variants / sizeof *variants; v++) {
            tally sum = {0};
            random = ocba_random_new(1, 1 + s);
            for (size_t study = 0; study < sizes[s].studies; study++)
                time_study(sizes[s], variants[v], noise, &random, &sum);
            double plain = sum.plain_seconds / sum.plain_picks;
            double tuned = sum.tuned_seconds / sum.tuned_picks;
            printf("%-26s %7zu %12.3f %12.3f %8.1f %6.1f%%\n", variants[v].name, sizes[s].k,
                   1e6 * plain, 1e6 * tuned, plain / tuned,
                   100 * sum.leader_picks / sum.tuned_picks);
            (void)fflush(stdout);
        }
    }
    return 0;
}
