/* A quick, deterministic approximation to the posterior under a correlated prior.
 *
 * It is expectation propagation. Each sample takes what all the others predict of its mean as a
 * normal prior, integrates exactly over its own variance, and then passes on the one noise level
 * that would have shrunk its mean as much. With a diagonal covariance the result is exact. It
 * starts afresh each time, so it depends on the data alone and not on the order they came in. */
#include "model/correlated/joint.h"

#define MAX_ROUNDS 8
/* A round that moves no noise level by more than this share is the last. */
#define SETTLED 0.02
/* Points of the quadrature this far below the highest, in log density, are left out. */
#define NEGLIGIBLE 8
#define MAX_POINTS 200
/* A surprise of this many standard deviations may hide another mode. */
#define AT_ODDS 3
/* The most that the rule may spend on further starts, in samples fitted. */
#define QUICK_SEARCH 128
/* The starts that are not for one sample: the data are right, and the prior is right. */
#define FIRST_STARTS 2
/* The quadrature's step in log noise, below which rounding would merge its points. */
#define LEAST_STEP 1e-6

/* One sample's posterior of log noise, summed at even steps about `origin`. */
typedef struct {
    double shape, origin, step;
    double prior_variance, squared_surprise;
    double top; /* the sums are in units of exp(top) */
    /* Weighted sums of 1, of 1/(prior variance + noise), and of the part of the surprise that the
     * noise takes the blame for. */
    double mass, precision, shrinkage, squared_shrinkage;
} marginal;

/* Adds the point where the noise is `growth` times the origin, and says whether it mattered. */
static bool add_point(marginal *m, double index, double growth)
{
    double noise = m->origin * growth, precision = 1 / (m->prior_variance + noise);
    double level =
        -m->shape * (index * m->step + (1 / growth - 1)) - m->squared_surprise * precision / 2;
    if (level > m->top + NEGLIGIBLE) {
        double unit = exp(m->top - level);
        m->mass *= unit;
        m->precision *= unit;
        m->shrinkage *= unit;
        m->squared_shrinkage *= unit;
        m->top = level;
    }
    double weight = exp(level - m->top) * sqrt(precision * (m->prior_variance + m->origin));
    double shrinkage = noise * precision;
    m->mass += weight;
    m->precision += weight * precision;
    m->shrinkage += weight * shrinkage;
    m->squared_shrinkage += weight * shrinkage * shrinkage;
    return weight > exp(-NEGLIGIBLE) * m->mass;
}

/* Walks from `start` while points matter, stopping short of `bound`. Returns the last index. */
static double walk(marginal *m, double start, int direction, double bound)
{
    double index = start, growth = exp(index * m->step), factor = exp(direction * m->step);
    for (int i = 0; i < MAX_POINTS && index != bound; i++) {
        if (!add_point(m, index, growth))
            return index;
        index += direction;
        growth *= factor;
    }
    return index - direction;
}

/* The index of the point near the mode that expectation-maximisation reaches from a given squared
 * miss. */
static double mode_from(const marginal *m, double squared_miss)
{
    double noise = (m->shape * m->origin + squared_miss / 2) / (m->shape + 0.5);
    for (int i = 0; i < MAX_POINTS; i++) {
        double last = noise, shrinkage = noise / (m->prior_variance + noise);
        squared_miss = shrinkage * (shrinkage * m->squared_surprise + m->prior_variance);
        noise = (m->shape * m->origin + squared_miss / 2) / (m->shape + 0.5);
        if (fabs(noise - last) < m->step / 8 * last)
            break;
    }
    return round((log(noise) - log(m->origin)) / m->step);
}

/* There can be two modes: the sample mean is right, or it is noisy and the prediction is right. */
static void integrate(marginal *m)
{
    double low = mode_from(m, 0), high = mode_from(m, m->squared_surprise);
    walk(m, low - 1, -1, INFINITY);
    double reached = walk(m, low, 1, INFINITY);
    if (high > reached) {
        walk(m, high, 1, INFINITY);
        walk(m, high - 1, -1, reached);
    }
}

/* Two samples that contradict each other would both yield, then both insist, for ever. So a
 * sample's steps shorten each time it turns back. */
