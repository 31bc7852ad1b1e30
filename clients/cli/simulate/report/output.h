/* What `plan` and `simulate` share in giving their results. */
#ifndef CLI_SIMULATE_REPORT_OUTPUT_H
#define CLI_SIMULATE_REPORT_OUTPUT_H

#include "cli/args/command.h"
#include "cli/simulate/totals.h"
#include "cli/simulate/truth/truth.h"
#include "cli/terminal/columns.h"
#include "common/base/buffer.h"

enum { TABLE_DESIGNS = 20, PLOT_DESIGNS = 12 }; /* the most that people are shown */

/* --json, --csv and --plot */
extern const struct flag OUTPUT_FLAGS[];

/* Each gives an exit status, having said why if it is not 0. */
int output_check_flags(const struct arguments *arguments);
int output_save_plot(const char *path, const struct buffer *svg);

/* NaN is null in JSON, and an empty cell in CSV. */
json_t *output_json_numbers(const double *values, size_t count);
/* Adds a comma and then the cell. */
void output_csv_number(struct buffer *line, double value);
/* Adds a cell that neither a spreadsheet nor a terminal will act on. */
void output_csv_name(struct buffer *line, const char *prefix, const char *name);
/* The goal, and each design's name, mean and variance. */
json_t *output_json_truth(const struct truth *truth);

/* Fills `shown` with up to `most` designs in their own order: the best, and those of the greatest
 * `weights`. Gives their number. */
size_t output_choose_designs(const struct truth *truth, const double *weights, size_t most,
                             size_t *shown);
void output_say_truth(const struct truth *truth);
void output_design_headings(struct columns *table);
void output_design_cells(struct columns *table, const struct truth *truth, size_t design);
void output_say_hidden(const struct truth *truth, size_t shown);

/* Where no run or every run had the event, a 95% bound replaces the standard error of 0. */
void output_proportion_cell(struct columns *table, struct average share, int64_t runs);
/* To the digit after the first of its standard error. */
void output_average_cell(struct columns *table, struct average average);

#endif
