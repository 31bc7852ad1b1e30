/* Reads which page is wanted, and writes what surrounds its rows. */
#include "api/reply/listing.h"

#include "api/reply/export.h"
#include "api/request/query.h"

#include <inttypes.h>

enum { PAGE_BYTES = 8 << 20 };

struct listing listing_for(struct call *call, const char *name,
                           void (*fill)(struct store *, struct listing *))
{
    return (struct listing){
        .name = name,
        .fill = fill,
        .design = OCBA_NONE,
        .study = call->row ? *call->row : (struct study_row){0},
        .store = call->store,
        .caller = call->caller,
        .now = call->now.wall,
        .out = &call->reply.body,
        .room = DEFAULT_PAGE,
    };
}

bool listing_admits(struct listing *listing, int64_t cursor)
{
    listing->more = !listing->room || listing->out->length >= PAGE_BYTES;
    if (listing->more)
        return false;
    listing->room--;
    listing->after = cursor;
    return true;
}

static void write_page(struct store *store, struct listing *listing)
{
    struct buffer *out = listing->out;
    emit_object(out, NULL);
    emit_list(out, listing->name);
    listing->fill(store, listing);
    emit_list_end(out);
    if (listing->has_total)
        emit_integer(out, "total", listing->total);
    if (listing->dated)
        emit_integer(out, "audit_entries", store_count_audit(store, listing->study.id));
    if (listing->more)
        buffer_printf(out, ",\"next\":\"%" PRId64 "\"", listing->after);
    else
        emit_null(out, "next");
    emit_object_end(out);
}

void listing_reply(struct call *call, struct listing listing)
{
    static const char *const formats[] = {"json", "csv", NULL};
    int csv = listing.csv_header && call->request.accepts_csv;
    if (!query_integer(call, "limit", 1, MAX_PAGE, &listing.room) ||
        !query_integer(call, "after", 0, MAX_INTEGER, &listing.after) ||
        !query_choice(call, "format", formats, &csv))
        return;
    listing.csv = csv;
    if (!csv)
        write_page(call->store, &listing);
    else
        export_reply(call, &listing, query_text(call, "limit") ? listing.room : INT64_MAX);
}
