/* The probability of correct selection (PCS), by quadrature. docs/method.md has its accuracy.
 *
 * With f and F the leader's density and cdf, and G the cdf of the greatest rival,
 *
 *     1 - PCS = integral of f (1 - G),    PCS = integral of f G,
 *
 * and rival i is best with probability  integral of F G f_i / F_i.  The smaller of the first two is
 * taken, so that both keep their relative accuracy. Panels are halved until a 16-point Lobatto rule
 * resolves them, and all sums are of logarithms. */
#include "model/beliefs.h"

#include "pcs/integrand.h"
#include "pcs/merge.h"

#include <float.h>
#include <stdlib.h>

/* The most that a panel's two highest Legendre terms may be of the whole integral. The rule is
 * exact to twice their degree, so its error is far smaller. */
#define TOLERANCE 1e-5
/* A panel with less than this share of the rivals' chances is not divided among them. */
#define NEGLIGIBLE 1e-10
/* The width of the first panels, in the variable u of an ocba_stretch. No bump that the mesh leaves
 * can hide between the points of a panel this wide. */
#define FIRST_WIDTH 4
#define MAX_PANELS 4096
/* 1 - PCS is the integral to refine if its first estimate is under 0.71, and it is kept if it comes
 * out under 0.84. In between either will do, so a rough first estimate wastes nothing. */
#define LOG_PFS_TO_TRY (-M_LN2 / 2)
#define LOG_PFS_TO_KEEP (-M_LN2 / 4)
/* The narrowest distribution that the mesh can resolve, as a part of the integrand's whole extent.
 * A narrower one is widened to this, since it is as good as a point either way. */
#define LEAST_SCALE 1e-298

/* The positive Lobatto points, and the Legendre polynomial of degree 15 at each. */
static const double LOBATTO[OCBA_LANES / 2][2] = {
    {1, 1},
    {0.96956804627021798, -0.40482036930371063},
    {0.89920053309347214, 0.30532047329514556},
    {0.79200829186181509, -0.25897138075585979},
    {0.65238870288249307, 0.23260067766722681},
    {0.48605942188713763, -0.21668063087166223},
    {0.2998304689007632, 0.20742244570158133},
    {0.10132627352194945, -0.20313207974613415},
};

/* Point j of the 16, which ascend from -1 to 1 and are symmetric about 0. */
static double lobatto_point(int j)
{
    return j < OCBA_LANES / 2 ? -LOBATTO[j][0] : LOBATTO[OCBA_LANES - 1 - j][0];
}

/* The polynomial at point j. It is odd, like the points. */
static double legendre_15(int j)
{
    return j < OCBA_LANES / 2 ? -LOBATTO[j][1] : LOBATTO[OCBA_LANES - 1 - j][1];
}

static double lobatto_weight(int j)
{
    return 2 / (OCBA_LANES * (OCBA_LANES - 1) * legendre_15(j) * legendre_15(j));
}

/* The three integrals. RIVAL_WINS is the sum of each rival's chance. It has the value of
 * LEADER_LOSES, but another integrand, with a spike wherever that one has a step. */
typedef enum { LEADER_LOSES, LEADER_WINS, RIVAL_WINS, INTEGRALS } integral;

typedef struct {
    double log_value, log_error;
} piece;

typedef struct {
    ocba_stretch stretch;
    piece pieces[INTEGRALS];
    double all_below[OCBA_LANES]; /* F G, times the point's weight in the rule */
} panel;

typedef struct {
    ocba_integrand integrand;
    size_t rival_count;  /* before any were merged */
    ocba_merger *merger; /* NULL if none were */
    panel *panels;
    size_t count, capacity;
    double log_outside[INTEGRALS]; /* the parts beyond the mesh */
} quadrature;

/* The rule's points within a stretch. `slopes` gets the derivative of each with respect to the
 * rule's own variable, which runs from -1 to 1. */
static ocba_points points_of(ocba_stretch stretch, double *slopes)
{
    ocba_points points = {stretch.anchor};
    double half = (stretch.to - stretch.from) / 2;
    OCBA_EACH_LANE (j) {
        /* sinh(u) and cosh(u) are the difference and the sum of these. */
        double rising = exp(stretch.from + half * (1 + lobatto_point(j))) / 2;
        double falling = 0.25 / rising;
        points.offset[j] = stretch.scale * (rising - falling);
        slopes[j] = stretch.scale * (rising + falling) * half;
    }
    return points;
}

/* Integrates a function given by its logs at the points. The error is judged from its two highest
 * Legendre terms. */
