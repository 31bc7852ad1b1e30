/* Gathers run times for libocba's check, and takes out the results that overtook others. */
#include "study/report/outstanding.h"

#include "common/base/memory.h"
#include "store/observations.h"
#include "store/simulation/runs.h"

#include <math.h>
#include <stdlib.h>

/* These bound what a status costs, whatever the size of the farm. */
enum { MOST_RESULTS_TIMED = 5000, MOST_LEASES_TIMED = 20000, MOST_RESULTS_TAKEN_OUT = 200000 };
/* The first is ample to show that time and value go together. The second keeps the slowest run that
 * is back a fair measure for those that are not. */
enum { FEWEST_RESULTS_TIMED = 1000, RESULTS_TIMED_A_LEASE = 10 };

struct timing {
    const struct study *study;
    int64_t now, last_result_at;
    int64_t highest_returned; /* lease */
    ocba_run *runs;
    size_t count, capacity;
};

/* How long its latest attempt is known to have run. */
static double seconds_run(const struct timing *timing, const struct lease_row *lease)
{
    int64_t term = (int64_t)(timing->study->row.settings.lease_seconds * 1000);
    int64_t start = lease->taken_at ? lease->taken_at : lease->expires_at - term;
    int64_t end = lease->state == LEASE_ACTIVE ? timing->now : lease->expires_at;
    /* A silent worker may be dead, so count only the time in which others were still reporting. */
    if (lease->state == LEASE_EXPIRED && timing->last_result_at < end)
        end = timing->last_result_at;
    const double margin = 1.5; /* it may have queued for longer than any that is back */
    return fmax(0, (double)(end - start) / 1000 - margin * timing->study->row.queue_seconds);
}

static bool time_lease(void *context, const struct lease_row *lease, const char *design,
                       const char *worker)
{
    (void)design, (void)worker;
    struct timing *timing = context;
    /* Later leases have not been overtaken, and may only be queued at their worker. */
    if (lease->id > timing->highest_returned)
        return false;
    timing->runs = grow(timing->runs, &timing->capacity, timing->count + 1, sizeof *timing->runs);
    if (lease->design < timing->study->row.design_count) /* a huge study may have grown since */
        timing->runs[timing->count++] = (ocba_run){lease->design, seconds_run(timing, lease), NAN};
    return timing->count < MOST_LEASES_TIMED;
}

/* Reading the results is the costliest part of a status. It is spared if no design lacks enough of
 * them to matter to the check, which takes over a quarter of the square root of its n. */
static bool could_bias_a_mean(const struct timing *timing)
{
    const struct study *study = timing->study;
    uint32_t *overtaken = allocate(study->row.design_count, sizeof *overtaken);
    bool could = false;
    for (size_t i = 0; !could && i < timing->count; i++) {
        size_t design = timing->runs[i].design;
        double n = (double)ocba_get_stats(study->selector, design).n;
        could = ++overtaken[design] > sqrt(n) / 4;
    }
    free(overtaken);
    return could;
}

static void time_results(struct timing *timing)
{
    const struct study *study = timing->study;
    size_t wanted = RESULTS_TIMED_A_LEASE * timing->count;
    if (wanted < FEWEST_RESULTS_TIMED)
        wanted = FEWEST_RESULTS_TIMED;
    if (wanted > MOST_RESULTS_TIMED)
        wanted = MOST_RESULTS_TIMED;
    timing->runs =
        grow(timing->runs, &timing->capacity, timing->count + wanted, sizeof *timing->runs);
    ocba_run *results = timing->runs + timing->count;
    size_t found = store_latest_runs(study->store, study->row.id, results, wanted);
    for (size_t i = 0; i < found; i++)
        if (results[i].design < study->row.design_count)
            timing->runs[timing->count++] = results[i];
}

static ocba_slow_results check_run_times(struct study *study, int64_t now, int64_t last_result_at)
{
    struct timing timing = {study, now, last_result_at,
                            store_highest_returned_lease(study->store, study->row.id)};
    store_each_lease(study->store, study->row.id, false, 0, time_lease, &timing);
    ocba_slow_results slow = {0};
    if (could_bias_a_mean(&timing)) {
        time_results(&timing);
        if (ocba_check_slow_results(study->selector, timing.runs, timing.count, &slow) ==
            OCBA_NO_MEMORY)
            must(NULL);
    }
    free(timing.runs);
    return slow;
}

/* A design with an unreturned replication, and the results that have overtaken that one. */
struct gap {
    size_t design;
    int64_t replication;
    ocba_stats overtakers;
    ocba_sums whole; /* the design's sums, to put back */
};

