/* GET /v1/studies/{study}/audit */
#include "store/audit.h"
#include "api/reply/export.h"
#include "api/request/query.h"
#include "api/routes/handlers.h"
#include "common/base/memory.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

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
    store_filter_audit(store, listing->study.id, listing->after, &listing->audit, write_entry,
                       listing);
}

static bool read_text(struct call *call, const char *name, char text[MAX_NAME + 1])
{
    const char *given = query_text(call, name);
    snprintf(text, MAX_NAME + 1, "%s", given ? given : "");
    return !given || (*given && strlen(given) <= MAX_NAME) ||
           refuse_field(call, INVALID, FIELD(NULL, name), "must be text of 1 to %d bytes.",
                        MAX_NAME);
}

/* Times are compared as text, so one is taken only in the trail's own form, cut short anywhere
 * after the date. */
static bool read_time(struct call *call, const char *name, char text[TIME_TEXT_SIZE])
{
    static const char form[] = "0000-00-00T00:00:00.000";
    const char *given = query_text(call, name);
    if (!given)
        return true;
    size_t length = 0;
    while (form[length] && (form[length] == '0' ? isdigit((unsigned char)given[length])
                                                : given[length] == form[length]))
        length++;
    snprintf(text, TIME_TEXT_SIZE, "%.*s", (int)length, given);
    return (length >= strlen("0000-00-00") && (!given[length] || !strcmp(given + length, "Z"))) ||
           refuse_field(
               call, INVALID, FIELD(NULL, name),
               "must be a date or a time in UTC, such as 2027-03-01 or 2027-03-01T09:30:00Z.");
}

void get_audit(struct call *call)
{
    struct listing listing = listing_for(call, "audit", fill_audit);
    listing.csv_header = "id,at,actor,action,subject,reason,detail,previous,hash";
    struct audit_filter *filter = &listing.audit;
    if (read_text(call, "action", filter->actions) && read_text(call, "subject", filter->subject) &&
        read_text(call, "actor", filter->actor) && read_time(call, "since", filter->since) &&
        read_time(call, "until", filter->until))
        listing_reply(call, listing);
}
