/* The flags that describe run times, and draws from them. */
#include "cli/simulate/farm/run_times.h"

#include "cli/simulate/truth/flags.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <math.h>
#include <stdlib.h>

/* With these limits, a billion of the longest runs still add up to a finite time. */
#define LONGEST_MEDIAN 1e12
#define WIDEST_SPREAD 10
#define FURTHEST_SDS 20

const struct flag RUN_TIME_FLAGS[] = {
    {"run-times", FLAG_TEXT, "A,B,..",
     "each design's median time for a replication, in any unit; one number serves for all "
     "(default: 1)"},
    {"run-time-spread", FLAG_NUMBER, "S",
     "the standard deviation of the log of a replication's time (default: 0)", 0, WIDEST_SPREAD},
    {"run-time-correlation", FLAG_NUMBER, "R",
     "of that log with the replication's value: at 1, slow runs give high values (default: 0)", -1,
     1},
    {"cut-off", FLAG_NUMBER, "TIME", "end each study at this time, with its work still out"},
    {0},
};

static int read_medians(const struct arguments *arguments, size_t k, struct run_times *times)
{
    struct numbers given = {0};
    int status = read_numbers(arguments, "run-times", 0, &given);
    if (status == EXIT_SUCCESS && given.count > 1 && given.count != k)
        status = usage_error("--run-times has %zu numbers for %zu designs: give one each, or one "
                             "for all",
                             given.count, k);
    if (status == EXIT_SUCCESS && given.count > 0)
        times->medians = allocate(k, sizeof *times->medians);
    for (size_t i = 0; status == EXIT_SUCCESS && given.count > 0 && i < k; i++) {
        times->medians[i] = given.values[given.count > 1 ? i : 0];
        if (times->medians[i] == 0 || times->medians[i] > LONGEST_MEDIAN)
            status = usage_error("--run-times takes times above 0 and up to %g, and item %zu is %g",
                                 LONGEST_MEDIAN, i + 1, times->medians[i]);
    }
    free(given.values);
    return status;
}

int run_times_from_flags(const struct arguments *arguments, size_t k, struct run_times *times)
{
    for (const struct flag *flag = RUN_TIME_FLAGS; flag->name; flag++)
        times->given |= flag_given(arguments, flag->name);
    times->spread = flag_number(arguments, "run-time-spread", 0);
    times->correlation = flag_number(arguments, "run-time-correlation", 0);
    times->cut_off = flag_number(arguments, "cut-off", INFINITY);
    if (times->correlation != 0 && times->spread == 0)
        return usage_error("--run-time-correlation needs times that vary: give --run-time-spread");
    if (times->cut_off <= 0)
        return usage_error("--cut-off must be above 0");
    return read_medians(arguments, k, times);
}

void run_times_free(struct run_times *times)
{
    free(times->medians);
}

double run_time_draw(const struct run_times *times, const struct truth *truth, size_t design,
                     double value, ocba_random *random)
{
    double median = times->medians ? times->medians[design] : 1;
    if (times->spread == 0)
        return median;
    double sd = sqrt(truth->variances[design]);
    double sds_out = sd > 0 ? (value - truth->means[design]) / sd : 0;
    sds_out = fmax(-FURTHEST_SDS, fmin(sds_out, FURTHEST_SDS));
    double unrelated =
        sqrt(1 - times->correlation * times->correlation) * ocba_random_normal(random);
    return median * exp(times->spread * (times->correlation * sds_out + unrelated));
}
