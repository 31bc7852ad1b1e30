/* Usage: flow_line CUT1 CUT2 BUFFER
 *
 * Prints, as JSON, how good that design of flow_line.h truly is among them all. */
#include "bench/flow_line.h"
#include "api/harness/require.h"

#include <stdio.h>
#include <stdlib.h>

int main(int count, char **arguments)
{
    require(count == 4, "usage: flow_line CUT1 CUT2 BUFFER");
    int given[3];
    for (int i = 0; i < 3; i++)
        given[i] = (int)strtol(arguments[i + 1], NULL, 10);
    double mean = flow_line_mean(given[0], given[1], given[2]), best = 0;
    long rank = 1;
    for (int cut1 = 1; cut1 < FLOW_LINE_UNITS; cut1++)
        for (int cut2 = cut1 + 1; cut2 < FLOW_LINE_UNITS; cut2++)
            for (int buffer = 1; buffer < FLOW_LINE_UNITS; buffer++) {
                double other = flow_line_mean(cut1, cut2, buffer);
                best = fmax(best, other);
                rank += other > mean;
            }
    printf("{\"mean\": %.4f, \"best\": %.4f, \"rank\": %ld}\n", mean, best, rank);
    return 0;
}
