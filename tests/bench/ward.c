#include "bench/ward.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define DESIGNS 1051
#define MOST_ROWS 50

enum { WAIT, OCCUPANCY, TRANSFERS };

static struct {
    size_t count;
    double cells[MOST_ROWS][DESIGNS][PROBLEM_OUTPUTS];
} rows;

bool ward_is_real(void)
{
    return getenv("WARD_DATA") != NULL;
}

static void read_output(const char *name, size_t output)
{
    char path[4096], *line = NULL;
    size_t room = 0;
    (void)snprintf(path, sizeof path, "%s/bootcomp_%s.csv", getenv("WARD_DATA"), name);
    FILE *file = fopen(path, "r");
    if (!file) {
        perror(path);
        exit(1);
    }
    for (rows.count = 0; rows.count < MOST_ROWS && getline(&line, &room, file) > 0; rows.count++) {
        char *cell = line, *end;
        for (size_t i = 0; i < DESIGNS; i++) {
            double value = strtod(cell, &end);
            rows.cells[rows.count][i][output] = end > cell ? value : NAN;
            cell = *end ? end + 1 : end;
        }
    }
    free(line);
    (void)fclose(file);
}

static void keep_complete_rows(void)
{
    size_t kept = 0;
    for (size_t row = 0; row < rows.count; row++) {
        bool complete = true;
        for (size_t i = 0; i < DESIGNS; i++) {
            for (size_t output = 0; output < PROBLEM_OUTPUTS; output++) {
                rows.cells[kept][i][output] = rows.cells[row][i][output];
                complete = complete && !isnan(rows.cells[row][i][output]);
            }
        }
        kept += complete;
    }
    rows.count = kept;
}

/* More beds shorten the wait and empty the ward. Larger bays need more transfers and block beds. */
static void make_up_rows(void)
{
    ocba_random random = ocba_random_new(1, 0);
    rows.count = MOST_ROWS;
    for (size_t row = 0; row < rows.count; row++) {
        double demand = ocba_random_normal(&random);
        for (size_t i = 0; i < DESIGNS; i++) {
            size_t extra_beds = i / 88;
            double bays = (double)(i % 88) / 88, *cell = rows.cells[row][i];
            double luck = demand + 0.3 * ocba_random_normal(&random);
            cell[WAIT] = exp(-0.6 - 0.35 * (double)extra_beds + 3 * pow(bays, 4) + 0.8 * luck);
            cell[OCCUPANCY] = (86 + 2 * demand) * 43 / (43 + (double)extra_beds);
            cell[TRANSFERS] = round(100 * bays * exp(0.2 * luck - 0.05 * (double)extra_beds));
        }
    }
}

static void draw_row(const problem *p, size_t design, ocba_random *common, ocba_random *own,
                     double *values)
{
    (void)own;
    size_t row = ocba_random_bits(common) % rows.count;
    for (size_t output = 0; output < p->output_count; output++)
        values[output] = rows.cells[row][design][output];
}

problem ward_problem(void)
{
    if (ward_is_real()) {
        read_output("wait", WAIT);
        read_output("occupancy", OCCUPANCY);
        read_output("transfers", TRANSFERS);
        keep_complete_rows();
    } else {
        make_up_rows();
    }
    problem p = problem_new(DESIGNS);
    p.goal = OCBA_MIN;
    p.indifference = 0.02;
    p.model = draw_row;
    problem_constrain(&p, OCCUPANCY, OCBA_AT_LEAST, 80, 0.25, OCBA_NONE);
    problem_constrain(&p, TRANSFERS, OCBA_AT_MOST, 50, 5, OCBA_NONE);
    for (size_t row = 0; row < rows.count; row++)
        for (size_t i = 0; i < DESIGNS; i++)
            for (size_t output = 0; output < PROBLEM_OUTPUTS; output++)
                p.designs[i].means[output] += rows.cells[row][i][output] / (double)rows.count;
    return p;
}
