/* The designs as they really are, which a simulated study has to find out. */
#ifndef CLI_SIMULATE_TRUTH_TRUTH_H
#define CLI_SIMULATE_TRUTH_TRUTH_H

#include "ocba.h"

enum {
    PAPER_DESIGNS = 10,
    TRUTH_INSTANCES = 9,
    TRUTH_MAX_DESIGNS = 100000,
    BRAIN_COUSENS_PARAMETERS = 5
};

struct true_design {
    char *name;
    double dose; /* NaN if it has none */
    /* Pilot results to resample, each a value for every output; or NULL to draw normal ones. With
     * common seeds, every design has the same replications in the same order. */
    double *values;
    size_t value_count;
};

struct true_output {
    char *name; /* NULL for the one output of a study that names none */
    bool binary;
    double *means, *variances; /* by design */
};

struct truth {
    char *title;
    ocba_goal goal;
    size_t k;
    struct true_design *designs;
    size_t output_count;
    struct true_output outputs[OCBA_MAX_OUTPUTS];
    double *means, *variances; /* those of the main output: the first, until truth_set_main */
    size_t main_output;
    double seed_correlation, output_correlation; /* see draw.h */
};

/* k normal designs, named from "1", whose means and variances the caller fills. */
struct truth truth_new(const char *title, size_t k);
/* Adds an output whose means and variances the caller fills, and makes it the main one. */
void truth_add_output(struct truth *truth);
void truth_set_main(struct truth *truth, size_t output);
/* `number` runs from 1 to TRUTH_INSTANCES. */
struct truth truth_instance(int number);
/* Gives each design a dose, and names it after that. NULL gives the paper's: 100, 200, .. */
void truth_set_doses(struct truth *truth, const double *doses);
/* Puts the means on the curve at the designs' doses, with an sd of a tenth of the mean. */
void truth_set_brain_cousens(struct truth *truth, const double *c);
void truth_free(struct truth *truth);

/* By the main output alone. */
size_t truth_best(const struct truth *truth);
ocba_problem truth_problem(const struct truth *truth, double indifference);

#endif
