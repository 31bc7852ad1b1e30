/* Warnings about the leader's standing against its rivals. */
#include "study/report/checks.h"

#include <inttypes.h>
#include <math.h>

enum {
    FEW_VALUES = 10,      /* below it, a variance is easily out by a factor of two */
    A_CROWD = 10,         /* of barely sampled designs */
    NEGLECTED_BELOW = 10, /* times fewer values than the leader has */
};
static const double CLEAR_PCS = 0.95, TOSS_UP_PCS = 0.6;

static bool ties_with_leader(const struct report *report, size_t design)
{
    return availability_of(report, design) != OCBA_CLOSED &&
           report->estimates[design].mean == report->estimates[report->verdict.leader].mean;
}

void warn_tied(const struct report *report, struct buffer *out)
{
    if (!report->verdict.tied || !report->study->row.observed)
        return;
    if (report->standings) {
        buffer_text(out, "A selected design is tied with one that is left out, and is no better.");
        return;
    }
    if (list_designs(report, ties_with_leader, out) < 2)
        buffer_text(out, " and others");
    buffer_text(out, " are tied for the lead, so the one named best is no better than the rest.");
}

static size_t runner_up(const struct report *report)
{
    const ocba_estimate *estimates = report->estimates;
    double sign = report->study->row.settings.goal == OCBA_MAX ? 1 : -1;
    size_t second = OCBA_NONE;
    for (size_t i = 0; i < report->study->row.design_count; i++)
        if (i != report->verdict.leader && is_compared(report, i) &&
            (second == OCBA_NONE || sign * estimates[i].mean > sign * estimates[second].mean))
            second = i;
    return second;
}

/* Many designs with a handful of values each keep the PCS low, however clear the lead over the
 * serious rivals is. The status reports that as doubt, and it is no tie. */
static bool leaders_are_close(const struct report *report)
{
    const ocba_doubt *doubt = &report->doubt;
    if (report->has_doubt && doubt->barely_sampled >= A_CROWD)
        return doubt->pcs_well_sampled < TOSS_UP_PCS;
    return report->verdict.pcs < TOSS_UP_PCS;
}

/* A low bound on the PCS shows no tie, so then the two designs themselves are compared. */
static bool is_toss_up(const struct report *report, size_t second)
{
    const struct settings *settings = &report->study->row.settings;
    return ocba_p_better(report->study->selector, report->verdict.leader, second,
                         settings->objective.output, settings->goal,
                         -settings->indifference) < TOSS_UP_PCS;
}

void warn_nearly_tied(const struct report *report, struct buffer *out)
{
    bool close = !report->verdict.tied && leaders_are_close(report) && report->study->row.observed;
    /* With constraints or a top, a low PCS need not come of a race between the two best means. */
    size_t second = close && !report->standings ? runner_up(report) : OCBA_NONE;
    if (second != OCBA_NONE && (!report->pcs_is_bound || is_toss_up(report, second)))
        buffer_printf(out,
                      "The leaders are as good as tied: \"%s\" is ahead of \"%s\", but its PCS is "
                      "under %.0f%%.",
                      report_best(report), report->study->designs[second].name, 100 * TOSS_UP_PCS);
}

void warn_thin_leader(const struct report *report, struct buffer *out)
{
    for (size_t place = 0; !isnan(report->verdict.pcs) && place < report->selected_count; place++) {
        size_t design = report->selected[place];
        if (values_of(report, design) >= FEW_VALUES)
            continue;
        buffer_printf(out,
                      "%s, \"%s\", has few values (%" PRId64 "). Its lead may be luck, and "
                      "the PCS may be too high.",
                      place ? "A selected design" : "The leader",
                      report->study->designs[design].name, values_of(report, design));
        return;
    }
}

/* Against the average too, since a lucky leader may itself have few values. */
static bool is_neglected(const struct report *report, size_t design)
{
    int64_t n = values_of(report, design);
    int64_t average = report->study->row.observed / (int64_t)report->study->row.design_count;
    return availability_of(report, design) == OCBA_OPEN && n < FEW_VALUES &&
           (n * NEGLECTED_BELOW <= values_of(report, report->verdict.leader) || n * 3 <= average);
}

void warn_neglected(const struct report *report, struct buffer *out)
{
    const struct settings *settings = &report->study->row.settings;
    if (settings->rule != OCBA_RULE_U || !question_is_plain(settings) ||
        !(report->verdict.pcs < CLEAR_PCS))
        return;
    size_t count = list_designs(report, is_neglected, out);
    if (count)
        buffer_printf(out,
                      " %s only a handful of values, while the leaders cannot be told apart. Under "
                      "ocba-u, a best design that starts unlucky can go unsampled for a long time. "
                      "Consider changing the rule to ocba-u-plus.",
                      count == 1 ? "has" : "have");
}
