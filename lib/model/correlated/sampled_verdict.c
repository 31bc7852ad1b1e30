/* Runs the Gibbs sampler, and counts how often each design is best in its draws. Those counts give
 * the PCS and each p_best, and their spread between batches gives the Monte Carlo errors. */
#include "model/correlated/sampled_verdict.h"

#include "math/interval.h"
#include "model/correlated/gibbs.h"

#include <stdlib.h>

/* Standard errors come from the spread between this many batches of sweeps. */
#define BATCHES 32
#define WARM_UP_BATCHES 2
/* Each lane but the first is added to the expectation for one draw, and subtracted for another. */
#define DRAWS_PER_SWEEP (2 * (OCBA_LANES - 1))
/* For the intervals, a design keeps at least this many draws. */
#define KEPT_DRAWS 8192
/* A sweep costs more with more designs, so a batch has about BATCH_WORK / k sweeps. */
#define BATCH_WORK 2048
#define LARGEST_BATCH 1024
#define SMALLEST_BATCH 32

/* How often something happened. */
typedef struct {
    double in_batch, total, squares; /* squares: of the batches' counts */
} counter;

typedef struct {
    double base; /* what the chain's shifts are measured from, less the common origin */
    double shift_sum, squared_shift_sum;
    counter best, good; /* good: within the indifference of the best */
    double *kept;       /* draws of the shift, for the interval */
} record;

typedef struct {
    ocba_chain chain;
    record records[OCBA_MAX_CORRELATED];
    size_t compared[OCBA_MAX_CORRELATED], compared_count;
    size_t k, batch_size;
    double origin; /* near the best mean, so that a large offset costs no digits */
    double sign, indifference;
    size_t kept_pairs; /* of each sweep's draws */
    size_t kept_count;
} draw_counts;

static size_t batch_size_for(size_t k)
{
    if (k <= 3)
        return LARGEST_BATCH;
    return BATCH_WORK / k > SMALLEST_BATCH ? BATCH_WORK / k : SMALLEST_BATCH;
}

/* Counts the winners among the draws that add the lanes, or that subtract them. */
static void count_draws(draw_counts *counts, double direction)
{
    ocba_lanes values[OCBA_MAX_CORRELATED], top, winner = {{0}};
    OCBA_EACH_LANE (j)
        top.lane[j] = -INFINITY;
    for (size_t i = 0; i < counts->compared_count; i++) {
        const double *shift = counts->chain.shifts[counts->compared[i]].lane;
        double centre = counts->records[counts->compared[i]].base + shift[0];
        OCBA_EACH_LANE (j) {
            double value = values[i].lane[j] = counts->sign * (centre + direction * shift[j]);
            winner.lane[j] = value > top.lane[j] ? (double)i : winner.lane[j];
            top.lane[j] = value > top.lane[j] ? value : top.lane[j];
        }
    }
    for (int j = 1; j < OCBA_LANES; j++)
        counts->records[counts->compared[(size_t)winner.lane[j]]].best.in_batch++;
    for (size_t i = 0; i < counts->compared_count && counts->indifference > 0; i++) {
        int good = 0;
        for (int j = 1; j < OCBA_LANES; j++)
            good += values[i].lane[j] + counts->indifference >= top.lane[j];
        counts->records[counts->compared[i]].good.in_batch += good;
    }
}

static void record_sweep(draw_counts *counts)
{
    for (size_t design = 0; design < counts->k; design++) {
        record *r = &counts->records[design];
        const double *shift = counts->chain.shifts[design].lane;
        double squares = 0;
        for (int j = 1; j < OCBA_LANES; j++)
            squares += shift[j] * shift[j];
        r->shift_sum += shift[0];
        r->squared_shift_sum += shift[0] * shift[0] + squares / (OCBA_LANES - 1);
        for (size_t j = 0; j < counts->kept_pairs; j++) {
            r->kept[counts->kept_count + 2 * j] = shift[0] + shift[j + 1];
            r->kept[counts->kept_count + 2 * j + 1] = shift[0] - shift[j + 1];
        }
    }
    counts->kept_count += 2 * counts->kept_pairs;
    if (counts->compared_count >= 2) {
        count_draws(counts, 1);
        count_draws(counts, -1);
    }
}

