/* Runs one study of many designs under ocba-u-plus, in the library alone, and times its parts.
 *
 * Usage: crowd [DESIGNS [VALUES_A_DESIGN [IN_FLIGHT]]]
 *
 * The designs are the points of a cube, their means fall with the squared distance from a point
 * inside it, and each value has a standard deviation of 1. Times are of the processor. */
#include "ocba.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>

typedef struct {
    size_t k;
    int64_t budget;
    size_t in_flight;
    double *means;
    ocba_selector *selector;
} study;

static double cpu_seconds(void)
{
    struct timespec reading;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &reading);
    return (double)reading.tv_sec + 1e-9 * (double)reading.tv_nsec;
}

static void *must(void *memory)
{
    if (!memory)
        abort();
    return memory;
}

static double *bowl(size_t k)
{
    double *means = must(malloc(k * sizeof *means));
    size_t side = (size_t)ceil(cbrt((double)k));
    for (size_t i = 0; i < k; i++) {
        means[i] = 0;
        for (size_t rest = i, axis = 0; axis < 3; rest /= side, axis++) {
            double distance = (double)(rest % side) / (double)side - 0.4;
            means[i] -= 20 * distance * distance;
        }
    }
    return means;
}

static ocba_selector *new_selector(const study *s)
{
    ocba_selector *selector = must(ocba_selector_new(s->k, OCBA_MAX));
    ocba_set_revision(selector, OCBA_REVISION);
    ocba_set_rule(selector, OCBA_RULE_U_PLUS);
    ocba_set_budget(selector, s->budget);
    return selector;
}

/* Hands work out in batches, each of which comes back whole, until `until` values are spent. */
static void spend(const study *s, int64_t from, int64_t until, const char *what)
{
    size_t *batch = must(malloc(s->in_flight * sizeof *batch));
    ocba_random random = ocba_random_new(1, (uint64_t)from);
    double start = cpu_seconds(), longest = 0;
    for (int64_t spent = from; spent < until;) {
        double batch_start = cpu_seconds();
        size_t count = 0;
        for (; count < s->in_flight && spent < until; spent++)
            batch[count++] = ocba_next(s->selector).design;
        for (size_t i = 0; i < count; i++)
            ocba_observe(s->selector, batch[i], s->means[batch[i]] + ocba_random_normal(&random));
        longest = fmax(longest, cpu_seconds() - batch_start);
    }
    printf("%-28s %.2f us a pick and its result; the longest batch %.0f ms\n", what,
           1e6 * (cpu_seconds() - start) / (double)(until - from), 1e3 * longest);
    free(batch);
}

static void assess(const study *s)
{
    ocba_estimate *estimates = must(malloc(s->k * sizeof *estimates));
    ocba_verdict verdict;
    ocba_doubt doubt;
    double start = cpu_seconds();
    ocba_assess(s->selector, &verdict, NULL);
    double brief = cpu_seconds();
    ocba_assess(s->selector, &verdict, estimates);
    double full = cpu_seconds();
    ocba_locate_doubt(s->selector, estimates, &doubt, NULL, 0);
    ocba_check_outlier(s->selector);
    ocba_check_prior(s->selector);
    printf("  the PCS %.2f s, in full %.2f s, doubt and checks %.2f s\n", brief - start,
           full - brief, cpu_seconds() - full);
    size_t better = 0;
    double best = -INFINITY, selected = s->means[verdict.leader];
    for (size_t i = 0; i < s->k; i++) {
        better += s->means[i] > selected;
        best = fmax(best, s->means[i]);
    }
    printf("  the leader is number %zu, %.4f behind; PCS %.2g, %.2g against the %zu well sampled\n",
           better + 1, best - selected, verdict.pcs, doubt.pcs_well_sampled, doubt.well_sampled);
    free(estimates);
}

/* As after a restart. */
static void reload(const study *s)
{
    double start = cpu_seconds();
    ocba_selector *copy = new_selector(s);
    for (size_t i = 0; i < s->k; i++)
        ocba_set_sums(copy, i, ocba_get_sums(s->selector, i));
    double loaded = cpu_seconds();
    ocba_prepare(copy);
    double prepared = cpu_seconds();
    for (int i = 0; i < 100; i++)
        ocba_next(copy);
    printf("loading %.0f ms, preparing %.0f ms, the first 100 picks %.0f ms\n",
           1e3 * (loaded - start), 1e3 * (prepared - loaded), 1e3 * (cpu_seconds() - prepared));
    ocba_selector_free(copy);
}

static long argument(int argc, char **argv, int index, long otherwise)
{
    return argc > index ? strtol(argv[index], NULL, 10) : otherwise;
}

int main(int argc, char **argv)
{
    long k = argument(argc, argv, 1, 1016127), each = argument(argc, argv, 2, 10);
    long in_flight = argument(argc, argv, 3, 256);
    if (k < 2 || each < 4 || in_flight < 1) {
        fputs("usage: crowd [DESIGNS >= 2 [VALUES_A_DESIGN >= 4 [IN_FLIGHT >= 1]]]\n", stderr);
        return 2;
    }
    study s = {(size_t)k, k * each, (size_t)in_flight, bowl((size_t)k)};
    s.selector = new_selector(&s);
    printf("%ld designs, %ld values a design, %ld in flight\n", k, each, in_flight);
    spend(&s, 0, 3 * k, "the first three values");
    assess(&s);
    spend(&s, 3 * k, s.budget, "the rest");
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    assess(&s);
    printf("memory at its peak %ld MB\n", usage.ru_maxrss / 1024);
    reload(&s);
    ocba_selector_free(s.selector);
    free(s.means);
    return 0;
}
