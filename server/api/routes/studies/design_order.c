#include "api/routes/studies/design_order.h"

#include "api/request/query.h"
#include "common/base/memory.h"
#include "common/base/names.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool read_sorting(struct call *call, struct sorting *sorting)
{
    static const char *const keys[] = {"index",  "name",         "n", "pending", "mean", "variance",
                                       "p_best", "target_share", NULL};
    const char *text = query_text(call, "sort");
    sorting->descending = text && *text == '-';
    int key = text ? name_index(keys, text + sorting->descending) : BY_INDEX;
    sorting->key = key;
    return key >= 0 ||
           refuse_field(call, INVALID, FIELD(NULL, "sort"),
                        "must be index, name, n, pending, mean, variance, p_best or target_share, "
                        "with - in front for descending.");
}

struct comparison {
    const struct report *report;
    struct sorting sorting;
};

static double figure(const struct comparison *by, size_t design)
{
    const ocba_selector *selector = by->report->study->selector;
    const ocba_estimate *estimate = &by->report->estimates[design];
    switch (by->sorting.key) {
    case BY_N:
        return (double)ocba_get_stats(selector, design).n;
    case BY_PENDING:
        return (double)ocba_get_pending(selector, design);
    case BY_MEAN:
        return estimate->mean;
    case BY_VARIANCE:
        return estimate->variance;
    case BY_P_BEST:
        return estimate->p_best;
    case BY_TARGET:
        return estimate->target_share;
    default:
        return (double)design;
    }
}

static bool is_best_first(const struct comparison *by)
{
    if (by->sorting.key == BY_MEAN)
        return by->sorting.descending == (by->report->study->row.goal == OCBA_MAX);
    return by->sorting.key == BY_P_BEST && by->sorting.descending;
}

static int compare(const void *first, const void *second, void *context)
{
    const struct comparison *by = context;
    const struct design *designs = by->report->study->designs;
    size_t i = *(const size_t *)first, j = *(const size_t *)second;
    double a = figure(by, i), b = figure(by, j);
    if (isnan(a) != isnan(b))
        return isnan(a) ? 1 : -1;
    int order = by->sorting.key == BY_NAME ? strverscmp(designs[i].name, designs[j].name)
                                           : (a > b) - (a < b);
    if (order)
        return by->sorting.descending ? -order : order;
    size_t leader = by->report->verdict.leader;
    if (is_best_first(by) && (i == leader) != (j == leader))
        return i == leader ? -1 : 1;
    return (i > j) - (i < j);
}

size_t *design_order(const struct report *report, struct sorting sorting)
{
    size_t k = report->study->row.design_count, *order = allocate(k, sizeof *order);
    for (size_t i = 0; i < k; i++)
        order[i] = i;
    if (sorting.key != BY_INDEX || sorting.descending)
        qsort_r(order, k, sizeof *order, compare, &(struct comparison){report, sorting});
    return order;
}
