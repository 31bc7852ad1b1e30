/* Compares designs, and finds the first few without sorting them all. */
#include "study/report/order.h"

#include "common/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *const sort_key_names[] = {"index",      "name",     "n",      "pending",
                                      "mean",       "variance", "p_best", "target_share",
                                      "p_feasible", "rank",     NULL};

struct comparison {
    const struct report *report;
    struct sorting sorting;
    double *p_feasible; /* of each design, if it is the key: too slow to work out in a comparison */
};

/* Lower comes first, unless the sorting is descending. */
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
    case BY_P_FEASIBLE:
        return by->p_feasible[design];
    default:
        return (double)design;
    }
}

static bool is_best_first(const struct comparison *by)
{
    if (by->sorting.key == BY_MEAN)
        return by->sorting.descending == (report_goal(by->report) == OCBA_MAX);
    return by->sorting.key == BY_P_BEST && by->sorting.descending;
}

static int compare_places(size_t a, size_t b)
{
    return (a > b) - (a < b);
}

static int compare_ranks(const struct report *report, size_t a, size_t b)
{
    int order = compare_places(report_place(report, a), report_place(report, b));
    if (order)
        return order;
    double p_a = fmax(0, report->estimates[a].p_best), p_b = fmax(0, report->estimates[b].p_best);
    if (p_a != p_b)
        return p_a > p_b ? -1 : 1;
    return report_prefers(report, b, a) - report_prefers(report, a, b);
}

static int compare(const void *first, const void *second, void *context)
{
    const struct comparison *by = context;
    const struct report *report = by->report;
    size_t a = *(const size_t *)first, b = *(const size_t *)second;
    int order;
    if (by->sorting.key == BY_NAME) {
        order = strverscmp(report->study->designs[a].name, report->study->designs[b].name);
    } else if (by->sorting.key == BY_RANK) {
        order = compare_ranks(report, a, b);
    } else {
        double figure_a = figure(by, a), figure_b = figure(by, b);
        if (isnan(figure_a) != isnan(figure_b))
            return isnan(figure_a) ? 1 : -1;
        order = (figure_a > figure_b) - (figure_a < figure_b);
    }
    if (order)
        return by->sorting.descending ? -order : order;
    if (is_best_first(by))
        order = compare_places(report_place(report, a), report_place(report, b));
    return order ? order : compare_places(a, b);
}

static double *chances_of_being_feasible(const struct report *report)
{
    size_t k = report->study->row.design_count;
    double *chances = allocate(k, sizeof *chances);
    for (size_t design = 0; design < k; design++)
        chances[design] = report_p_feasible(report, design);
    return chances;
}

/* Keeps twice as many candidates as are wanted. Each time those fill up it drops the later half,
 * and from then on passes over any design that comes after all that were kept. */
struct order order_designs(const struct report *report, struct sorting sorting, const bool *chosen,
                           size_t wanted)
{
    struct comparison by = {report, sorting};
    size_t k = report->study->row.design_count;
    size_t room = wanted && wanted < k / 2 ? 2 * wanted : k, count = 0;
    size_t last_kept = OCBA_NONE;
    if (sorting.key == BY_P_FEASIBLE)
        by.p_feasible = chances_of_being_feasible(report);
    struct order order = {allocate(room, sizeof *order.designs)};
    for (size_t design = 0; design < k; design++) {
        if (chosen && !chosen[design])
            continue;
        order.total++;
        if (last_kept != OCBA_NONE && compare(&design, &last_kept, &by) > 0)
            continue;
        if (count == room) {
            qsort_r(order.designs, count, sizeof *order.designs, compare, &by);
            count = wanted;
            last_kept = order.designs[count - 1];
        }
        order.designs[count++] = design;
    }
    qsort_r(order.designs, count, sizeof *order.designs, compare, &by);
    free(by.p_feasible);
    return order;
}
