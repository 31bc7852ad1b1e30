#include "common/spreadsheet/judge/statistics.h"

#include "common/base/memory.h"
#include "common/spreadsheet/text/number.h"

#include <math.h>

static const double MOST_EVIDENCE = 4;       /* from one number */
static const double SINGLE_PRECISION = 1e-7; /* in which some programs add up */

struct statistic {
    const char *name;
    double value;
    double slack; /* how far the values' own rounding may have moved it, in their last digit */
    bool is_mean_or_sum;
};

/* The chance that one more value would fall in an interval this wide around the number. */
static double chance_of_landing(double number, double width, const struct sample *sample, double sd)
{
    if (number == sample->low || number == sample->high || number == sample->last)
        return 1; /* values that repeat are common */
    double range = fmax(sample->high - sample->low, width);
    double peak = sd > 0 ? width / (sqrt(2 * M_PI) * sd) : 1;
    bool is_far = number < sample->low - 1.5 * range || number > sample->high + 1.5 * range;
    if (!is_far || sample->n < 2)
        return peak;
    /* Out here it is a small part of the peak, though less small where two values set the range. */
    return sample->n > 2 ? 0.1 * fmin(peak, 0.2) : 0.2 * fmin(peak, 0.45);
}

bool may_be_mean_or_sum(double number, const struct sample *sample)
{
    double n = (double)sample->n, sum = n * sample->mean;
    return fabs(number - sample->mean) <= 1 + SINGLE_PRECISION * fabs(sample->mean) ||
           fabs(number - sum) <= 1 + sqrt(n) + SINGLE_PRECISION * fabs(sum);
}

struct resemblance resemblance_of(double number, const struct sample *sample)
{
    if (!sample->n)
        return (struct resemblance){0};
    double n = (double)sample->n, variance = n > 1 ? sample->squares / (n - 1) : 0,
           sd = sqrt(variance);
    const struct statistic statistics[] = {
        {"mean", sample->mean, 0.5, true},
        {"sum", n * sample->mean, 0.5 * sqrt(n), true},
        {"standard deviation", sd, 0.5},
        {"standard deviation", sqrt(sample->squares / n), 0.5},
        {"variance", variance, sd},
        {"standard error", sd / sqrt(n), 0.5},
        {"minimum", sample->low},
        {"maximum", sample->high},
        {"count", n},
    };
    /* Whole values are exact. Others may be shown with fewer digits than the statistic was made of.
     */
    double values_grain = fmin(number_grain(sample->last),
                               fmin(number_grain(sample->low), number_grain(sample->high)));
    double own_grain = number_grain(number), finest = fmin(own_grain, values_grain);
    double rounding = fmin(own_grain, fmax(finest, sd)) / 2;
    for (size_t i = 0; i < COUNT_OF(statistics); i++) {
        const struct statistic *statistic = &statistics[i];
        double distance = fabs(number - statistic->value);
        double slack = values_grain < 1 ? statistic->slack * values_grain : 0;
        /* A number rounded from exactly half is within reach; values all rounded that far are not.
         */
        double reach = rounding * 1.001 + slack * 0.99 + SINGLE_PRECISION * fabs(statistic->value);
        if (!(distance < reach))
            continue;
        double chance = chance_of_landing(number, fmax(finest, 2 * distance), sample, sd);
        double evidence = chance > 0.5 ? 0 : fmin(-log10(chance), MOST_EVIDENCE);
        return (struct resemblance){statistic->name, statistic->is_mean_or_sum, evidence};
    }
    return (struct resemblance){0};
}
