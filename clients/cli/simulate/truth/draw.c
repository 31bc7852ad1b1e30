/* Draws a replication: a whole row of pilot data, or else normal scores that are correlated between
 * designs and between outputs. A binary output is 1 when its score passes a threshold. */
#include "cli/simulate/truth/draw.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const struct flag CORRELATION_FLAGS[] = {
    {"correlation", FLAG_NUMBER, "R",
     "with --common-seeds, of two designs' values in the same replication (default: 0)", 0, 1},
    {"output-correlation", FLAG_NUMBER, "R",
     "of each later output with the first, within one replication (default: 0)", -1, 1},
    {0},
};

int correlations_from_flags(const struct arguments *arguments, struct truth *truth)
{
    for (const struct flag *flag = CORRELATION_FLAGS; flag->name; flag++)
        if (flag_given(arguments, flag->name) && truth->designs[0].values)
            return usage_error("--%s does not go with resampled --data, whose rows have their own "
                               "correlation: leave it out, or add --normal",
                               flag->name);
    if (flag_given(arguments, "correlation") && !flag_given(arguments, "common-seeds"))
        return usage_error("--correlation goes with --common-seeds: with separate seeds, designs "
                           "are independent. For outputs, give --output-correlation");
    if (flag_given(arguments, "output-correlation") && truth->output_count < 2)
        return usage_error("--output-correlation needs two outputs or more");
    truth->seed_correlation = flag_number(arguments, "correlation", 0);
    truth->output_correlation = flag_number(arguments, "output-correlation", 0);
    return EXIT_SUCCESS;
}

static double normal_score(const struct truth *truth, ocba_random *own, ocba_random *common)
{
    double score = ocba_random_normal(own), shared = truth->seed_correlation;
    return common ? sqrt(shared) * ocba_random_normal(common) + sqrt(1 - shared) * score : score;
}

void truth_draw(const struct truth *truth, size_t design, ocba_random *own, ocba_random *common,
                double *values)
{
    const struct true_design *source = &truth->designs[design];
    if (source->values) {
        double place = ocba_random_uniform(common ? common : own) * (double)source->value_count;
        memcpy(values, source->values + (size_t)place * truth->output_count,
               truth->output_count * sizeof *values);
        return;
    }
    double first = 0, rho = truth->output_correlation;
    for (size_t j = 0; j < truth->output_count; j++) {
        const struct true_output *output = &truth->outputs[j];
        double score = normal_score(truth, own, common);
        if (j == 0)
            first = score;
        else
            score = rho * first + sqrt(1 - rho * rho) * score;
        if (output->binary)
            values[j] = erfc(score * M_SQRT1_2) / 2 < output->means[design];
        else
            values[j] = output->means[design] + sqrt(output->variances[design]) * score;
    }
}
