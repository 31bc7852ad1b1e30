/* How the designs stand in a report: which are selected, which seem feasible, and which of two
 * would make the better answer. */
#include "study/report/ranking.h"
#include "common/base/memory.h"

#include <math.h>

/* NaN without values. */
static double sample_mean(const struct study *study, size_t design, size_t output)
{
    ocba_stats stats = ocba_get_output_sums(study->selector, design, output).stats;
    return stats.n ? stats.origin + stats.sum / (double)stats.n : NAN;
}

/* By the means alone, which is quick enough to ask of every design. */
static bool seems_feasible(const struct study *study, const ocba_question *question, size_t design)
{
    for (size_t i = 0; i < question->constraint_count; i++) {
        const ocba_constraint *constraint = &question->constraints[i];
        double mean = sample_mean(study, design, constraint->output);
        if (constraint->versus != OCBA_NONE)
            mean -= sample_mean(study, constraint->versus, constraint->output);
        bool is_met = constraint->side == OCBA_AT_LEAST ? mean >= constraint->bound
                                                        : mean <= constraint->bound;
        if (!is_met || constraint->versus == design)
            return false;
    }
    return true;
}

void report_find_selected(struct report *report)
{
    const struct study_row *row = &report->study->row;
    size_t top = (size_t)row->settings.top;
    report->selected = allocate(top, sizeof *report->selected);
    /* Under a correlated prior, the verdict's leader may not be the rule's. */
    if (top == 1) {
        report->selected[0] = report->verdict.leader;
        report->selected_count = report->verdict.leader != OCBA_NONE;
    } else {
        report->selected_count = ocba_selected(report->study->selector, report->selected, top);
    }
    report->pcs_is_bound = ocba_pcs_is_bound(report->study->selector);
}

void report_rank(struct report *report)
{
    struct study *study = report->study;
    const struct settings *settings = &study->row.settings;
    report->control =
        settings->control[0] ? study_find_design(study, settings->control) : OCBA_NONE;
    if (settings->top == 1 && !settings->constraints.count)
        return;
    ocba_question question = ocba_get_question(study->selector);
    report->standings = allocate(study->row.design_count, sizeof *report->standings);
    for (size_t i = 0; i < study->row.design_count; i++)
        report->standings[i] =
            (struct report_standing){OCBA_NONE, seems_feasible(study, &question, i)};
    for (size_t place = 0; place < report->selected_count; place++)
        report->standings[report->selected[place]].place = place;
}

ocba_goal report_goal(const struct report *report)
{
    const struct settings *settings = &report->study->row.settings;
    for (size_t i = 0; settings->objective.output == OCBA_NONE && i < settings->constraints.count;
         i++)
        if (settings->constraints.items[i].output == 0)
            return settings->constraints.items[i].side == OCBA_AT_LEAST ? OCBA_MAX : OCBA_MIN;
    return settings->goal;
}

size_t report_place(const struct report *report, size_t design)
{
    if (report->standings)
        return report->standings[design].place;
    return design == report->verdict.leader ? 0 : OCBA_NONE;
}

double report_p_feasible(const struct report *report, size_t design)
{
    const struct study *study = report->study;
    return study->row.settings.constraints.count ? ocba_p_feasible(study->selector, design) : NAN;
}

static bool is_candidate(const struct report *report, size_t design)
{
    return report->study->designs[design].availability != OCBA_CLOSED &&
           !isnan(report->estimates[design].mean);
}

static double objective_of(const struct report *report, size_t design)
{
    if (report->study->row.settings.objective.output == OCBA_NONE)
        return report->study->designs[design].known_objective;
    return report->estimates[design].mean;
}

bool report_prefers(const struct report *report, size_t design, size_t other)
{
    const struct report_standing *standings = report->standings;
    if (report_place(report, design) != report_place(report, other))
        return report_place(report, design) < report_place(report, other);
    if (!is_candidate(report, design) || !is_candidate(report, other))
        return is_candidate(report, design);
    if (standings && standings[design].seems_feasible != standings[other].seems_feasible)
        return standings[design].seems_feasible;
    double own = objective_of(report, design), others = objective_of(report, other);
    return report->study->row.settings.goal == OCBA_MAX ? own > others : own < others;
}
