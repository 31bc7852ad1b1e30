/* The designs as they really are, which a simulated study has to find out. */
#ifndef CLI_SIMULATE_TRUTH_TRUTH_H
#define CLI_SIMULATE_TRUTH_TRUTH_H

#include "common/spreadsheet/table.h"
#include "ocba.h"

enum {
    PAPER_DESIGNS = 10,
    TRUTH_INSTANCES = 9,
    TRUTH_MAX_DESIGNS = 100000,
    BRAIN_COUSENS_PARAMETERS = 5
};

struct true_design {
    char *name;
    double dose;    /* NaN if it has none */
    double *values; /* pilot values to resample; NULL draws from a normal distribution */
    size_t value_count;
};

struct truth {
    char *title;
    ocba_goal goal;
    size_t k;
    struct true_design *designs;
    double *means, *variances;
};

/* k normal designs, named from "1", whose means and variances the caller fills. */
struct truth truth_new(const char *title, size_t k);
/* `number` runs from 1 to TRUTH_INSTANCES. */
struct truth truth_instance(int number);
/* Gives each design a dose, and names it after that. NULL gives the paper's: 100, 200, .. */
void truth_set_doses(struct truth *truth, const double *doses);
/* Puts the means on the curve at the designs' doses, with an sd of a tenth of the mean. */
void truth_set_brain_cousens(struct truth *truth, const double *c);
/* A design with fewer than two values gets a variance of NaN. To `resample`, every row must be a
 * single value. */
struct truth truth_from_table(const char *title, const struct table *table, bool resample);
void truth_free(struct truth *truth);

size_t truth_best(const struct truth *truth);
/* Marks the designs that tie for best or lie within `indifference` of it, and counts them. */
size_t truth_mark_right(const struct truth *truth, double indifference, bool *right);
ocba_problem truth_problem(const struct truth *truth, double indifference);
double truth_draw(const struct truth *truth, size_t design, ocba_random *random);

#endif
