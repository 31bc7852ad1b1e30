/* The workbook reader on any bytes. Those that start as a zip archive are read as they are. Others
 * are the XML of a workbook's parts, with a form feed between them, and are packed here: a changed
 * byte in an archive only fails its checksum, and would never reach the XML. */
#include "common/base/memory.h"
#include "common/spreadsheet/sheet/sheet.h"
#include "common/spreadsheet/table.h"

#include <assert.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <zip.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const char *const PARTS[] = {
    "xl/sheet1.xml",
    "xl/strings.xml",
    "xl/styles.xml",
    "xl/workbook.xml",
    "xl/_rels/workbook.xml.rels",
    "_rels/.rels",
    "xl/sheet2.xml",
};

static struct buffer pack(const char *data, size_t size)
{
    zip_source_t *packed = must(zip_source_buffer_create(NULL, 0, 0, NULL));
    zip_source_keep(packed);
    zip_t *archive = must(zip_open_from_source(packed, ZIP_TRUNCATE, NULL));
    for (size_t i = 0, at = 0; i < COUNT_OF(PARTS) && at <= size; i++) {
        const char *end = memchr(data + at, '\f', size - at);
        size_t length = end ? (size_t)(end - data) - at : size - at;
        zip_int64_t index =
            zip_file_add(archive, PARTS[i], zip_source_buffer(archive, data + at, length, 0), 0);
        zip_set_file_compression(archive, (zip_uint64_t)index, ZIP_CM_STORE, 0);
        at += length + 1;
    }
    int closed = zip_close(archive), opened = zip_source_open(packed);
    assert(closed == 0 && opened == 0);
    struct buffer bytes = {0};
    char block[4096];
    for (zip_int64_t length; (length = zip_source_read(packed, block, sizeof block)) > 0;)
        buffer_add(&bytes, block, (size_t)length);
    zip_source_close(packed);
    zip_source_free(packed);
    return bytes;
}

static void check_text(const char *text)
{
    json_t *utf8 = json_string(text);
    assert(utf8);
    json_decref(utf8);
}

static void check_cells(const char *bytes, size_t length, const char *name)
{
    struct sheet sheet;
    struct table_error error;
    if (!sheet_read(bytes, length, &(struct sheet_options){.name = name}, &sheet, &error)) {
        check_text(error.text);
        return;
    }
    for (size_t row = 0; row < sheet.row_count; row++) {
        size_t width = sheet_width(&sheet, row);
        assert(width && *sheet_cell(&sheet, row, width - 1));
        assert(!row || sheet_line(&sheet, row) > sheet_line(&sheet, row - 1));
        for (size_t column = 0; column < width; column++)
            if (*sheet_cell(&sheet, row, column))
                check_text(sheet_text(&sheet, row, column));
    }
    sheet_free(&sheet);
}

static void check_workbook(const char *bytes, size_t length)
{
    static const char *const LAYOUTS[] = {"long", "wide", "rows"};
    check_cells(bytes, length, NULL);
    check_cells(bytes, length, "2");
    struct table table;
    struct table_error error;
    struct table_options options = {.layout = LAYOUTS[length % COUNT_OF(LAYOUTS)], .sheet = "1"};
    if (table_read(bytes, length, &options, &table, &error))
        table_free(&table);
    else
        check_text(error.text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (sheet_is_workbook((const char *)data, size)) {
        check_workbook((const char *)data, size);
    } else if (size) {
        struct buffer bytes = pack((const char *)data, size);
        check_workbook(bytes.data, bytes.length);
        buffer_free(&bytes);
    }
    return 0;
}
