/* Writes the doubt, the contenders, the work that is outstanding, the pairing and the warnings. */
#include "api/routes/studies/advice.h"

#include "common/base/emit.h"

#include <math.h>

static void write_doubt(struct buffer *out, const struct report *report)
{
    const ocba_doubt *doubt = &report->doubt;
    if (!report->has_doubt) {
        emit_null(out, "doubt");
        return;
    }
    emit_object(out, "doubt");
    emit_integer(out, "well_sampled_from", doubt->enough);
    emit_integer(out, "well_sampled", (int64_t)doubt->well_sampled);
    emit_integer(out, "barely_sampled", (int64_t)doubt->barely_sampled);
    emit_number(out, "p_well_sampled", doubt->p_well_sampled);
    emit_number(out, "p_barely_sampled", doubt->p_barely_sampled);
    emit_number(out, "pcs_well_sampled", doubt->pcs_well_sampled);
    emit_object_end(out);
}

static void write_contenders(struct buffer *out, const struct report *report)
{
    if (!report->has_doubt) {
        emit_null(out, "contenders");
        return;
    }
    emit_object(out, "contenders");
    emit_integer(out, "count", (int64_t)report->doubt.contenders);
    emit_list(out, "designs");
    for (size_t i = 0; i < report->doubt.contenders && i < CONTENDERS_NAMED; i++)
        emit_text(out, NULL, report->study->designs[report->contenders[i]].name);
    emit_list_end(out);
    emit_object_end(out);
}

static void write_in_order(struct buffer *out, const struct report *report)
{
    const struct in_order *answer = &report->outstanding.in_order;
    if (!answer->known) {
        emit_null(out, "in_order");
        return;
    }
    size_t best = answer->verdict.leader;
    emit_object(out, "in_order");
    emit_text(out, "best", best == OCBA_NONE ? NULL : report->study->designs[best].name);
    emit_number(out, "pcs", answer->verdict.pcs);
    emit_integer(out, "observed", answer->observed);
    emit_object_end(out);
}

static void write_pairing(struct buffer *out, const struct report *report)
{
    if (!report->study->row.settings.common_seeds) {
        emit_null(out, "pairing");
        return;
    }
    emit_object(out, "pairing");
    emit_number(out, "saving", report->pairing.saving);
    emit_object_end(out);
}

static void write_warnings(struct buffer *out, const struct report *report)
{
    emit_list(out, "warnings");
    for (size_t i = 0; i < report->warning_count; i++)
        emit_text(out, NULL, report->warnings[i].text);
    emit_list_end(out);
    emit_list(out, "warning_codes");
    for (size_t i = 0; i < report->warning_count; i++)
        emit_text(out, NULL, report->warnings[i].code);
    emit_list_end(out);
}

void advice_write(struct buffer *out, const struct report *report)
{
    write_doubt(out, report);
    write_contenders(out, report);
    emit_number(out, "suggested_indifference",
                report->has_doubt ? report->doubt.suggested_indifference : NAN);
    emit_integer(out, "waiting", report->outstanding.waiting);
    emit_time(out, "last_result_at", report->outstanding.last_result_at);
    write_in_order(out, report);
    write_pairing(out, report);
    write_warnings(out, report);
}
