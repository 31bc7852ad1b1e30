/* GET /v1/studies/{study}/audit */
#include "store/audit.h"
#include "api/reply/export.h"
#include "api/routes/handlers.h"
#include "common/base/memory.h"

static bool write_entry(void *context, const struct chain_entry *entry)
{
    struct listing *listing = context;
    struct buffer *out = listing->out;
    const struct {
        const char *name, *text;
    } fields[] = {
        {"at", entry->at},
        {"actor", entry->actor},
        {"action", entry->action},
        {"subject", entry->subject},
        {"reason", entry->reason},
        {"detail", entry->detail},
        {"previous", entry->previous},
        {"hash", entry->hash},
    };
    if (!listing_admits(listing, entry->id))
        return false;
    if (listing->csv) {
        buffer_integer(out, entry->id);
        for (size_t i = 0; i < COUNT_OF(fields); i++)
            csv_text(out, fields[i].text);
        csv_end_row(out);
        return true;
    }
    emit_object(out, NULL);
    emit_integer(out, "id", entry->id);
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        emit_text(out, fields[i].name, fields[i].text);
    emit_object_end(out);
    return true;
}

static void fill_audit(struct store *store, struct listing *listing)
{
    store_each_audit(store, listing->study.id, listing->after, write_entry, listing);
}

void get_audit(struct call *call)
{
    struct listing listing = listing_for(call, "audit", fill_audit);
    listing.csv_header = "id,at,actor,action,subject,reason,detail,previous,hash";
    listing_reply(call, listing);
}
