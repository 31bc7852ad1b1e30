#include "common/spreadsheet/judge/series.h"

#include "common/base/memory.h"

#include <math.h>
#include <stdlib.h>

void series_add(struct series *series, double value)
{
    if (isfinite(value) && series->count < SERIES_MAX)
        series->values[series->count++] = value;
}

static int by_size(const void *a, const void *b)
{
    double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

static void add_steps(struct pattern *pattern, const struct series *series)
{
    const double *values = series->values;
    size_t rises = 0, falls = 0, equal_steps = 0;
    for (size_t i = 1; i < series->count; i++) {
        double step = values[i] - values[i - 1];
        rises += step > 0;
        falls += step < 0;
        pattern->steps_of_one += step == 1;
        equal_steps += step != 0 && fabs(step - (values[1] - values[0])) <= 1e-6 * fabs(step);
    }
    pattern->direction = (rises && !falls) - (falls && !rises);
    pattern->has_equal_steps = series->count > 2 && equal_steps + 1 == series->count;
}

struct pattern pattern_of(const struct series *series)
{
    struct pattern pattern = {.count = series->count, .low = INFINITY, .high = -INFINITY};
    add_steps(&pattern, series);
    struct series sorted = *series;
    qsort(sorted.values, sorted.count, sizeof *sorted.values, by_size);
    for (size_t i = 0, copies = 0; i < sorted.count; i++) {
        double value = sorted.values[i];
        copies = i && value == sorted.values[i - 1] ? copies + 1 : 1;
        pattern.distinct += copies == 1;
        pattern.whole += value == floor(value);
        pattern.orders += log10((double)(i + 1) / (double)copies);
        pattern.low = fmin(pattern.low, value);
        pattern.high = fmax(pattern.high, value);
    }
    return pattern;
}

bool is_consecutive(struct pattern pattern)
{
    return pattern.count && pattern.whole == pattern.count &&
           pattern.steps_of_one + 1 == pattern.count;
}

bool counts_from_start(struct pattern pattern)
{
    return is_consecutive(pattern) && (pattern.low == 0 || pattern.low == 1);
}

bool is_multiple(double value, double step)
{
    return fabs(value / step - round(value / step)) < 1e-9;
}

double roundest_step(const struct series *series)
{
    static const double STEPS[] = {100, 25, 10, 5, 1, 0.5, 0.25, 0.1, 0.05, 0.01};
    for (size_t i = 0; i < COUNT_OF(STEPS); i++) {
        size_t fitting = 0;
        while (fitting < series->count && is_multiple(series->values[fitting], STEPS[i]))
            fitting++;
        if (fitting == series->count)
            return STEPS[i];
    }
    return 0.001;
}
