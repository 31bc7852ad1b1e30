/* Server-sent events. The streams of one study share a channel, which has a reader compute the
 * status once for all of them. A stream holds the message that it is sending and nothing queues
 * behind it, so a stalled client costs one message. All of this runs on the front thread. */
#ifndef API_ROUTES_STUDIES_EVENTS_H
#define API_ROUTES_STUDIES_EVENTS_H

#include "api/request/call.h"

struct channels;

struct channels *channels_new(struct service *service);
void channels_tick(struct channels *channels, int64_t steady);
void channels_end_streams(struct channels *channels);
void channels_free(struct channels *channels);

#endif
