#include "common/spreadsheet/sheet/sheet.h"

#include "common/base/memory.h"
#include "common/spreadsheet/cell.h"
#include "common/spreadsheet/text/decode.h"
#include "common/spreadsheet/text/number.h"

#include <csv.h>
#include <string.h>
#include <strings.h>

enum { SAMPLE_ROWS = 200, MOST_TITLE_ROWS = 50, PARSER_BLOCK = 1 << 16 };

/* One pass of libcsv over the text. Without a sheet it only counts, to try a delimiter. */
struct pass {
    struct sheet *sheet;
    size_t line, row_line; /* being read, and on which the row began */
    size_t column, width;  /* cells seen in this row, and up to the last with any text */
    size_t rows, split_rows;
    size_t cell_count, cell_capacity, row_capacity;
    size_t used; /* of sheet->text, which cells overwrite behind the parser */
    bool too_large;
};

/* The length of the white space that starts at `at`, or 0. */
static size_t space_at(const char *at)
{
    static const char *const spaces[] = {"\u00A0", "\u202F", "\u2009",
                                         "\u200B", "\u3000", "\uFEFF"};
    if ((unsigned char)*at < 0x80)
        return *at == ' ' || *at == '\t' || *at == '\r' || *at == '\n';
    for (size_t i = 0; i < COUNT_OF(spaces); i++)
        if (strncmp(at, spaces[i], strlen(spaces[i])) == 0)
            return strlen(spaces[i]);
    return 0;
}

static size_t leading_space(const char *text)
{
    size_t length = 0;
    for (size_t step; (step = space_at(text + length));)
        length += step;
    return length;
}

static void take_cell(void *text, size_t length, void *context)
{
    struct pass *pass = context;
    struct sheet *sheet = pass->sheet;
    pass->column++;
    if (length)
        pass->width = pass->column;
    if (!sheet ||
        (pass->too_large |= pass->cell_count == SHEET_MAX_CELLS || pass->width > SHEET_MAX_COLUMNS))
        return;
    sheet->cells = grow(sheet->cells, &pass->cell_capacity, pass->cell_count + 1, sizeof(uint32_t));
    sheet->cells[pass->cell_count++] = (uint32_t)pass->used;
    if (length)
        memcpy(sheet->text + pass->used, text, length);
    pass->used += length;
    sheet->text[pass->used++] = '\0';
}

static void keep_row(struct pass *pass)
{
    struct sheet *sheet = pass->sheet;
    size_t first = pass->cell_count - pass->column, width = pass->width;
    bool blank = true;
    for (size_t i = 0; i < width && blank; i++) {
        const char *cell = sheet->text + sheet->cells[first + i];
        blank = !cell[leading_space(cell)];
    }
    pass->cell_count = first + (blank ? 0 : width);
    if (blank || (pass->too_large = sheet->row_count == SHEET_MAX_ROWS))
        return;
    sheet->rows = grow(sheet->rows, &pass->row_capacity, sheet->row_count + 1, sizeof *sheet->rows);
    sheet->rows[sheet->row_count++] =
        (struct sheet_row){first, width, pass->row_line, pass->column};
}

static void take_row(int terminator, void *context)
{
    (void)terminator;
    struct pass *pass = context;
    pass->rows += pass->width > 0;
    pass->split_rows += pass->width > 0 && pass->column > 1;
    if (pass->sheet && !pass->too_large)
        keep_row(pass);
    pass->column = pass->width = 0;
    pass->row_line = pass->line + 1;
}

static void *resize_cell(void *cell, size_t size)
{
    return size > SHEET_MAX_CELL_BYTES + PARSER_BLOCK ? NULL : realloc(cell, size);
}

/* Strict within quotes, where a slip could swallow rows, but 5" of pipe is ordinary text. */
static bool feed(struct csv_parser *parser, const char *text, size_t length, struct pass *pass)
{
    int strict = csv_get_opts(parser);
    for (size_t at = 0;; at++) {
        at += csv_parse(parser, text + at, length - at, take_cell, take_row, pass);
        if (at == length || parser->quoted || csv_error(parser) != CSV_EPARSE)
            return at == length;
        csv_set_opts(parser, strict & ~CSV_STRICT);
        size_t taken = csv_parse(parser, text + at, 1, take_cell, take_row, pass);
        csv_set_opts(parser, strict);
        if (!taken)
            return false;
    }
}

/* Gives libcsv a line at a time, so that each row's line is known. Returns its status. */
static int run(const char *text, char delimiter, struct pass *pass)
{
    struct csv_parser parser;
    csv_init(&parser, CSV_STRICT | CSV_STRICT_FINI | CSV_REPALL_NL);
    csv_set_delim(&parser, delimiter);
    csv_set_blk_size(&parser, PARSER_BLOCK);
    csv_set_realloc_func(&parser, resize_cell);
    bool good = true;
    pass->row_line = pass->line;
    for (; good && *text && !pass->too_large && (pass->sheet || pass->rows < SAMPLE_ROWS);
         pass->line++) {
        size_t length = strcspn(text, "\r\n");
        length += text[length] == '\r' && text[length + 1] == '\n' ? 2 : text[length] != '\0';
        good = feed(&parser, text, length, pass);
        text += length;
    }
    good = good && csv_fini(&parser, take_cell, take_row, pass) == 0;
    int status = good ? CSV_SUCCESS : csv_error(&parser);
    csv_free(&parser);
    return status;
}