struct gaps {
    struct gap *items;
    size_t count, capacity;
    uint32_t *number_of; /* by design: its place in `items` plus 1, or 0 */
    int64_t first_lease;
    int64_t results_seen;
};

/* A design's leases are issued in order of replication, so its first lease is its first gap. */
static bool note_gap(void *context, const struct lease_row *lease, const char *design,
                     const char *worker)
{
    (void)design, (void)worker;
    struct gaps *gaps = context;
    if (!gaps->first_lease)
        gaps->first_lease = lease->id;
    if (gaps->number_of[lease->design])
        return true;
    gaps->items = grow(gaps->items, &gaps->capacity, gaps->count + 1, sizeof *gaps->items);
    gaps->items[gaps->count++] = (struct gap){lease->design, lease->replication};
    gaps->number_of[lease->design] = (uint32_t)gaps->count;
    return true;
}

static bool note_result(void *context, size_t design, int64_t replication, double value)
{
    struct gaps *gaps = context;
    struct gap *gap = gaps->number_of[design] ? &gaps->items[gaps->number_of[design] - 1] : NULL;
    if (gap && replication > gap->replication)
        ocba_stats_add(&gap->overtakers, value);
    return ++gaps->results_seen <= MOST_RESULTS_TAKEN_OUT;
}

/* The merging of two groups of values, run backwards. */
static ocba_stats stats_without(ocba_stats whole, ocba_stats part)
{
    ocba_stats rest = {.n = whole.n - part.n, .origin = whole.origin};
    if (rest.n <= 0)
        return (ocba_stats){0};
    double part_mean = (part.origin - whole.origin) + part.sum / (double)part.n;
    rest.sum = whole.sum - part_mean * (double)part.n;
    double gap = part_mean - rest.sum / (double)rest.n;
    double between = gap * gap * (double)part.n * ((double)rest.n / (double)whole.n);
    rest.squares = rest.n > 1 ? fmax(0, whole.squares - part.squares - between) : 0;
    return rest;
}

static struct in_order assess_without_overtakers(struct study *study, const struct gaps *gaps)
{
    struct in_order answer = {.known = true, .observed = study->row.observed};
    for (struct gap *gap = gaps->items; gap < gaps->items + gaps->count; gap++) {
        gap->whole = ocba_get_sums(study->selector, gap->design);
        answer.observed -= gap->overtakers.n;
        if (gap->overtakers.n &&
            ocba_set_stats(study->selector, gap->design,
                           stats_without(gap->whole.stats, gap->overtakers)) != OCBA_OK)
            answer.known = false;
    }
    if (ocba_assess(study->selector, &answer.verdict, NULL) == OCBA_NO_MEMORY)
        must(NULL);
    for (const struct gap *gap = gaps->items; gap < gaps->items + gaps->count; gap++)
        if (gap->overtakers.n)
            ocba_set_sums(study->selector, gap->design, gap->whole);
    return answer;
}

/* Whether the store still holds the very state that the study was loaded from. */
static bool is_as_stored(const struct study *study)
{
    struct study_row stored;
    store_begin_read(study->store);
    return store_find_study(study->store, study->row.name, &stored) && stored.id == study->row.id &&
           stored.version == study->row.version;
}

static struct in_order answer_in_order(struct study *study)
{
    if (!is_as_stored(study))
        return (struct in_order){0};
    struct gaps gaps = {.number_of = allocate(study->row.design_count, sizeof *gaps.number_of)};
    store_each_lease(study->store, study->row.id, false, 0, note_gap, &gaps);
    store_each_result_after(study->store, study->row.id, gaps.first_lease, note_result, &gaps);
    store_end_read(study->store);
    struct in_order answer = {0};
    if (gaps.count && gaps.results_seen <= MOST_RESULTS_TAKEN_OUT)
        answer = assess_without_overtakers(study, &gaps);
    free(gaps.items);
    free(gaps.number_of);
    return answer;
}

struct outstanding outstanding_assess(struct study *study, int64_t now)
{
    const struct study_row *row = &study->row;
    struct outstanding outstanding = {0};
    struct observation_row last;
    if (store_find_observation(study->store, row->id, row->last_observation, &last))
        outstanding.last_result_at = last.observed_at;
    if (row->settings.kind != KIND_SIMULATION || !row->pending)
        return outstanding;
    int64_t waiting = store_count_waiting(study->store, row->id);
    outstanding.waiting = waiting < row->pending ? waiting : row->pending;
    outstanding.slow = check_run_times(study, now, outstanding.last_result_at);
    /* It takes values out of sums, which it can do for one output, with separate seeds. */
    if (outstanding.slow.found && row->settings.outputs.count == 1 &&
        question_is_plain(&row->settings))
        outstanding.in_order = answer_in_order(study);
    return outstanding;
}
