/* Loads a study afresh and assesses it. */
#include "study/report/report.h"

#include "common/base/memory.h"
#include "study/report/warnings.h"

#include <math.h>
#include <stdlib.h>

enum { LARGEST_QUICK_REPORT = 2000 };

static struct report *assess(struct store *store, const struct study_row *row, bool with_estimates)
{
    struct study *study = study_load(store, row);
    if (!study)
        return NULL;
    struct report *report = allocate(1, sizeof *report);
    report->study = study;
    if (with_estimates)
        report->estimates = allocate(row->design_count, sizeof *report->estimates);
    if (ocba_assess(study->selector, &report->verdict, report->estimates) == OCBA_NO_MEMORY)
        must(NULL);
    return report;
}

struct report *report_new_brief(struct store *store, const struct study_row *row)
{
    return assess(store, row, false);
}

struct report *report_new(struct store *store, const struct study_row *row, int64_t now)
{
    struct report *report = assess(store, row, true);
    if (!report)
        return NULL;
    ocba_selector *selector = report->study->selector;
    report->samples_to_stop = ocba_samples_to_stop(selector, report->estimates);
    report->has_doubt =
        row->observed && ocba_locate_doubt(selector, report->estimates, &report->doubt,
                                           report->contenders, CONTENDERS_NAMED) == OCBA_OK;
    report->outstanding = outstanding_assess(report->study, now);
    find_warnings(report);
    return report;
}

void report_free(struct report *report)
{
    if (!report)
        return;
    for (size_t i = 0; i < report->warning_count; i++)
        free(report->warnings[i].text);
    free(report->warnings);
    study_free(report->study);
    free(report->estimates);
    free(report);
}

bool report_is_slow(const struct study_row *row)
{
    return row->correlated || row->design_count > LARGEST_QUICK_REPORT;
}

const char *report_best(const struct report *report)
{
    size_t leader = report->verdict.leader;
    return leader == OCBA_NONE ? NULL : report->study->designs[leader].name;
}

ocba_goal report_goal(const struct report *report)
{
    return report->study->row.settings.goal;
}

size_t report_place(const struct report *report, size_t design)
{
    return design == report->verdict.leader ? 0 : OCBA_NONE;
}

static bool is_candidate(const struct report *report, size_t design)
{
    return report->study->designs[design].availability != OCBA_CLOSED &&
           !isnan(report->estimates[design].mean);
}

bool report_prefers(const struct report *report, size_t design, size_t other)
{
    if (report_place(report, design) != report_place(report, other))
        return report_place(report, design) < report_place(report, other);
    if (!is_candidate(report, design) || !is_candidate(report, other))
        return is_candidate(report, design);
    double mean = report->estimates[design].mean, other_mean = report->estimates[other].mean;
    return report_goal(report) == OCBA_MAX ? mean > other_mean : mean < other_mean;
}
