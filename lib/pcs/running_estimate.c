/* A running estimate of 1 - PCS, which spares the pcs stop nearly all of its quadratures.
 *
 * It is the trapezoid rule on fixed points around the leader's mean. The rivals enter as one sum of
 * log cdfs at each point, so a rival's change costs the same however many there are. The rule's odd
 * and even points give two estimates, and their difference shows when neither is to be trusted. */
#include "pcs/integrand.h"
#include "question/paper.h"

#include <stdlib.h>

#define GROUPS 2
#define POINTS (GROUPS * OCBA_LANES)
/* The points are WIDTH sinh(u) of the leader's scales: from -16 to 4.5, closest near 0. */
#define WIDTH 3.0
#define FIRST_U (-2.4)
#define STEP_U (3.6 / (POINTS - 1))
/* The points are laid again if the leader's scale moves by this factor, or its mean by a scale. */
#define MAX_RESCALE 1.3
/* Rivals that lean on the pooled variance, being constant or guarded, were counted at an older
 * value of it. When it changes by some factor, a tail above ABSOLUTE_MARGIN changes by at most this
 * power of that factor. */
#define TAIL_ELASTICITY 25
/* A change small enough that counting them again would gain little. */
#define SMALL_DRIFT 5e-4
/* For the rule's own error, and the rounding that the running sums gather. */
#define RELATIVE_MARGIN 0.01
#define ABSOLUTE_MARGIN 1e-10
/* A smaller cdf is as good as 0, and its log would swamp the sums. */
#define LEAST_CDF 1e-12
/* The rule is taken to be out by at most this many times the difference between its halves. */
#define DOUBT_FACTOR 3

typedef struct {
    ocba_entrant counted; /* as it stands in the sums; its scale is 0 if it does not */
    bool changed;
    uint32_t next_changed;
} entry;

struct ocba_running_pfs {
    size_t leader;
    ocba_mean anchor;
    double scale;
    double least_pooled, most_pooled;
    ocba_points points[GROUPS];
    double weights[POINTS], log_below[POINTS];
    size_t changes; /* entries in the list from `first_changed` */
    uint32_t first_changed;
    entry entries[];
};

void ocba_running_pfs_forget(ocba_selector *selector)
{
    free(selector->paper->running_pfs);
    selector->paper->running_pfs = NULL;
}

void ocba_running_pfs_changed(ocba_running_pfs *running, size_t design)
{
    if (!running || running->entries[design].changed)
        return;
    running->entries[design].changed = true;
    running->entries[design].next_changed = running->first_changed;
    running->first_changed = (uint32_t)design;
    running->changes++;
}

static ocba_entrant entrant_of(ocba_selector *selector, size_t index, double handicap)
{
    const ocba_design *design = &selector->designs[index];
    double dof = ocba_dof(design);
    return (ocba_entrant){ocba_lead(design->mean, selector->paper->running_pfs->anchor) - handicap,
                          ocba_scale(selector, design, 0), dof, ocba_t_log_pdf(0, dof)};
}

/* With a sign of -1, takes it out. The log of a cdf is -log(1 + the odds against it). */
static void add_rival(ocba_running_pfs *running, const ocba_entrant *rival, double sign)
{
    for (int group = 0; group < GROUPS && rival->scale > 0; group++) {
        double z[OCBA_LANES], *sums = running->log_below + group * OCBA_LANES;
        ocba_t_lanes t;
        ocba_entrant_at(rival, &running->points[group], z, &t);
        OCBA_EACH_LANE (j) {
            double tail = ocba_lane_exp(t.log_pdf[j]) * t.mills[j];
            double odds = z[j] > 0 ? tail / (1 - tail) : (1 - tail) / (tail + LEAST_CDF);
            sums[j] -= sign * ocba_lane_log1p(odds);
        }
    }
}

static void recount(ocba_selector *selector, size_t design)
{
    ocba_running_pfs *running = selector->paper->running_pfs;
    entry *own = &running->entries[design];
    add_rival(running, &own->counted, -1);
    *own = (entry){0};
    if (design != running->leader && ocba_is_compared(selector, &selector->designs[design]))
        own->counted = entrant_of(selector, design, selector->indifference);
    add_rival(running, &own->counted, 1);
}

/* How far, as a log, the pooled variance lies from any at which a rival that leans on it was
 * counted. */
static double drift(ocba_selector *selector)
{
    ocba_running_pfs *running = selector->paper->running_pfs;
    if (selector->census.constant == 0 && !ocba_is_guarded(selector))
        return 0;
    double pooled = ocba_pooled_variance(selector);
    running->least_pooled = fmin(running->least_pooled, pooled);
    running->most_pooled = fmax(running->most_pooled, pooled);
    return log(fmax(running->most_pooled / pooled, pooled / running->least_pooled));
}

void ocba_running_pfs_build(ocba_selector *selector, size_t leader)
{
    ocba_running_pfs_forget(selector);
    ocba_running_pfs *running = calloc(1, sizeof *running + selector->k * sizeof(entry));
    if (!running)
        return;
    selector->paper->running_pfs = running;
    running->leader = leader;
    running->anchor = selector->designs[leader].mean;
    running->scale = ocba_scale(selector, &selector->designs[leader], 0);
    running->least_pooled = running->most_pooled = ocba_pooled_variance(selector);
    for (int j = 0; j < POINTS; j++) {
        double growth = exp(FIRST_U + j * STEP_U), unit = WIDTH * running->scale / 2;
        running->points[j / OCBA_LANES].offset[j % OCBA_LANES] = unit * (growth - 1 / growth);
        running->weights[j] = unit * (growth + 1 / growth) * STEP_U;
    }
    for (size_t i = 0; i < selector->k; i++)
        recount(selector, i);
}

bool ocba_running_pfs_fits(ocba_selector *selector, size_t leader)
{
    const ocba_running_pfs *running = selector->paper->running_pfs;
    if (!running || running->leader != leader)
        return false;
    const ocba_design *design = &selector->designs[leader];
    double rescale = ocba_scale(selector, design, 0) / running->scale;
    return rescale < MAX_RESCALE && rescale > 1 / MAX_RESCALE &&
           fabs(ocba_lead(design->mean, running->anchor)) < running->scale;
}

bool ocba_running_pfs_drifted(ocba_selector *selector)
{
    return drift(selector) > SMALL_DRIFT;
}

double ocba_running_pfs_floor(ocba_selector *selector)
{
    ocba_running_pfs *running = selector->paper->running_pfs;
    for (; running->changes > 0; running->changes--) {
        size_t design = running->first_changed;
        running->first_changed = running->entries[design].next_changed;
        recount(selector, design);
    }
    ocba_entrant leader = entrant_of(selector, running->leader, 0);
    double halves[2] = {0, 0};
    for (int j = 0; j < POINTS; j++) {
        double y = running->points[j / OCBA_LANES].offset[j % OCBA_LANES];
        double z = (y - leader.centre) / leader.scale;
        double log_pdf = leader.log_height - (leader.dof + 1) / 2 * log1p(z * z / leader.dof);
        halves[j % 2] -=
            running->weights[j] / leader.scale * exp(log_pdf) * expm1(running->log_below[j]);
    }
    double doubt = DOUBT_FACTOR * fabs(halves[0] - halves[1]);
    double estimate = (halves[0] + halves[1]) * exp(-TAIL_ELASTICITY * drift(selector));
    return estimate * (1 - RELATIVE_MARGIN) - doubt - ABSOLUTE_MARGIN;
}
