#include "model/correlated/sampled_verdict.h"

#include "model/correlated/gibbs.h"

#include <stdlib.h>

/* Standard errors come from the spread between this many batches of sweeps. */
#define BATCHES 32
#define WARM_UP_BATCHES 2
#define DRAWS_PER_SWEEP (2 * (OCBA_LANES - 1))
/* For the intervals, a design keeps at least this many draws. */
#define KEPT_DRAWS 8192

/* How often something happened. */
typedef struct {
    double in_batch, total, squares; /* squares: of the batches' counts */
} counter;

typedef struct {
    double base; /* what the chain's shifts are measured from, less the tally's origin */
    double shift_sum, squared_shift_sum;
    counter best, good; /* good: within the indifference of the best */
    double *kept;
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
} tally;

static size_t batch_size_for(size_t k)
{
    return k < 4 ? 1024 : k < 64 ? 2048 / k : 32;
}

/* Counts the winners among the draws that add the lanes, or that subtract them. */
static void count_draws(tally *t, double direction)
{
    ocba_lanes values[OCBA_MAX_CORRELATED], top, winner = {{0}};
    OCBA_EACH_LANE (j)
        top.lane[j] = -INFINITY;
    for (size_t i = 0; i < t->compared_count; i++) {
        const double *shift = t->chain.shifts[t->compared[i]].lane;
        double centre = t->records[t->compared[i]].base + shift[0];
        OCBA_EACH_LANE (j) {
            double value = values[i].lane[j] = t->sign * (centre + direction * shift[j]);
            winner.lane[j] = value > top.lane[j] ? (double)i : winner.lane[j];
            top.lane[j] = value > top.lane[j] ? value : top.lane[j];
        }
    }
    for (int j = 1; j < OCBA_LANES; j++)
        t->records[t->compared[(size_t)winner.lane[j]]].best.in_batch++;
    for (size_t i = 0; i < t->compared_count && t->indifference > 0; i++) {
        int good = 0;
        for (int j = 1; j < OCBA_LANES; j++)
            good += values[i].lane[j] + t->indifference >= top.lane[j];
        t->records[t->compared[i]].good.in_batch += good;
    }
}

static void record_sweep(tally *t)
{
    for (size_t design = 0; design < t->k; design++) {
        record *r = &t->records[design];
        const double *shift = t->chain.shifts[design].lane;
        double squares = 0;
        for (int j = 1; j < OCBA_LANES; j++)
            squares += shift[j] * shift[j];
        r->shift_sum += shift[0];
        r->squared_shift_sum += shift[0] * shift[0] + squares / (OCBA_LANES - 1);
        for (size_t j = 0; j < t->kept_pairs; j++) {
            r->kept[t->kept_count + 2 * j] = shift[0] + shift[j + 1];
            r->kept[t->kept_count + 2 * j + 1] = shift[0] - shift[j + 1];
        }
    }
    t->kept_count += 2 * t->kept_pairs;
    if (t->compared_count >= 2) {
        count_draws(t, 1);
        count_draws(t, -1);
    }
}

static void close_batch(counter *c)
{
    *c = (counter){0, c->total + c->in_batch, c->squares + c->in_batch * c->in_batch};
}

static void run(tally *t)
{
    for (size_t sweep = 0; sweep < WARM_UP_BATCHES * t->batch_size; sweep++)
        ocba_chain_sweep(&t->chain);
    for (int batch = 0; batch < BATCHES; batch++) {
        for (size_t sweep = 0; sweep < t->batch_size; sweep++) {
            ocba_chain_sweep(&t->chain);
            record_sweep(t);
        }
        for (size_t design = 0; design < t->k; design++) {
            close_batch(&t->records[design].best);
            close_batch(&t->records[design].good);
        }
    }
}

static double sweeps_of(const tally *t)
{
    return (double)(BATCHES * t->batch_size);
}

/* One more draw is shared among the designs, since no count can show certainty. */
static double probability(const tally *t, counter c)
{
    return (c.total + 1 / (double)t->compared_count) / (sweeps_of(t) * DRAWS_PER_SWEEP + 1);
}

static double standard_error(const tally *t, counter c)
{
    double variance = fmax(c.squares - c.total * c.total / BATCHES, 0) / (BATCHES - 1);
    return sqrt(BATCHES * variance + 1) / (sweeps_of(t) * DRAWS_PER_SWEEP);
}

/* Hoare's selection: the value that sorting would put at `rank`. */
static double ranked(double *values, ptrdiff_t count, ptrdiff_t rank)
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
static double mean_of(const tally *t, size_t design)
{
    return t->records[design].base + t->records[design].shift_sum / sweeps_of(t);
}