static void close_batch(counter *c)
{
    *c = (counter){0, c->total + c->in_batch, c->squares + c->in_batch * c->in_batch};
}

static void run(draw_counts *counts)
{
    for (size_t sweep = 0; sweep < WARM_UP_BATCHES * counts->batch_size; sweep++)
        ocba_chain_sweep(&counts->chain);
    for (int batch = 0; batch < BATCHES; batch++) {
        for (size_t sweep = 0; sweep < counts->batch_size; sweep++) {
            ocba_chain_sweep(&counts->chain);
            record_sweep(counts);
        }
        for (size_t design = 0; design < counts->k; design++) {
            close_batch(&counts->records[design].best);
            close_batch(&counts->records[design].good);
        }
    }
}

static double sweeps_of(const draw_counts *counts)
{
    return (double)(BATCHES * counts->batch_size);
}

/* One more draw is shared among the designs, since no count can show certainty. */
static double probability(const draw_counts *counts, counter c)
{
    return (c.total + 1 / (double)counts->compared_count) /
           (sweeps_of(counts) * DRAWS_PER_SWEEP + 1);
}

/* From the spread of the batches. One count is added, so that it is never 0. */
static double standard_error(const draw_counts *counts, counter c)
{
    double variance = fmax(c.squares - c.total * c.total / BATCHES, 0) / (BATCHES - 1);
    return sqrt(BATCHES * variance + 1) / (sweeps_of(counts) * DRAWS_PER_SWEEP);
}

/* Hoare's selection: the value that sorting would put at `rank`. */
static double value_at_rank(double *values, ptrdiff_t count, ptrdiff_t rank)
{
    for (ptrdiff_t low = 0, high = count - 1; low < high;) {
        double pivot = values[rank];
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (values[i] < pivot)
                i++;
            while (pivot < values[j])
                j--;
            if (i <= j) {
                double swapped = values[i];
                values[i++] = values[j];
                values[j--] = swapped;
            }
        }
        low = j < rank ? i : low;
        high = rank < i ? j : high;
    }
    return values[rank];
}

/* Less the origin. */
static double mean_of(const draw_counts *counts, size_t design)
{
    return counts->records[design].base + counts->records[design].shift_sum / sweeps_of(counts);
}

static size_t leader_of(const draw_counts *counts, const ocba_stats *stats)
{
    size_t leader = OCBA_NONE;
    for (size_t i = 0; i < counts->compared_count; i++) {
        size_t design = counts->compared[i];
        double lead =
            i == 0 ? 1 : counts->sign * (mean_of(counts, design) - mean_of(counts, leader));
        if (lead > 0 || (lead == 0 && stats[design].n < stats[leader].n))
            leader = design;
    }
    return leader;
}

static void fill_beliefs(const draw_counts *counts, size_t leader, ocba_belief *beliefs)
{
    const ocba_correlated *joint = counts->chain.joint;
    for (size_t design = 0; design < counts->k; design++) {
        beliefs[design].variance = ocba_joint_variance(joint, NULL, 0);
        if (leader != OCBA_NONE)
            beliefs[design].centre =
                counts->sign * (mean_of(counts, design) - mean_of(counts, leader));
    }
    for (size_t i = 0; i < joint->factor.size; i++) {
        const ocba_sample *sample = &joint->samples[i];
        double squared_miss = counts->records[sample->design].squared_shift_sum / sweeps_of(counts);
        beliefs[sample->design].variance = ocba_joint_variance(joint, sample, squared_miss);
    }
}

