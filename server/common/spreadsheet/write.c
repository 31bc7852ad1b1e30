#include "common/spreadsheet/write.h"

#include "common/spreadsheet/cell.h"

#include <math.h>

static void write_header(struct buffer *out, const struct table *table)
{
    buffer_text(out, table->part_names[0] ? "replication" : "replication,design");
    for (size_t i = 0; table->part_names[0] && i < table->part_count; i++) {
        buffer_char(out, ',');
        cell_write(out, table->part_names[i]);
    }
    for (size_t i = 0; i < table->output_count; i++)
        cell_add_heading(out, "values.", table->outputs[i]); /* an output may be named "key" */
}

static void write_design(struct buffer *out, const struct table *table, size_t design)
{
    if (!table->part_names[0]) {
        buffer_char(out, ',');
        cell_write(out, table->designs[design]);
        return;
    }
    for (size_t i = 0; i < table->part_count; i++) {
        buffer_char(out, ',');
        cell_write(out, table->parts[design * table->part_count + i]);
    }
}

void table_write(struct buffer *out, const struct table *table)
{
    write_header(out, table);
    for (size_t row = 0; row < table->row_count; row++) {
        buffer_char(out, '\n');
        buffer_integer(out, table->rows[row].replication);
        write_design(out, table, table->rows[row].design);
        for (size_t i = 0; i < table->output_count; i++) {
            buffer_char(out, ',');
            if (!isnan(table_values(table, row)[i]))
                buffer_number(out, table_values(table, row)[i]);
        }
    }
}
