/* Whether a number is the mean, the sum or another statistic of some values. */
#ifndef COMMON_SPREADSHEET_JUDGE_STATISTICS_H
#define COMMON_SPREADSHEET_JUDGE_STATISTICS_H

#include <stdbool.h>
#include <stddef.h>

/* Zeroed, it holds no values. */
struct sample {
    size_t n;
    double mean, squares, low, high, last;
};

static inline void sample_add(struct sample *sample, double value)
{
    double step = value - sample->mean;
    sample->n++;
    sample->mean += step / (double)sample->n;
    sample->squares += step * (value - sample->mean);
    sample->low = sample->n == 1 || value < sample->low ? value : sample->low;
    sample->high = sample->n == 1 || value > sample->high ? value : sample->high;
    sample->last = value;
}

struct resemblance {
    const char *statistic; /* such as "mean"; NULL if the number is none */
    bool is_mean_or_sum;   /* any list of statistics has one of these */
    double evidence;       /* against one more value falling so close to it; see evidence.h */
};

/* Allows for the rounding of the number and of the values. */
struct resemblance resemblance_of(double number, const struct sample *sample);
/* A quick test that never misses: whether the number is near enough for is_mean_or_sum. */
bool may_be_mean_or_sum(double number, const struct sample *sample);

#endif