static piece apply_rule(const double *logs)
{
    double top = -INFINITY, sum = 0, odd = 0, even = 0;
    OCBA_EACH_LANE (j)
        top = logs[j] > top ? logs[j] : top;
    if (top == -INFINITY)
        return (piece){-INFINITY, -INFINITY};
    OCBA_EACH_LANE (j) {
        double term = exp(logs[j] - top) * lobatto_weight(j);
        sum += term;
        odd += term * legendre_15(j);
        even += term * legendre_15(j) * lobatto_point(j); /* x P15 is P14 at these points */
    }
    return (piece){top + log(sum), top + log(OCBA_LANES * (fabs(odd) + fabs(even)))};
}

/* Fills a panel's part of each integral. */
static void evaluate(const ocba_integrand *integrand, panel *p)
{
    double slopes[OCBA_LANES], logs[INTEGRALS][OCBA_LANES];
    ocba_points points = points_of(p->stretch, slopes);
    ocba_greatest rivals;
    ocba_greatest_at(integrand->rivals, integrand->count, &points, &rivals);
    const ocba_entrant *leader = &integrand->leader;
    double z[OCBA_LANES], log_scale = log(leader->scale);
    ocba_t_lanes t;
    ocba_entrant_at(leader, &points, z, &t);
    OCBA_EACH_LANE (j) {
        double log_slope = log(slopes[j]), log_tail = t.log_pdf[j] + log(t.mills[j]);
        double log_f = t.log_pdf[j] - log_scale + log_slope;
        double log_cdf = z[j] > 0 ? log1p(-exp(log_tail)) : log_tail;
        logs[LEADER_LOSES][j] = log_f + log(rivals.above[j]) + rivals.shift[j];
        logs[LEADER_WINS][j] = log_f + log(rivals.below[j]);
        logs[RIVAL_WINS][j] = log_cdf + log_slope + log(rivals.density[j]) + rivals.shift[j];
        p->all_below[j] = exp(log_cdf + log_slope) * rivals.below[j] * lobatto_weight(j);
    }
    for (int which = 0; which < INTEGRALS; which++)
        p->pieces[which] = apply_rule(logs[which]);
}

static bool add_panel(quadrature *q, ocba_stretch stretch)
{
    if (q->count == q->capacity) {
        size_t capacity = 2 * q->capacity + 16;
        panel *panels = realloc(q->panels, capacity * sizeof *panels);
        if (!panels)
            return false;
        q->panels = panels;
        q->capacity = capacity;
    }
    q->panels[q->count].stretch = stretch;
    evaluate(&q->integrand, &q->panels[q->count++]);
    return true;
}

static bool halve(quadrature *q, size_t index)
{
    ocba_stretch upper = q->panels[index].stretch;
    upper.from = q->panels[index].stretch.to = (upper.from + upper.to) / 2;
    evaluate(&q->integrand, &q->panels[index]);
    return add_panel(q, upper);
}

static double standard_place(const ocba_entrant *leader, ocba_stretch stretch, double u)
{
    return (stretch.anchor + stretch.scale * sinh(u)) / leader->scale;
}

/* Cuts the mesh into its first panels. False if out of memory. */
static bool lay_panels(quadrature *q)
{
    ocba_stretch stretches[OCBA_MAX_STRETCHES];
    size_t count = ocba_mesh(&q->integrand, stretches);
    if (count == 0)
        return false;
    for (size_t i = 0; i < count; i++) {
        ocba_stretch whole = stretches[i], part = whole;
        int parts = (int)ceil((whole.to - whole.from) / FIRST_WIDTH);
        for (int j = 1; j <= parts; j++) {
            part.to = whole.from + (whole.to - whole.from) * j / parts;
            if (!add_panel(q, part))
                return false;
            part.from = part.to;
        }
    }
    const ocba_entrant *leader = &q->integrand.leader;
    ocba_stretch first = stretches[0], last = stretches[count - 1];
    q->log_outside[LEADER_LOSES] =
        ocba_t_log_cdf(standard_place(leader, first, first.from), leader->dof);
    q->log_outside[LEADER_WINS] =
        ocba_t_log_cdf(-standard_place(leader, last, last.to), leader->dof);
    q->log_outside[RIVAL_WINS] = -INFINITY;
    return true;
}

static double log_total(const quadrature *q, integral which)
{
    double top = q->log_outside[which];
    for (size_t i = 0; i < q->count; i++)
        top = fmax(top, q->panels[i].pieces[which].log_value);
    if (top == -INFINITY)
        return top;
    double sum = exp(q->log_outside[which] - top);
    for (size_t i = 0; i < q->count; i++)
        sum += exp(q->panels[i].pieces[which].log_value - top);
    return top + log(sum);
}

/* Halves panels until each is accurate. Returns the integral's log, or NaN if out of memory. */
static double refine(quadrature *q, integral which)
{
    for (;;) {
        double total = log_total(q, which);
        /* A logarithm of -1e10 is itself rounded by more than the tolerance. */
        double allowed = total + log(TOLERANCE + 64 * DBL_EPSILON * fabs(total));
        size_t count = q->count;
        for (size_t i = 0; i < count && q->count < MAX_PANELS; i++)
            if (q->panels[i].pieces[which].log_error > allowed && !halve(q, i))
                return NAN;
        if (q->count == count)
            return total;
    }
}

