/* The stream behind a CSV export. */
#include "api/reply/export.h"

#include "api/service.h"
#include "common/base/memory.h"
#include "common/spreadsheet/cell.h"
#include "study/params/params.h"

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

static void fill_part(struct job *job, void *context)
{
    struct export *export = CONTAINER_OF(job, struct export, job);
    struct listing *listing = &export->listing;
    struct reader *reader = context;
    int64_t room = export->rows_left < ROWS_A_PART ? export->rows_left : ROWS_A_PART;
    export->part.length = export->sent = 0;
    listing->room = room;
    listing->more = false;

    struct study_row row;
    store_begin_read(reader->store);
    bool exists =
        store_find_study(reader->store, listing->study.name, &row) && row.id == listing->study.id;
    listing->fill(reader->store, listing);
    export->broken = !reader_finish(reader) || !exists;
    export->rows_left -= room - listing->room;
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
    if (!export->listing.more || !export->rows_left)
        return STREAM_END;
    export->job.run = fill_part;
    queue_push(&export->service->engine.readers.queues[POOL_QUICK], &export->job);
    return STREAM_WAIT;
}

static void close_export(struct stream *stream)
{
    struct export *export = CONTAINER_OF(stream, struct export, stream);
    buffer_free(&export->part);
    param_names_free(export->listing.params);
    free(export);
}

void export_reply(struct call *call, const struct listing *listing, int64_t rows)
{
    struct export *export = allocate(1, sizeof *export);
    *export = (struct export){.stream = {read_export, close_export},
                              .service = call->service,
                              .listing = *listing,
                              .rows_left = rows};
    export->listing.out = &export->part;
    export->listing.more = true;
    buffer_text(&export->part, listing->csv_header);
    if (listing->add_columns)
        listing->add_columns(call->store, &export->listing);
    csv_end_row(&export->part);
    call->reply.type = "text/csv; charset=utf-8";
    call->reply.stream = &export->stream;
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
