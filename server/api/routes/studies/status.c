/* GET of a study, and the parts of its status that other replies share. */
#include "api/routes/studies/status.h"

#include "api/routes/handlers.h"
#include "api/routes/studies/advice.h"
#include "api/routes/studies/estimates.h"
#include "api/routes/trials/trial_status.h"
#include "study/report/order.h"

#include <math.h>
#include <stdlib.h>

enum { STATUS_DESIGNS = 1000, EVENT_DESIGNS = 50 };

void status_write_progress(struct buffer *out, const struct study_row *row)
{
    emit_text(out, "state", study_state_names[row->state]);
    emit_text(out, "finish_reason", row->finish ? finish_names[row->finish] : NULL);
    emit_integer(out, "observed", row->observed);
    emit_integer(out, "pending", row->pending);
    emit_integer(out, "budget", row->settings.budget);
}

void status_write_verdict(struct buffer *out, const struct report *report)
{
    emit_text(out, "best", report_best(report));
    emit_list(out, "selected");
    for (size_t i = 0; i < report->selected_count; i++)
        emit_text(out, NULL, report->study->designs[report->selected[i]].name);
    emit_list_end(out);
    emit_number(out, "pcs", report->verdict.pcs);
    emit_bool(out, "pcs_is_bound", report->pcs_is_bound);
    emit_number(out, "log10_pfs", report->verdict.log10_pfs);
}

void status_write_design(struct buffer *out, struct report *report, size_t index)
{
    struct study *study = report->study;
    const struct design *design = &study->designs[index];
    int64_t n = ocba_get_stats(study->selector, index).n;
    char *reason = design->availability == OCBA_CLOSED
                       ? store_closed_reason(study->store, study->row.id, index)
                       : NULL;
    emit_object(out, NULL);
    emit_text(out, "name", design->name);
    emit_raw(out, "params", study_params(study, index));
    emit_text(out, "state", availability_names[design->availability]);
    emit_text(out, "closed_reason", reason);
    emit_number(out, "min_share", design->min_share);
    emit_integer(out, "n", n);
    emit_integer(out, "pending", ocba_get_pending(study->selector, index));
    emit_number(out, "share", study->row.observed ? (double)n / (double)study->row.observed : NAN);
    estimates_write(out, report, index);
    trial_status_write_design(out, report, index);
    emit_object_end(out);
    free(reason);
}

static void write_correlated_prior(struct buffer *out, const struct study *study)
{
    struct correlated_prior prior;
    if (!study->row.settings.correlated ||
        !store_find_correlated(study->store, &study->row, &prior)) {
        emit_null(out, "correlated_prior");
        return;
    }
    emit_object(out, "correlated_prior");
    emit_number(out, "a", prior.a);
    emit_number(out, "b", prior.b);
    if (prior.kernel)
        emit_raw(out, "kernel", prior.kernel);
    emit_object_end(out);
    correlated_prior_free(&prior);
}

static void write_answer(struct buffer *out, const struct report *report)
{
    status_write_progress(out, &report->study->row);
    status_write_verdict(out, report);
    emit_number(out, "pcs_se", report->verdict.pcs_se);
    emit_number(out, "estimated_samples_to_stop",
                report->samples_to_stop <= (double)MAX_INTEGER ? ceil(report->samples_to_stop)
                                                               : NAN);
    advice_write(out, report);
}

/* `order` is NULL for the designs' own. */
static void write_status(struct buffer *out, struct report *report, const size_t *order,
                         size_t most)
{
    const struct study_row *row = &report->study->row;
    emit_object(out, NULL);
    emit_text(out, "name", row->name);
    write_answer(out, report);
    settings_write(out, &row->settings, row->design_count);
    write_correlated_prior(out, report->study);
    emit_bool(out, "ended", row->ended);
    emit_bool(out, "locked", row->locked);
    trial_status_write(out, report);
    emit_integer(out, "audit_entries", report->audit_entries);
    emit_text(out, "uid", row->uid);
    emit_time(out, "created_at", row->created_at);
    emit_integer(out, "failures", row->failures);
    emit_integer(out, "design_count", (int64_t)row->design_count);
    emit_list(out, "designs");
    for (size_t i = 0; i < row->design_count && i < most; i++)
        status_write_design(out, report, order ? order[i] : i);
    emit_list_end(out);
    emit_object_end(out);
}

void status_write(struct buffer *out, struct report *report)
{
    write_status(out, report, NULL, STATUS_DESIGNS);
}

void status_write_for_event(struct buffer *out, struct report *report)
{
    struct order order = {0};
    if (report->study->row.design_count > EVENT_DESIGNS)
        order = order_designs(report, (struct sorting){BY_RANK}, NULL, EVENT_DESIGNS);
    write_status(out, report, order.designs, EVENT_DESIGNS);
    free(order.designs);
}

struct report *status_report(struct call *call)
{
    if (report_is_slow(call->row) && call_moves_to(call, POOL_SLOW))
        return NULL;
    struct report *report = reader_report(call->reader, call->row,
                                          (struct freshness){call->asked_at, !call->sends_status});
    if (report_is_slow(call->row))
        store_end_read(call->store); /* sorting and scanning its designs is slow too */
    return report;
}

void get_status(struct call *call)
{
    struct report *report = status_report(call);
    if (report)
        status_write(&call->reply.body, report);
}
