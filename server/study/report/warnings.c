#include "study/report/warnings.h"

#include "common/base/memory.h"

#include <inttypes.h>
#include <math.h>

enum {
    NAMES_SHOWN = 3,
    FEWEST_LOST = 3,
    LOST_ONE_IN = 20,
    FEW_VALUES = 10,      /* below it, a variance is easily out by a factor of two */
    NEGLECTED_BELOW = 10, /* times fewer values than the leader has */
};
static const double CLEAR_PCS = 0.95, DOUBTFUL_PCS = 0.8, TOSS_UP_PCS = 0.6;

typedef bool design_test(const struct report *report, size_t design);

static int64_t values_of(const struct report *report, size_t design)
{
    return ocba_get_stats(report->study->selector, design).n;
}

static ocba_availability availability(const struct report *report, size_t design)
{
    return report->study->designs[design].availability;
}

/* Writes `"a", "b", "c" and 4 more` for the designs that pass, and returns their number. */
static size_t list_designs(const struct report *report, design_test *test, struct buffer *out)
{
    size_t shown[NAMES_SHOWN], count = 0;
    for (size_t i = 0; i < report->study->row.design_count; i++)
        if (test(report, i) && count++ < NAMES_SHOWN)
            shown[count - 1] = i;
    for (size_t i = 0; i < count && i < NAMES_SHOWN; i++)
        buffer_printf(out, "%s\"%s\"",
                      !i               ? ""
                      : i + 1 == count ? " and "
                                       : ", ",
                      report->study->designs[shown[i]].name);
    if (count > NAMES_SHOWN)
        buffer_printf(out, " and %zu more", count - NAMES_SHOWN);
    return count;
}

static bool is_set_aside(const struct report *report, size_t design)
{
    return availability(report, design) == OCBA_SET_ASIDE;
}

static void set_aside(const struct report *report, struct buffer *out)
{
    size_t count = list_designs(report, is_set_aside, out);
    if (count)
        buffer_printf(out,
                      " %s set aside, because replications kept failing. A design set aside gets "
                      "no work, and with fewer than %" PRId64 " values it is left out of the "
                      "answer. Look at the failures, then reopen or close it.",
                      count == 1 ? "is" : "are", report->study->row.n0);
}

static bool loses_results(const struct report *report, size_t design)
{
    int64_t lost = report->study->designs[design].lost, n = values_of(report, design);
    return availability(report, design) != OCBA_CLOSED && n && lost >= FEWEST_LOST &&
           lost * LOST_ONE_IN >= lost + n;
}

static void lost_results(const struct report *report, struct buffer *out)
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

static bool is_compared(const struct report *report, size_t design)
{
    return availability(report, design) == OCBA_OPEN ||
           (is_set_aside(report, design) && values_of(report, design) >= report->study->row.n0);
}

static void unopposed(const struct report *report, struct buffer *out)
{
    if (list_designs(report, is_compared, out) == 1)
        buffer_text(out, " is the only design left to compare, so it leads unopposed. There is no "
                         "PCS, and no stop can be met.");
    else
        buffer_free(out);
}

static void small_budget(const struct report *report, struct buffer *out)
{
    const struct study_row *row = &report->study->row;
    int64_t start = (int64_t)report->study->open_designs * row->n0;
    if (row->settings.budget < start && row->observed < start)
        buffer_printf(out,
                      "The budget of %" PRId64 " is less than the %" PRId64 " needed to give each "
                      "design its first %" PRId64 " values.",
                      row->settings.budget, start, row->n0);
}

static void too_few_to_compare(const struct report *report, struct buffer *out)
{
    size_t count = report->verdict.undefined;
    if (count && report->study->row.observed)
        buffer_printf(out,
                      "%zu %s too few values to be compared, so there is no PCS yet and the leader "
                      "is provisional.",
                      count, count == 1 ? "design has" : "designs have");
}

static bool ties_with_leader(const struct report *report, size_t design)
{
    return availability(report, design) != OCBA_CLOSED &&
           report->estimates[design].mean == report->estimates[report->verdict.leader].mean;
}

static void tied(const struct report *report, struct buffer *out)
{
    if (!report->verdict.tied || !report->study->row.observed)
        return;
    if (list_designs(report, ties_with_leader, out) < 2)
        buffer_text(out, " and others");
    buffer_text(out, " are tied for the lead, so the one named best is no better than the rest.");
}

