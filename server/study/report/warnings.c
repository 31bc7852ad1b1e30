/* The table of warnings. A code is public and never changes: add it to docs/results.md too. */
#include "study/report/warnings.h"

#include "common/base/memory.h"
#include "study/report/checks.h"

/* In the order in which they are shown, the gravest first. */
static const struct {
    const char *code;
    warning_check *check;
} kinds[] = {
    {"unsafe_design", warn_unsafe_design},
    {"incomplete", warn_incomplete},
    {"set_aside", warn_set_aside},
    {"unopposed", warn_unopposed},
    {"outlier", warn_outlier},
    {"prior_conflict", warn_prior_conflict},
    {"slow_results", warn_slow_results},
    {"lost_replications", warn_lost_results},
    {"skewed", warn_skewed},
    {"stop_undone", warn_stop_undone},
    {"control_closed", warn_control_closed},
    {"outcome_after_unblinding", warn_outcome_after_unblinding},
    {"too_few_values", warn_too_few_to_compare},
    {"paired_limit", warn_paired_limit},
    {"identical", warn_identical},
    {"tied", warn_tied},
    {"nearly_tied", warn_nearly_tied},
    {"thin_leader", warn_thin_leader},
    {"neglected", warn_neglected},
    {"constant", warn_constant},
    {"pairing_saves_nothing", warn_pairing_saves_nothing},
    {"looks_paired", warn_looks_paired},
    {"small_budget", warn_small_budget},
    {"undecided", warn_undecided},
};

void find_warnings(struct report *report)
{
    report->warnings = allocate(COUNT_OF(kinds), sizeof *report->warnings);
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        struct buffer text = {0};
        kinds[i].check(report, &text);
        if (text.length)
            report->warnings[report->warning_count++] =
                (struct warning){kinds[i].code, buffer_take(&text)};
    }
}
