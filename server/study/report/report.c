/* Loads a study afresh and assesses it. */
#include "study/report/report.h"

#include "common/base/memory.h"
#include "study/report/ranking.h"
#include "study/report/trial_figures.h"
#include "study/report/warnings.h"

#include <stdlib.h>

enum {
    LARGEST_QUICK_REPORT = 2000, /* designs */
    LARGEST_QUICK_QUESTION = 50, /* designs, where each takes a quadrature of its own */
    MOST_QUICK_PAIRED = 10000,   /* observations, all of which are read */
};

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
    report_find_selected(report);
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
    report_rank(report);
    report->samples_to_stop = ocba_samples_to_stop(selector, report->estimates);
    if (row->settings.common_seeds)
        report->pairing = ocba_assess_pairing(selector);
    report->has_doubt =
        row->observed && ocba_locate_doubt(selector, report->estimates, &report->doubt,
                                           report->contenders, CONTENDERS_NAMED) == OCBA_OK;
    report->outstanding = outstanding_assess(report->study, now);
    find_trial_figures(report);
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
    free(report->assignment_probabilities);
    free(report->selected);
    free(report->standings);
    free(report);
}

bool report_is_slow(const struct study_row *row)
{
    const struct settings *settings = &row->settings;
    if (settings->correlated || (settings->common_seeds && row->observed > MOST_QUICK_PAIRED))
        return true;
    bool is_plain = question_is_plain(settings) && !settings->control[0];
    return row->design_count > (is_plain ? LARGEST_QUICK_REPORT : LARGEST_QUICK_QUESTION);
}

const char *report_best(const struct report *report)
{
    size_t leader = report->verdict.leader;
    return leader == OCBA_NONE ? NULL : report->study->designs[leader].name;
}