static size_t leader_of(const tally *t, const ocba_stats *stats)
{
    size_t leader = OCBA_NONE;
    for (size_t i = 0; i < t->compared_count; i++) {
        size_t design = t->compared[i];
        double lead = i == 0 ? 1 : t->sign * (mean_of(t, design) - mean_of(t, leader));
        if (lead > 0 || (lead == 0 && stats[design].n < stats[leader].n))
            leader = design;
    }
    return leader;
}

static void fill_beliefs(const tally *t, size_t leader, ocba_belief *beliefs)
{
    const ocba_correlated *joint = t->chain.joint;
    for (size_t design = 0; design < t->k; design++) {
        beliefs[design].variance = ocba_joint_variance(joint, NULL, 0);
        if (leader != OCBA_NONE)
            beliefs[design].centre = t->sign * (mean_of(t, design) - mean_of(t, leader));
    }
    for (size_t i = 0; i < joint->factor.size; i++) {
        const ocba_site *site = &joint->sites[i];
        double squared_miss = t->records[site->design].squared_shift_sum / sweeps_of(t);
        beliefs[site->design].variance = ocba_joint_variance(joint, site, squared_miss);
    }
}

static ocba_estimate estimate_of(const tally *t, size_t design, const ocba_belief *belief)
{
    const record *r = &t->records[design];
    ptrdiff_t count = (ptrdiff_t)t->kept_count, tail = (ptrdiff_t)(OCBA_INTERVAL_TAIL * count);
    bool contested = belief->compared && t->compared_count >= 2;
    double low = ranked(r->kept, count, tail), high = ranked(r->kept, count, count - 1 - tail);
    return (ocba_estimate){.mean = t->origin + mean_of(t, design),
                           .variance = belief->variance,
                           .low = t->origin + (r->base + low),
                           .high = t->origin + (r->base + high),
                           .p_best = contested ? probability(t, r->best) : NAN,
                           .p_best_se = contested ? standard_error(t, r->best) : NAN,
                           .target_share = NAN};
}

static void start(tally *t, ocba_correlated *joint, const ocba_verdict_inputs *question,
                  const ocba_belief *beliefs)
{
    double means[OCBA_MAX_CORRELATED];
    ocba_chain_start(&t->chain, joint, question->stats, question->seed, means);
    t->k = joint->k;
    t->batch_size = batch_size_for(t->k);
    t->sign = question->goal == OCBA_MIN ? -1 : 1;
    t->indifference = question->indifference;
    t->origin = means[0];
    for (size_t design = 0; design < t->k; design++) {
        if (!beliefs[design].compared)
            continue;
        if (t->compared_count == 0 || t->sign * (means[design] - t->origin) > 0)
            t->origin = means[design];
        t->compared[t->compared_count++] = design;
    }
    for (size_t design = 0; design < t->k; design++) {
        ocba_stats stats = question->stats[design];
        t->records[design].base = stats.n > 0
                                      ? (stats.origin - t->origin) + stats.sum / (double)stats.n
                                      : joint->mean[design] - t->origin;
    }
}

/* Returns the block that holds the draws, or NULL. */
static double *make_room_for_draws(tally *t)
{
    size_t sweeps = BATCHES * t->batch_size;
    t->kept_pairs = (KEPT_DRAWS / 2 + sweeps - 1) / sweeps;
    size_t each = 2 * t->kept_pairs * sweeps;
    double *draws = malloc(t->k * each * sizeof *draws);
    for (size_t design = 0; design < t->k && draws; design++)
        t->records[design].kept = draws + design * each;
    return draws;
}

static void fill_verdict(const tally *t, const ocba_stats *stats, ocba_verdict *verdict)
{
    verdict->leader = leader_of(t, stats);
    if (t->compared_count < 2)
        return;
    const record *leader = &t->records[verdict->leader];
    counter correct = t->indifference > 0 ? leader->good : leader->best;
    verdict->pcs = probability(t, correct);
    verdict->log10_pfs = log1p(-verdict->pcs) / M_LN10;
    verdict->pcs_se = standard_error(t, correct);
}

ocba_status ocba_sampled_verdict(ocba_correlated *joint, const ocba_verdict_inputs *question,
                                 ocba_belief *beliefs, ocba_verdict *verdict,
                                 ocba_estimate *estimates)
{
    tally *t = calloc(1, sizeof *t);
    if (!t)
        return OCBA_NO_MEMORY;
    start(t, joint, question, beliefs);
    double *draws = estimates ? make_room_for_draws(t) : NULL;
    if (estimates && !draws) {
        free(t);
        return OCBA_NO_MEMORY;
    }
    run(t);
    fill_verdict(t, question->stats, verdict);
    fill_beliefs(t, verdict->leader, beliefs);
    for (size_t design = 0; design < t->k && estimates; design++)
        estimates[design] = estimate_of(t, design, &beliefs[design]);
    free(draws);
    free(t);
    return OCBA_OK;
}
