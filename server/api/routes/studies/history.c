/* GET .../history */
#include "store/history.h"
#include "api/reply/listing.h"
#include "api/routes/handlers.h"

#include <stdlib.h>

static void write_name(struct store *store, struct listing *listing, const char *key, size_t design)
{
    char *name = design == OCBA_NONE ? NULL : store_design_name(store, listing->study.id, design);
    emit_text(listing->out, key, name);
    free(name);
}

static void write_point(struct store *store, struct listing *listing, const struct history_row *row)
{
    struct buffer *out = listing->out;
    emit_object(out, NULL);
    emit_integer(out, "observed", row->observed);
    emit_time(out, "at", row->at);
    write_name(store, listing, "best", row->best);
    emit_list(out, "selected");
    if (!row->selected_count && row->best != OCBA_NONE)
        write_name(store, listing, NULL, row->best);
    for (size_t i = 0; i < row->selected_count; i++)
        write_name(store, listing, NULL, (size_t)row->selected[i]);
    emit_list_end(out);
    emit_number(out, "pcs", row->pcs);
    emit_number(out, "log10_pfs", row->log10_pfs);
    emit_list(out, "shares");
    for (size_t i = 0; i < row->share_count; i++) {
        emit_object(out, NULL);
        write_name(store, listing, "design", (size_t)row->shares[i].design);
        emit_number(out, "share", row->shares[i].share);
        emit_object_end(out);
    }
    emit_list_end(out);
    emit_object_end(out);
}

static void fill_history(struct store *store, struct listing *listing)
{
    struct history_row row;
    while (store_next_history(store, listing->study.id, listing->after, &row) &&
           listing_admits(listing, row.observed))
        write_point(store, listing, &row);
}

void get_history(struct call *call)
{
    listing_reply(call, listing_for(call, "history", fill_history));
}
