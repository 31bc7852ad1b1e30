#include "cli/audit/trail.h"

#include "common/base/memory.h"
#include "common/spreadsheet/cell.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const COLUMNS[] = {"id",     "at",     "actor",    "action", "subject",
                                      "reason", "detail", "previous", "hash"};

void finding_set(struct finding *finding, int64_t entry, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    finding->entry = entry;
    vsnprintf(finding->text, sizeof finding->text, format, values);
    va_end(values);
}

static bool has_our_header(const struct sheet *sheet)
{
    for (size_t i = 0; i < COUNT_OF(COLUMNS); i++)
        if (strcmp(sheet_cell(sheet, 0, i), COLUMNS[i]) != 0)
            return false;
    return true;
}

/* 0, which no entry has, if it is not a number. */
static int64_t read_id(const char *text)
{
    return text[strspn(text, "0123456789")] ? 0 : strtoll(text, NULL, 10);
}

static struct chain_entry read_entry(const struct sheet *sheet, size_t row)
{
    const char *cells[COUNT_OF(COLUMNS)];
    for (size_t i = 0; i < COUNT_OF(COLUMNS); i++)
        cells[i] = cell_unguard(sheet_cell(sheet, row, i));
    return (struct chain_entry){.id = read_id(cells[0]),
                                .at = cells[1],
                                .actor = cells[2],
                                .action = cells[3],
                                .subject = cells[4],
                                .reason = cells[5],
                                .detail = cells[6],
                                .previous = cells[7],
                                .hash = cells[8]};
}

bool trail_read(const char *bytes, size_t length, struct trail *trail, struct finding *finding)
{
    struct table_error error;
    *trail = (struct trail){0};
    if (!sheet_read(bytes, length, &(struct sheet_options){0}, &trail->sheet, &error))
        return found(finding, 0, "%s", error.text);
    if (!has_our_header(&trail->sheet))
        return found(finding, 0,
                     "this is not an audit trail; `ocba export STUDY audit` writes one");
    trail->count = trail->sheet.row_count - 1;
    trail->entries = allocate(trail->count, sizeof *trail->entries);
    for (size_t i = 0; i < trail->count; i++)
        trail->entries[i] = read_entry(&trail->sheet, i + 1);
    return trail->count || found(finding, 0, "the trail has no entries, not even the first");
}

void trail_free(struct trail *trail)
{
    free(trail->entries);
    sheet_free(&trail->sheet);
}

bool trail_check_chain(const struct trail *trail, const char *earlier_head, struct finding *finding)
{
    bool reached = !earlier_head;
    for (size_t i = 0; i < trail->count; i++) {
        const struct chain_entry *entry = &trail->entries[i];
        int64_t id = (int64_t)i + 1;
        char hash[CHAIN_HASH_SIZE];
        if (entry->id != id)
            return found(finding, id, "it is missing; entry %" PRId64 " stands in its place",
                         entry->id);
        chain_hash(entry, hash);
        if (strcmp(hash, entry->hash) != 0)
            return found(finding, id, "its hash does not fit its content, so it was changed");
        if (strcmp(entry->previous, i ? entry[-1].hash : "") != 0)
            return found(finding, id, "it does not link to the entry before, so one was replaced");
        reached = reached || strcasecmp(hash, earlier_head) == 0;
    }
    return reached || found(finding, 0,
                            "no entry has the hash given by --head, so the trail was cut short or "
                            "rewritten since, or belongs to another study");
}
