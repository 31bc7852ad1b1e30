/* Times the library under the other questions. Times are of the processor, and include drawing the
 * values, which is a few percent. */
#include "bench/ward.h"

#include <math.h>
#include <stdio.h>
#include <sys/resource.h>
#include <time.h>

#define WARD_BUDGET 10000
#define WARD_STUDIES 10
#define PAIRED_DESIGNS 1000
#define PAIRED_REPLICATIONS 1000
#define PAIRED_PICKS 20000

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

static void time_ward(const char *name, bool common_seeds, ocba_stop stop)
{
    static ocba_estimate estimates[2000];
    problem p = ward_problem();
    p.common_seeds = common_seeds;
    double deciding = 0, assessing = 0, decisions = 0;
    for (uint64_t seed = 0; seed < WARD_STUDIES; seed++) {
        ocba_selector *selector = problem_selector(&p);
        ocba_set_stop(selector, stop, 0.95);
        double start = now();
        decisions += (double)problem_run(&p, selector, (problem_farm){WARD_BUDGET}, seed).samples;
        double middle = now();
        ocba_verdict verdict;
        ocba_assess(selector, &verdict, estimates);
        deciding += middle - start;
        assessing += now() - middle;
        ocba_selector_free(selector);
    }
    double first_values = 3.0 * (double)p.k * WARD_STUDIES;
    printf("%-32s %5.1f us a decision (%.1f after the first values), %.0f ms a status\n", name,
           1e6 * deciding / decisions, 1e6 * deciding / (decisions - first_values),
           1e3 * assessing / WARD_STUDIES);
    problem_free(&p);
}

static void record_drawn(const problem *p, ocba_selector *selector, size_t design)
{
    double values[PROBLEM_OUTPUTS];
    int64_t replication = ocba_get_stats(selector, design).n + 1;
    problem_draw(p, 1, design, replication, values);
    ocba_record(selector, (ocba_observation){design, values, replication});
}

static void time_paired(void)
{
    problem p = problem_new(PAIRED_DESIGNS);
    p.common_seeds = true;
    p.seed_correlation = 0.9;
    for (size_t i = 0; i < p.k; i++)
        p.designs[i].means[0] = -0.01 * (double)i;
    ocba_selector *selector = problem_selector(&p);
    for (int replication = 0; replication < PAIRED_REPLICATIONS; replication++)
        for (size_t i = 0; i < p.k; i++)
            record_drawn(&p, selector, i);
    double start = now();
    for (int pick = 0; pick < PAIRED_PICKS; pick++)
        record_drawn(&p, selector, ocba_next(selector).design);
    double each = (now() - start) / PAIRED_PICKS, longest = 0;
    /* Closing the leader brings a new one, and a new anchor, whose differences are not cached. */
    for (int change = 0; change < 10; change++) {
        ocba_set_availability(selector, ocba_leader(selector), OCBA_CLOSED);
        start = now();
        ocba_prepare(selector);
        longest = fmax(longest, now() - start);
    }
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf("%-32s %5.1f us a decision, %.1f ms a change of leader, %ld MB\n",
           "a million paired values", 1e6 * each, 1e3 * longest, usage.ru_maxrss / 1024);
    ocba_selector_free(selector);
    problem_free(&p);
}

int main(void)
{
    time_paired();
    if (!ward_is_real())
        printf("WARD_DATA is not set, so a made-up ward stands in.\n");
    time_ward("ward", false, OCBA_STOP_NONE);
    time_ward("ward, with a confidence stop", false, OCBA_STOP_CONFIDENCE);
    time_ward("ward, with a pcs stop", false, OCBA_STOP_PCS);
    time_ward("ward, common seeds", true, OCBA_STOP_NONE);
    return 0;
}
