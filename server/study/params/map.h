/* A study's results laid out over one or two of its params, for a slice or a heat map. */
#ifndef STUDY_PARAMS_MAP_H
#define STUDY_PARAMS_MAP_H

#include "study/params/axis.h"
#include "study/report/report.h"

enum { MAP_X, MAP_Y, MAP_SIDES };

/* One param's values, in order, cut into bins that hold equally many of them. */
struct map_side {
    const char *param; /* NULL for the y of a slice, which has one bin */
    struct axis axis;
    size_t bins;
};

/* The designs whose two params fall in one bin each. */
struct map_cell {
    size_t designs;
    int64_t n;     /* their values, in all */
    double p_best; /* that one of them is best; NaN if none has such a figure */
    size_t best;   /* the one that stands for the cell, by report_prefers */
};

struct map {
    struct map_side sides[MAP_SIDES];
    struct map_cell *cells; /* at y * sides[MAP_X].bins + x */
    size_t designs;         /* on the map */
    size_t leader_cell;     /* OCBA_NONE if the leader is not on it */
};

/* Give the sides' params. A design is left off the map if it lacks one of them, or if there is a
 * `chosen` and it is not. The axes span the other designs too, so that a filter does not move them.
 * Takes a pass over every design. */
void map_draw(struct map *map, const struct report *report, const bool *chosen, size_t most_bins);
/* The place in the side's axis of a bin's first value. `bin` may be one past the last. */
size_t map_bin_start(const struct map_side *side, size_t bin);
void map_free(struct map *map);

#endif
