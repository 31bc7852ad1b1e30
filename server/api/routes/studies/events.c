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
    struct study_row study;
    int64_t token;
    struct channel *channel; /* NULL until it is first read */
    LIST_ENTRY(listener) peers;
    struct message *sending;
    size_t sent;
    bool behind, owes_heartbeat, waiting;
};

struct channel {
    struct service *service;
    LIST_ENTRY(channel) others;
    LIST_HEAD(, listener) listeners;
    struct message *latest;
    int64_t commits_seen, started_at, rested_at;
    bool busy, ended;

    /* A reader's, while the channel is busy. */
    struct job job;
    struct study_row study; /* its version is that of the latest message */
    struct buffer fresh;
    bool gone;
};

struct channels {
    struct service *service;
    LIST_HEAD(, channel) all;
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
    struct channel *channel = CONTAINER_OF(job, struct channel, job);
    int64_t now = clock_steady(), took = now - channel->started_at;
    channel->busy = false;
    channel->ended |= channel->gone;
    channel->rested_at = channel->started_at + (2 * took > COALESCE_MS ? 2 * took : COALESCE_MS);
    bool changed = channel->fresh.length;
    if (changed) {
        let_go(channel->latest);
        channel->latest = allocate(1, sizeof *channel->latest);
        *channel->latest = (struct message){channel->fresh, 1, channel->study.version};
        channel->fresh = (struct buffer){0};
    }
    for (struct listener *each = LIST_FIRST(&channel->listeners);
         each && (changed || channel->ended); each = LIST_NEXT(each, peers)) {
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
    struct channel *channel = CONTAINER_OF(job, struct channel, job);
    struct reader *reader = context;
    struct study_row row;
    store_begin_read(reader->store);
    bool exists =
        store_find_study(reader->store, channel->study.name, &row) && row.id == channel->study.id;
    bool changed = exists && row.version != channel->study.version;
    bool moves = changed && report_is_slow(&row) && reader->lane != LANE_SLOW;
    struct report *report = changed && !moves ? reader_report(reader, &row) : NULL;
    if (report) {
        write_event(&channel->fresh, report);
        channel->study.version = row.version;
    }
    channel->gone = !reader_finish(reader) || !exists;
    job->run = moves ? look_for_change : publish;
    queue_push(moves ? &channel->service->engine.readers.queues[LANE_SLOW]
                     : &channel->service->front,
               job);
}

static void refresh(struct channel *channel, int64_t now)
{
    struct engine *engine = &channel->service->engine;
    int64_t commits = engine->writer.commits;
    if (channel->busy || channel->ended || now < channel->rested_at ||
        commits == channel->commits_seen)
        return;
    channel->commits_seen = commits;
    channel->started_at = now;
    channel->busy = true;
    channel->job.run = look_for_change;
    queue_push(&engine->readers.queues[LANE_QUICK], &channel->job);
}

static struct channel *channel_of(struct channels *channels, const struct study_row *study)
{
    struct channel *channel = LIST_FIRST(&channels->all);
    while (channel && (channel->study.id != study->id || channel->ended))
        channel = LIST_NEXT(channel, others);
    if (channel)
        return channel;
    channel = allocate(1, sizeof *channel);
    *channel = (struct channel){channels->service, .commits_seen = -1, .study = *study};
    channel->study.version = -1;
    LIST_INSERT_HEAD(&channels->all, channel, others);
    refresh(channel, clock_steady());
    return channel;
}

static void join(struct listener *listener)
{
    struct channel *channel = channel_of(listener->service->channels, &listener->study);
    listener->channel = channel;
    /* A message from before this stream's request could lack a write that its client has made. */
    listener->behind = channel->latest && channel->latest->version >= listener->study.version;
    LIST_INSERT_HEAD(&channel->listeners, listener, peers);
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
    if (!listener->channel)
        join(listener);
    if (listener->sending)
        return send_more(listener, out, room);
    bool has_news = listener->behind || listener->owes_heartbeat;
    if (listener->channel->ended ||
        (has_news && !access_still_holds(listener->service, listener->token)))
        return STREAM_END;
    listener->owes_heartbeat = false;
    if (listener->behind) {
        listener->behind = false;
        listener->sending = listener->channel->latest;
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
    if (listener->channel)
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
        {read_events, close_events, true}, call->service, *call->row, call->caller.id};
    call->service->streams++;
    call->reply.type = "text/event-stream";
    call->reply.stream = &listener->stream;
}

struct channels *channels_new(struct service *service)
{
    struct channels *channels = allocate(1, sizeof *channels);
    channels->service = service;
    return channels;
}

static void beat(struct channel *channel)
{
    for (struct listener *each = LIST_FIRST(&channel->listeners); each;
         each = LIST_NEXT(each, peers)) {
        each->owes_heartbeat = each->sent > 0; /* a stream begins with the status */
        wake(each);
    }
}

void channels_tick(struct channels *channels, int64_t steady)
{
    bool beats = steady >= channels->heartbeat_at;
    if (beats)
        channels->heartbeat_at = steady + HEARTBEAT_MS;
    for (struct channel *channel = LIST_FIRST(&channels->all), *next; channel; channel = next) {
        next = LIST_NEXT(channel, others);
        if (beats)
            beat(channel);
        if (!LIST_EMPTY(&channel->listeners)) {
            refresh(channel, steady);
        } else if (!channel->busy) {
            LIST_REMOVE(channel, others);
            let_go(channel->latest);
            free(channel);
        }
    }
}

void channels_end_streams(struct channels *channels)
{
    for (struct channel *channel = LIST_FIRST(&channels->all); channel;
         channel = LIST_NEXT(channel, others)) {
        channel->ended = true;
        beat(channel);
    }
}

void channels_free(struct channels *channels)
{
    channels_tick(channels, 0);
    free(channels);
}
