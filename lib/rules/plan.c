/* The best shares of a budget (Theorem 2 of the paper).
 *
 * Give the leader one value. To reach the level w (twice the rate), a rival needs
 *
 *     r(w) = the greatest, over x, of (w - U*(x)) / U(x)
 *
 * values: a maximum of lines, so convex, with a kink where the minimiser jumps. The best level is
 * where the tangent from the origin touches 1 + sum r(w), which is where sum U* / U passes 1. */
#include "rules/pair.h"

#include <math.h>
#include <stdlib.h>

#define MAX_STEPS 200
/* The balance is the sum of U* / U. The search ends when its log is this near 0, */
#define BALANCED 1e-8
/* or when two levels this close, relatively, lie on either side of a jump. */
#define SAME_LEVEL 1e-10
/* Finer than the level, so that a search cannot end on the wrong side of a jump. */
#define SAME_RATIO (SAME_LEVEL / 10)

typedef struct {
    double spread, leader_spread; /* variances over the squared gap */
    double u, leader_u;           /* at the last minimiser, which starts the next search */
    double ratio;                 /* r(w): its values for each of the leader's */
} rival;

/* Brings the rival's ratio to the level. */
typedef void rival_solver(rival *r, double level);

typedef struct {
    rival_solver *solve;
    rival *rivals;
    size_t count;
} planner;

/* Dinkelbach's method: each minimiser's line gives a better lower bound on the ratio. */
static void solve_unknown_variance(rival *r, double level)
{
    r->ratio = (level - r->leader_u) / r->u;
    if (!(r->ratio > level * r->spread))
        r->ratio = fmax(r->ratio, level / log1p(1 / r->spread));
    for (int i = 0; i < MAX_STEPS; i++) {
        ocba_pair pair = ocba_pair_solve(1, r->spread, r->leader_spread, r->ratio, 1);
        double last = r->ratio;
        r->u = pair.u;
        r->leader_u = pair.leader_u;
        r->ratio = fmax(last, (level - pair.leader_u) / pair.u);
        if (!(r->ratio > last * (1 + SAME_RATIO)))
            break;
    }
}

/* Here U = x^2 / A and U* = (1 - x)^2 / B, which gives the equations of Glynn and Juneja. */
static void solve_known_variance(rival *r, double level)
{
    double y = level * r->leader_spread, x = 1 - y;
    r->u = x * x / r->spread;
    r->leader_u = y * level;
    r->ratio = level * r->spread / x;
}

/* The tangent to sum r(w) at a level is slope * w - balance. */
typedef struct {
    double level, slope, balance;
} tangent;

static tangent tangent_at(const planner *plan, double level)
{
    tangent t = {level};
    for (size_t i = 0; i < plan->count; i++) {
        rival *r = &plan->rivals[i];
        plan->solve(r, level);
        t.slope += 1 / r->u;
        t.balance += r->leader_u / r->u;
    }
    return t;
}

/* No ratio reaches this level, which the leader's own noise sets. */
static double ceiling_of(const planner *plan)
{
    double widest = 0;
    for (size_t i = 0; i < plan->count; i++)
        widest = fmax(widest, plan->rivals[i].leader_spread);
    return plan->solve == solve_known_variance ? 1 / widest : log1p(1 / widest);
}

/* Against the log odds of level / ceiling, the log of the balance is close to a line of slope 2. */
static double log_odds(double level, double ceiling)
{
    return log(level / (ceiling - level));
}

/* Where the line through the last two tangents' log balances reaches 0. */
static double secant_level(tangent last, tangent now, double ceiling)
{
    double odds = log_odds(now.level, ceiling);
    double slope = log(now.balance / last.balance) / (odds - log_odds(last.level, ceiling));
    odds -= log(now.balance) / (slope > 0 && isfinite(slope) ? slope : 2);
    return ceiling / (1 + exp(-odds));
}

/* Where the tangents at the two ends cross, which closes in on a kink as Newton's method would. */
static double kink_level(tangent low, tangent high)
{
    return (high.balance - low.balance) / (high.slope - low.slope);
}

/* Keeps a proposed level strictly within the bracket, and bisects if it lies outside. */
static double inside(double level, tangent low, tangent high)
{
    double least = low.level * (1 + SAME_LEVEL / 2), most = high.level * (1 - SAME_LEVEL / 2);
    if (!(level > low.level * (1 - SAME_LEVEL) && level < high.level * (1 + SAME_LEVEL)))
        return (low.level + high.level) / 2;
    return fmin(fmax(level, least), most);
}

