/* Draws from the joint posterior of the means and variances. Each sweep draws the means given the
 * variances and then the variances given the means. Where data and prior conflict, it also tries
 * to jump between the posterior's modes. */
#include "model/correlated/gibbs.h"

#include "math/logs.h"

/* Data this many standard deviations from the prior, or from their neighbours, are suspect. */
#define SUSPECT 2
/* With k designs, a sweep tries about JUMP_BUDGET / k jumps, up to a limit that is higher once
 * a second mode is known to exist. */
#define JUMP_BUDGET 24
#define MOST_JUMPS_WITH_MODES 4
#define MOST_JUMPS_WITHOUT 0.5

static bool is_suspect(const ocba_chain *chain, size_t i)
{
    const ocba_sample *sample = &chain->joint->samples[i];
    double noise = ocba_own_noise(sample);
    double prior = ocba_row(chain->joint->covariance, sample->design)[sample->design];

    return fabs(sample->residual) > SUSPECT * sqrt(prior + noise) ||
           ocba_standard_surprise(chain->joint, &chain->fit, i) > SUSPECT;
}

void ocba_chain_start(ocba_chain *chain, ocba_correlated *joint, const ocba_stats *stats,
                      uint64_t seed, double *means)
{
    chain->joint = joint;
    chain->random = ocba_random_new(seed, 0);
    chain->modes.count = 0;
    ocba_joint_fit(joint, stats, &chain->fit, &chain->modes, means);
    chain->suspect_count = 0;
    for (size_t i = 0; i < joint->factor.size; i++)
        if (is_suspect(chain, i))
            chain->suspects[chain->suspect_count++] = i;
}

/* A proposal for the noise of one sample or of all: an even mixture of inverse gammas. For one
 * sample there are two components: its sample mean is right, or it misses by its surprise. For all
 * samples there is one at each mode that the approximation found. */
typedef struct {
    size_t from, to; /* the samples, up to but not including `to` */
    size_t components;
} jump;

static double proposed_noise(const ocba_chain *chain, jump proposal, size_t component, size_t i)
{
    if (proposal.to - proposal.from > 1)
        return chain->modes.noise[component][i];
    const ocba_sample *sample = &chain->joint->samples[i];
    double miss = component ? chain->fit.surprise[i] : 0;
    return ocba_own_noise(sample) + miss * miss / 2 / sample->shape;
}

static double log_proposal_density(const ocba_chain *chain, jump proposal, const double *noise)
{
    double total = -INFINITY;
    for (size_t component = 0; component < proposal.components; component++) {
        double sum = 0;
        for (size_t i = proposal.from; i < proposal.to; i++) {
            double ratio = proposed_noise(chain, proposal, component, i) / noise[i];
            sum += chain->joint->samples[i].shape * (log(ratio) + (1 - ratio));
        }
        total = ocba_log_sum(total, sum);
    }
    return total;
}

static double log_weight(ocba_chain *chain, jump proposal, const double *noise)
{
    ocba_joint_condition(chain->joint, noise);
    return ocba_joint_log_density(chain->joint, noise) -
           log_proposal_density(chain, proposal, noise);
}

/* Gibbs steps all but never cross between modes. This Metropolis-Hastings step, with the means
 * integrated out, does. */
static void try_jump(ocba_chain *chain)
{
    size_t count = chain->joint->factor.size;
    size_t suspect = chain->suspects[ocba_random_bits(&chain->random) % chain->suspect_count];
    jump proposal = {suspect, suspect + 1, 2};
    if (count > 1 && chain->modes.count > 1 && ocba_random_uniform(&chain->random) < 0.5)
        proposal = (jump){0, count, chain->modes.count};
    size_t component = ocba_random_bits(&chain->random) % proposal.components;
    double noise[OCBA_MAX_CORRELATED];
    memcpy(noise, chain->fit.noise, count * sizeof *noise);
    for (size_t i = proposal.from; i < proposal.to; i++) {
        double shape = chain->joint->samples[i].shape;
        noise[i] = proposed_noise(chain, proposal, component, i) * shape /
                   ocba_random_gamma(&chain->random, shape);
    }
    double gain = log_weight(chain, proposal, noise);
    gain -= log_weight(chain, proposal, chain->fit.noise);
    if (log(1 - ocba_random_uniform(&chain->random)) < gain)
        memcpy(chain->fit.noise, noise, count * sizeof *noise);
}

/* Lane 0 stays 0, since it carries the expectation. */
static ocba_lanes normals(ocba_random *random, double sd)
{
    ocba_lanes draws = {{0}};
    for (int j = 1; j < OCBA_LANES; j++)
        draws.lane[j] = sd * ocba_random_normal(random);
    return draws;
}

static void add_multiple(ocba_lanes *restrict sum, double weight, const ocba_lanes *restrict term)
{
    OCBA_EACH_LANE (j)
        sum->lane[j] += weight * term->lane[j];
}

/* Matheron's rule: draw means and noise from the prior, and correct them by their own misfit.
 * For a design with data that comes to the drawn noise less its noise level times the solution, so
 * only the designs without data need a row of the covariance. */
static void draw_means(ocba_chain *chain)
{
    ocba_correlated *joint = chain->joint;
    size_t count = joint->factor.size;
    for (size_t design = 0; design < joint->k; design++)
        chain->shifts[design] = normals(&chain->random, 1);
    ocba_cholesky_colour(joint->root, chain->shifts);
    for (size_t i = 0; i < count; i++) {
        ocba_lanes *shift = &chain->shifts[joint->samples[i].design];
        ocba_lanes error = normals(&chain->random, sqrt(chain->fit.noise[i]));
        joint->solution[i] = error;
        add_multiple(&joint->solution[i], -1, shift);
        joint->solution[i].lane[0] = joint->samples[i].residual;
        *shift = error;
    }
    ocba_joint_factorise(joint, chain->fit.noise);
    ocba_cholesky_solve(joint->factor, joint->solution);
    for (size_t design = 0, i = 0; design < joint->k; design++) {
        ocba_lanes *shift = &chain->shifts[design];
        if (i < count && joint->samples[i].design == design) {
            add_multiple(shift, -chain->fit.noise[i], &joint->solution[i]);
            i++;
            continue;
        }
        const double *covariances = ocba_row(joint->covariance, design);
        for (size_t j = 0; j < count; j++)
            add_multiple(shift, covariances[joint->samples[j].design], &joint->solution[j]);
    }
}

static void draw_variances(ocba_chain *chain)
{
    for (size_t i = 0; i < chain->joint->factor.size; i++) {
        const ocba_sample *sample = &chain->joint->samples[i];
        const double *shift = chain->shifts[sample->design].lane;
        double miss = shift[0] + shift[1];
        chain->fit.noise[i] = (sample->rate / sample->n + miss * miss / 2) /
                              ocba_random_gamma(&chain->random, sample->shape + 0.5);
    }
}

/* A jump costs two factorisations, so the more designs there are, the fewer sweeps try one. */
static int jumps_to_try(ocba_chain *chain)
{
    if (chain->suspect_count == 0)
        return 0;
    double each_sweep = JUMP_BUDGET / (double)chain->joint->k;
    each_sweep =
        fmin(each_sweep, chain->modes.count > 1 ? MOST_JUMPS_WITH_MODES : MOST_JUMPS_WITHOUT);
    return (int)(each_sweep + ocba_random_uniform(&chain->random));
}

void ocba_chain_sweep(ocba_chain *chain)
{
    for (int jumps = jumps_to_try(chain); jumps > 0; jumps--)
        try_jump(chain);
    draw_means(chain);
    draw_variances(chain);
}
