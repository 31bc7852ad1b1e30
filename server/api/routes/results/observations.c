/* GET .../observations, as JSON or as an export. */
#include "api/routes/results/observations.h"

#include "api/reply/columns.h"
#include "api/reply/export.h"
#include "api/request/query.h"
#include "api/routes/handlers.h"
#include "common/base/memory.h"
#include "common/spec/question/values.h"
#include "common/spreadsheet/cell.h"
#include "store/observations.h"
#include "study/simulation/seeds.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <strings.h>

enum { MOST_ROWS_IN_A_QUICK_SCAN = 100000 };

static int64_t seed_of(struct store *store, const struct study_row *study,
                       const struct observation_row *row)
{
    return row->lease ? replication_seed(store, study, row->design, row->replication, row->lease)
                      : 0;
}

static void write_json(struct buffer *out, struct store *store, const struct study_row *study,
                       const struct observation_row *row, const char *design)
{
    emit_object(out, NULL);
    emit_integer(out, "id", row->id);
    emit_text(out, "design", design);
    emit_number(out, "value", row->value);
    emit_integer(out, "n", row->n);
    emit_number(out, "variance", row->variance);
    if (question_names_outputs(&study->settings))
        values_write(out, "values", &study->settings, observation_values(row));
    if (row->output_count && row->n > 1)
        values_write(out, "variances", &study->settings, row->variances);
    emit_id(out, "lease", row->lease);
    emit_id(out, "replication", row->replication);
    emit_id(out, "seed", seed_of(store, study, row));
    emit_text(out, "subject", row->subject);
    emit_text(out, "key", row->key);
    emit_bool(out, "void", row->is_void);
    emit_bool(out, "corrected", !isnan(row->first_value));
    emit_time(out, "observed_at", row->observed_at);
    emit_number(out, "duration", row->duration);
    emit_text(out, "worker", row->worker);
    emit_object_end(out);
}

/* The export's own columns: two before those of the values, two after them, and then the rest. */
static const char *const OWN_COLUMNS[] = {"id",          "design",   "n",       "variance", "lease",
                                          "replication", "seed",     "subject", "key",      "void",
                                          "observed_at", "duration", "worker"};
enum { FIRST_OF_THE_REST = 4 };

static bool is_own_column(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(OWN_COLUMNS); i++)
        if (!strcasecmp(OWN_COLUMNS[i], name))
            return true;
    return false;
}

/* An output's column has its name, unless the export has a column of that name already. */
static void add_columns(struct store *store, struct listing *listing)
{
    const struct outputs *outputs = &listing->study.settings.outputs;
    struct buffer *out = listing->out;
    for (size_t i = 0; i < outputs->count; i++)
        cell_add_heading(out, is_own_column(outputs->items[i].name) ? "values." : "",
                         outputs->items[i].name);
    csv_text(out, "n");
    if (outputs->count == 1)
        csv_text(out, "variance");
    for (size_t i = 0; outputs->count > 1 && i < outputs->count; i++)
        cell_add_heading(out, "variance.", outputs->items[i].name);
    for (size_t i = FIRST_OF_THE_REST; i < COUNT_OF(OWN_COLUMNS); i++)
        csv_text(out, OWN_COLUMNS[i]);
    csv_param_headings(store, listing);
}

/* Every row gets a key, so that importing an export twice does not double it. */
static void write_csv(const struct listing *listing, const struct observation_row *row,
                      const char *design)
{
    struct buffer *out = listing->out;
    const struct study_row *study = &listing->study;
    char own_key[sizeof study->uid + 24];
    snprintf(own_key, sizeof own_key, "%s#%" PRId64, study->uid, row->id);
    buffer_integer(out, row->id);
    csv_text(out, design);
    for (size_t i = 0; i < observation_output_count(row); i++)
        csv_number(out, observation_values(row)[i]);
    csv_id(out, row->n);
    for (size_t i = 0; i < observation_output_count(row); i++)
        csv_number(out, observation_variances(row)[i]);
    csv_id(out, row->lease);
    csv_id(out, row->replication);
    csv_id(out, seed_of(listing->store, study, row));
    csv_text(out, row->subject);
    csv_text(out, row->key ? row->key : own_key);
    csv_text(out, row->is_void ? "true" : "false");
    csv_time(out, row->observed_at);
    csv_number(out, row->duration);
    csv_text(out, row->worker);
    csv_params(out, listing->params, row->params);
    csv_end_row(out);
}

static bool write_observation(void *context, const struct observation_row *row, const char *design)
{
    struct listing *listing = context;
    if (!listing_admits(listing, row->id))
        return false;
    struct observation_row shown = *row;
    if (listing->caller.role == ROLE_VIEWER)
        shown.subject = NULL; /* beside its design, it would unblind the subject */
    if (listing->csv)
        write_csv(listing, &shown, design);
    else
        write_json(listing->out, listing->store, &listing->study, &shown, design);
    return true;
}

static void fill_observations(struct store *store, struct listing *listing)
{
    store_each_observation(store, listing->study.id, listing->design, listing->after,
                           write_observation, listing);
}

void get_observations(struct call *call)
{
    struct listing listing = listing_for(call, "observations", fill_observations);
    listing.csv_header = "id,design";
    listing.dated = true;
    listing.add_columns = add_columns;
    const char *design = query_text(call, "design");
    bool scans_many = (design && call->row->last_observation > MOST_ROWS_IN_A_QUICK_SCAN) ||
                      call->row->design_count > MOST_ROWS_IN_A_QUICK_SCAN;
    if (scans_many && call_moves_to(call, POOL_SLOW))
        return;
    if (design &&
        (listing.design = store_find_design(call->store, call->row->id, design)) == OCBA_NONE)
        refuse_unknown_design(call, design, FIELD(NULL, "design"));
    else
        listing_reply(call, listing);
}

static bool write_first(void *context, const struct observation_row *row, const char *design)
{
    struct call *call = context;
    write_json(&call->reply.body, call->store, call->row, row, design);
    return false;
}

void reply_with_observation(struct call *call, int64_t id)
{
    store_each_observation(call->store, call->row->id, OCBA_NONE, id - 1, write_first, call);
}
