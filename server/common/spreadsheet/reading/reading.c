#include "common/spreadsheet/reading/reading.h"

#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/spreadsheet/cell.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_SPELLINGS = 2 * TABLE_MAX_DESIGNS };

void reading_free(struct reading *reading)
{
    sheet_free(&reading->sheet);
    matcher_free(&reading->known);
    free(reading->spellings);
    free(reading->spelling_parts);
    index_free(&reading->spelling_index);
    buffer_free(&reading->scratch);
}

bool refuse_too_many_designs(struct reading *reading, struct spot spot)
{
    (void)refuse_at(reading, spot,
                    "the file names more than %d designs; is design_column the right column?",
                    TABLE_MAX_DESIGNS);
    reading->error->too_large = true;
    return false;
}

bool add_spelling(struct reading *reading, const char *const *parts, struct spot spot,
                  size_t *spelling)
{
    if (reading->spelling_count == MOST_SPELLINGS)
        return refuse_too_many_designs(reading, spot);
    size_t part_count = reading->table->part_count;
    for (size_t i = 0; i < part_count; i++)
        if (strnlen(parts[i], MAX_PARAMS + 1) > MAX_PARAMS) /* a param may be longer than a name */
            return refuse_at(reading, spot, "the design's name is longer than %d bytes",
                             TABLE_MAX_TEXT);
    *spelling = reading->spelling_count++;
    reading->spellings = grow(reading->spellings, &reading->spelling_capacity,
                              reading->spelling_count, sizeof *reading->spellings);
    reading->spelling_parts = grow(reading->spelling_parts, &reading->part_capacity,
                                   reading->spelling_count * part_count, sizeof *parts);
    reading->spellings[*spelling] = (struct spelling){spot};
    memcpy(reading->spelling_parts + *spelling * part_count, parts, part_count * sizeof *parts);
    return true;
}

bool find_spelling(struct reading *reading, const char *const *parts, struct spot spot,
                   size_t *spelling)
{
    const char *joined = parts[0];
    if (reading->table->part_count > 1) {
        join_parts(&reading->scratch, parts, reading->table->part_count, BETWEEN_PARTS);
        joined = reading->scratch.data;
    }
    *spelling = index_get(&reading->spelling_index, joined);
    if (*spelling != INDEX_NONE)
        return true;
    if (!add_spelling(reading, parts, spot, spelling))
        return false;
    index_put(&reading->spelling_index, joined, *spelling);
    return true;
}

bool add_row(struct reading *reading, struct spot spot, struct table_row row, const double *values)
{
    struct table *table = reading->table;
    if (table->row_count == TABLE_MAX_ROWS) {
        (void)refuse_at(reading, spot, "the file has more than %d values; split it",
                        TABLE_MAX_ROWS);
        reading->error->too_large = true;
        return false;
    }
    row.value = values[reading->judged_output];
    row.sheet_row = (uint32_t)spot.row;
    row.line = sheet_line(&reading->sheet, spot.row);
    row.column = spot.column + 1;
    size_t index = table->row_count++;
    table->rows = grow(table->rows, &reading->row_capacity, table->row_count, sizeof row);
    table->rows[index] = row;
    if (table->output_count > 1) {
        table->values = grow(table->values, &reading->value_capacity,
                             table->row_count * table->output_count, sizeof *values);
        memcpy(table_values(table, index), values, table->output_count * sizeof *values);
    }
    if (row.design != TABLE_NO_DESIGN)
        reading->spellings[row.design].row_count++;
    return true;
}

void remove_rows(struct table *table, const bool *marked)
{
    size_t kept = 0;
    for (size_t i = 0; i < table->row_count; i++) {
        if (marked[i])
            continue;
        memmove(table_values(table, kept), table_values(table, i),
                table->output_count * sizeof(double));
        if (table->variances)
            memmove(table_variances(table, kept), table_variances(table, i),
                    table->output_count * sizeof(double));
        table->rows[kept++] = table->rows[i];
    }
    table->row_count = kept;
}

const char *name_at(struct reading *reading, size_t row, size_t column)
{
    return reading->table->exported ? cell_unguard(sheet_cell(&reading->sheet, row, column))
                                    : text_at(reading, row, column);
}

bool read_parts(struct reading *reading, size_t row, const char **parts)
{
    bool any = false;
    for (size_t i = 0; i < reading->table->part_count; i++) {
        const char *text = name_at(reading, row, reading->part_columns[i]);
        if (*text || reading->choices.fills_down != YES || !parts[i])
            parts[i] = text;
        any = any || *parts[i];
    }
    return any;
}
