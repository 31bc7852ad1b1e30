/* Claims on binary outputs. Moving a design's chance from p to x costs N KL(p, x). */
#include "model/outputs/claim.h"

#include "math/beta.h"

#define MAX_STEPS 60
/* Of the gap. The cost is flat at its least, so its error is about the square of this. */
#define CONVERGED 1e-9
/* Two shares of ones that are closer than this are equal. */
#define ROUNDING 1e-15

/* The claim with its sign taken out: `high` must fall and `low` rise by `gap` between them. */
typedef struct {
    double high, low, gap;
    double high_count, low_count;
} coins;

/* How far `high` falls in the cheapest move. The cost is convex, so Newton's method on its slope,
 * kept inside a bracket, finds it. The first guess is exact when there is no margin. */
static double cheapest_fall(coins c, double least, double most)
{
    double fall = c.gap * c.low_count / (c.high_count + c.low_count);
    for (int i = 0; i < MAX_STEPS && most - least > CONVERGED * c.gap; i++) {
        if (!(fall > least && fall < most))
            fall = (least + most) / 2;
        double rise = c.gap - fall, x = c.high - fall, y = c.low + rise;
        double slope = c.high_count * fall / (x * (1 - x)) - c.low_count * rise / (y * (1 - y));
        double curve = c.high_count * (c.high / (x * x) + (1 - c.high) / ((1 - x) * (1 - x))) +
                       c.low_count * (c.low / (y * y) + (1 - c.low) / ((1 - y) * (1 - y)));
        double step = slope / curve;
        if (fabs(step) < CONVERGED * c.gap)
            return fall;
        *(slope > 0 ? &most : &least) = fall;
        fall -= step;
    }
    return (least + most) / 2;
}

static ocba_strength cheapest_move(const ocba_contrast *contrast, double own, double other,
                                   double gap)
{
    double own_count = contrast->own.count, other_count = contrast->other.count;
    if (contrast->other.design == OCBA_NONE)
        return (ocba_strength){
            own_count * ocba_bernoulli_divergence(own, own - contrast->sign * gap), 1};
    bool own_is_high = contrast->sign > 0;
    coins c = own_is_high ? (coins){own, other, gap, own_count, other_count}
                          : (coins){other, own, gap, other_count, own_count};
    double least = fmax(0, c.low + gap - 1), most = fmin(gap, c.high);
    if (least > most) /* no two chances differ by so much */
        return (ocba_strength){INFINITY, 0.5};
    double fall = cheapest_fall(c, least, most);
    double high_cost = c.high_count * ocba_bernoulli_divergence(c.high, c.high - fall);
    double low_cost = c.low_count * ocba_bernoulli_divergence(c.low, c.low + (gap - fall));
    double rate = high_cost + low_cost;
    double share = (own_is_high ? high_cost : low_cost) / rate;
    return (ocba_strength){rate, isnan(share) ? 0.5 : share};
}

static ocba_strength strength(const ocba_contrast *contrast)
{
    return cheapest_move(contrast, contrast->own.mean.origin, contrast->other.mean.origin,
                         contrast->gap);
}

static double evidence(const ocba_contrast *contrast)
{
    return strength(contrast).rate;
}

/* s/n, from the posterior mean (s + 1/2)/(n + 1). */
static double share_of_ones(const ocba_reading *reading)
{
    double ones = reading->mean.origin * (reading->n + 1) - 0.5;
    return fmin(fmax(ones / reading->n, 0), 1);
}

/* The gap at the shares of ones, without Jeffreys' prior. */
static double gap_as_seen(const ocba_contrast *contrast)
{
    double shift = share_of_ones(&contrast->own) - contrast->own.mean.origin;
    if (contrast->other.design != OCBA_NONE)
        shift -= share_of_ones(&contrast->other) - contrast->other.mean.origin;
    return contrast->gap + contrast->sign * shift;
}

bool ocba_rests_on_prior(const ocba_contrast *contrast)
{
    return contrast->model == &ocba_binary_claims && contrast->gap > 0 &&
           gap_as_seen(contrast) < ROUNDING;
}

/* Jeffreys' mixture of coins gives any n values at least 1/(2 sqrt n) of the probability that the
 * likeliest coin does (Willems, Shtarkov and Tjalkens, 1995). */
static double toll(double n)
{
    return log(4 * n) / 2;
}

static double proven_evidence(const ocba_contrast *contrast)
{
    double own = share_of_ones(&contrast->own), other = 0, tolls = toll(contrast->own.count);
    if (contrast->other.design != OCBA_NONE) {
        other = share_of_ones(&contrast->other);
        tolls += toll(contrast->other.count);
    }
    double gap = gap_as_seen(contrast);
    return (gap > 0 ? cheapest_move(contrast, own, other, gap).rate : 0) - tolls;
}

const ocba_claim_model ocba_binary_claims = {
    .strength = strength,
    .known_variance_strength = ocba_known_variance_strength,
    .evidence = evidence,
    .proven_evidence = proven_evidence,
};
