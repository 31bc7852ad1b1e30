/* Dense symmetric positive definite systems of a few hundred unknowns. */
#ifndef OCBA_MATH_CHOLESKY_H
#define OCBA_MATH_CHOLESKY_H

#include "math/lanes.h"

#include <stdbool.h>
#include <stddef.h>

/* Row i starts at cells[i * ocba_stride(size)]. The padding is zero. */
typedef struct {
    size_t size;
    double *cells;
} ocba_matrix;

static inline size_t ocba_stride(size_t size)
{
    return (size + OCBA_LANES - 1) / OCBA_LANES * OCBA_LANES;
}

static inline double *ocba_row(ocba_matrix matrix, size_t i)
{
    return matrix.cells + i * ocba_stride(matrix.size);
}

/* An array of these is OCBA_LANES vectors side by side. */
typedef struct {
    double lane[OCBA_LANES];
} ocba_lanes;

/* Replaces the upper triangle of A by that of U, where A = U'U. A pivot lost to rounding is raised
 * to the size of that rounding, and clears `*definite`. */
void ocba_cholesky(ocba_matrix matrix, bool *definite);
/* Replaces x by the inverse of A times x. Here and below, `factor` comes from ocba_cholesky. */
void ocba_cholesky_solve(ocba_matrix factor, ocba_lanes *x);
/* Replaces x by U'x, which turns independent normals into ones with covariance A. */
void ocba_cholesky_colour(ocba_matrix factor, ocba_lanes *x);
/* Fills the diagonal of A's inverse. `diagonal` needs the room of one padded row, and `scratch`
 * that of the whole factor. */
void ocba_cholesky_inverse_diagonal(ocba_matrix factor, double *scratch, double *diagonal);

#endif
