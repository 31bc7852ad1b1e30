/* Student's t at sixteen points at once, by the series and the continued fraction of student.h. The
 * point that converges most slowly sets the number of terms for all, so no loop has a branch. */
#ifndef OCBA_MATH_STUDENT_LANES_H
#define OCBA_MATH_STUDENT_LANES_H

#include "math/lanes.h"
#include "math/student.h"

/* The relative error allowed in a tail. */
#define OCBA_LANES_TOLERANCE 1e-10
#define OCBA_LANES_MOST_TERMS 64
/* Beyond this the square of a point could overflow. */
#define OCBA_LANES_FARTHEST 1e150

typedef struct {
    double log_pdf[OCBA_LANES];
    double mills[OCBA_LANES]; /* the tail beyond the point, over the density */
} ocba_t_lanes;

/* Fills `mills` by the continued fraction. The result is right in each lane whose z is at least
 * `nearest` from 0; ocba_lanes_centre overwrites the others. */
static inline void ocba_lanes_tail(const double *z, double nearest, double dof, ocba_t_lanes *t)
{
    /* Count the terms that the nearest point needs, then sum that many from the last back. */
    double slowest = dof / nearest / nearest, gap = 1, size = 1, last_size = 1;
    double terms[OCBA_LANES_MOST_TERMS];
    int count = 0;
    for (; gap > OCBA_LANES_TOLERANCE * size * last_size && count < OCBA_LANES_MOST_TERMS;
         count++) {
        terms[count] = ocba_t_fraction_term(count + 1, dof);
        double next_size = size + slowest * terms[count] * last_size;
        last_size = size;
        size = next_size;
        gap *= slowest * terms[count];
    }
    double w[OCBA_LANES], top[OCBA_LANES], bottom[OCBA_LANES];
    OCBA_EACH_LANE (j) {
        double distance = fabs(z[j]) > nearest ? fabs(z[j]) : nearest, inverse = 1 / distance;
        w[j] = dof * inverse * inverse;
        t->mills[j] = distance * (1 / dof) + inverse;
        top[j] = bottom[j] = 1;
    }
    while (count-- > 0)
#pragma GCC unroll 4
        OCBA_EACH_LANE (j) {
            double next_bottom = bottom[j] + terms[count] * w[j] * top[j];
            top[j] = bottom[j];
            bottom[j] = next_bottom;
        }
    OCBA_EACH_LANE (j)
        t->mills[j] *= top[j] / bottom[j];
}

/* Fills `mills` by the series, in the lanes whose z is less than `limit` from 0. `farthest` is the
 * greatest such distance, and `log_pdf` must be filled already. */
static inline void ocba_lanes_centre(const double *z, double farthest, double limit, double dof,
                                     ocba_t_lanes *t)
{
    double y[OCBA_LANES], sum[OCBA_LANES], coefficients[OCBA_LANES_MOST_TERMS];
    double slowest = farthest * farthest / (1 + farthest * farthest / dof);
    double coefficient = 1, power = 1;
    int count = 0;
    /* The subtraction from a half costs up to three digits. */
    for (; coefficient * power > OCBA_LANES_TOLERANCE / 16 && count < OCBA_LANES_MOST_TERMS;
         count++) {
        coefficients[count] = coefficient;
        coefficient *= ocba_t_series_ratio(count + 1, dof);
        power *= slowest;
    }
    OCBA_EACH_LANE (j) {
        double square = fabs(z[j]) < limit ? z[j] * z[j] : 0;
        y[j] = square / (1 + square * (1 / dof));
        sum[j] = coefficient;
    }
    while (count-- > 0)
#pragma GCC unroll 4
        OCBA_EACH_LANE (j)
            sum[j] = sum[j] * y[j] + coefficients[count];
    OCBA_EACH_LANE (j) {
        double mills = 0.5 * ocba_lane_exp(-t->log_pdf[j]) - fabs(z[j]) * sum[j];
        t->mills[j] = fabs(z[j]) < limit ? mills : t->mills[j];
    }
}

/* Fills all of `t`. `z` must ascend, and `log_height` is the log of the density at 0. */
static inline void ocba_lanes_student(const double *z, double dof, double log_height,
                                      ocba_t_lanes *t)
{
    if (z[0] < -OCBA_LANES_FARTHEST || z[OCBA_LANES - 1] > OCBA_LANES_FARTHEST)
        OCBA_EACH_LANE (j)
            t->log_pdf[j] = ocba_t_log_pdf(z[j], dof);
    else
        OCBA_EACH_LANE (j)
            t->log_pdf[j] = log_height - (dof + 1) / 2 * ocba_lane_log1p(z[j] * z[j] * (1 / dof));

    double limit = sqrt(ocba_t_series_limit(dof));
    if (z[0] >= limit) {
        ocba_lanes_tail(z, z[0], dof, t);
        return;
    }
    double nearest = INFINITY, farthest = -1;
    OCBA_EACH_LANE (j) {
        double distance = fabs(z[j]);
        nearest = distance >= limit && distance < nearest ? distance : nearest;
        farthest = distance < limit && distance > farthest ? distance : farthest;
    }
    if (isfinite(nearest))
        ocba_lanes_tail(z, nearest, dof, t);
    else
        memset(t->mills, 0, sizeof t->mills);
    if (farthest >= 0)
        ocba_lanes_centre(z, farthest, limit, dof, t);
}

#endif
