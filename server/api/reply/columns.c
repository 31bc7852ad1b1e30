/* Headings and cells that more than one export has. */
#include "api/reply/columns.h"

#include "api/reply/export.h"
#include "study/params/params.h"

#include <math.h>

void csv_param_headings(struct store *store, struct listing *listing)
{
    store_end_read(store);
    listing->params = param_names_find(store, listing->study.id);
    if (listing->params->has_more) {
        csv_text(listing->out, "params");
        return;
    }
    for (size_t i = 0; i < listing->params->count; i++) {
        struct buffer heading = {0};
        buffer_text(&heading, "params.");
        json_span_write_plain(&heading, json_span_of(listing->params->names[i]));
        csv_text(listing->out, heading.data);
        buffer_free(&heading);
    }
}

void csv_params(struct buffer *out, const struct param_names *columns, const char *params)
{
    if (columns->has_more) {
        csv_text(out, params);
        return;
    }
    for (size_t i = 0; i < columns->count; i++) {
        struct json_span value = params_find(params, json_span_of(columns->names[i]));
        if (!isnan(json_span_number(value))) { /* not as text, which would guard a minus sign */
            buffer_char(out, ',');
            buffer_add(out, value.start, value.length);
            continue;
        }
        struct buffer text = {0};
        json_span_write_plain(&text, value);
        csv_text(out, text.data);
        buffer_free(&text);
    }
}
