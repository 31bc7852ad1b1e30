/* Shares a scenario's runs among threads, one strategy after another. */
#include "experiment.h"

#include "cli/terminal/format.h"
#include "cli/terminal/progress.h"
#include "common/base/memory.h"

#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

/* The runs of one strategy, which threads take one at a time. */
struct batch {
    const struct scenario *scenario;
    size_t strategy;
    struct totals *totals;
    atomic_int_least64_t taken, done;
    bool show_progress;
};

int experiment_cores(void)
{
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return CPU_COUNT(&allowed);
    long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (int)online : 1;
}

static void draw_progress(const struct batch *batch)
{
    const struct scenario *scenario = batch->scenario;
    int64_t done = batch->done;
    double part = (double)done / (double)scenario->reps;
    progress_show(((double)batch->strategy + part) / (double)scenario->strategy_count,
                  "%s, run %s of %s", scenario->strategies[batch->strategy].name,
                  format_count(done).text, format_count(scenario->reps).text);
}

static void take_runs(struct batch *batch, bool draws_progress)
{
    const struct scenario *scenario = batch->scenario;
    struct design_tally *tallies = allocate(scenario->truth.k, sizeof *tallies);
    for (int64_t number = batch->taken++; number < scenario->reps; number = batch->taken++) {
        struct run_result result =
            run_study(scenario, &scenario->strategies[batch->strategy], number, tallies);
        totals_add_run(batch->totals, number, &result);
        batch->done++;
        if (draws_progress)
            draw_progress(batch);
    }
    totals_add_tallies(batch->totals, tallies);
    free(tallies);
}

static void *help_with(void *batch)
{
    take_runs(batch, false);
    return NULL;
}

/* The caller works too, so a thread that cannot be started costs only time. */
static void run_batch(struct batch *batch, int threads)
{
    pthread_t *others = allocate((size_t)threads, sizeof *others);
    int started = 0;
    while (started + 1 < threads && pthread_create(&others[started], NULL, help_with, batch) == 0)
        started++;
    take_runs(batch, batch->show_progress);
    for (int i = 0; i < started; i++)
        pthread_join(others[i], NULL);
    free(others);
}

void experiment_run(const struct scenario *scenario, int threads, struct figures *figures)
{
    for (size_t s = 0; s < scenario->strategy_count; s++) {
        struct batch batch = {
            .scenario = scenario,
            .strategy = s,
            .totals = totals_new(scenario),
            .show_progress = isatty(STDERR_FILENO),
        };
        run_batch(&batch, threads < scenario->reps ? threads : (int)scenario->reps);
        figures[s] = totals_figures(batch.totals);
        totals_free(batch.totals);
    }
    progress_clear();
}
