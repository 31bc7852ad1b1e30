/* Chooses round limits and ticks for a chart's axis, and maps values to pixels. */
#include "cli/simulate/report/axis.h"

#include <math.h>

enum { MOST_STEPS = 6 };

/* The least of 1, 2 and 5 times a power of ten that covers `span` in MOST_STEPS. */
static double round_step(double span)
{
    double least = span / MOST_STEPS, power = pow(10, floor(log10(least)));
    double ratio = least / power;
    return power * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
}

struct axis axis_linear(double largest, double from, double to)
{
    if (!(largest > 0))
        largest = 1;
    double step = round_step(largest);
    return (struct axis){false, 0, step * ceil(largest / step - 1e-9), step, from, to};
}

struct axis axis_logarithmic(double smallest, double largest, double from, double to)
{
    double high = ceil(log10(largest));
    double span = fmax(1, high - floor(log10(smallest)));
    double step = fmax(1, round_step(span));
    return (struct axis){true, high - step * ceil(span / step), high, step, from, to};
}

double axis_pixel(const struct axis *axis, double value)
{
    double place = axis->logarithmic ? log10(fmax(value, 0)) : value;
    double part = fmin(1, fmax(0, (place - axis->low) / (axis->high - axis->low)));
    return axis->from + part * (axis->to - axis->from);
}

int axis_tick_count(const struct axis *axis)
{
    return (int)lround((axis->high - axis->low) / axis->step) + 1;
}

double axis_tick(const struct axis *axis, int index)
{
    double place = axis->low + index * axis->step;
    return axis->logarithmic ? pow(10, place) : place;
}
