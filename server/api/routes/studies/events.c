/* GET .../events. Each watched study has one feed, which computes each status once for all of its
 * listeners. */
#include "api/routes/studies/events.h"

#include "api/request/access.h"
#include "api/routes/handlers.h"
#include "api/routes/studies/status.h"
#include "api/service.h"
#include "common/base/memory.h"

#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

enum { COALESCE_MS = 200, HEARTBEAT_MS = 5000 };

struct message {
    struct buffer text;
    size_t holders;
    int64_t version; /* of the study */
};

struct listener {
    struct stream stream;
    struct service *service;
    struct study_row study; /* whose settings are not held, here or in the feed */
    struct pass pass;
    struct feed *feed; /* NULL until it is first read */
    LIST_ENTRY(listener) peers;
    struct message *sending;
    size_t sent;
    bool behind, owes_heartbeat, waiting;
};

struct feed {
    struct service *service;
    LIST_ENTRY(feed) others;
    LIST_HEAD(, listener) listeners;
    struct message *latest;
    int64_t commits_seen, started_at, rested_at;
    bool busy, ended;

    /* A reader's, while the feed is busy. */
    struct job job;
    struct study_row study; /* its version is that of the latest message */
    struct buffer fresh;
    bool gone;
};

struct event_feeds {
    struct service *service;
    LIST_HEAD(, feed) all;
    int64_t heartbeat_at;
};

static void let_go(struct message *message)
{
    if (!message || --message->holders)
        return;
    buffer_free(&message->text);
    free(message);
}

static void wake(struct listener *listener)
{
    if (!listener->waiting)
        return;
    listener->waiting = false;
    listener->stream.wake(&listener->stream);
}

static void publish(struct job *job, void *service)
{
    (void)service;
    struct feed *feed = CONTAINER_OF(job, struct feed, job);
    int64_t now = clock_steady(), took = now - feed->started_at;
    feed->busy = false;
    feed->ended |= feed->gone;
    feed->rested_at = feed->started_at + (2 * took > COALESCE_MS ? 2 * took : COALESCE_MS);
    bool changed = feed->fresh.length;
    if (changed) {
        let_go(feed->latest);
        feed->latest = allocate(1, sizeof *feed->latest);
        *feed->latest = (struct message){feed->fresh, 1, feed->study.version};
        feed->fresh = (struct buffer){0};
    }
    for (struct listener *each = LIST_FIRST(&feed->listeners); each && (changed || feed->ended);
         each = LIST_NEXT(each, peers)) {
        each->behind = true;
        wake(each);
    }
}

static void write_event(struct buffer *out, struct report *report)
{
    struct buffer status = {0};
    status_write_for_event(&status, report);
    buffer_printf(out, "event: status\ndata: %s\n\n", status.data);
    buffer_free(&status);
}

static void look_for_change(struct job *job, void *context)
{
    struct feed *feed = CONTAINER_OF(job, struct feed, job);
    struct reader *reader = context;
    struct study_row row;
    reader->study = feed->study.name;
    store_begin_read(reader->store);
    bool exists =
        store_find_study(reader->store, feed->study.name, &row) && row.id == feed->study.id;
    bool changed = exists && row.version != feed->study.version;
    bool moves = changed && report_is_slow(&row) && reader->pool != POOL_SLOW;
    struct report *report = changed && !moves
                                ? reader_report(reader, &row, (struct freshness){feed->started_at})
                                : NULL;
    if (report) {
        write_event(&feed->fresh, report);
        feed->study.version = report->study->row.version;
    }
    feed->gone = !reader_finish(reader) || !exists;
    job->run = moves ? look_for_change : publish;
    queue_push(moves ? &feed->service->engine.readers.queues[POOL_SLOW] : &feed->service->front,
               job);
}

static void refresh(struct feed *feed, int64_t now)
{
    struct engine *engine = &feed->service->engine;
    int64_t commits = engine->writer.commits;
    if (feed->busy || feed->ended || now < feed->rested_at || commits == feed->commits_seen)
        return;
    feed->commits_seen = commits;
    feed->started_at = now;
    feed->busy = true;
    feed->job.run = look_for_change;
    queue_push(&engine->readers.queues[POOL_QUICK], &feed->job);
}

