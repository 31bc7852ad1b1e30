#include "common/spreadsheet/sheet/csv.h"

#include "common/base/memory.h"
#include "common/spreadsheet/sheet/spaces.h"
#include "common/spreadsheet/text/decode.h"

#include <csv.h>
#include <string.h>
#include <strings.h>

enum { SAMPLE_ROWS = 200, PARSER_BLOCK = 1 << 16 };

/* One pass of libcsv over the text. Without a sheet it only counts, to try a delimiter. */
struct pass {
    struct sheet *sheet;
    size_t line, row_line; /* being read, and on which the row began */
    size_t column, width;  /* cells seen in this row, and up to the last with any text */
    size_t rows, split_rows;
    size_t cell_capacity, row_capacity;
    size_t used; /* of sheet->text, which cells overwrite behind the parser */
    bool too_large;
};

static void take_cell(void *text, size_t length, void *context)
{
    struct pass *pass = context;
    struct sheet *sheet = pass->sheet;
    pass->column++;
    if (length)
        pass->width = pass->column;
    if (!sheet)
        return;
    if (sheet->cell_count == SHEET_MAX_CELLS || pass->width > SHEET_MAX_COLUMNS)
        pass->too_large = true;
    if (pass->too_large)
        return;
    sheet->cells =
        grow(sheet->cells, &pass->cell_capacity, sheet->cell_count + 1, sizeof(uint32_t));
    sheet->cells[sheet->cell_count++] = (uint32_t)pass->used;
    if (length)
        memcpy(sheet->text + pass->used, text, length);
    pass->used += length;
    sheet->text[pass->used++] = '\0';
}

static void keep_row(struct pass *pass)
{
    struct sheet *sheet = pass->sheet;
    size_t first = sheet->cell_count - pass->column, width = pass->width;
    bool blank = true;
    for (size_t i = 0; i < width && blank; i++)
        blank = sheet_text_is_blank(sheet->text + sheet->cells[first + i]);
    sheet->cell_count = first + (blank ? 0 : width);
    if (blank)
        return;
    pass->too_large = sheet->row_count == SHEET_MAX_ROWS;
    if (pass->too_large)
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
static int run_pass(const char *text, char delimiter, struct pass *pass)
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
        if (text[length] == '\r')
            length++;
        if (text[length] == '\n')
            length++;
        good = feed(&parser, text, length, pass);
        text += length;
    }
    good = good && csv_fini(&parser, take_cell, take_row, pass) == 0;
    int status = good ? CSV_SUCCESS : csv_error(&parser);
    csv_free(&parser);
    return status;
}

/* The one that splits most rows. Commas lose a tie, since they may be decimal marks. Pipes and
 * spaces are common within cells, so they count only where the others do not fit. */
static char detect_delimiter(const char *text, bool spaces_are_text)
{
    char best = ',';
    size_t most = 0;
    for (const char *each = "\t;,"; *each; each++) {
        struct pass pass = {0};
        run_pass(text, *each, &pass);
        if (pass.split_rows > most) {
            most = pass.split_rows;
            best = *each;
        }
    }
    struct pass pipes = {0};
    if (!most && run_pass(text, '|', &pipes) == CSV_SUCCESS && 2 * pipes.split_rows > pipes.rows)
        return '|';
    return !spaces_are_text && spaces_separate_cells(text) ? ' ' : best;
}

/* Excel's `sep=;`. Returns the length of that line, or 0. */
static size_t read_sep_line(const char *text, char *delimiter)
{
    const char *at = text + (*text == '"');
    if (strncasecmp(at, "sep=", 4) != 0 || !at[4] || !strchr(",;\t|", at[4]))
        return 0;
    char named = at[4];
    at += 5 + strspn(at + 5, "\",;\t ");
    if (*at && *at != '\r' && *at != '\n')
        return 0;
    *delimiter = named;
    return (size_t)(at - text);
}

static const struct {
    const char *name, *plural;
    char character;
} DELIMITERS[] = {
    {"comma", "commas", ','}, {"semicolon", "semicolons", ';'}, {"tab", "tabs", '\t'},
    {"space", "spaces", ' '}, {"pipe", "pipes", '|'},
};

const char *csv_delimiter_plural(char delimiter)
{
    size_t i = 0;
    while (i + 1 < COUNT_OF(DELIMITERS) && DELIMITERS[i].character != delimiter)
        i++;
    return DELIMITERS[i].plural;
}

static bool read_delimiter(const char *name, char *delimiter, struct table_error *error)
{
    for (size_t i = 0; i < COUNT_OF(DELIMITERS); i++)
        if (strcasecmp(name, DELIMITERS[i].name) == 0 ||
            (name[0] == DELIMITERS[i].character && !name[1])) {
            *delimiter = DELIMITERS[i].character;
            return true;
        }
    return table_refuse(error, 0, 0,
                        "delimiter must be comma, semicolon, tab, space or pipe, not \"%s\"",
                        EXCERPT(name));
}

/* Those within quotes are someone's text, and stay. */
static void drop_marks(char *text)
{
    static const char MARK[] = "\uFEFF";
    if (!strstr(text, MARK))
        return;
    char *out = text;
    bool quoted = false;
    while (*text) {
        if (!quoted && strncmp(text, MARK, strlen(MARK)) == 0) {
            text += strlen(MARK);
            continue;
        }
        if (*text == '"')
            quoted = !quoted;
        *out++ = *text++;
    }
    *out = '\0';
}

/* A header may well start with a bracket, as NetLogo's "[run number]" does. */
static bool is_json(const char *text)
{
    static const char BLANKS[] = " \t\r\n";
    text += strspn(text, BLANKS);
    if (*text != '{' && *text != '[')
        return false;
    const char *inside = text + 1 + strspn(text + 1, BLANKS);
    if (*text == '{')
        return *inside == '"';
    return *inside && (strchr("{[\"", *inside) || strchr("\r\n", text[1]));
}

static bool split(struct sheet *sheet, const struct sheet_options *options,
                  struct table_error *error)
{
    char *text = sheet->text + read_sep_line(sheet->text, &sheet->delimiter);
    if (options->delimiter && !read_delimiter(options->delimiter, &sheet->delimiter, error))
        return false;
    if (!sheet->delimiter)
        sheet->delimiter = detect_delimiter(text, options->spaces_are_text);
    if (sheet->delimiter == ' ')
        spaces_to_tabs(text);
    struct pass pass = {.sheet = sheet, .line = 1};
    int status = run_pass(text, sheet->delimiter == ' ' ? '\t' : sheet->delimiter, &pass);
    if (pass.too_large)
        return sheet_refuse_size(pass.line - 1, error);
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

bool csv_read_sheet(const char *bytes, size_t length, const struct sheet_options *options,
                    struct sheet *sheet, struct table_error *error)
{
    struct buffer text = {0};
    const char *encoding = decode_text(bytes, length, options->encoding, &text, error);
    size_t decoded = text.length;
    sheet->text = buffer_take(&text);
    if (!encoding)
        return false;
    if (decoded > SHEET_MAX_BYTES)
        return sheet_refuse_size(0, error);
    snprintf(sheet->encoding, sizeof sheet->encoding, "%s", encoding);
    if (is_json(sheet->text))
        return table_refuse(error, 0, 0,
                            "the file is JSON, not CSV; write it as a table with a row for each "
                            "value, as `jq -r` does with @csv");
    if (options->drops_marks)
        drop_marks(sheet->text);
    return split(sheet, options, error);
}