static size_t runner_up(const struct report *report)
{
    const ocba_estimate *estimates = report->estimates;
    double sign = report->study->row.goal == OCBA_MAX ? 1 : -1;
    size_t second = OCBA_NONE;
    for (size_t i = 0; i < report->study->row.design_count; i++)
        if (i != report->verdict.leader && is_compared(report, i) &&
            (second == OCBA_NONE || sign * estimates[i].mean > sign * estimates[second].mean))
            second = i;
    return second;
}

static void nearly_tied(const struct report *report, struct buffer *out)
{
    bool close =
        !report->verdict.tied && report->verdict.pcs < TOSS_UP_PCS && report->study->row.observed;
    size_t second = close ? runner_up(report) : OCBA_NONE;
    if (second != OCBA_NONE)
        buffer_printf(out,
                      "The leaders are as good as tied: \"%s\" is ahead of \"%s\", but its PCS is "
                      "under %.0f%%.",
                      report_best(report), report->study->designs[second].name, 100 * TOSS_UP_PCS);
}

static bool is_constant(const struct report *report, size_t design)
{
    return availability(report, design) != OCBA_CLOSED && report->estimates[design].constant;
}

static bool any_varies(const struct report *report)
{
    for (size_t i = 0; i < report->study->row.design_count; i++)
        if (availability(report, i) != OCBA_CLOSED &&
            ocba_get_stats(report->study->selector, i).squares > 0)
            return true;
    return false;
}

static void constant(const struct report *report, struct buffer *out)
{
    size_t count = list_designs(report, is_constant, out);
    if (count)
        buffer_printf(
            out, " %s constant: every value so far is the same. %s", count == 1 ? "is" : "are",
            any_varies(report) ? "The PCS uses a variance borrowed from the other designs."
                               : "No design has varied, so the PCS rests on a guess at the "
                                 "variance. Check that the values come from independent runs.");
}

static void thin_leader(const struct report *report, struct buffer *out)
{
    if (isnan(report->verdict.pcs))
        return;
    int64_t n = values_of(report, report->verdict.leader);
    if (n < FEW_VALUES)
        buffer_printf(out,
                      "The leader, \"%s\", has few values (%" PRId64 "). Its lead may be luck, and "
                      "the PCS may be too high.",
                      report_best(report), n);
}

/* Against the average too, since a lucky leader may itself have few values. */
static bool is_neglected(const struct report *report, size_t design)
{
    int64_t n = values_of(report, design);
    int64_t average = report->study->row.observed / (int64_t)report->study->row.design_count;
    return availability(report, design) == OCBA_OPEN && n < FEW_VALUES &&
           (n * NEGLECTED_BELOW <= values_of(report, report->verdict.leader) || n * 3 <= average);
}

static void neglected(const struct report *report, struct buffer *out)
{
    if (report->study->row.settings.rule != OCBA_RULE_U || !(report->verdict.pcs < CLEAR_PCS))
        return;
    size_t count = list_designs(report, is_neglected, out);
    if (count)
        buffer_printf(out,
                      " %s only a handful of values, while the leaders cannot be told apart. Under "
                      "ocba-u, a best design that starts unlucky can go unsampled for a long time. "
                      "Consider changing the rule to ocba-u-plus.",
                      count == 1 ? "has" : "have");
}

static void undecided(const struct report *report, struct buffer *out)
{
    if (report->study->row.finish == FINISH_BUDGET && report->verdict.pcs < DOUBTFUL_PCS)
        buffer_text(out, "The budget ran out before a clear winner appeared. A larger budget "
                         "would reopen the study.");
}

static void stop_undone(const struct report *report, struct buffer *out)
{
    enum finish finish = report->study->row.finish;
    if ((finish == FINISH_PCS || finish == FINISH_CONFIDENCE) &&
        !ocba_stop_met(report->study->selector))
        buffer_text(out, "Values came in after the study stopped, and its stop no longer holds. "
                         "A larger budget would reopen it.");
}

void find_warnings(struct report *report)
{
    static void (*const checks[])(const struct report *, struct buffer *) = {
        set_aside,   unopposed,   lost_results, stop_undone, too_few_to_compare, tied,
        nearly_tied, thin_leader, neglected,    constant,    small_budget,       undecided,
    };
    _Static_assert(COUNT_OF(checks) <= MAX_WARNINGS, "room for every warning");
    for (size_t i = 0; i < COUNT_OF(checks); i++) {
        struct buffer text = {0};
        checks[i](report, &text);
        if (text.length)
            report->warnings[report->warning_count++] = buffer_take(&text);
    }
}
