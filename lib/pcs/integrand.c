/* The passes over all rivals, where the PCS spends its time. */
#include "pcs/integrand.h"

/* Products are cut to 0 here, before they turn subnormal and slow. */
#define VANISHING 1e-290
/* A density whose log is above this is safely a plain double, and is not rescaled. */
#define PLAIN_LOG_DENSITY (-200)
/* Stands for infinity, which would make NaNs in the branch-free arithmetic. */
#define HUGE_FINITE 1e300

static void entrant_at(const ocba_entrant *entrant, const ocba_points *points, double *restrict z,
                       ocba_t_lanes *restrict t)
{
    double base = points->anchor - entrant->centre, inverse = 1 / entrant->scale;
    OCBA_EACH_LANE (j) {
        double value = (base + points->offset[j]) * inverse;
        value = value < HUGE_FINITE ? value : HUGE_FINITE;
        z[j] = value > -HUGE_FINITE ? value : -HUGE_FINITE;
    }
    ocba_lanes_student(z, entrant->dof, entrant->log_height, t);
}

/* Far tails would underflow, so each point's sums are kept in units of exp(shift), where the shift
 * is the log of the largest density met there. This raises the shifts to suit one more entrant. */
static void raise_units(ocba_greatest *greatest, double *units, const double *z,
                        const ocba_t_lanes *t)
{
    double shift[OCBA_LANES];
    uint64_t changed = 0; /* found by comparing bits, so that the loop has no branch */
    OCBA_EACH_LANE (j) {
        double level = t->log_pdf[j] < PLAIN_LOG_DENSITY ? t->log_pdf[j] : 0;
        level = z[j] > 0 ? level : 0;
        shift[j] = level > greatest->shift[j] ? level : greatest->shift[j];
        changed |= ocba_bits_of(shift[j]) ^ ocba_bits_of(greatest->shift[j]);
    }
    if (!changed)
        return;
    OCBA_EACH_LANE (j) {
        double factor = ocba_lane_exp(greatest->shift[j] - shift[j]);
        greatest->above[j] *= factor;
        greatest->density[j] *= factor;
        greatest->shift[j] = shift[j];
        units[j] = ocba_lane_exp(shift[j]);
    }
}

/* One entrant's distribution at each point. `above` and `density` are in the greatest's units. */
typedef struct {
    double below[OCBA_LANES], above[OCBA_LANES], density[OCBA_LANES];
} distribution;

/* Replaces the distribution by that of the greatest of `count` such entrants. */
static void raise_to_power(distribution *own, const double *units, double count)
{
    OCBA_EACH_LANE (j) {
        double below = own->below[j] > VANISHING ? own->below[j] : VANISHING;
        double tail = own->above[j] * units[j], depth = count * ocba_lane_log1p(tail / below);
        double all_below = ocba_lane_exp(-depth);
        /* Near 1, the subtraction would lose the digits that its series keeps. */
        double series = count * own->above[j] * (1 + tail / 2) * (1 - depth / 2);
        own->above[j] = depth < 1e-4 ? series : 1 - all_below;
        own->density[j] *= count * all_below / below;
        own->below[j] = all_below;
    }
}

/* Brings one more entrant into the greatest. Every update adds positive terms, so each figure keeps
 * its relative accuracy. */
static void admit(ocba_greatest *greatest, double *units, const ocba_entrant *entrant,
                  const ocba_points *points)
{
    double z[OCBA_LANES], inverse = 1 / entrant->scale;
    ocba_t_lanes t;
    entrant_at(entrant, points, z, &t);
    raise_units(greatest, units, z, &t);
    distribution own;
    OCBA_EACH_LANE (j) {
        double pdf = ocba_lane_exp(t.log_pdf[j] - greatest->shift[j]), tail = pdf * t.mills[j];
        own.below[j] = z[j] > 0 ? 1 - tail * units[j] : tail;
        own.above[j] = z[j] > 0 ? tail : 1 - tail;
        own.density[j] = pdf;
    }
    if (entrant->stands_for > 0)
        raise_to_power(&own, units, entrant->stands_for);
    OCBA_EACH_LANE (j) {
        double density =
            greatest->density[j] * own.below[j] + greatest->below[j] * own.density[j] * inverse;
        double all_below = greatest->below[j] * own.below[j];
        greatest->above[j] += greatest->below[j] * own.above[j];
        greatest->density[j] = density > VANISHING ? density : 0;
        greatest->below[j] = all_below > VANISHING ? all_below : 0;
    }
}

static void greatest_at(const ocba_entrant *entrants, size_t count, const ocba_points *points,
                        ocba_greatest *result)
{
    ocba_greatest greatest = {0};
    double units[OCBA_LANES] = {0};
    OCBA_EACH_LANE (j) {
        greatest.below[j] = 1;
        greatest.shift[j] = -HUGE_FINITE;
    }
    /* Once some entrant is surely above the highest point, the rest change nothing. */
    for (size_t i = 0; i < count && greatest.below[OCBA_LANES - 1] > 0; i++)
        admit(&greatest, units, &entrants[i], points);
    *result = greatest;
}

static void add_hazards(const ocba_entrant *entrants, size_t count, const ocba_points *points,
                        const double *weights, double *sums)
{
    for (size_t i = 0; i < count; i++) {
        double z[OCBA_LANES], terms[OCBA_LANES], sum = 0;
        ocba_t_lanes t;
        entrant_at(&entrants[i], points, z, &t);
        OCBA_EACH_LANE (j) {
            double pdf = ocba_lane_exp(t.log_pdf[j]);
            terms[j] =
                weights[j] * (z[j] > 0 ? pdf : 1) / (z[j] > 0 ? 1 - pdf * t.mills[j] : t.mills[j]);
        }
        OCBA_EACH_LANE (j)
            sum += terms[j];
        sums[i] += sum / entrants[i].scale;
    }
}

OCBA_WIDE(ocba_entrant_at, entrant_at,
          (const ocba_entrant *entrant, const ocba_points *points, double *z, ocba_t_lanes *t),
          (entrant, points, z, t))

OCBA_WIDE(ocba_greatest_at, greatest_at,
          (const ocba_entrant *entrants, size_t count, const ocba_points *points,
           ocba_greatest *greatest),
          (entrants, count, points, greatest))

OCBA_WIDE(ocba_add_hazards, add_hazards,
          (const ocba_entrant *entrants, size_t count, const ocba_points *points,
           const double *weights, double *sums),
          (entrants, count, points, weights, sums))
