#include "common/spreadsheet/xlsx/worksheet.h"

#include "common/base/memory.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LAST_COLUMN = 16384, LAST_ROW = 1048576 }; /* the format's own limits */

/* The attribute `t` of a cell. */
enum stored_as { AS_NUMBER, AS_SHARED_STRING, AS_STRING, AS_BOOLEAN, AS_ERROR, AS_DATE };

struct cell {
    size_t column;
    enum stored_as stored_as;
    struct number_format format;
    bool has_formula, has_value;
    struct buffer value; /* as stored */
};

struct worksheet {
    struct xml_visitor visitor;
    struct package *package;
    const struct workbook_context *workbook;
    bool first_row_only;

    struct sheet *sheet;
    struct buffer text; /* becomes the sheet's. It starts with the text of every empty cell. */
    size_t cell_capacity, type_capacity, row_capacity;

    struct sheet_row row;
    size_t next_column;
    struct cell cell;
    bool in_row, is_hidden, in_value, in_phonetic;
};

static void refuse_damaged(struct worksheet *self, const char *cause)
{
    package_refuse_damaged(self->package, cause);
    self->visitor.failed = true;
}

static void start_row(struct worksheet *self, const char **attributes)
{
    const char *number = xml_attribute(attributes, "r");
    unsigned long line = *number ? strtoul(number, NULL, 10) : self->row.line + 1UL;
    if (line <= self->row.line || line > LAST_ROW || self->in_row) {
        refuse_damaged(self, "its rows are out of order");
        return;
    }
    self->row = (struct sheet_row){.first_cell = self->sheet->cell_count, .line = line};
    self->next_column = 0;
    self->in_row = true;
    self->is_hidden = xml_is_set(attributes, "hidden");
}

/* A cell is named as in "AB12". One without a name follows the last. */
static size_t column_of(const char *name, size_t otherwise)
{
    size_t number = 0;
    for (; *name >= 'A' && *name <= 'Z' && number <= LAST_COLUMN; name++)
        number = number * 26 + (size_t)(*name - 'A' + 1);
    return number ? number - 1 : otherwise;
}

static enum stored_as read_stored_as(const char *type)
{
    static const struct {
        const char *name;
        enum stored_as stored_as;
    } types[] = {{"s", AS_SHARED_STRING}, {"str", AS_STRING}, {"inlineStr", AS_STRING},
                 {"b", AS_BOOLEAN},       {"e", AS_ERROR},    {"d", AS_DATE}};
    for (size_t i = 0; *type && i < COUNT_OF(types); i++)
        if (strcmp(type, types[i].name) == 0)
            return types[i].stored_as;
    return AS_NUMBER;
}

static void start_cell(struct worksheet *self, const char **attributes)
{
    const struct formats *formats = &self->workbook->formats;
    struct cell *cell = &self->cell;
    size_t style = strtoul(xml_attribute(attributes, "s"), NULL, 10);
    cell->column = column_of(xml_attribute(attributes, "r"), self->next_column);
    cell->stored_as = read_stored_as(xml_attribute(attributes, "t"));
    cell->format = style < formats->count ? formats->of_style[style] : (struct number_format){0};
    cell->has_formula = cell->has_value = false;
    cell->value.length = 0;
    buffer_text(&cell->value, "");
}

static void start(struct xml_visitor *visitor, const char *element, const char **attributes)
{
    struct worksheet *self = (struct worksheet *)visitor;
    self->in_value = strcmp(element, "v") == 0 || strcmp(element, "t") == 0;
    if (self->in_value)
        self->cell.has_value = true;
    else if (strcmp(element, "c") == 0)
        start_cell(self, attributes);
    else if (strcmp(element, "row") == 0)
        start_row(self, attributes);
    else if (strcmp(element, "f") == 0)
        self->cell.has_formula = true;
    else if (strcmp(element, "rPh") == 0)
        self->in_phonetic = true;
    else if (strcmp(element, "col") == 0 && xml_is_set(attributes, "hidden") &&
             !self->sheet->first_hidden_column)
        self->sheet->first_hidden_column = strtoul(xml_attribute(attributes, "min"), NULL, 10);
}

static void take_text(struct xml_visitor *visitor, const char *text, size_t length)
{
    struct worksheet *self = (struct worksheet *)visitor;
    if (self->in_value && !self->in_phonetic)
        buffer_add(&self->cell.value, text, length);
    if (self->cell.value.length > SHEET_MAX_CELL_BYTES)
        refuse_damaged(self, "a cell is too long");
}

/* Excel stores 0.1 as 0.10000000000000001, which would make a poor name for a design. */
static enum cell_type spell_number(struct worksheet *self)
{
    const struct cell *cell = &self->cell;
    char *end;
    double number = strtod(cell->value.data, &end);
    if (end == cell->value.data || *end || !isfinite(number)) {
        buffer_text(&self->text, cell->value.data);
        return CELL_ERROR;
    }
    if (cell->format.is_date) {
        formats_spell_date(&self->text, number, self->workbook->dates_from_1904);
        return CELL_DATE;
    }
    if (cell->format.least_digits > 1 && number >= 0 && number == floor(number))
        buffer_printf(&self->text, "%0*.0f", cell->format.least_digits, number);
    else if (strpbrk(cell->value.data, ".eE") && cell->value.length > DBL_DIG)
        buffer_number(&self->text, number);
    else
        buffer_text(&self->text, cell->value.data);
    return CELL_NUMBER;
}

