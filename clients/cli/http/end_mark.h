/* Tells a whole download from a part of one.
 *
 * HTTP/1.0 ends a reply by closing the connection, so a proxy that speaks it can pass on a part as
 * if it were the whole. A request therefore names a random mark in the header Ocba-End-Mark. The
 * daemon repeats the header, and sends the mark after the last byte. We keep it from the sink. */
#ifndef CLI_HTTP_END_MARK_H
#define CLI_HTTP_END_MARK_H

#include <stdbool.h>
#include <stdio.h>

enum { END_MARK_LENGTH = 32 };

struct end_mark {
    char text[END_MARK_LENGTH + 1];
    char held[END_MARK_LENGTH]; /* the latest bytes, which may turn out to be the mark */
    size_t held_length;
    bool is_promised; /* by the reply's header */
    bool is_framed;   /* the reply has a length or chunks, so curl sees if it is cut on this hop */
};

void end_mark_begin(struct end_mark *mark);
/* `line` is the start of one of the reply's headers. */
void end_mark_see_header(struct end_mark *mark, const char *line);
/* Writes all but the latest bytes to the sink. False, with errno set, if that fails. */
bool end_mark_pass_on(struct end_mark *mark, const char *bytes, size_t length, FILE *sink);
/* Once the reply has ended. NULL if the sink now has all of it; otherwise why not. */
const char *end_mark_finish(struct end_mark *mark, FILE *sink);

#endif
