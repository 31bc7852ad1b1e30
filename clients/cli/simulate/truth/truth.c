/* The true means and variances of a simulated study's designs. */
#include "cli/simulate/truth/truth.h"

#include "common/base/buffer.h"
#include "common/base/memory.h"

#include <math.h>
#include <stdlib.h>

static void name_by_number(struct true_design *design, double number)
{
    struct buffer name = {0};
    buffer_number(&name, number);
    free(design->name);
    design->name = buffer_take(&name);
}

struct truth truth_new(const char *title, size_t k)
{
    struct truth truth = {
        .title = copy_text(title),
        .k = k,
        .designs = allocate(k, sizeof *truth.designs),
    };
    truth_add_output(&truth);
    for (size_t i = 0; i < k; i++) {
        name_by_number(&truth.designs[i], (double)i + 1);
        truth.designs[i].dose = NAN;
    }
    return truth;
}

void truth_add_output(struct truth *truth)
{
    truth->outputs[truth->output_count] = (struct true_output){
        .means = allocate(truth->k, sizeof(double)),
        .variances = allocate(truth->k, sizeof(double)),
    };
    truth_set_main(truth, truth->output_count++);
}

void truth_set_main(struct truth *truth, size_t output)
{
    truth->main_output = output;
    truth->means = truth->outputs[output].means;
    truth->variances = truth->outputs[output].variances;
}

void truth_free(struct truth *truth)
{
    for (size_t i = 0; i < truth->k; i++) {
        free(truth->designs[i].name);
        free(truth->designs[i].values);
    }
    free(truth->title);
    free(truth->designs);
    for (size_t j = 0; j < truth->output_count; j++) {
        free(truth->outputs[j].name);
        free(truth->outputs[j].means);
        free(truth->outputs[j].variances);
    }
    *truth = (struct truth){0};
}

void truth_set_doses(struct truth *truth, const double *doses)
{
    for (size_t i = 0; i < truth->k; i++) {
        truth->designs[i].dose = doses ? doses[i] : 100 * ((double)i + 1);
        name_by_number(&truth->designs[i], truth->designs[i].dose);
    }
}

void truth_set_brain_cousens(struct truth *truth, const double *c)
{
    for (size_t i = 0; i < truth->k; i++) {
        double dose = truth->designs[i].dose;
        double mean = c[0] + (c[1] - c[0] + c[2] * dose) / (1 + pow(dose / c[3], c[4]));
        truth->means[i] = mean;
        truth->variances[i] = (mean / 10) * (mean / 10);
    }
}

/* ---- Instances: 1 to 6 are the paper's, and 7 to 9 probe what those leave out ---- */

static void set_dose_instance(struct truth *truth, int number)
{
    static const double fifth[] = {2, 80, 0.3, 600, 4}, sixth[] = {2, 100, 0.2, 400, 5};
    truth_set_doses(truth, NULL);
    truth_set_brain_cousens(truth, number == 5 ? fifth : sixth);
}

/* How far design i lies behind the best, which is design 0. */
static double instance_gap(int number, int i)
{
    if (number == 1 || number == 2)
        return i * 1.5;
    if (number == 7)
        return i > 0 ? 0.5 : 0;
    return i * (number == 8 ? 0.3 : 0.5);
}

static double instance_sd(int number, int i)
{
    if (number == 8)
        return (1 + i * i / 3.0) / 4;
    if (number == 9)
        return i % 3 == 0 ? 4 : 0.3;
    return number == 2 || number == 4 ? 5 : 2;
}

struct truth truth_instance(int number)
{
    struct buffer title = {0};
    buffer_printf(&title, "Instance %d", number);
    struct truth truth = truth_new(title.data, PAPER_DESIGNS);
    buffer_free(&title);
    if (number == 5 || number == 6) {
        set_dose_instance(&truth, number);
        return truth;
    }
    for (int i = 0; i < PAPER_DESIGNS; i++) {
        truth.means[i] = 0 - instance_gap(number, i);
        truth.variances[i] = instance_sd(number, i) * instance_sd(number, i);
    }
    return truth;
}

/* ---- Questions to the truth ---- */

size_t truth_best(const struct truth *truth)
{
    double sign = truth->goal == OCBA_MAX ? 1 : -1;
    size_t best = 0;
    for (size_t i = 1; i < truth->k; i++)
        if (sign * truth->means[i] > sign * truth->means[best])
            best = i;
    return best;
}

ocba_problem truth_problem(const struct truth *truth, double indifference)
{
    return (ocba_problem){truth->goal, truth->k, truth->means, truth->variances, indifference};
}
