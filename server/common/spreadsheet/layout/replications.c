#include "common/spreadsheet/layout/replications.h"

#include "common/spreadsheet/reading/values.h"

#include <math.h>

enum { NONE = TABLE_MAX_REPLICATION + 1 }; /* while 0 may still be a number */

static bool read_replication(struct reading *reading, struct spot spot, uint32_t *replication)
{
    double number = peek_number(reading, spot.row, spot.column);
    *replication = NONE;
    if (number >= 0 && number <= TABLE_MAX_REPLICATION && number == floor(number))
        *replication = (uint32_t)number;
    else if (content_at(reading, spot.row, spot.column) != HOLDS_NOTHING)
        return refuse_at(
            reading, spot,
            "a replication must be a whole number from 0 to %d, not \"%s\"; name their "
            "column with the option replication_column",
            TABLE_MAX_REPLICATION, EXCERPT(text_at(reading, spot.row, spot.column)));
    return true;
}

bool number_replications(struct reading *reading, size_t column)
{
    struct table *table = reading->table;
    uint32_t shift = reading->choices.first_replication - 1;
    /* The first row may have no values, and yet shows where the file starts to count. */
    bool starts_at_zero = column != NO_COLUMN && reading->first_row < reading->sheet.row_count &&
                          peek_number(reading, reading->first_row, column) == 0;
    for (size_t i = 0; column != NO_COLUMN && i < table->row_count; i++) {
        struct table_row *row = &table->rows[i];
        if (!read_replication(reading, (struct spot){row->sheet_row, column}, &row->replication))
            return false;
        starts_at_zero = starts_at_zero || row->replication == 0;
    }
    if (column == NO_COLUMN && (!shift || reading->choices.layout == LAYOUT_LONG))
        return !shift ||
               table_refuse(reading->error, 0, 0,
                            "the option first_replication needs the option replication_column");
    shift += starts_at_zero;
    for (size_t i = 0; i < table->row_count; i++) {
        struct table_row *row = &table->rows[i];
        row->replication = row->replication == NONE ? 0 : row->replication + shift;
        if (row->replication > TABLE_MAX_REPLICATION)
            return table_refuse(reading->error, row->line, 0,
                                "a replication's number may be at most %d", TABLE_MAX_REPLICATION);
    }
    if (starts_at_zero)
        notes_add(
            &table->account.warnings,
            "the file numbers its replications from 0, so each is stored as its number plus %u",
            shift);
    table->replications_are_set = table->exported || reading->options->replication_column ||
                                  reading->options->first_replication;
    return true;
}
