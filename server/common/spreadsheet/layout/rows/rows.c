/* Tables with a row for each design, and a column for each replication. */
#include "common/spreadsheet/layout/layouts.h"

#include "common/base/memory.h"
#include "common/spreadsheet/judge/heading.h"
#include "common/spreadsheet/judge/summary_rows.h"
#include "common/spreadsheet/judge/text_columns.h"
#include "common/spreadsheet/layout/asides.h"
#include "common/spreadsheet/layout/filters.h"
#include "common/spreadsheet/layout/header.h"
#include "common/spreadsheet/layout/outputs.h"
#include "common/spreadsheet/layout/replications.h"
#include "common/spreadsheet/layout/row_shape.h"
#include "common/spreadsheet/layout/rows/top_row.h"
#include "common/spreadsheet/layout/top.h"
#include "common/spreadsheet/reading/doubt.h"
#include "common/spreadsheet/reading/phrases.h"
#include "common/spreadsheet/reading/values.h"
#include "common/spreadsheet/text/names.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_ODD_COLUMNS = 2 }; /* with more, the replications are simply named in several ways */

struct design_rows {
    struct reading *reading;
    size_t top, width;
    size_t corner;     /* the table's first column */
    bool *is_left_out; /* for each column: it holds no values */
    struct filters filters;
    const char *parts[TABLE_MAX_PARTS]; /* the design cells of the row being read */
};

static bool check_options(struct reading *reading)
{
    const struct table_options *options = reading->options;
    if (has_long_options(options) || is_set(options->replication_column) || options->row_numbers)
        return table_refuse(reading->error, 0, 0,
                            "where each row is a design, every other column holds its values; only "
                            "design_column, ignore_column and where can name columns");
    return true;
}

static bool find_header(struct design_rows *self)
{
    static const struct way HEADER = {"header", "yes", "to take it as a header"},
                            VALUES = {"header", "no", "to take it as a design"};
    struct reading *reading = self->reading;
    struct spot corner = {self->top, self->corner};
    enum answer header = reading->choices.header == UNSAID ? judge_top_row(reading, corner)
                                                           : reading->choices.header;
    reading->header_row = header == YES ? self->top : NO_ROW;
    reading->first_row = self->top + (header == YES);
    struct spot whole_row = {self->top, NO_COLUMN};
    if (header == UNSAID)
        return doubt_at(reading, whole_row, HEADER, VALUES,
                        "this row could number the replications, or hold a design's values");
    return drop_asides(reading);
}

/* The first column, found by its place: a header may have "1" as the name of another. */
static bool choose_designs(struct design_rows *self)
{
    struct reading *reading = self->reading;
    if (reading->options->design_column[0])
        return choose_design_columns(reading, "");
    const char *header = header_of(reading, self->corner);
    if (header && name_has_digit(header) && !number_is_numeral(header) &&
        names_share_stem(header, header_of(reading, self->corner + 1)))
        return refuse_at(reading, ((struct spot){reading->header_row, self->corner}),
                         "the column %s is headed as a replication is; name the column of designs "
                         "with the option design_column",
                         column_phrase(reading, self->corner).text);
    reading->table->part_count = 1;
    reading->part_columns[0] = self->corner;
    reading->table->part_names[0] = header && *header ? header : NULL;
    buffer_printf(&reading->table->account.designs, "column %s",
                  column_phrase(reading, self->corner).text);
    return true;
}

static bool choose_value_columns(struct design_rows *self)
{
    struct reading *reading = self->reading;
    if (!mark_ignored_columns(reading, self->is_left_out, self->width) ||
        !filters_read(reading, &self->filters))
        return false;
    struct short_list unused = {0};
    bool *is_text = find_text_columns(reading, reading->first_row, self->width);
    for (size_t i = 0; i < self->filters.count; i++)
        self->is_left_out[self->filters.each[i].column] = true;
    for (size_t column = 0; column < self->width; column++) {
        bool names_designs = holds_designs(reading, column);
        bool is_unused = !names_designs &&
                         (self->is_left_out[column] || is_text[column] || column < self->corner);
        if (is_unused)
            short_list_add(&unused, column_phrase(reading, column).text);
        self->is_left_out[column] = names_designs || is_unused;
    }
    free(is_text);
    tell_of_unused_columns(reading, &unused);
    return true;
}

static void observe_numbers(struct design_rows *self)
{
    struct reading *reading = self->reading;
    struct number_evidence values = {0}, names = {0};
    for (size_t row = reading->first_row; row < reading->sheet.row_count; row++)
        for (size_t column = 0; column < sheet_width(&reading->sheet, row); column++)
            observe_cell(reading, self->is_left_out[column] ? &names : &values, row, column);
    choose_style(reading, values, names);
}

/* Reads the row's design cells, and gives whether the filters let it through. */
static bool is_chosen(struct design_rows *self, size_t row)
{
    struct reading *reading = self->reading;
    read_parts(reading, row, self->parts);
    const char *cells[TABLE_MAX_REPEATS];
    for (size_t i = 0; i < self->filters.count; i++)
        cells[i] = text_at(reading, row, self->filters.each[i].column);
    return filters_pass(&self->filters, cells, reading->style);
}

