/* The designs that --grid and --only describe. As JSON a design takes about a kilobyte, so a grid
 * keeps only which of its points are designs, and makes each one when it is asked for. */
#ifndef CLI_DESIGNS_GRID_H
#define CLI_DESIGNS_GRID_H

#include "cli/args/command.h"

/* Zeroed, it has no designs. */
struct grid {
    json_t *axes;       /* each param's list of values */
    size_t point_count; /* of every combination of them */
    uint32_t *points;   /* the index of each design among those */
    size_t count;       /* of designs */
};

/* Gives an exit status, having said why if it is not 0. Give the grid zeroed, and free it either
 * way. */
int grid_read(const struct arguments *arguments, struct grid *grid);
/* {name, params}, for the caller to decref. `index` is under the grid's count. */
json_t *grid_design(const struct grid *grid, size_t index);
/* Leaves it zeroed. */
void grid_free(struct grid *grid);

#endif
