/* Warnings that the values may not be what the model takes them for. */
#include "study/report/checks.h"

enum { FEWEST_LOST = 3, LOST_ONE_IN = 20 };

static bool loses_results(const struct report *report, size_t design)
{
    int64_t lost = report->study->designs[design].lost, n = values_of(report, design);
    return availability_of(report, design) != OCBA_CLOSED && n && lost >= FEWEST_LOST &&
           lost * LOST_ONE_IN >= lost + n;
}

void warn_lost_results(const struct report *report, struct buffer *out)
{
    bool trial = report->study->row.kind == KIND_TRIAL;
    size_t count = list_designs(report, loses_results, out);
    if (count)
        buffer_printf(out,
                      " %s no value for %d%% or more of %s %s. If those differ from the rest, the "
                      "means are biased, and the PCS does not allow for it.",
                      count == 1 ? "has" : "have", 100 / LOST_ONE_IN, count == 1 ? "its" : "their",
                      trial ? "subjects, whose outcomes are missing"
                            : "replications, which kept failing");
}

static bool is_constant(const struct report *report, size_t design)
{
    return availability_of(report, design) != OCBA_CLOSED && report->estimates[design].constant;
}

static bool any_varies(const struct report *report)
{
    for (size_t i = 0; i < report->study->row.design_count; i++)
        if (availability_of(report, i) != OCBA_CLOSED &&
            ocba_get_stats(report->study->selector, i).squares > 0)
            return true;
    return false;
}

void warn_constant(const struct report *report, struct buffer *out)
{
    size_t count = list_designs(report, is_constant, out);
    if (count)
        buffer_printf(
            out, " %s constant: every value so far is the same. %s", count == 1 ? "is" : "are",
            any_varies(report) ? "The PCS uses a variance borrowed from the other designs."
                               : "No design has varied, so the PCS rests on a guess at the "
                                 "variance. Check that the values come from independent runs.");
}
