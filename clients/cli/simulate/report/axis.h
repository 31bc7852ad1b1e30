/* A chart's axis: round limits and ticks for a range of values. */
#ifndef CLI_SIMULATE_REPORT_AXIS_H
#define CLI_SIMULATE_REPORT_AXIS_H

#include <stdbool.h>

struct axis {
    bool logarithmic;
    double low, high, step; /* powers of ten if logarithmic */
    double from, to;        /* the pixels of `low` and `high` */
};

/* From 0 to a round number at or above `largest`. */
struct axis axis_linear(double largest, double from, double to);
/* Whole powers of ten around two positive values. */
struct axis axis_logarithmic(double smallest, double largest, double from, double to);

/* Values beyond the axis land on its ends. */
double axis_pixel(const struct axis *axis, double value);
int axis_tick_count(const struct axis *axis);
double axis_tick(const struct axis *axis, int index);

#endif
