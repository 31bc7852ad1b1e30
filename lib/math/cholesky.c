/* The Cholesky factorisation, row by row, and the triangular solves that use it (Golub and Van
 * Loan, Matrix Computations, section 4.2). Rows are padded to whole runs of OCBA_LANES numbers, so
 * that every step is one loop that the compiler turns into vector code. */
#include "math/cholesky.h"

#include <float.h>

/* Numbers, or runs of OCBA_LANES numbers, that lie `step` apart. */
typedef struct {
    const double *start;
    size_t step;
} strided;

/* The inner loop of everything here: subtracts weights[p] times runs[p] from the run at `target`,
 * for each p from `from` up to but not including `to`. */
static void subtract(double *target, strided weights, strided runs, size_t from, size_t to)
{
    double sum[OCBA_LANES];
    OCBA_EACH_LANE (j)
        sum[j] = target[j];
    for (size_t p = from; p < to; p++) {
        double weight = weights.start[p * weights.step];
        const double *run = runs.start + p * runs.step;
#pragma GCC unroll 16
        OCBA_EACH_LANE (j)
            sum[j] -= weight * run[j];
    }
    OCBA_EACH_LANE (j)
        target[j] = sum[j];
}

static void multiply(double *run, double factor)
{
    OCBA_EACH_LANE (j)
        run[j] *= factor;
}

static strided column(ocba_matrix matrix, size_t j)
{
    return (strided){matrix.cells + j, ocba_stride(matrix.size)};
}

static void factorise(ocba_matrix matrix, bool *definite)
{
    *definite = true;
    for (size_t i = 0; i < matrix.size; i++) {
        double *row = ocba_row(matrix, i), rounding = 4 * DBL_EPSILON * fabs(row[i]);
        size_t first = i / OCBA_LANES * OCBA_LANES;
        for (size_t j = first; j < matrix.size; j += OCBA_LANES)
            subtract(row + j, column(matrix, i), column(matrix, j), 0, i);
        if (!(row[i] > rounding)) { /* the pivot is lost: see ocba_cholesky */
            *definite = false;
            memset(row, 0, matrix.size * sizeof *row);
            row[i] = rounding + DBL_MIN;
        }
        memset(row + first, 0, (i - first) * sizeof *row);
        double inverse = 1 / sqrt(row[i]);
        for (size_t j = first; j < matrix.size; j += OCBA_LANES)
            multiply(row + j, inverse);
    }
}

/* Forward substitution with U', then back substitution with U. */
static void solve(ocba_matrix factor, ocba_lanes *x)
{
    strided runs = {(const double *)x, OCBA_LANES};
    for (size_t i = 0; i < factor.size; i++) {
        subtract(x[i].lane, column(factor, i), runs, 0, i);
        multiply(x[i].lane, 1 / ocba_row(factor, i)[i]);
    }
    for (size_t i = factor.size; i-- > 0;) {
        subtract(x[i].lane, (strided){ocba_row(factor, i), 1}, runs, i + 1, factor.size);
        multiply(x[i].lane, 1 / ocba_row(factor, i)[i]);
    }
}

/* Works upwards, so that each x[i] is replaced only once no later row needs it. The two changes of
 * sign let `subtract` do the adding. */
static void colour(ocba_matrix factor, ocba_lanes *x)
{
    for (size_t i = factor.size; i-- > 0;) {
        multiply(x[i].lane, -ocba_row(factor, i)[i]);
        subtract(x[i].lane, column(factor, i), (strided){(const double *)x, OCBA_LANES}, 0, i);
        multiply(x[i].lane, -1);
    }
}

/* The squared lengths of the columns of the inverse of U', which is lower triangular. */
static void inverse_diagonal(ocba_matrix factor, double *scratch, double *restrict diagonal)
{
    ocba_matrix inverse = {factor.size, scratch};
    size_t stride = ocba_stride(factor.size);
    memset(scratch, 0, factor.size * stride * sizeof *scratch);
    memset(diagonal, 0, stride * sizeof *diagonal);
    for (size_t first = 0; first < factor.size; first += OCBA_LANES)
        for (size_t i = first; i < factor.size; i++) {
            double *run = ocba_row(inverse, i) + first;
            if (i < first + OCBA_LANES)
                run[i - first] = 1;
            subtract(run, column(factor, i), column(inverse, first), first, i);
            multiply(run, 1 / ocba_row(factor, i)[i]);
            OCBA_EACH_LANE (j)
                diagonal[first + j] += run[j] * run[j];
        }
}

OCBA_WIDE(ocba_cholesky, factorise, (ocba_matrix matrix, bool *definite), (matrix, definite))

OCBA_WIDE(ocba_cholesky_solve, solve, (ocba_matrix factor, ocba_lanes *x), (factor, x))

OCBA_WIDE(ocba_cholesky_colour, colour, (ocba_matrix factor, ocba_lanes *x), (factor, x))

OCBA_WIDE(ocba_cholesky_inverse_diagonal, inverse_diagonal,
          (ocba_matrix factor, double *scratch, double *diagonal), (factor, scratch, diagonal))