/* The one that splits most rows. Commas lose a tie, since they may be decimal marks. */
static char detect_delimiter(const char *text)
{
    char best = ',';
    size_t most = 0;
    for (const char *each = "\t;,"; *each; each++) {
        struct pass pass = {0};
        run(text, *each, &pass);
        if (pass.split_rows > most) {
            most = pass.split_rows;
            best = *each;
        }
    }
    return best;
}

/* Excel's `sep=;`. Returns the length of that line, or 0. */
static size_t read_sep_line(const char *text, char *delimiter)
{
    const char *at = text + (*text == '"');
    if (strncasecmp(at, "sep=", 4) != 0 || !at[4] || !strchr(",;\t|", at[4]))
        return 0;
    *delimiter = at[4];
    at += 5 + strspn(at + 5, "\",;\t ");
    if (*at && *at != '\r' && *at != '\n')
        return *delimiter = 0;
    return (size_t)(at - text);
}

static bool read_delimiter(const char *name, char *delimiter, struct table_error *error)
{
    static const char *const names[][2] = {{"comma", ","}, {"semicolon", ";"}, {"tab", "\t"}};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcasecmp(name, names[i][0]) == 0 || strcmp(name, names[i][1]) == 0) {
            *delimiter = *names[i][1];
            return true;
        }
    return table_refuse(error, 0, 0, "delimiter must be comma, semicolon or tab, not \"%s\"",
                        EXCERPT(name));
}

static bool refuse_size(size_t line, struct table_error *error)
{
    table_explain(
        error, line, 0,
        "the file has more than %d rows, %d columns, %d cells or %d bytes; split it, or remove "
        "columns that are not needed",
        SHEET_MAX_ROWS, SHEET_MAX_COLUMNS, SHEET_MAX_CELLS, SHEET_MAX_BYTES);
    error->too_large = true;
    return false;
}

static bool split(struct sheet *sheet, const char *delimiter, struct table_error *error)
{
    const char *text = sheet->text + read_sep_line(sheet->text, &sheet->delimiter);
    if (delimiter && !read_delimiter(delimiter, &sheet->delimiter, error))
        return false;
    if (!sheet->delimiter)
        sheet->delimiter = detect_delimiter(text);
    struct pass pass = {.sheet = sheet, .line = 1};
    int status = run(text, sheet->delimiter, &pass);
    if (pass.too_large)
        return refuse_size(pass.line - 1, error);
    if (status == CSV_EPARSE)
        return table_refuse(error, pass.row_line, pass.column + 1,
                            "the quotes of this cell do not pair up; a quoted cell ends with a "
                            "quote, and a quote within it is written twice");
    if (status != CSV_SUCCESS)
        return table_refuse(error, pass.row_line, pass.column + 1,
                            "the cell is longer than %d bytes; is a closing quote missing?",
                            SHEET_MAX_CELL_BYTES);
    return sheet->row_count || table_refuse(error, 0, 0, "the file is empty");
}

bool sheet_read(const char *bytes, size_t length, const struct sheet_options *options,
                struct sheet *sheet, struct table_error *error)
{
    *sheet = (struct sheet){0};
    if (length > SHEET_MAX_BYTES)
        return refuse_size(0, error);
    struct buffer text = {0};
    bool good = decode_text(bytes, length, options->encoding, &text, error) &&
                (text.length <= SHEET_MAX_BYTES || refuse_size(0, error));
    sheet->text = buffer_take(&text);
    good = good && split(sheet, options->delimiter, error);
    if (!good)
        sheet_free(sheet);
    return good;
}

void sheet_free(struct sheet *sheet)
{
    free(sheet->text);
    free(sheet->cells);
    free(sheet->rows);
    *sheet = (struct sheet){0};
}

const char *sheet_cell(const struct sheet *sheet, size_t row, size_t column)
{
    const struct sheet_row *cells = &sheet->rows[row];
    return column < cells->width ? sheet->text + sheet->cells[cells->first_cell + column] : "";
}

const char *sheet_text(struct sheet *sheet, size_t row, size_t column)
{
    if (column >= sheet_width(sheet, row))
        return "";
    char *text = sheet->text + sheet->cells[sheet->rows[row].first_cell + column];
    text += cell_unguard(text) - text;
    text += leading_space(text);
    char *end = text;
    for (char *at = text; *at;) {
        size_t space = space_at(at);
        at += space ? space : 1;
        end = space ? end : at;
    }
    *end = '\0';
    return text;
}

size_t sheet_width(const struct sheet *sheet, size_t row)
{
    return sheet->rows[row].width;
}

size_t sheet_line(const struct sheet *sheet, size_t row)
{
    return sheet->rows[row].line;
}

static bool is_words(const char *cell)
{
    return !number_is_missing(cell) && !number_is_numeral(cell);
}

/* A title is words, in a row that is narrower than the table below it. */
static bool is_title(const struct sheet *sheet, size_t row, size_t widest)
{
    const char *first = sheet_cell(sheet, row, 0);
    size_t width = sheet_width(sheet, row);
    if (!is_words(first) || (width >= widest && strncmp(first, "# ", 2) != 0))
        return false;
    size_t next = sheet_width(sheet, row + 1);
    return width == 1 || *first == '#' ||
           (is_words(sheet_cell(sheet, row + 1, next - 1)) && (next == widest || next == 1));
}

size_t sheet_first_row(const struct sheet *sheet)
{
    size_t count = sheet->row_count < MOST_TITLE_ROWS ? sheet->row_count : MOST_TITLE_ROWS;
    size_t widest = 0, row = 0;
    for (size_t i = 0; i < count; i++)
        widest = sheet_width(sheet, i) > widest ? sheet_width(sheet, i) : widest;
    while (row + 1 < count && is_title(sheet, row, widest))
        row++;
    return row;
}
