/* Server-sent events. The streams of one study share a feed, which has a reader compute the
 * status once for all of them. A stream holds the message that it is sending and nothing queues
 * behind it, so a stalled client costs one message. All of this runs on the front thread. */
#ifndef API_ROUTES_STUDIES_EVENTS_H
#define API_ROUTES_STUDIES_EVENTS_H

#include "api/request/call.h"

struct event_feeds;

struct event_feeds *event_feeds_new(struct service *service);
void event_feeds_tick(struct event_feeds *feeds, int64_t steady);
void event_feeds_end_streams(struct event_feeds *feeds);
void event_feeds_free(struct event_feeds *feeds);

#endif