static void spell_shared_string(struct worksheet *self)
{
    const struct shared_strings *strings = &self->workbook->strings;
    size_t index = strtoul(self->cell.value.data, NULL, 10);
    if (index < strings->count)
        buffer_text(&self->text, strings->text.data + strings->starts[index]);
    else
        refuse_damaged(self, "a cell names text that is not there");
}

static bool lacks_result(const struct worksheet *self)
{
    const struct cell *cell = &self->cell;
    if (!cell->has_formula)
        return false;
    if (cell->stored_as == AS_STRING) /* the result may well be empty text */
        return !cell->has_value;
    return !cell->value.length ||
           (self->workbook->awaits_calculation && strcmp(cell->value.data, "0") == 0);
}

/* Adds the cell's text, without a NUL. */
static enum cell_type spell_cell(struct worksheet *self)
{
    struct cell *cell = &self->cell;
    if (lacks_result(self)) {
        buffer_text(&self->text, "#FORMULA!");
        return CELL_UNCALCULATED;
    }
    if (!cell->value.length)
        return CELL_TEXT;
    switch (cell->stored_as) {
    case AS_NUMBER:
        return spell_number(self);
    case AS_SHARED_STRING:
        spell_shared_string(self);
        return CELL_TEXT;
    case AS_BOOLEAN:
        buffer_text(&self->text, strcmp(cell->value.data, "0") == 0 ? "FALSE" : "TRUE");
        return CELL_TEXT;
    case AS_STRING:
        strings_unescape(&cell->value, 0);
        buffer_text(&self->text, cell->value.data);
        return CELL_TEXT;
    default:
        buffer_text(&self->text, cell->value.data);
        return cell->stored_as == AS_DATE ? CELL_DATE : CELL_ERROR;
    }
}

/* Puts a cell in its column of the row, after as many empty ones as it takes. */
static void place_cell(struct worksheet *self, size_t offset, enum cell_type type)
{
    struct sheet *sheet = self->sheet;
    size_t count = self->row.first_cell + self->cell.column + 1;
    if (count > SHEET_MAX_CELLS) {
        sheet_refuse_size(self->row.line, self->package->error);
        self->visitor.failed = true;
        return;
    }
    sheet->cells = grow(sheet->cells, &self->cell_capacity, count, sizeof *sheet->cells);
    sheet->types = grow(sheet->types, &self->type_capacity, count, sizeof *sheet->types);
    for (; sheet->cell_count < count; sheet->cell_count++) {
        sheet->cells[sheet->cell_count] = 0;
        sheet->types[sheet->cell_count] = CELL_TEXT;
    }
    sheet->cells[count - 1] = (uint32_t)offset;
    sheet->types[count - 1] = type;
    self->row.width = self->row.written = self->cell.column + 1;
}

static void end_cell(struct worksheet *self)
{
    if (!self->in_row || self->cell.column < self->next_column ||
        self->cell.column >= LAST_COLUMN) {
        refuse_damaged(self, "its cells are out of order");
        return;
    }
    self->next_column = self->cell.column + 1;
    size_t offset = self->text.length;
    enum cell_type type = spell_cell(self);
    if (self->text.length > XLSX_MAX_TEXT) {
        strings_refuse_size(self->package->error);
        self->visitor.failed = true;
    }
    if (self->visitor.failed || sheet_text_is_blank(self->text.data + offset))
        return;
    buffer_char(&self->text, '\0');
    place_cell(self, offset, type);
}

static void end_row(struct worksheet *self)
{
    struct sheet *sheet = self->sheet;
    self->in_row = false;
    if (!self->row.width)
        return;
    sheet->rows = grow(sheet->rows, &self->row_capacity, sheet->row_count + 1, sizeof self->row);
    sheet->rows[sheet->row_count++] = self->row;
    sheet->hidden_rows += self->is_hidden;
    self->visitor.done = self->first_row_only;
}

static void end(struct xml_visitor *visitor, const char *element)
{
    struct worksheet *self = (struct worksheet *)visitor;
    self->in_value = false;
    if (strcmp(element, "c") == 0)
        end_cell(self);
    else if (strcmp(element, "row") == 0)
        end_row(self);
    else if (strcmp(element, "rPh") == 0)
        self->in_phonetic = false;
}

/* As in a CSV file that a spreadsheet saves, every row is as long as the longest. */
static void even_out_rows(struct sheet *sheet)
{
    uint32_t widest = 0;
    for (size_t i = 0; i < sheet->row_count; i++)
        widest = sheet->rows[i].width > widest ? sheet->rows[i].width : widest;
    for (size_t i = 0; i < sheet->row_count; i++)
        sheet->rows[i].written = widest;
}

bool worksheet_read(struct package *package, const char *part,
                    const struct workbook_context *workbook, bool first_row_only,
                    struct sheet *sheet)
{
    struct worksheet self = {{start, end, take_text}, package, workbook, first_row_only, sheet};
    buffer_char(&self.text, '\0');
    bool good = package_visit(package, part, &self.visitor);
    sheet->text = buffer_take(&self.text);
    buffer_free(&self.cell.value);
    even_out_rows(sheet);
    return good;
}
