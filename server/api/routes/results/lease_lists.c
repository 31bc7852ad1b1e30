/* Work in flight, and the attempts that failed. */
#include "api/reply/listing.h"
#include "api/request/query.h"
#include "api/routes/handlers.h"
#include "study/simulation/seeds.h"

static bool write_lease(void *context, const struct lease_row *row, const char *design,
                        const char *worker)
{
    struct listing *listing = context;
    struct buffer *out = listing->out;
    if (!listing_admits(listing, row->id))
        return false;
    emit_object(out, NULL);
    emit_integer(out, "id", row->id);
    emit_text(out, "design", design);
    emit_integer(out, "replication", row->replication);
    emit_integer(
        out, "seed",
        replication_seed(listing->store, &listing->study, row->design, row->replication, row->id));
    emit_integer(out, "attempt", row->attempt);
    emit_text(out, "state", lease_state_names[row->state]);
    emit_text(out, "worker", worker);
    emit_time(out, "expires_at", row->state == LEASE_ACTIVE ? row->expires_at : 0);
    emit_object_end(out);
    return true;
}

static void fill_leases(struct store *store, struct listing *listing)
{
    store_each_lease(store, listing->study.id, listing->abandoned, listing->after, write_lease,
                     listing);
}

void get_leases(struct call *call)
{
    static const char *const states[] = {"pending", "abandoned", NULL};
    struct listing listing = listing_for(call, "leases", fill_leases);
    int abandoned = 0;
    if (!query_choice(call, "state", states, &abandoned))
        return;
    listing.abandoned = abandoned;
    listing_reply(call, listing);
}

static bool write_failure(void *context, const struct failure_row *row)
{
    struct listing *listing = context;
    struct buffer *out = listing->out;
    if (!listing_admits(listing, row->id))
        return false;
    emit_object(out, NULL);
    emit_integer(out, "id", row->id);
    emit_integer(out, "lease", row->lease);
    emit_text(out, "design", row->design);
    emit_integer(out, "replication", row->replication);
    emit_integer(out, "attempt", row->attempt);
    emit_text(out, "worker", row->worker);
    emit_text(out, "error", row->error);
    emit_time(out, "at", row->at);
    emit_object_end(out);
    return true;
}

static void fill_failures(struct store *store, struct listing *listing)
{
    store_each_failure(store, listing->study.id, listing->after ? listing->after : INT64_MAX,
                       write_failure, listing);
}

void get_failures(struct call *call)
{
    listing_reply(call, listing_for(call, "failures", fill_failures));
}
