/* Loads a study afresh and assesses it. */
#include "store/audit.h"

#include "common/base/memory.h"
#include "store/audit.h"
#include "study/report/ranking.h"
#include "study/report/trial_figures.h"
#include "study/report/warnings.h"

#include <stdlib.h>

enum {
    LARGEST_QUICK_REPORT = 2000, /* designs */
    LARGEST_QUICK_QUESTION = 50, /* designs, where each takes a quadrature of its own */
    MOST_QUICK_PAIRED = 10000,   /* observations, all of which are read */
};

static struct report *begin_report(struct store *store, const struct study_row *row)
{
    struct study *study = study_load(store, row);
    if (!study)
        return NULL;
    struct report *report = allocate(1, sizeof *report);
    report->study = study;
    return report;
}

static void assess(struct report *report)
{
    if (ocba_assess(report->study->selector, &report->verdict, report->estimates) == OCBA_NO_MEMORY)
        must(NULL);
    report_find_selected(report);
}

struct report *report_new_brief(struct store *store, const struct study_row *row)
{
    struct report *report = begin_report(store, row);
    if (!report)
        return NULL;
    store_end_read(store);
    assess(report);
    return report;
}

struct report *report_new(struct store *store, const struct study_row *row, int64_t now)
{
    int64_t audit_entries = store_count_audit(store, row->id); /* in the read that found the row */
    struct report *report = begin_report(store, row);
    if (!report)
        return NULL;
    report->audit_entries = audit_entries;
    report->outstanding = outstanding_assess(report->study, now);
    if (row->settings.kind == KIND_SIMULATION) /* a trial's figures have more to read */
        store_end_read(store);
    report->estimates = allocate(row->design_count, sizeof *report->estimates);
    assess(report);
    ocba_selector *selector = report->study->selector;
    report_rank(report);
    report->samples_to_stop = ocba_samples_to_stop(selector, report->estimates);
    if (row->settings.common_seeds)
        report->pairing = ocba_assess_pairing(selector);
    report->has_doubt =
        row->observed && ocba_locate_doubt(selector, report->estimates, &report->doubt,
                                           report->contenders, CONTENDERS_NAMED) == OCBA_OK;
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
