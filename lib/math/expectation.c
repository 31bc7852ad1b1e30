/* Adaptive Clenshaw-Curtis quadrature over the quantiles of an unknown, all in logs.
 *
 * The variable of integration is a score z, close to the normal score of the quantile. Its density
 * is known and smooth whatever the unknown's own distribution is, and the conditional is at most 1.
 * So the mass beyond the panels, and between two points, bounds what could be hiding there. */
#include "math/expectation.h"

#include "math/logs.h"

#include <stdbool.h>

#define POINTS 9
#define MAX_PANELS 160
/* A panel is good enough when its two rules differ by this part of the whole. The finer rule, which
 * is the one used, is then far closer. */
#define TOLERANCE 1e-4
/* The same for the mass beyond the panels, which is left out. */
#define TAIL_TOLERANCE 1e-6
/* A panel that could hold this many times its estimate has not been seen properly. */
#define UNRESOLVED 20
#define FIRST_WIDTH 2.75

/* On [-1, 1]. The coarse rule uses every second point. */
static const double NODES[POINTS] = {-1, -0.92387953251128674, -M_SQRT1_2, -0.38268343236508978,
                                     0,  0.38268343236508978,  M_SQRT1_2,  0.92387953251128674,
                                     1};
static const double FINE[POINTS] = {
    1.0 / 63,    0.14621864921601815, 88.0 / 315, 0.36171785872048978,
    124.0 / 315, 0.36171785872048978, 88.0 / 315, 0.14621864921601815,
    1.0 / 63};
static const double COARSE[POINTS] = {1.0 / 15, 0, 8.0 / 15, 0, 0.8, 0, 8.0 / 15, 0, 1.0 / 15};

/* A score, and the log of the conditional there. */
typedef struct {
    double z, log_height;
} point;

typedef struct {
    point low, middle, high;
    double log_value, log_doubt; /* the doubt is how far out the value could be */
} panel;

enum { LOW_END, HIGH_END };

typedef struct {
    ocba_conditional *conditional;
    void *context;
    panel panels[MAX_PANELS];
    int count;
    point ends[2]; /* the lowest and the highest point so far */
} quadrature;

/* The slope is the normal distribution's at 0, and so is the growth like z^2/2 far out. */
static double log_odds_at(double z)
{
    return z * sqrt(8 / M_PI + z * z / 4);
}

/* The log of the mass that lies further from 0 than z, on its side. */
static double log_mass_beyond(double z)
{
    return -ocba_log_sum(0, fabs(log_odds_at(z)));
}

static double log_density(double z)
{
    double slope = (8 / M_PI + z * z / 2) / sqrt(8 / M_PI + z * z / 4);
    return 2 * log_mass_beyond(z) + fabs(log_odds_at(z)) + log(slope);
}

static point point_at(const quadrature *q, double z)
{
    return (point){z, q->conditional(q->context, log_odds_at(z))};
}

/* A panel lies on one side of 0. */
static panel panel_between(const quadrature *q, point low, point high)
{
    double half = (high.z - low.z) / 2, terms[POINTS], greatest = -INFINITY;
    double log_ceiling = -INFINITY;
    point points[POINTS] = {[0] = low, [POINTS - 1] = high};
    for (int i = 1; i < POINTS - 1; i++)
        points[i] = point_at(q, low.z + half * (1 + NODES[i]));
    for (int i = 0; i < POINTS; i++) {
        terms[i] = points[i].log_height + log_density(points[i].z);
        greatest = fmax(greatest, terms[i]);
    }
    panel result = {low, points[POINTS / 2], high, -INFINITY, -INFINITY};
    if (greatest == -INFINITY)
        return result;

    double fine = 0, coarse = 0;
    for (int i = 0; i < POINTS; i++) {
        double term = exp(terms[i] - greatest);
        fine += FINE[i] * term;
        coarse += COARSE[i] * term;
    }
    for (int i = 1; i < POINTS; i++) {
        point left = points[i - 1], right = points[i];
        double log_most = fmax(left.log_height, right.log_height) + log(right.z - left.z) +
                          log_density(fmin(fabs(left.z), fabs(right.z)));
        log_ceiling = fmax(log_ceiling, log_most);
    }
    result.log_value = greatest + log(fine * half);
    bool unresolved = log_ceiling > result.log_value + log(UNRESOLVED);
    result.log_doubt = unresolved ? log_ceiling : greatest + log(fabs(fine - coarse) * half);
    return result;
}

/* Adds a panel beyond one of the `ends`. */
static void extend(quadrature *q, int side)
{
    point from = q->ends[side];
    double width = fmax(FIRST_WIDTH, fabs(from.z) / 2);
    point to = q->ends[side] = point_at(q, from.z + (side == HIGH_END ? width : -width));
    q->panels[q->count++] =
        side == HIGH_END ? panel_between(q, from, to) : panel_between(q, to, from);
}

static void split(quadrature *q, panel *parent)
{
    q->panels[q->count++] = panel_between(q, parent->middle, parent->high);
    *parent = panel_between(q, parent->low, parent->middle);
}

double ocba_log_expectation(ocba_conditional *conditional, void *context)
{
    quadrature q = {.conditional = conditional, .context = context};
    q.ends[LOW_END] = q.ends[HIGH_END] = point_at(&q, 0);
    extend(&q, LOW_END);
    extend(&q, HIGH_END);
    for (;;) {
        double log_total = -INFINITY;
        panel *worst = q.panels;
        for (panel *p = q.panels; p < q.panels + q.count; p++) {
            log_total = ocba_log_sum(log_total, p->log_value);
            worst = p->log_doubt > worst->log_doubt ? p : worst;
        }
        int nearer = fabs(q.ends[HIGH_END].z) < fabs(q.ends[LOW_END].z) ? HIGH_END : LOW_END;
        double tail_excess = log_mass_beyond(q.ends[nearer].z) - log(TAIL_TOLERANCE);
        double panel_excess = worst->log_doubt - log(TOLERANCE);
        if (q.count == MAX_PANELS || !(fmax(tail_excess, panel_excess) > log_total))
            return log_total > 0 ? 0 : log_total;
        if (tail_excess > panel_excess)
            extend(&q, nearer);
        else
            split(&q, worst);
    }
}
