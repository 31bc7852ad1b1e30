/* GET /metrics, in Prometheus's text format. A study's name needs no escaping in a label. */
#include "api/request/access.h"
#include "api/routes/handlers.h"
#include "api/service.h"
#include "common/base/memory.h"
#include "engine/counters.h"
#include "engine/damage.h"
#include "store/file/upkeep.h"

#include <inttypes.h>
#include <math.h>

static void describe(struct buffer *out, const char *name, const char *type, const char *help)
{
    buffer_printf(out, "# HELP ocbad_%s %s\n# TYPE ocbad_%s %s\n", name, help, name, type);
}

/* In seconds since 1970; or -1 for a time of 0, which is none. */
static int64_t timestamp(int64_t ms)
{
    return ms ? ms / 1000 : -1;
}

static void write_totals(struct buffer *out, struct service *service, struct file_sizes sizes)
{
    const struct backups *backups = &service->engine.backups;
    const struct writer *writer = &service->engine.writer;
    const struct {
        const char *name, *type, *help;
        int64_t value; /* a metric is left out while this is negative */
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
        {"database_bytes", "gauge", "Size of the database file.", sizes.database},
        {"wal_bytes", "gauge", "Size of its write-ahead log.", sizes.log},
        {"disk_free_bytes", "gauge", "Free space on its disk.", sizes.free_on_disk},
        {"corruptions_total", "counter", "Times that corruption was met.", damage_count()},
        {"last_backup_timestamp_seconds", "gauge", "When the last sound backup began; 0 for never.",
         backups->last_at / 1000},
        {"backup_failures_total", "counter", "Scheduled backups that failed.", backups->failures},
        {"certificate_expiry_timestamp_seconds", "gauge", "When the TLS certificate expires.",
         timestamp(service->certificate_expires_at)},
    };
    for (size_t i = 0; i < COUNT_OF(totals); i++) {
        if (totals[i].value < 0)
            continue;
        describe(out, totals[i].name, totals[i].type, totals[i].help);
        buffer_printf(out, "ocbad_%s %" PRId64 "\n", totals[i].name, totals[i].value);
    }
    describe(out, "requests_total", "counter", "Replies, by HTTP status.");
    for (int code = 0; code < STATUS_CODES; code++)
        if (service->replies[code] || code == 200)
            buffer_printf(out, "ocbad_requests_total{code=\"%d\"} %" PRId64 "\n", code,
                          (int64_t)service->replies[code]);
    describe(out, "request_duration_seconds", "histogram",
             "From a request's end until its reply is ready.");
    latency_write(out, "ocbad_request_duration_seconds", "kind=\"read\"", &service->read_latency);
    latency_write(out, "ocbad_request_duration_seconds", "kind=\"write\"", &service->write_latency);
}

static const char *const gauges[][2] = {
    {"study_observed", "Values observed."},
    {"study_pending", "Work handed out and not yet observed."},
    {"study_budget", "Values to observe in all."},
    {"study_pcs", "Probability of correct selection, at the last history point."},
    {"study_log10_pfs", "log10(1 - PCS), at the last history point."},
    {"study_damaged", "1 if corruption has been met in the study."},
    {"study_state", "1 for the state that the study is in."},
};
enum { GAUGES = COUNT_OF(gauges), STATE_GAUGE = GAUGES - 1 };

/* A metric's lines must stand together, so each gauge has a buffer of its own. */
static void write_study(struct buffer *lines, struct store *store, const struct study_row *row)
{
    struct history_row point = {.pcs = NAN, .log10_pfs = NAN};
    store_last_history(store, row->id, &point);
    damage_report_if_any(store, row->name);
    store_forgive_corruption(store);
    const double values[STATE_GAUGE] = {(double)row->observed,
                                        (double)row->pending,
                                        (double)row->settings.budget,
                                        point.pcs,
                                        point.log10_pfs,
                                        damage_is_in(row->name) ? 1 : NAN};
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
    write_totals(out, call->service, store_file_sizes(call->store));
    for (size_t i = 0; i < GAUGES; i++) {
        if (lines[i].length)
            describe(out, gauges[i][0], "gauge", gauges[i][1]);
        buffer_add(out, lines[i].data, lines[i].length);
        buffer_free(&lines[i]);
    }
    call->reply.type = "text/plain; version=0.0.4; charset=utf-8";
}
