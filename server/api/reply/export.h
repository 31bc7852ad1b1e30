/* Streams a list as CSV. Each part is a short read of its own, so that an export of any size takes
 * little memory and a slow client cannot make the write-ahead log grow. */
#ifndef API_REPLY_EXPORT_H
#define API_REPLY_EXPORT_H

#include "api/reply/listing.h"

/* Replies with up to `rows` rows. To HTTP/1.0, where a stream that is cut off looks whole, it sends
 * a file of stated length instead, unless the client has asked for an end mark. */
void export_reply(struct call *call, const struct listing *listing, int64_t rows);

/* Each adds a comma and a cell, which is empty for NULL, NaN or 0 as emit.h has null. */
void csv_text(struct buffer *out, const char *text);
void csv_number(struct buffer *out, double value);
void csv_id(struct buffer *out, int64_t id);
void csv_time(struct buffer *out, int64_t ms);
void csv_end_row(struct buffer *out);

#endif
