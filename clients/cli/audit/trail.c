/* Reading an audit trail. The export is our own, and every byte of it is hashed, so it is read as
 * plain CSV: none of the guessing and tidying that a user's spreadsheet gets. */
#include "cli/audit/trail.h"

#include "common/base/memory.h"
#include "common/spreadsheet/cell.h"
#include "common/spreadsheet/text/decode.h"

#include <csv.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum column { ID, AT, ACTOR, ACTION, SUBJECT, REASON, DETAIL, PREVIOUS, HASH, COLUMN_COUNT };

static const char *const HEADINGS[COLUMN_COUNT] = {
    "id", "at", "actor", "action", "subject", "reason", "detail", "previous", "hash"};

/* libcsv grows its buffer by this much at a time, and a trial's first entry can be large. */
enum { PARSER_BLOCK = 1 << 16 };

struct reading {
    struct trail *trail;
    struct finding *finding;
    bool past_header, failed;
    struct buffer row; /* the cells so far, each ending in a NUL */
    size_t starts[COLUMN_COUNT], width;
};

void finding_set(struct finding *finding, int64_t entry, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    finding->entry = entry;
    vsnprintf(finding->text, sizeof finding->text, format, values);
    va_end(values);
}

static bool is_no_trail(struct finding *finding)
{
    return found(finding, 0, "this is not an audit trail; `ocba export STUDY audit` writes one");
}

static int64_t next_id(const struct trail *trail)
{
    return (int64_t)trail->count + 1;
}

static const char *cell_of(const struct reading *reading, enum column column)
{
    return cell_unguard(reading->row.data + reading->starts[column]);
}

static bool check_header(const struct reading *reading)
{
    bool ours = reading->width == COLUMN_COUNT;
    for (int column = 0; ours && column < COLUMN_COUNT; column++)
        ours = !strcmp(cell_of(reading, column), HEADINGS[column]);
    return ours || is_no_trail(reading->finding);
}

/* 0, which no entry has, if it is not a number. */
static int64_t read_id(const char *text)
{
    return text[strspn(text, "0123456789")] ? 0 : strtoll(text, NULL, 10);
}

static bool follows_on(const struct trail *trail, const struct chain_entry *entry,
                       struct finding *finding)
{
    int64_t id = next_id(trail);
    char hash[CHAIN_HASH_SIZE];
    if (entry->id != id)
        return found(finding, id, "it is missing; entry %" PRId64 " stands in its place",
                     entry->id);
    chain_hash(entry, hash);
    if (strcmp(hash, entry->hash) != 0)
        return found(finding, id, "its hash does not fit its content, so it was changed");
    if (strcmp(entry->previous, trail->count ? trail->entries[trail->count - 1].hash : "") != 0)
        return found(finding, id, "it does not link to the entry before, so one was replaced");
    return true;
}

static bool add_entry(struct reading *reading)
{
    struct trail *trail = reading->trail;
    if (reading->width != COLUMN_COUNT)
        return found(reading->finding, next_id(trail), "it has %zu cells in place of %d",
                     reading->width, COLUMN_COUNT);
    struct chain_entry entry = {.id = read_id(cell_of(reading, ID)),
                                .at = cell_of(reading, AT),
                                .actor = cell_of(reading, ACTOR),
                                .action = cell_of(reading, ACTION),
                                .subject = cell_of(reading, SUBJECT),
                                .reason = cell_of(reading, REASON),
                                .detail = cell_of(reading, DETAIL),
                                .previous = cell_of(reading, PREVIOUS),
                                .hash = cell_of(reading, HASH)};
    if (!follows_on(trail, &entry, reading->finding))
        return false;
    size_t text_capacity = trail->capacity;
    trail->texts = grow(trail->texts, &text_capacity, trail->count + 1, sizeof *trail->texts);
    trail->entries = grow(trail->entries, &trail->capacity, trail->count + 1, sizeof entry);
    trail->texts[trail->count] = buffer_take(&reading->row);
    trail->entries[trail->count++] = entry;
    return true;
}

static void take_cell(void *text, size_t length, void *context)
{
    struct reading *reading = context;
    if (reading->width < COLUMN_COUNT) {
        reading->starts[reading->width] = reading->row.length;
        buffer_add(&reading->row, text, length);
        buffer_char(&reading->row, '\0');
    }
    reading->width++;
}

static void take_row(int ending, void *context)
{
    (void)ending;
    struct reading *reading = context;
    if (!reading->failed)
        reading->failed = !(reading->past_header ? add_entry(reading) : check_header(reading));
    reading->past_header = true;
    reading->row.length = reading->width = 0;
}

/* We write commas. A copy that a spreadsheet has saved shows its own after the first heading. */
static unsigned char delimiter_of(const char *text)
{
    const char *first = strpbrk(text, ",;\t");
    return first ? (unsigned char)*first : ',';
}

static bool read_rows(struct reading *reading, const char *text, size_t length)
{
    struct csv_parser parser;
    csv_init(&parser, CSV_STRICT | CSV_STRICT_FINI);
    csv_set_delim(&parser, delimiter_of(text));
    csv_set_blk_size(&parser, PARSER_BLOCK);
    bool parsed = csv_parse(&parser, text, length, take_cell, take_row, reading) == length &&
                  csv_fini(&parser, take_cell, take_row, reading) == 0;
    csv_free(&parser);
    buffer_free(&reading->row);
    if (reading->failed)
        return false;
    if (!reading->past_header)
        return is_no_trail(reading->finding);
    return parsed || found(reading->finding, next_id(reading->trail),
                           "its quotes do not match, so it was changed or cut short");
}

bool trail_extend(struct trail *trail, const char *csv, size_t length, struct finding *finding)
{
    struct buffer text = {0};
    struct table_error error;
    /* A byte-order mark still counts: PowerShell's `>` turns the export into UTF-16. */
    bool good = decode_text(csv ? csv : "", length, "utf-8", &text, &error) ||
                found(finding, 0, "%s", error.text);
    good = good &&
           read_rows(&(struct reading){trail, finding}, text.data ? text.data : "", text.length);
    buffer_free(&text);
    return good &&
           (trail->count || found(finding, 0, "the trail has no entries, not even the first"));
}

bool trail_holds_head(const struct trail *trail, const char *head, struct finding *finding)
{
    for (size_t i = 0; i < trail->count; i++)
        if (!strcasecmp(trail->entries[i].hash, head))
            return true;
    return found(finding, 0,
                 "no entry has the hash given by --head, so the trail was cut short or "
                 "rewritten since, or belongs to another study");
}

void trail_free(struct trail *trail)
{
    for (size_t i = 0; i < trail->count; i++)
        free(trail->texts[i]);
    free(trail->texts);
    free(trail->entries);
}
