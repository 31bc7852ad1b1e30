/* Counts requests by the time that they took. */
#include "api/latency.h"

#include <inttypes.h>

static const int64_t BOUNDS_MS[LATENCY_BOUNDS] = {2,   5,   10,   25,   50,   100,
                                                  250, 500, 1000, 2500, 10000};

void latency_add(struct latency *latency, int64_t ms)
{
    size_t bucket = 0;
    while (bucket < LATENCY_BOUNDS && ms > BOUNDS_MS[bucket])
        bucket++;
    latency->counts[bucket]++;
    latency->total_ms += ms;
}

void latency_write(struct buffer *out, const char *name, const char *label,
                   const struct latency *latency)
{
    int64_t so_far = 0;
    for (size_t bucket = 0; bucket <= LATENCY_BOUNDS; bucket++) {
        so_far += latency->counts[bucket];
        buffer_printf(out, "%s_bucket{%s,le=\"", name, label);
        if (bucket < LATENCY_BOUNDS)
            buffer_number(out, (double)BOUNDS_MS[bucket] / 1000);
        else
            buffer_text(out, "+Inf");
        buffer_printf(out, "\"} %" PRId64 "\n", so_far);
    }
    buffer_printf(out, "%s_sum{%s} %.3f\n", name, label, (double)latency->total_ms / 1000);
    buffer_printf(out, "%s_count{%s} %" PRId64 "\n", name, label, so_far);
}
