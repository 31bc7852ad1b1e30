/* A problem with 1,016,127 designs whose true means are known.
 *
 * Three stations in a line share 128 units of speed, cut at `cut1` and `cut2`. The second has
 * `buffer` places to wait in, and the third has the rest of 128. A design's mean is the line's
 * throughput, taking each station in turn as an M/M/1 queue with that much room. */
#ifndef BENCH_FLOW_LINE_H
#define BENCH_FLOW_LINE_H

#include <math.h>

enum { FLOW_LINE_UNITS = 128, FLOW_LINE_JOBS_TIMED = 50 };

static inline double queue_throughput(double arrivals, double speed, int places)
{
    double load = fmin(arrivals, speed) / fmax(arrivals, speed), room = places + 1;
    double busy =
        load > 1 - 1e-9 ? room / (room + 1) : (1 - pow(load, room)) / (1 - pow(load, room + 1));
    return fmin(arrivals, speed) * busy;
}

static inline double flow_line_mean(int cut1, int cut2, int buffer)
{
    double second = queue_throughput(cut1, cut2 - cut1, buffer);
    return queue_throughput(second, FLOW_LINE_UNITS - cut2, FLOW_LINE_UNITS - buffer);
}

/* As noisy as a rate measured over that many jobs. `noise` is standard normal. */
static inline double flow_line_value(double mean, double noise)
{
    return mean * (1 + noise / sqrt(FLOW_LINE_JOBS_TIMED));
}

#endif
