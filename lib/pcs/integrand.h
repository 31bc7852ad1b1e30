/* The leader's mean against the greatest of its rivals' means: the parts of the PCS integral. */
#ifndef OCBA_PCS_INTEGRAND_H
#define OCBA_PCS_INTEGRAND_H

#include "math/student_lanes.h"

#include <stdbool.h>
#include <stddef.h>

/* An entrant is the t distribution of one design's mean, with more than 2 degrees of freedom. */
typedef struct {
    double centre, scale, dof;
    double log_height; /* of the standard density at 0 */
    double stands_for; /* how many rivals, if it is a stand-in (see merge.h); otherwise 0 */
} ocba_entrant;

typedef struct {
    ocba_entrant leader;  /* centred at 0 */
    ocba_entrant *rivals; /* centred at or below 0, less the indifference */
    size_t count;
} ocba_integrand;

/* The points anchor + offset, ascending. The two are not added, since rounding would then merge
 * points around a very narrow step. */
typedef struct {
    double anchor, offset[OCBA_LANES];
} ocba_points;

/* The distribution of the greatest of some means, at each point. */
typedef struct {
    double below[OCBA_LANES];
    double above[OCBA_LANES], density[OCBA_LANES]; /* in units of exp(shift) */
    double shift[OCBA_LANES];
} ocba_greatest;

/* Fills the points in the entrant's standard units, and its distribution there. */
void ocba_entrant_at(const ocba_entrant *entrant, const ocba_points *points, double *z,
                     ocba_t_lanes *t);
/* Fills the distribution of the greatest of the entrants' means, at the points. */
void ocba_greatest_at(const ocba_entrant *entrants, size_t count, const ocba_points *points,
                      ocba_greatest *greatest);
/* Adds to each entrant's sum, over the points, the weight times its density over its cdf. */
void ocba_add_hazards(const ocba_entrant *entrants, size_t count, const ocba_points *points,
                      const double *weights, double *sums);

/* The points anchor + scale sinh(u), for u in a range: even near the anchor, geometric afar. */
typedef struct {
    double anchor, scale, from, to;
} ocba_stretch;

#define OCBA_MAX_STRETCHES 128

/* Fills adjoining stretches, ascending, with an anchor at every narrow feature of the integrand.
 * Below them the leader surely loses and above them it surely wins, or the mass is negligible.
 * Returns how many, or 0 if out of memory. */
size_t ocba_mesh(const ocba_integrand *integrand, ocba_stretch *stretches);

#endif