typedef struct {
    double last_step; /* in log noise */
    int turns;
} pace;

static double paced(pace *p, double step)
{
    bool turns_back = step * p->last_step < 0 && fabs(step) > fabs(p->last_step) / 2;
    if (turns_back)
        p->turns++;
    p->last_step = step / (1 + p->turns);
    return p->last_step;
}

/* Returns whether the sample's noise has settled. */
static bool update_sample(const ocba_sample *sample, size_t i, pace *p, ocba_fit *fit)
{
    marginal m = {.shape = sample->shape,
                  .origin = ocba_own_noise(sample),
                  .step = fmax(1 / sqrt(sample->shape + 0.5), LEAST_STEP),
                  .prior_variance = fmax(fit->surprise_variance[i] - fit->noise[i], 0),
                  .squared_surprise = fit->surprise[i] * fit->surprise[i],
                  .top = -INFINITY};
    integrate(&m);
    double last = fit->noise[i], noise = m.shrinkage / m.precision;
    if (!(noise > 0 && isfinite(noise))) /* beyond the range of a double: keep the last level */
        return true;
    fit->noise[i] = exp(log(last) + paced(p, log(noise) - log(last)));
    fit->squared_miss[i] =
        m.squared_shrinkage / m.mass * m.squared_surprise + m.shrinkage / m.mass * m.prior_variance;
    return fabs(noise - last) <= SETTLED * last;
}

/* A sample's noise level, if its sample mean is this far from the truth. */
static double noise_given(const ocba_sample *sample, double squared_miss)
{
    return ocba_own_noise(sample) + squared_miss / 2 / (sample->shape + 0.5);
}

/* Starts from a guess at how far each sample mean is from the truth. Leaves the joint conditioned
 * on the result, and returns the log density there. */
static double propagate(ocba_correlated *joint, const double *misses, ocba_fit *fit)
{
    size_t count = joint->factor.size;
    for (size_t i = 0; i < count; i++) {
        fit->squared_miss[i] = misses[i] * misses[i];
        fit->noise[i] = noise_given(&joint->samples[i], fit->squared_miss[i]);
    }
    ocba_joint_condition(joint, fit->noise);
    pace paces[OCBA_MAX_CORRELATED] = {0};
    bool settled = false;
    for (int round = 0; round < MAX_ROUNDS && !settled; round++) {
        double precisions[OCBA_MAX_CORRELATED + OCBA_LANES];
        ocba_cholesky_inverse_diagonal(joint->factor, joint->scratch, precisions);
        settled = true;
        for (size_t i = 0; i < count; i++) {
            fit->surprise_variance[i] = 1 / precisions[i];
            fit->surprise[i] = joint->solution[i].lane[0] / precisions[i];
            settled &= update_sample(&joint->samples[i], i, &paces[i], fit);
        }
        ocba_joint_condition(joint, fit->noise);
    }
    return ocba_joint_log_density(joint, fit->noise);
}

/* Whether the sample means, taken together, lie further from the prior than chance explains:
 * by three standard deviations of a chi-squared. */
static bool contradicts_prior(const ocba_correlated *joint)
{
    double chi_squared = 0, count = (double)joint->factor.size;
    for (size_t i = 0; i < joint->factor.size; i++)
        chi_squared += joint->samples[i].residual * joint->solution[i].lane[0];
    return chi_squared > count + 3 * sqrt(2 * count);
}

double ocba_standard_surprise(const ocba_correlated *joint, const ocba_fit *fit, size_t i)
{
    double predicted = fmax(fit->surprise_variance[i] - fit->noise[i], 0);
    return fabs(fit->surprise[i]) / sqrt(predicted + ocba_own_noise(&joint->samples[i]));
}

/* The best fit so far. */
typedef struct {
    ocba_correlated *joint;
    ocba_fit *fit;
    ocba_modes *modes;  /* or NULL */
    double log_density; /* NaN at first, so that the first fit is taken whatever its density */
    double misses[OCBA_MAX_CORRELATED]; /* each sample mean less the fitted mean */
    bool backed[OCBA_MAX_CORRELATED];   /* a start has already taken this sample's word */
} search;

