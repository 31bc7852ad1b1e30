/* Warnings about how far the work has got: designs out of play, the budget and the stop. */
#include "common/trial/protocol.h"
#include "study/report/checks.h"
#include "study/report/trial_figures.h"
#include "study/size.h"

#include <inttypes.h>

static const double DOUBTFUL_PCS = 0.8;

static const char *how_to_go_on(const struct report *report)
{
    return report->study->row.ended ? "To go on, resume the study and give it a larger budget."
                                    : "A larger budget would reopen the study.";
}

void warn_incomplete(const struct report *report, struct buffer *out)
{
    const struct study_row *row = &report->study->row;
    if (study_is_incomplete(row))
        buffer_printf(out,
                      "Only %zu of the study's %" PRId64
                      " designs have arrived, and no work is handed out until all have. "
                      "If its creation was cut short, run the same command again.",
                      row->design_count, row->initial_designs);
}

static bool is_set_aside(const struct report *report, size_t design)
{
    return availability_of(report, design) == OCBA_SET_ASIDE;
}

void warn_set_aside(const struct report *report, struct buffer *out)
{
    size_t count = list_designs(report, is_set_aside, out);
    if (count)
        buffer_printf(out,
                      " %s set aside, because replications kept failing. A design set aside gets "
                      "no work, and with fewer than %" PRId64 " values it is left out of the "
                      "answer. Look at the failures, then reopen or close it.",
                      count == 1 ? "is" : "are", report->study->row.settings.n0);
}

void warn_unopposed(const struct report *report, struct buffer *out)
{
    const struct settings *settings = &report->study->row.settings;
    size_t count = list_designs(report, is_compared, out);
    /* Whether a design meets constraints is in doubt even if it has no rival. */
    if (!count || count > (size_t)settings->top || settings->constraints.count) {
        buffer_free(out);
        return;
    }
    buffer_text(out, count == 1 ? " is the only design left to compare, so it leads unopposed."
                                : " are the only designs left to compare, so all are selected.");
    buffer_text(out, " There is no PCS, and no stop can be met.");
}

void warn_small_budget(const struct report *report, struct buffer *out)
{
    const struct study_row *row = &report->study->row;
    int64_t start = (int64_t)report->study->open_designs * row->settings.n0;
    if (row->settings.budget < start && row->observed < start)
        buffer_printf(out,
                      "The budget of %" PRId64 " is less than the %" PRId64 " needed to give each "
                      "design its first %" PRId64 " values.",
                      row->settings.budget, start, row->settings.n0);
}

void warn_too_few_to_compare(const struct report *report, struct buffer *out)
{
    size_t count = report->verdict.undefined;
    if (count && report->study->row.observed)
        buffer_printf(out,
                      "%zu %s too few values to be compared, so there is no PCS yet and the leader "
                      "is provisional.",
                      count, count == 1 ? "design has" : "designs have");
}

void warn_undecided(const struct report *report, struct buffer *out)
{
    if (report->study->row.finish == FINISH_BUDGET && report->verdict.pcs < DOUBTFUL_PCS &&
        !trial_is_positive(report))
        buffer_printf(out, "The budget ran out before a clear winner appeared. %s",
                      how_to_go_on(report));
}

void warn_stop_undone(const struct report *report, struct buffer *out)
{
    enum finish finish = report->study->row.finish;
    if (protocol_holds_stops(&report->study->row.settings))
        warn_held_stop_undone(report, out);
    else if ((finish == FINISH_PCS || finish == FINISH_CONFIDENCE) &&
             !ocba_stop_met(report->study->selector))
        buffer_printf(out,
                      "The stop that finished the study no longer holds. Either values came in "
                      "afterwards, or an upgrade has made the stop stricter. %s",
                      how_to_go_on(report));
}
