/* GET /metrics, in Prometheus's text format. A study's name needs no escaping in a label. */
#include "api/request/access.h"
#include "api/routes/handlers.h"
#include "api/service.h"
#include "common/base/memory.h"
#include "engine/counters.h"

#include <inttypes.h>
#include <math.h>

static void describe(struct buffer *out, const char *name, const char *type, const char *help)
{
    buffer_printf(out, "# HELP ocbad_%s %s\n# TYPE ocbad_%s %s\n", name, help, name, type);
}

static void write_totals(struct buffer *out, struct service *service)
{
    const struct writer *writer = &service->engine.writer;
    const struct {
        const char *name, *type, *help;
        int64_t value;
    } totals[] = {
        {"observations_total", "counter", "Values accepted.", counters.observations},
        {"leases_total", "counter", "Leases handed out, retries included.", counters.leases},
        {"lease_failures_total", "counter", "Attempts that failed or expired.",
         counters.lease_failures},
        {"commits_total", "counter", "Transactions written to disk.", writer->commits},
        {"commit_failures_total", "counter", "Transactions that storage refused.",
         writer->failures},
        {"connections", "gauge", "Open connections.", service->connections},
        {"streams", "gauge", "Open event streams.", service->streams},
    };
    for (size_t i = 0; i < COUNT_OF(totals); i++) {
        describe(out, totals[i].name, totals[i].type, totals[i].help);
        buffer_printf(out, "ocbad_%s %" PRId64 "\n", totals[i].name, totals[i].value);
    }
    describe(out, "requests_total", "counter", "Replies, by HTTP status.");
    for (int code = 0; code < STATUS_CODES; code++)
        if (service->replies[code] || code == 200)
            buffer_printf(out, "ocbad_requests_total{code=\"%d\"} %" PRId64 "\n", code,
                          (int64_t)service->replies[code]);
}

static const char *const gauges[][2] = {
    {"study_observed", "Values observed."},
    {"study_pending", "Work handed out and not yet observed."},
    {"study_budget", "Values to observe in all."},
    {"study_pcs", "Probability of correct selection, at the last history point."},
    {"study_log10_pfs", "log10(1 - PCS), at the last history point."},
    {"study_state", "1 for the state that the study is in."},
};
enum { GAUGES = COUNT_OF(gauges), STATE_GAUGE = GAUGES - 1 };

/* A metric's lines must stand together, so each gauge has a buffer of its own. */
static void write_study(struct buffer *lines, struct store *store, const struct study_row *row)
{
    struct history_row point = {.pcs = NAN, .log10_pfs = NAN};
    store_last_history(store, row->id, &point);
    const double values[STATE_GAUGE] = {(double)row->observed, (double)row->pending,
                                        (double)row->settings.budget, point.pcs, point.log10_pfs};
    for (size_t i = 0; i < STATE_GAUGE; i++) {
        if (!isfinite(values[i]))
            continue;
        buffer_printf(&lines[i], "ocbad_%s{study=\"%s\"} ", gauges[i][0], row->name);
        buffer_number(&lines[i], values[i]);
        buffer_char(&lines[i], '\n');
    }
    buffer_printf(&lines[STATE_GAUGE], "ocbad_study_state{study=\"%s\",state=\"%s\"} 1\n",
                  row->name, study_state_names[row->state]);
}

void get_metrics(struct call *call)
{
    struct buffer *out = &call->reply.body, lines[GAUGES] = {0};
    struct study_row row = {0};
    while (store_next_study(call->store, row.name, &row))
        if (access_covers(&call->caller, row.name))
            write_study(lines, call->store, &row);
    write_totals(out, call->service);
    for (size_t i = 0; i < GAUGES; i++) {
        if (lines[i].length)
            describe(out, gauges[i][0], "gauge", gauges[i][1]);
        buffer_add(out, lines[i].data, lines[i].length);
        buffer_free(&lines[i]);
    }
    call->reply.type = "text/plain; version=0.0.4; charset=utf-8";
}
