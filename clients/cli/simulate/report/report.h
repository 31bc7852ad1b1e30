/* A simulation's results, with one set of figures for each strategy. */
#ifndef CLI_SIMULATE_REPORT_REPORT_H
#define CLI_SIMULATE_REPORT_REPORT_H

#include "cli/simulate/trial/characteristics.h"
#include "common/base/buffer.h"

struct report {
    const struct scenario *scenario;
    const struct figures *figures;
    bool curve;                              /* also give the figures on the way to the budget */
    struct characteristics *characteristics; /* of a trial with a control; or NULL */
};

static inline size_t report_first_point(const struct report *report)
{
    return report->curve ? 0 : report->scenario->point_count - 1;
}

void report_table(const struct report *report);
void report_json(const struct report *report);
void report_csv(const struct report *report);
/* Draws the curves, which the scenario must have, and the shares. */
void report_plot(const struct report *report, struct buffer *svg);

/* As output_choose_designs, by the shares under all strategies. */
size_t report_choose_designs(const struct report *report, size_t most, size_t *shown);

#endif
