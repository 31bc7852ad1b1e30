/* The parts of a simulation's report that depend on the question that was asked. */
#ifndef CLI_SIMULATE_REPORT_QUESTION_H
#define CLI_SIMULATE_REPORT_QUESTION_H

#include "cli/simulate/scenario.h"
#include "cli/terminal/columns.h"

/* The truth, and the true answer. */
void question_say_answer(const struct scenario *scenario);
/* A design's name, and its true figures that the answer depends on. */
void question_design_headings(struct columns *table, const struct scenario *scenario);
void question_design_cells(struct columns *table, const struct scenario *scenario, size_t design);
/* Sets `best` and `answer` in the whole report, and the `outputs` of each of its designs. */
void question_add_json(json_t *whole, const struct scenario *scenario);

#endif