static bool read_row(struct design_rows *self, size_t row)
{
    struct reading *reading = self->reading;
    /* Without a header, one design may simply have more values than the first. */
    if (reading->header_row != NO_ROW && !check_row_shape(reading, row, self->top, NO_COLUMN))
        return false;
    if (!is_chosen(self, row)) {
        reading->table->filtered++;
        return true;
    }
    struct table_row out = {.n = 1};
    size_t width = sheet_width(&reading->sheet, row);
    if (width <= self->corner + 1) /* a note */
        return true;
    if (!find_spelling(reading, self->parts, (struct spot){row, reading->part_columns[0]},
                       &out.design))
        return false;

    for (size_t column = 0; column < width; column++) {
        struct spot spot = {row, column};
        if (self->is_left_out[column])
            continue;
        out.replication++;
        double value;
        if (!read_value(reading, spot, reading->judged_output, &value))
            return false;
        if (isnan(value))
            reading->table->missing++;
        else if (!add_only_value(reading, spot, out, value))
            return false;
    }
    return true;
}

static const char *header_above(struct reading *reading, size_t index)
{
    return header_of(reading, reading->table->rows[index].column - 1);
}

/* Among "r1,r2,r3", a column "beds" or "x1" that is still read is a param or a statistic that we
 * missed. */
static bool check_headers_are_alike(struct design_rows *self)
{
    struct reading *reading = self->reading;
    const struct table *table = reading->table;
    if (reading->header_row == NO_ROW || !table->row_count)
        return true;
    size_t in_first_row = 0;
    while (in_first_row < table->row_count && table->rows[in_first_row].line == table->rows[0].line)
        in_first_row++;
    const char *usual = header_above(reading, in_first_row / 2);
    size_t alike = 0;
    for (size_t i = 0; i < in_first_row; i++)
        alike += names_share_stem(usual, header_above(reading, i));
    bool has_one_stem = alike > 2 && alike + MOST_ODD_COLUMNS >= in_first_row;
    const struct table_row *odd = NULL;
    size_t numbered = 0;
    for (size_t i = 0; i < table->row_count; i++) {
        const char *header = header_above(reading, i);
        if (name_has_digit(header) && (!has_one_stem || names_share_stem(usual, header)))
            numbered++;
        else if (!odd)
            odd = &table->rows[i];
    }
    if (!odd || !numbered || reading->choices.skips_summary_rows == NO)
        return true;
    return refuse_at(
        reading, ((struct spot){reading->header_row, odd->column - 1}),
        "the column %s is not numbered as the replications are; name it with the option "
        "design_column or the option ignore_column, or set the option summary_rows to "
        "keep if it holds values",
        column_phrase(reading, odd->column - 1).text);
}

/* A design in several rows may have been run in batches, but more often the table is a long one. */
static void warn_of_odd_rows(struct design_rows *self)
{
    struct reading *reading = self->reading;
    struct table *table = reading->table;
    if (!table->row_count)
        return;
    const struct table_row *first = &table->rows[0];
    if (reading->header_row != NO_ROW && !reading->known.count &&
        looks_like_run_labels(reading, first->sheet_row, first->column - 1))
        notes_add(
            &table->account.warnings,
            "line %zu is unlike the rows below it, but is taken as a design; if it holds seeds "
            "or settings, leave it out with the option ignore_line",
            first->line);
    for (const struct table_row *row = first; row < first + table->row_count; row++)
        if (row->sheet_row != reading->spellings[row->design].spot.row) {
            notes_add(
                &table->account.warnings,
                "line %zu has the design of an earlier line, and is read as more of its values; "
                "if it holds another output, choose one with the option where, and if each row is "
                "one result, set the option layout to long",
                row->line);
            return;
        }
}

static void tell(struct design_rows *self)
{
    struct table *table = self->reading->table;
    size_t first = NO_COLUMN, last = 0;
    for (size_t i = 0; i < table->row_count; i++) {
        first = table->rows[i].column < first ? table->rows[i].column : first;
        last = table->rows[i].column > last ? table->rows[i].column : last;
    }
    buffer_text(&table->account.values,
                table->row_count ? span_phrase("column", first, last).text : "none");
    tell_of_only_output(self->reading, "column");
}

static bool read_rows(struct design_rows *self)
{
    struct reading *reading = self->reading;
    observe_numbers(self);
    for (size_t row = reading->first_row; row < reading->sheet.row_count; row++)
        if (!read_row(self, row))
            return false;
    return reading->spelling_count || !reading->table->filtered || refuse_all_filtered(reading);
}

bool read_design_rows(struct reading *reading)
{
    struct design_rows self = {.reading = reading};
    if (!check_options(reading) || !choose_only_output(reading) || !check_rows_are_split(reading))
        return false;
    self.top = find_top(reading);
    self.corner = find_corner(reading, self.top);
    for (size_t row = self.top; row < reading->sheet.row_count; row++)
        if (reading->sheet.rows[row].written > self.width)
            self.width = reading->sheet.rows[row].written;
    self.is_left_out = allocate(self.width, sizeof(bool));
    bool good = find_header(&self) && choose_designs(&self) && choose_value_columns(&self) &&
                read_rows(&self) &&
                leave_out_summary_rows(reading, &(struct label_columns){.count = 0}) &&
                check_headers_are_alike(&self) && number_replications(reading, NO_COLUMN);
    if (good) {
        warn_of_odd_rows(&self);
        tell(&self);
    }
    free(self.is_left_out);
    return good;
}
