/* The columns of an export that depend on the study. Each cell follows another in its row. */
#ifndef API_REPLY_COLUMNS_H
#define API_REPLY_COLUMNS_H

#include "api/reply/listing.h"

/* A column for each param; or, if there are too many, one that holds them all as JSON. Sets
 * listing->params. */
void csv_param_headings(struct store *store, struct listing *listing);
/* One design's cells under those headings. */
void csv_params(struct buffer *out, const struct param_names *columns, const char *params);

#endif
