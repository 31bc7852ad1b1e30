/* Plays the daemon and its workers for one study: hands out work, takes results back in the order
 * in which they fall due, and notes what the study would select along the way. */
#include "run.h"

#include "cli/simulate/farm/flight.h"
#include "cli/simulate/truth/draw.h"
#include "common/base/memory.h"

#include <math.h>
#include <stdlib.h>

struct run {
    const struct scenario *scenario;
    const struct strategy *strategy;
    ocba_selector *selector;
    bool assessed;

    ocba_random *outcomes; /* a stream for each design */
    ocba_random chance;    /* for assignments and dropouts */
    ocba_random timing;    /* for run times */
    uint64_t common_seed;  /* with common seeds, replication r draws from its stream r */
    int64_t *assigned;
    struct simulated_trial trial; /* of a trial */

    struct baseline baseline;
    struct flight flight;
    double *values;     /* a slot for each replication in flight, with a value for each output */
    size_t *free_slots; /* from the place `flight.count` on */

    size_t points_judged;
    size_t *selected, selected_count; /* at the last of those */
    struct run_result result;
};

static ocba_status build_selector(struct run *run)
{
    const struct scenario *scenario = run->scenario;
    struct settings settings = scenario->settings;
    settings.rule = run->strategy->rule;
    settings.seed = (int64_t)ocba_random_bits(&run->chance);
    return selector_build(&settings, scenario->designs.items, scenario->designs.count,
                          settings.correlated ? &scenario->correlated : NULL, &run->selector);
}

/* ---- Handing out work ---- */

static void add_pending(ocba_selector *selector, size_t design, int64_t change)
{
    ocba_set_pending(selector, design, ocba_get_pending(selector, design) + change);
}

/* The scenario has been checked, so the library can fail only for want of memory. */
static void insist(ocba_status status)
{
    if (status == OCBA_NO_MEMORY)
        must(NULL);
}

static bool is_trial(const struct run *run)
{
    return run->scenario->settings.kind == KIND_TRIAL;
}

static int64_t spent(const struct run *run)
{
    return run->result.observed + (int64_t)run->flight.count;
}

/* Counts the pick as pending. OCBA_NONE if the strategy waits for results. */
static size_t pick_design(struct run *run)
{
    if (is_trial(run))
        return simulated_trial_enrol(&run->trial, &run->chance);
    if (run->strategy->baseline == BASELINE_NONE)
        return ocba_next(run->selector).design;
    size_t design = baseline_pick(&run->baseline, spent(run));
    if (design != OCBA_NONE)
        add_pending(run->selector, design, 1);
    return design;
}

static void send_replication(struct run *run, size_t design)
{
    const struct scenario *scenario = run->scenario;
    size_t slot = run->free_slots[run->flight.count];
    int64_t number = run->assigned[design] + 1;
    double *values = run->values + slot * scenario->truth.output_count;
    ocba_random common;
    if (scenario->settings.common_seeds)
        common = ocba_random_new(run->common_seed, (uint64_t)number);
    if (is_trial(run))
        simulated_trial_draw(&run->trial, design, &run->outcomes[design], values);
    else
        truth_draw(&scenario->truth, design, &run->outcomes[design],
                   scenario->settings.common_seeds ? &common : NULL, values);
    struct replication replication = {
        .design = design,
        .number = number,
        .value = values[scenario->truth.main_output],
        .slot = slot,
        .drops_out = scenario->dropout > 0 && ocba_random_uniform(&run->chance) < scenario->dropout,
    };
    flight_send(
        &run->flight, replication,
        run_time_draw(&scenario->times, &scenario->truth, design, replication.value, &run->timing));
    run->assigned[design]++;
    run->result.handed_out++;
}

static void fill_flight(struct run *run)
{
    const struct scenario *scenario = run->scenario;
    while ((int64_t)run->flight.count < scenario->in_flight &&
           spent(run) < scenario->settings.budget) {
        size_t design = pick_design(run);
        if (design == OCBA_NONE)
            return;
        send_replication(run, design);
    }
}

/* ---- Taking results ---- */

/* A dropout frees its place in the budget, as it does in the daemon. */
static void take_result(struct run *run, const struct replication *replication)
{
    run->free_slots[run->flight.count] = replication->slot;
    if (replication->drops_out) {
        add_pending(run->selector, replication->design, -1);
        return;
    }
    const double *values = run->values + replication->slot * run->scenario->truth.output_count;
    insist(ocba_record(run->selector,
                       (ocba_observation){replication->design, values, replication->number}));
    run->result.observed++;
}

