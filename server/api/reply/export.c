/* The stream behind a CSV export. */
#include "api/reply/export.h"

#include "api/service.h"
#include "common/base/files.h"
#include "common/base/memory.h"
#include "common/spreadsheet/cell.h"
#include "store/file/copies.h"
#include "study/params/params.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { ROWS_A_PART = 1000 };

struct export
{
    struct stream stream;
    struct job job;
    struct service *service;
    struct listing listing;
    int64_t rows_left;
    struct buffer part;
    size_t sent;
    bool broken;
};

static void part_is_ready(struct job *job, void *service)
{
    (void)service;
    struct export *export = CONTAINER_OF(job, struct export, job);
    export->stream.wake(&export->stream);
}

static bool has_more(const struct export *export)
{
    return export->listing.more && export->rows_left;
}

/* In a read transaction of its own. */
static void read_part(struct export *export, struct reader *reader)
{
    struct listing *listing = &export->listing;
    int64_t room = export->rows_left < ROWS_A_PART ? export->rows_left : ROWS_A_PART;
    export->part.length = export->sent = 0;
    listing->store = reader->store;
    listing->room = room;
    listing->more = false;

    struct study_row row;
    store_begin_read(reader->store);
    bool exists =
        store_find_study(reader->store, listing->study.name, &row) && row.id == listing->study.id;
    listing->fill(reader->store, listing);
    export->broken = !reader_finish(reader) || !exists;
    export->rows_left -= room - listing->room;
}

static void fill_part(struct job *job, void *context)
{
    struct export *export = CONTAINER_OF(job, struct export, job);
    struct reader *reader = context;
    reader->study = export->listing.study.name;
    read_part(export, reader);
    job->run = part_is_ready;
    queue_push(&export->service->front, job);
}

static ssize_t read_export(struct stream *stream, char *out, size_t room)
{
    struct export *export = CONTAINER_OF(stream, struct export, stream);
    size_t left = export->part.length - export->sent, count = left < room ? left : room;
    if (export->broken || export->service->stopping)
        return STREAM_BROKEN;
    if (count) {
        memcpy(out, export->part.data + export->sent, count);
        export->sent += count;
        return (ssize_t)count;
    }
    if (!has_more(export))
        return STREAM_END;
    export->job.run = fill_part;
    queue_push(&export->service->engine.readers.queues[POOL_QUICK], &export->job);
    return STREAM_WAIT;
}

static void close_export(struct stream *stream)
{
    struct export *export = CONTAINER_OF(stream, struct export, stream);
    buffer_free(&export->part);
    settings_let_go(&export->listing.study.settings);
    param_names_free(export->listing.params);
    free(export);
}

/* Writes the whole export to a file first, so that the reply can state its length. */
static void reply_with_file(struct call *call, struct export *export)
{
    if (!reader_finish(call->reader)) {
        refuse_storage(call, call->store);
        return;
    }
    int fd = call->reply.fd = store_open_scratch(call->store);
    bool written = fd >= 0 && file_write_all(fd, export->part.data, export->part.length);
    while (written && !export->broken && has_more(export)) {
        read_part(export, call->reader);
        written = file_write_all(fd, export->part.data, export->part.length);
    }
    if (!written)
        refuse(call, STORAGE_UNAVAILABLE, NULL, "The export could not be prepared: %s.",
               strerror(errno));
    else if (export->broken)
        refuse(call, STORAGE_UNAVAILABLE, NULL,
               "The study was deleted meanwhile, or cannot be read.");
}

void export_reply(struct call *call, const struct listing *listing, int64_t rows)
{
    bool as_file = call->request.needs_length && !call->request.end_mark;
    if (as_file && call->reader->pool == POOL_QUICK && call_moves_to(call, POOL_SLOW))
        return;
    struct export *export = allocate(1, sizeof *export);
    *export = (struct export){.stream = {read_export, close_export},
                              .service = call->service,
                              .listing = *listing,
                              .rows_left = rows};
    settings_hold(&export->listing.study.settings);
    export->listing.out = &export->part;
    export->listing.more = true;
    buffer_text(&export->part, listing->csv_header);
    if (listing->add_columns)
        listing->add_columns(call->store, &export->listing);
    csv_end_row(&export->part);
    call->reply.type = "text/csv; charset=utf-8";
    if (as_file) {
        reply_with_file(call, export);
        close_export(&export->stream);
    } else {
        call->reply.stream = &export->stream;
    }
}

void csv_text(struct buffer *out, const char *text)
{
    buffer_char(out, ',');
    cell_write(out, text);
}

void csv_number(struct buffer *out, double value)
{
    buffer_char(out, ',');
    if (isfinite(value))
        buffer_number(out, value);
}

void csv_id(struct buffer *out, int64_t id)
{
    buffer_char(out, ',');
    if (id)
        buffer_integer(out, id);
}

void csv_time(struct buffer *out, int64_t ms)
{
    buffer_char(out, ',');
    buffer_time(out, ms);
}

void csv_end_row(struct buffer *out)
{
    buffer_text(out, "\r\n");
}