static struct feed *feed_of(struct event_feeds *feeds, const struct study_row *study)
{
    struct feed *feed = LIST_FIRST(&feeds->all);
    while (feed && (feed->study.id != study->id || feed->ended))
        feed = LIST_NEXT(feed, others);
    if (feed)
        return feed;
    feed = allocate(1, sizeof *feed);
    *feed = (struct feed){feeds->service, .commits_seen = -1, .study = *study};
    feed->study.version = -1;
    LIST_INSERT_HEAD(&feeds->all, feed, others);
    refresh(feed, clock_steady());
    return feed;
}

static void join(struct listener *listener)
{
    struct feed *feed = feed_of(listener->service->feeds, &listener->study);
    listener->feed = feed;
    /* A message from before this stream's request could lack a write that its client has made. */
    listener->behind = feed->latest && feed->latest->version >= listener->study.version;
    LIST_INSERT_HEAD(&feed->listeners, listener, peers);
}

static ssize_t send_more(struct listener *listener, char *out, size_t room)
{
    const struct buffer *text = &listener->sending->text;
    size_t left = text->length - listener->sent, count = left < room ? left : room;
    memcpy(out, text->data + listener->sent, count);
    listener->sent += count;
    if (count == left) {
        let_go(listener->sending);
        listener->sending = NULL;
    }
    return (ssize_t)count;
}

static ssize_t read_events(struct stream *stream, char *out, size_t room)
{
    static const char heartbeat[] = ": heartbeat\n\n";
    struct listener *listener = CONTAINER_OF(stream, struct listener, stream);
    if (listener->service->stopping)
        return STREAM_END;
    if (!listener->feed)
        join(listener);
    if (listener->sending)
        return send_more(listener, out, room);
    bool has_news = listener->behind || listener->owes_heartbeat;
    if (listener->feed->ended ||
        (has_news && !access_still_holds(listener->service, listener->pass)))
        return STREAM_END;
    listener->owes_heartbeat = false;
    if (listener->behind) {
        listener->behind = false;
        listener->sending = listener->feed->latest;
        listener->sending->holders++;
        listener->sent = 0;
        return send_more(listener, out, room);
    }
    listener->waiting = !has_news || room < sizeof heartbeat;
    if (listener->waiting)
        return STREAM_WAIT;
    memcpy(out, heartbeat, sizeof heartbeat);
    return sizeof heartbeat - 1;
}

static void close_events(struct stream *stream)
{
    struct listener *listener = CONTAINER_OF(stream, struct listener, stream);
    if (listener->feed)
        LIST_REMOVE(listener, peers);
    let_go(listener->sending);
    listener->service->streams--;
    free(listener);
}

void get_events(struct call *call)
{
    if (call->service->streams >= MAX_EVENT_STREAMS) {
        refuse(call, BUSY, NULL, "%d event streams are open already. Poll the status instead.",
               MAX_EVENT_STREAMS);
        return;
    }
    struct listener *listener = allocate(1, sizeof *listener);
    *listener = (struct listener){
        {read_events, close_events, true}, call->service, *call->row, access_pass(call)};
    call->service->streams++;
    call->reply.type = "text/event-stream";
    call->reply.stream = &listener->stream;
}

struct event_feeds *event_feeds_new(struct service *service)
{
    struct event_feeds *feeds = allocate(1, sizeof *feeds);
    feeds->service = service;
    return feeds;
}

static void beat(struct feed *feed)
{
    for (struct listener *each = LIST_FIRST(&feed->listeners); each;
         each = LIST_NEXT(each, peers)) {
        each->owes_heartbeat = each->sent > 0; /* a stream begins with the status */
        wake(each);
    }
}

void event_feeds_tick(struct event_feeds *feeds, int64_t steady)
{
    bool beats = steady >= feeds->heartbeat_at;
    if (beats)
        feeds->heartbeat_at = steady + HEARTBEAT_MS;
    for (struct feed *feed = LIST_FIRST(&feeds->all), *next; feed; feed = next) {
        next = LIST_NEXT(feed, others);
        if (beats)
            beat(feed);
        if (!LIST_EMPTY(&feed->listeners)) {
            refresh(feed, steady);
        } else if (!feed->busy) {
            LIST_REMOVE(feed, others);
            let_go(feed->latest);
            free(feed);
        }
    }
}

void event_feeds_end_streams(struct event_feeds *feeds)
{
    for (struct feed *feed = LIST_FIRST(&feeds->all); feed; feed = LIST_NEXT(feed, others)) {
        feed->ended = true;
        beat(feed);
    }
}

void event_feeds_free(struct event_feeds *feeds)
{
    event_feeds_tick(feeds, 0);
    free(feeds);
}
