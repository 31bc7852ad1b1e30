/* Patterns in a short series of numbers, such as a column's first cells or a table's top row. */
#ifndef COMMON_SPREADSHEET_JUDGE_SERIES_H
#define COMMON_SPREADSHEET_JUDGE_SERIES_H

#include <stdbool.h>
#include <stddef.h>

enum { SERIES_MAX = 100 };

struct series {
    double values[SERIES_MAX];
    size_t count;
};

struct pattern {
    size_t count, distinct, whole;
    size_t steps_of_one; /* from one number to the next */
    double low, high;
    int direction;        /* 1 if it never falls, -1 if it never rises, else 0 */
    bool has_equal_steps; /* as 7, 14, 21 has */
    double orders;        /* the logarithm, base 10, of the number of ways to order it */
};

/* Skips NaN, and whatever there is no room for. */
void series_add(struct series *series, double value);
struct pattern pattern_of(const struct series *series);

/* The roundest step of which every number is a multiple: 10 for 40, 20, 10, 0. */
double roundest_step(const struct series *series);
bool is_multiple(double value, double step);

/* 4, 5, 6 is consecutive. 0, 1, 2 and 1, 2, 3 also count from the start. */
bool is_consecutive(struct pattern pattern);
bool counts_from_start(struct pattern pattern);

#endif
