/* Cells are kept until the table is printed, since the widest sets its column's width. */
#include "cli/terminal/columns.h"

#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <assert.h>
#include <stdlib.h>

void columns_heading(struct columns *table, const char *heading, enum alignment alignment)
{
    assert(table->count < MAX_COLUMNS && table->count == table->cell_count);
    table->alignments[table->count++] = alignment;
    columns_cell(table, "%s", heading);
}

void columns_headings(struct columns *table, enum alignment alignment, ...)
{
    va_list headings;
    va_start(headings, alignment);
    for (const char *heading; (heading = va_arg(headings, const char *));)
        columns_heading(table, heading, alignment);
    va_end(headings);
}

void columns_fields(struct columns *table, const json_t *object, ...)
{
    va_list names;
    va_start(names, object);
    for (const char *name; (name = va_arg(names, const char *));) {
        const json_t *value = json_object_get(object, name);
        struct buffer text = {0};
        text_of_value(&text, value);
        columns_cell(table, "%s", value && !json_is_null(value) ? text.data : "-");
        buffer_free(&text);
    }
    va_end(names);
}

void columns_cell(struct columns *table, const char *format, ...)
{
    char *text = NULL;
    struct buffer safe = {0};
    va_list values;
    va_start(values, format);
    text_safe(&safe, must(vasprintf(&text, format, values) < 0 ? NULL : text));
    va_end(values);
    table->cells = grow(table->cells, &table->capacity, table->cell_count + 1, sizeof(char *));
    table->cells[table->cell_count++] = copy_text(safe.data);
    buffer_free(&safe);
    free(text);
}

static void print_row(const struct columns *table, size_t first, const size_t *widths)
{
    struct buffer line = {0};
    for (size_t column = 0; column < table->count && first + column < table->cell_count; column++) {
        const char *cell = table->cells[first + column];
        int padding = (int)(widths[column] - text_width(cell));
        int before = table->alignments[column] == ALIGN_RIGHT ? padding : 0;
        buffer_printf(&line, "%*s%s%*s  ", before, "", cell, padding - before, "");
    }
    while (line.length && line.data[line.length - 1] == ' ')
        line.length--;
    say("%.*s", (int)line.length, line.data);
    buffer_free(&line);
}

void columns_print(struct columns *table)
{
    size_t widths[MAX_COLUMNS] = {0};
    for (size_t i = 0; i < table->cell_count; i++) {
        size_t width = text_width(table->cells[i]), *widest = &widths[i % table->count];
        *widest = width > *widest ? width : *widest;
    }
    for (size_t first = 0; first < table->cell_count; first += table->count)
        print_row(table, first, widths);
    for (size_t i = 0; i < table->cell_count; i++)
        free(table->cells[i]);
    free(table->cells);
    *table = (struct columns){0};
}