static ocba_estimate estimate_of(const draw_counts *counts, size_t design,
                                 const ocba_belief *belief)
{
    const record *r = &counts->records[design];
    ptrdiff_t count = (ptrdiff_t)counts->kept_count, tail = (ptrdiff_t)(OCBA_INTERVAL_TAIL * count);
    bool contested = belief->compared && counts->compared_count >= 2;
    double low = value_at_rank(r->kept, count, tail),
           high = value_at_rank(r->kept, count, count - 1 - tail);
    return (ocba_estimate){.mean = counts->origin + mean_of(counts, design),
                           .variance = belief->variance,
                           .low = counts->origin + (r->base + low),
                           .high = counts->origin + (r->base + high),
                           .p_best = contested ? probability(counts, r->best) : NAN,
                           .p_best_se = contested ? standard_error(counts, r->best) : NAN,
                           .target_share = NAN};
}

static void start(draw_counts *counts, ocba_correlated *joint, const ocba_verdict_inputs *inputs,
                  const ocba_belief *beliefs)
{
    double means[OCBA_MAX_CORRELATED];
    ocba_chain_start(&counts->chain, joint, inputs->stats, inputs->seed, means);
    counts->k = joint->k;
    counts->batch_size = batch_size_for(counts->k);
    counts->sign = inputs->goal == OCBA_MIN ? -1 : 1;
    counts->indifference = inputs->indifference;
    counts->origin = means[0];
    for (size_t design = 0; design < counts->k; design++) {
        if (!beliefs[design].compared)
            continue;
        if (counts->compared_count == 0 || counts->sign * (means[design] - counts->origin) > 0)
            counts->origin = means[design];
        counts->compared[counts->compared_count++] = design;
    }
    for (size_t design = 0; design < counts->k; design++) {
        ocba_stats stats = inputs->stats[design];
        counts->records[design].base =
            stats.n > 0 ? (stats.origin - counts->origin) + stats.sum / (double)stats.n
                        : joint->mean[design] - counts->origin;
    }
}

/* Returns the block that holds the draws, or NULL. */
static double *make_room_for_draws(draw_counts *counts)
{
    size_t sweeps = BATCHES * counts->batch_size;
    counts->kept_pairs = (KEPT_DRAWS / 2 + sweeps - 1) / sweeps;
    size_t each = 2 * counts->kept_pairs * sweeps;
    double *draws = malloc(counts->k * each * sizeof *draws);
    for (size_t design = 0; design < counts->k && draws; design++)
        counts->records[design].kept = draws + design * each;
    return draws;
}

static void fill_verdict(const draw_counts *counts, const ocba_stats *stats, ocba_verdict *verdict)
{
    verdict->leader = leader_of(counts, stats);
    if (counts->compared_count < 2)
        return;
    const record *leader = &counts->records[verdict->leader];
    counter correct = counts->indifference > 0 ? leader->good : leader->best;
    verdict->pcs = probability(counts, correct);
    verdict->log10_pfs = log1p(-verdict->pcs) / M_LN10;
    verdict->pcs_se = standard_error(counts, correct);
}

ocba_status ocba_sampled_verdict(ocba_correlated *joint, const ocba_verdict_inputs *inputs,
                                 ocba_belief *beliefs, ocba_verdict *verdict,
                                 ocba_estimate *estimates)
{
    draw_counts *counts = calloc(1, sizeof *counts);
    if (!counts)
        return OCBA_NO_MEMORY;
    start(counts, joint, inputs, beliefs);
    double *draws = estimates ? make_room_for_draws(counts) : NULL;
    if (estimates && !draws) {
        free(counts);
        return OCBA_NO_MEMORY;
    }
    run(counts);
    fill_verdict(counts, inputs->stats, verdict);
    fill_beliefs(counts, verdict->leader, beliefs);
    for (size_t design = 0; design < counts->k && estimates; design++)
        estimates[design] = estimate_of(counts, design, &beliefs[design]);
    free(draws);
    free(counts);
    return OCBA_OK;
}
