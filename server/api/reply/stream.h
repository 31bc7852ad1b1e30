/* A reply of unknown length. All of this happens on the thread that serves HTTP. */
#ifndef API_REPLY_STREAM_H
#define API_REPLY_STREAM_H

#include <stdbool.h>
#include <sys/types.h>

enum { STREAM_WAIT = 0, STREAM_END = -1, STREAM_BROKEN = -2 };

struct stream {
    /* The bytes written to `out`, or one of the above. After STREAM_WAIT the stream calls `wake`,
     * and until then it is neither read nor closed. */
    ssize_t (*read)(struct stream *stream, char *out, size_t room);
    void (*close)(struct stream *stream);
    bool is_live; /* only its latest news matters */

    /* Set by the HTTP layer. */
    void (*wake)(struct stream *stream);
    void *waiter;
};

#endif