/* A rival that tips the balance by itself, as one does past its jump; or NULL. */
static rival *tipping_rival(const planner *plan)
{
    rival *steepest = plan->rivals;
    for (rival *r = steepest; r < plan->rivals + plan->count; r++)
        if (r->leader_u / r->u > steepest->leader_u / steepest->u)
            steepest = r;
    return plan->count > 1 && steepest->leader_u > 2 * steepest->u ? steepest : NULL;
}

/* Leaves each rival's ratio at the best level, and returns that level. */
static double best_level(const planner *plan)
{
    double ceiling = ceiling_of(plan), level = ceiling / (1 + sqrt((double)plan->count));
    tangent low = {0}, high = {ceiling, NAN, NAN}, last = {NAN, NAN, NAN};
    for (int i = 0; i < MAX_STEPS && high.level > low.level * (1 + SAME_LEVEL); i++) {
        tangent now = tangent_at(plan, level);
        double miss = fabs(log(now.balance));
        if (miss < BALANCED)
            return level;
        if (now.balance < 1)
            low = now;
        else
            high = now;
        rival *tipping = tipping_rival(plan);
        if (tipping) { /* its own best level bounds ours, and is cheap to find */
            level = best_level(&(planner){plan->solve, tipping, 1});
            high = (tangent){level, NAN, NAN};
        } else {
            bool stalled = miss > fabs(log(last.balance)) / 4 && low.level > 0 && high.slope > 0;
            level = stalled ? kink_level(low, high) : secant_level(last, now, ceiling);
        }
        level = inside(level, low, high);
        last = now;
    }
    /* Past a jump the ratio climbs steeply, so the lower side is the accurate one. */
    return last.level == low.level ? low.level : tangent_at(plan, low.level).level;
}

static bool is_valid(const ocba_problem *problem)
{
    if (!problem || problem->k < 2 || !problem->means || !problem->variances ||
        (problem->goal != OCBA_MAX && problem->goal != OCBA_MIN) ||
        !(problem->indifference >= 0 && isfinite(problem->indifference)))
        return false;
    for (size_t i = 0; i < problem->k; i++)
        if (!isfinite(problem->means[i]) ||
            !(problem->variances[i] > 0 && isfinite(problem->variances[i])))
            return false;
    return true;
}

static size_t best_design(const ocba_problem *problem)
{
    const double *means = problem->means;
    size_t best = 0;
    for (size_t i = 1; i < problem->k; i++)
        if (problem->goal == OCBA_MAX ? means[i] > means[best] : means[i] < means[best])
            best = i;
    return best;
}

static ocba_status list_rivals(const ocba_problem *problem, size_t best, rival *rivals)
{
    for (size_t i = 0; i < problem->k; i++) {
        if (i == best)
            continue;
        double gap = fabs(problem->means[best] - problem->means[i]) + problem->indifference;
        if (gap == 0)
            return OCBA_UNDEFINED;
        *rivals++ = (rival){ocba_spread(problem->variances[i], gap),
                            ocba_spread(problem->variances[best], gap), INFINITY};
    }
    return OCBA_OK;
}

static void share_out(const planner *plan, size_t best, double *shares, double *rate)
{
    double level = best_level(plan), total = 1;
    for (size_t i = 0; i < plan->count; i++)
        total += plan->rivals[i].ratio;
    for (size_t i = 0; i < plan->count; i++) {
        size_t design = i < best ? i : i + 1; /* the rivals leave the best out */
        shares[design] = plan->rivals[i].ratio / total;
    }
    shares[best] = 1 / total;
    if (rate)
        *rate = level / 2 / total;
}

static ocba_status plan_with(rival_solver *solve, const ocba_problem *problem, double *shares,
                             double *rate)
{
    if (!is_valid(problem) || !shares)
        return OCBA_INVALID;
    planner plan = {solve, calloc(problem->k - 1, sizeof(rival)), problem->k - 1};
    if (!plan.rivals)
        return OCBA_NO_MEMORY;
    size_t best = best_design(problem);
    ocba_status status = list_rivals(problem, best, plan.rivals);
    if (status == OCBA_OK)
        share_out(&plan, best, shares, rate);
    free(plan.rivals);
    return status;
}

ocba_status ocba_plan(const ocba_problem *problem, double *shares, double *rate)
{
    return plan_with(solve_unknown_variance, problem, shares, rate);
}

ocba_status ocba_plan_known_variance(const ocba_problem *problem, double *shares)
{
    return plan_with(solve_known_variance, problem, shares, NULL);
}