/* Records the present selection at every point up to `samples` that has none yet. */
static void judge_up_to(struct run *run, int64_t samples)
{
    const struct scenario *scenario = run->scenario;
    size_t point = run->points_judged;
    if (point == scenario->point_count || scenario->points[point] > samples)
        return;
    /* Taken from the rule's view even when assessed, so that --posterior-reps moves no PFS. */
    run->selected_count = ocba_selected(run->selector, run->selected, scenario->answer.top);
    size_t leader = run->selected[0];
    if (run->strategy->baseline != BASELINE_NONE)
        run->selected[0] = baseline_selection(&run->baseline);
    bool wrong = selection_is_wrong(&scenario->answer, run->selected, run->selected_count);
    ocba_verdict verdict = {.log10_pfs = NAN};
    if (run->assessed && leader == run->selected[0]) /* halving may select another */
        insist(ocba_assess(run->selector, &verdict, NULL));
    for (; point < scenario->point_count && scenario->points[point] <= samples; point++) {
        run->result.wrong[point] = wrong;
        run->result.log10_pfs[point] = verdict.log10_pfs;
    }
    run->points_judged = point;
}

static bool has_stopped(struct run *run)
{
    if (is_trial(run))
        return simulated_trial_review(&run->trial);
    return run->scenario->settings.stop != OCBA_STOP_NONE && ocba_stop_met(run->selector);
}

/* While the stop holds nothing more is handed out. A trial's is final at once, and any other if it
 * still holds when all is back. */
static void run_to_end(struct run *run)
{
    fill_flight(run);
    struct replication replication;
    while (flight_receive(&run->flight, run->scenario->times.cut_off, &replication)) {
        take_result(run, &replication);
        run->result.stopped = has_stopped(run);
        judge_up_to(run, run->result.observed);
        if (!run->result.stopped)
            fill_flight(run);
    }
    judge_up_to(run, run->scenario->settings.budget);
    run->result.time = run->flight.now;
}

static void note_warnings(struct run *run)
{
    bool *warned = run->result.warned;
    warned[WARNING_SKEWED] = ocba_check_skewed(run->selector).found;
    warned[WARNING_OUTLIER] = ocba_check_outlier(run->selector).found;
    warned[WARNING_PRIOR] = ocba_check_prior(run->selector).found;
    warned[WARNING_SLOW_RESULTS] = flight_check(&run->flight, run->selector);
}

struct run_result run_study(const struct scenario *scenario, const struct strategy *strategy,
                            int64_t number, struct design_tally *tallies)
{
    size_t k = scenario->truth.k, in_flight = (size_t)scenario->in_flight;
    uint64_t first_stream = (uint64_t)number * (k + 1);
    struct run run = {
        .scenario = scenario,
        .strategy = strategy,
        .assessed = number < scenario->posterior_reps,
        .outcomes = allocate(k, sizeof *run.outcomes),
        .chance = ocba_random_new(scenario->seed, first_stream + k),
        .assigned = allocate(k, sizeof *run.assigned),
        .timing = ocba_random_new(~scenario->seed, (uint64_t)number),
        .values = allocate(in_flight * scenario->truth.output_count, sizeof *run.values),
        .free_slots = allocate(in_flight, sizeof *run.free_slots),
        .selected = allocate(scenario->answer.top, sizeof *run.selected),
        .flight = flight_new(in_flight, isfinite(scenario->times.cut_off)),
    };
    for (size_t i = 0; i < k; i++)
        run.outcomes[i] = ocba_random_new(scenario->seed, first_stream + i);
    for (size_t slot = 0; slot < in_flight; slot++)
        run.free_slots[slot] = slot;
    insist(build_selector(&run));
    if (scenario->settings.common_seeds)
        run.common_seed = ocba_random_bits(&run.chance);
    run.baseline = (struct baseline){strategy->baseline,      run.selector,
                                     scenario->settings.goal, scenario->settings.budget,
                                     scenario->settings.n0,   strategy->oracle_shares};

    if (is_trial(&run))
        simulated_trial_begin(&run.trial, scenario, run.selector, number);
    run_to_end(&run);
    if (is_trial(&run))
        run.result.trial = simulated_trial_end(&run.trial);
    note_warnings(&run);

    for (size_t i = 0; i < k; i++) {
        tallies[i].values += ocba_get_stats(run.selector, i).n;
        tallies[i].handed_out += run.assigned[i];
        tallies[i].closures += is_trial(&run) && run.trial.closed[i];
    }
    for (size_t place = 0; place < run.selected_count; place++)
        tallies[run.selected[place]].selections++;
    run.result.selected_none = run.selected_count == 0;
    run.result.pfs_is_bound = ocba_pcs_is_bound(run.selector);
    free(run.selected);
    free(run.values);
    free(run.free_slots);
    ocba_selector_free(run.selector);
    free(run.outcomes);
    free(run.assigned);
    flight_free(&run.flight);
    baseline_free(&run.baseline);
    return run.result;
}
