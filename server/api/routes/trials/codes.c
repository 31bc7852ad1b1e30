/* What a pharmacy sees of a blinded trial: the design behind each code, and no subject's id. */
#include "api/reply/listing.h"
#include "api/routes/handlers.h"
#include "study/trial/trial.h"

static void write_code(struct buffer *out, const struct subject_row *subject)
{
    emit_object(out, NULL);
    emit_text(out, "code", subject->code);
    emit_text(out, "site", *subject->site ? subject->site : NULL);
    emit_text(out, "design", subject->design_name);
    emit_raw(out, "params", subject->params);
    emit_bool(out, "closed", subject->design_is_closed);
    emit_object_end(out);
}

static bool list_code(void *context, const struct subject_row *subject)
{
    struct listing *listing = context;
    if (!listing_admits(listing, *listing->caller.site ? subject->id_at_site : subject->id))
        return false;
    write_code(listing->out, subject);
    return true;
}

static void fill_codes(struct store *store, struct listing *listing)
{
    struct subject_filter filter = {listing->after,
                                    *listing->caller.site ? listing->caller.site : NULL};
    if (listing->study.settings.blinded)
        store_each_subject(store, listing->study.id, filter, list_code, listing);
}

void get_codes(struct call *call)
{
    if (call_needs_kind(call, KIND_TRIAL))
        listing_reply(call, listing_for(call, "codes", fill_codes));
}

void get_code(struct call *call)
{
    struct subject_row subject;
    if (!call_needs_kind(call, KIND_TRIAL))
        return;
    if (store_find_code(call->store, call->row->id, call->request.id, &subject) &&
        trial_shows_subject(&call->caller, &subject))
        write_code(&call->reply.body, &subject);
    else
        refuse(call, UNKNOWN_CODE, NULL,
               "No subject%s has the code \"%.40s\". Check it against the site's record.",
               *call->caller.site ? " of your site" : "", call->request.id);
}