/* Refines 1 - PCS unless it is large, and then the PCS itself. */
static ocba_chances leader_chances(quadrature *q)
{
    if (log_total(q, LEADER_LOSES) < LOG_PFS_TO_TRY) {
        double log_pfs = refine(q, LEADER_LOSES);
        if (!(log_pfs > LOG_PFS_TO_KEEP))
            return (ocba_chances){-expm1(log_pfs), log_pfs};
    }
    double pcs = exp(refine(q, LEADER_WINS));
    pcs = pcs < DBL_MIN ? DBL_MIN : pcs;
    return (ocba_chances){pcs, log1p(-pcs)};
}

/* Fills each rival's probability of being best, scaled so that they sum to exactly `pfs`. */
static bool rival_chances(quadrature *q, double pfs, double *chances)
{
    memset(chances, 0, q->rival_count * sizeof *chances);
    if (pfs == 0)
        return true;
    double total = refine(q, RIVAL_WINS), slopes[OCBA_LANES], sum = 0;
    for (size_t i = 0; i < q->count; i++) {
        const panel *p = &q->panels[i];
        if (p->pieces[RIVAL_WINS].log_value > total + log(NEGLIGIBLE)) {
            ocba_points points = points_of(p->stretch, slopes);
            ocba_add_hazards(q->integrand.rivals, q->integrand.count, &points, p->all_below,
                             chances);
        }
    }
    if (q->merger)
        ocba_unmerge_chances(q->merger, chances);
    for (size_t i = 0; i < q->rival_count; i++)
        sum += chances[i];
    for (size_t i = 0; i < q->rival_count && sum > 0; i++)
        chances[i] = chances[i] / sum * pfs;
    return !isnan(total);
}

/* Neighbours often share their degrees of freedom, and then `last` has the height already. */
static ocba_entrant entrant_of(const ocba_belief *belief, double centre, const ocba_entrant *last)
{
    bool same = last && last->dof == belief->dof;
    return (ocba_entrant){centre, belief->scale, belief->dof,
                          same ? last->log_height : ocba_t_log_pdf(0, belief->dof)};
}

/* See LEAST_SCALE. */
static void widen_points(ocba_integrand *integrand)
{
    double extent = integrand->leader.scale;
    for (size_t i = 0; i < integrand->count; i++) {
        double own = integrand->rivals[i].scale - integrand->rivals[i].centre;
        extent = own > extent ? own : extent;
    }
    /* Multiplied only where it matters, since a subnormal product is slow. */
    double least = extent > 1 ? LEAST_SCALE * extent : 0;
    integrand->leader.scale = fmax(integrand->leader.scale, least);
    for (size_t i = 0; i < integrand->count; i++)
        if (integrand->rivals[i].scale < least)
            integrand->rivals[i].scale = least;
}

static ocba_integrand integrand_of(const ocba_belief *beliefs, size_t k, size_t leader,
                                   double indifference)
{
    ocba_integrand integrand = {entrant_of(&beliefs[leader], 0, NULL),
                                malloc(k * sizeof(ocba_entrant))};
    const ocba_entrant *last = &integrand.leader;
    for (size_t i = 0; i < k && integrand.rivals; i++)
        if (beliefs[i].compared && i != leader) {
            integrand.rivals[integrand.count] =
                entrant_of(&beliefs[i], beliefs[i].centre - indifference, last);
            last = &integrand.rivals[integrand.count++];
        }
    widen_points(&integrand);
    return integrand;
}

ocba_chances ocba_chances_of(const ocba_belief *beliefs, size_t k, size_t leader,
                             double indifference, double *rivals)
{
    quadrature q = {integrand_of(beliefs, k, leader, indifference)};
    q.rival_count = q.integrand.count;
    if (q.rival_count > OCBA_MERGE_ABOVE) /* without the memory for this, it only takes longer */
        q.merger = ocba_merge_rivals(&q.integrand);
    ocba_chances chances = {NAN, NAN};
    if (q.integrand.rivals && q.integrand.count == 0)
        chances = (ocba_chances){1, -INFINITY};
    else if (q.integrand.rivals && lay_panels(&q))
        chances = leader_chances(&q);
    if (rivals && !isnan(chances.pcs) && !rival_chances(&q, exp(chances.log_pfs), rivals))
        chances = (ocba_chances){NAN, NAN};
    free(q.integrand.rivals);
    ocba_merger_free(q.merger);
    free(q.panels);
    return chances;
}

double ocba_log_pfs(const ocba_belief *beliefs, size_t k, size_t leader, double indifference)
{
    return ocba_chances_of(beliefs, k, leader, indifference, NULL).log_pfs;
}
