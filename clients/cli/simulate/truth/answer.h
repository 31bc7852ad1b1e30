/* The true answer to a study's question, and whether the one that a run gives is wrong. */
#ifndef CLI_SIMULATE_TRUTH_ANSWER_H
#define CLI_SIMULATE_TRUTH_ANSWER_H

#include "cli/simulate/truth/truth.h"
#include "common/spec/designs.h"

struct true_merit {
    double objective; /* signed so that higher is better */
    double rounding;  /* how far arithmetic may have moved it */
    bool allowed;     /* it meets the constraints to within their tolerances */
};

struct true_answer {
    size_t top;
    double indifference;
    struct true_merit *merits; /* by design */
    size_t *best, best_count;  /* the best `top` whose means meet the constraints, best first */
    size_t *owed, owed_count;  /* the best top + 1 that meet them with the tolerances to spare */
    size_t right_count;        /* with a top of 1, how many designs it is not wrong to select */
};

struct true_answer true_answer_of(const struct truth *truth, const struct settings *settings,
                                  const struct design_list *designs);
void true_answer_free(struct true_answer *answer);
/* A selection is wrong if it holds a design that is not allowed, or leaves out one that is owed and
 * that either beats a selected one by more than the indifference or could fill an empty place. */
bool selection_is_wrong(const struct true_answer *answer, const size_t *selected, size_t count);

#endif
