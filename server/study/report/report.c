/* Loads a study afresh and assesses it. */
#include "study/report/report.h"

#include "common/base/memory.h"
#include "study/report/warnings.h"

#include <stdlib.h>

enum { LARGEST_QUICK_REPORT = 2000 };

struct report *report_new(struct store *store, const struct study_row *row, bool brief)
{
    struct study *study = study_load(store, row);
    if (!study)
        return NULL;
    struct report *report = allocate(1, sizeof *report);
    report->study = study;
    report->estimates = brief ? NULL : allocate(row->design_count, sizeof *report->estimates);
    ocba_status status = ocba_assess(study->selector, &report->verdict, report->estimates);
    must(status == OCBA_NO_MEMORY ? NULL : report);
    if (!brief) {
        report->samples_to_stop = ocba_samples_to_stop(study->selector, report->estimates);
        find_warnings(report);
    }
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