/* Leaves the joint conditioned on the best fit. */
static void try_start(search *s, const double *misses)
{
    ocba_fit fit;
    size_t count = s->joint->factor.size;
    double log_density = propagate(s->joint, misses, &fit);
    if (s->modes) {
        double *noise = s->modes->noise[s->modes->count++];
        for (size_t i = 0; i < count; i++)
            noise[i] = noise_given(&s->joint->samples[i], fit.squared_miss[i]);
    }
    if (log_density <= s->log_density) {
        ocba_joint_condition(s->joint, s->fit->noise);
        return;
    }
    *s->fit = fit;
    s->log_density = log_density;
    for (size_t i = 0; i < count; i++)
        s->misses[i] = fit.noise[i] * s->joint->solution[i].lane[0];
}

/* The sample whose data are most at odds with the rest, of those not yet backed; or OCBA_NONE. */
static size_t most_at_odds(const search *s)
{
    size_t worst = OCBA_NONE;
    double most = AT_ODDS;
    for (size_t i = 0; i < s->joint->factor.size; i++) {
        double surprise = ocba_standard_surprise(s->joint, s->fit, i);
        if (!s->backed[i] && surprise > most) {
            most = surprise;
            worst = i;
        }
    }
    return worst;
}

/* Starts from the fit moved onto one sample's mean, with its neighbours pulled along. */
static void back_sample(search *s, size_t backed)
{
    const ocba_sample *samples = s->joint->samples;
    const double *covariances = ocba_row(s->joint->covariance, samples[backed].design);
    double misses[OCBA_MAX_CORRELATED] = {0};
    for (size_t i = 0; i < s->joint->factor.size; i++) {
        double slope = covariances[samples[i].design] / covariances[samples[backed].design];
        misses[i] = i == backed ? 0 : s->misses[i] - slope * s->fit->surprise[backed];
    }
    s->backed[backed] = true;
    try_start(s, misses);
}

/* Trusts the data first. Where that meets a conflict, it tries the other sides of it too. */
static void fit_likeliest(ocba_correlated *joint, ocba_fit *fit, ocba_modes *modes)
{
    search s = {joint, fit, modes, NAN};
    double misses[OCBA_MAX_CORRELATED] = {0};
    try_start(&s, misses);
    if (contradicts_prior(joint)) {
        for (size_t i = 0; i < joint->factor.size; i++)
            misses[i] = joint->samples[i].residual;
        try_start(&s, misses);
    }
    for (size_t tries = 1; tries <= OCBA_MAX_MODES - FIRST_STARTS; tries++) {
        size_t sample = most_at_odds(&s);
        if (sample == OCBA_NONE || (!modes && tries * joint->factor.size > QUICK_SEARCH))
            break;
        back_sample(&s, sample);
    }
}

void ocba_joint_fit(ocba_correlated *joint, const ocba_stats *stats, ocba_fit *fit,
                    ocba_modes *modes, double *means)
{
    ocba_joint_load(joint, stats);
    fit_likeliest(joint, fit, modes);
    for (size_t design = 0, i = 0; design < joint->k; design++) {
        if (stats[design].n > 0) {
            double pull = fit->noise[i] * joint->solution[i].lane[0];
            means[design] = stats[design].origin + (stats[design].sum / joint->samples[i].n - pull);
            i++;
            continue;
        }
        const double *covariances = ocba_row(joint->covariance, design);
        double shift = 0;
        for (size_t j = 0; j < joint->factor.size; j++)
            shift += covariances[joint->samples[j].design] * joint->solution[j].lane[0];
        means[design] = joint->mean[design] + shift;
    }
}

void ocba_correlated_approximate(ocba_correlated *correlated, const ocba_stats *stats,
                                 double *means, double *variances)
{
    ocba_fit fit;
    ocba_joint_fit(correlated, stats, &fit, NULL, means);
    for (size_t design = 0; design < correlated->k; design++)
        variances[design] = ocba_joint_variance(correlated, NULL, 0);
    for (size_t i = 0; i < correlated->factor.size; i++) {
        const ocba_sample *sample = &correlated->samples[i];
        variances[sample->design] = ocba_joint_variance(correlated, sample, fit.squared_miss[i]);
    }
}
