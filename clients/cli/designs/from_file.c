/* --file: designs as JSON, as a table of params, or as one name a line. */
#include "cli/args/input.h"
#include "cli/designs/designs.h"
#include "cli/tables/messages.h"
#include "cli/tables/reading.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"
#include "common/spreadsheet/sheet/titles.h"
#include "common/spreadsheet/text/decode.h"
#include "common/spreadsheet/text/hints.h"
#include "common/spreadsheet/text/names.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_COLUMNS = 1000 };

struct design_file {
    struct sheet sheet;
    size_t header, width, name_column; /* the last is SIZE_MAX if there is none */
    const char **headings;
    struct number_style style;
    struct table_error *error;
};

static bool is_name_heading(const char *text)
{
    return !strcasecmp(text, "name") || !strcasecmp(text, "design");
}

/* A header that is short of a cell looks like a title, and the first design would take its place.
 */
static size_t find_header(struct sheet *sheet)
{
    size_t row = 0, below_titles = row_below_titles(sheet);
    while (row < below_titles && !is_name_heading(sheet_text(sheet, row, 0)))
        row++;
    return row;
}

static bool read_headings(struct design_file *file)
{
    size_t line = sheet_line(&file->sheet, file->header);
    for (size_t column = 0; column < file->width; column++) {
        const char *heading = file->headings[column] =
            sheet_text(&file->sheet, file->header, column);
        if (number_is_numeral(heading))
            return table_refuse(file->error, line, column + 1,
                                "the first row must name the params, and \"%s\" is a number",
                                EXCERPT(heading));
        /* R and pandas put row numbers first, under no heading. */
        if (!*heading && column > 0)
            return table_refuse(file->error, line, column + 1, "the column has no name");
        for (size_t earlier = 0; earlier < column; earlier++)
            if (!strcmp(heading, file->headings[earlier]))
                return table_refuse(file->error, line, column + 1, "two columns are named \"%s\"",
                                    EXCERPT(heading));
        if (is_name_heading(heading) && file->name_column == SIZE_MAX)
            file->name_column = column;
    }
    return true;
}

static struct number_style style_of(struct design_file *file, const char *decimal)
{
    if (decimal) {
        char mark = strcmp(decimal, "comma") ? '.' : ',';
        return (struct number_style){mark, mark, mark};
    }
    struct number_evidence evidence = {0};
    for (size_t row = file->header + 1; row < file->sheet.row_count; row++)
        for (size_t column = 0; column < sheet_width(&file->sheet, row); column++)
            if (column != file->name_column && sheet_type(&file->sheet, row, column) == CELL_TEXT)
                number_observe(&evidence, sheet_text(&file->sheet, row, column));
    return number_style_of(evidence, file->sheet.delimiter);
}

static bool read_params(struct design_file *file, size_t row, json_t *params)
{
    size_t line = sheet_line(&file->sheet, row);
    if (sheet_width(&file->sheet, row) > file->width)
        return table_refuse(file->error, line, file->width + 1,
                            "the row has more cells than the header");
    for (size_t column = 0; column < sheet_width(&file->sheet, row); column++) {
        const char *text = sheet_text(&file->sheet, row, column), *param = file->headings[column];
        enum cell_type type = sheet_type(&file->sheet, row, column);
        if (type == CELL_ERROR || type == CELL_UNCALCULATED)
            return table_refuse(file->error, line, column + 1,
                                "the cell holds an error, or a formula whose result was not saved");
        struct number_style style = type == CELL_NUMBER ? NUMBER_PLAIN : file->style;
        if (column != file->name_column && *text && *param &&
            json_object_set_new(params, param, param_value(text, style)) != 0)
            return table_refuse(file->error, line, column + 1,
                                "\"%s\" is ambiguous; give --decimal point or --decimal comma",
                                EXCERPT(text));
    }
    return true;
}

static bool is_footer(struct design_file *file, size_t row)
{
    const char *first = sheet_text(&file->sheet, row, 0);
    return row + 1 == file->sheet.row_count &&
           (!strcasecmp(first, "total") || !strcmp(first, "```"));
}

static bool add_row(struct design_file *file, size_t row, json_t *designs)
{
    if (is_footer(file, row))
        return table_refuse(
            file->error, sheet_line(&file->sheet, row), 1,
            "the last row does not look like a design; remove it, or move it up if it is one");
    json_t *params = json_object();
    bool valid = read_params(file, row, params);
    json_t *min_share = json_incref(json_object_get(params, "min_share"));
    json_object_del(params, "min_share");
    json_t *design = design_of_params(params);
    json_array_append_new(designs, design);
    if (min_share)
        json_object_set_new(design, "min_share", min_share);
    if (file->name_column != SIZE_MAX)
        json_object_set_new(design, "name",
                            json_string(sheet_text(&file->sheet, row, file->name_column)));
    if (valid && !*field_text(design, "name"))
        return table_refuse(file->error, sheet_line(&file->sheet, row), 0,
                            "the design has no name");
    return valid;
}

/* One column of words under a word could as well be a list of names. */
static bool has_clear_header(struct design_file *file)
{
    if (file->width > 1 || file->name_column != SIZE_MAX)
        return true;
    for (size_t row = file->header + 1; row < file->sheet.row_count; row++)
        if (number_is_numeral(sheet_text(&file->sheet, row, 0)))
            return true;
    return table_refuse(file->error, 0, 0,
                        "is \"%s\" a design or the name of a param? Give --format lines or "
                        "--format csv",
                        EXCERPT(file->headings[0]));
}

static bool read_sheet(const struct arguments *arguments, const struct buffer *text,
                       json_t *designs, struct table_error *error)
{
    /* Names may hold spaces and numbers, as "10 mg" does, so spaces separate cells only if asked.
     */
    struct sheet_options options = {flag_text(arguments, "delimiter"), "UTF-8",
                                    flag_text(arguments, "sheet"), .spaces_are_text = true,
                                    .drops_marks = true};
    struct design_file file = {.name_column = SIZE_MAX, .error = error};
    if (!sheet_read(text->data, text->length, &options, &file.sheet, error))
        return false;
    file.header = find_header(&file.sheet);
    file.width = sheet_width(&file.sheet, file.header);
    file.headings = allocate(file.width, sizeof *file.headings);
    bool valid =
        (file.sheet.row_count - file.header - 1 <= MAX_DESIGNS && file.width <= MOST_COLUMNS) ||
        table_refuse(error, 0, 0, "the limits are %d designs and %d columns", MAX_DESIGNS,
                     MOST_COLUMNS);
    valid = valid && read_headings(&file) &&
            (flag_given(arguments, "format") || has_clear_header(&file));
    file.style = style_of(&file, flag_text(arguments, "decimal"));
    for (size_t row = file.header + 1; valid && row < file.sheet.row_count; row++)
        valid = add_row(&file, row, designs);
    free(file.headings);
    sheet_free(&file.sheet);
    return valid;
}

static bool read_lines(char *text, json_t *designs, struct table_error *error)
{
    for (char *line; (line = strsep(&text, "\r\n"));) {
        const char *name = trim(line);
        if (*name && json_array_size(designs) == MAX_DESIGNS)
            return table_refuse(error, 0, 0, "the limit is %d designs", MAX_DESIGNS);
        if (*name)
            json_array_append_new(designs, json_string(name));
    }
    return true;
}

static bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && !strcasecmp(dot, extension);
}

/* A word over numbers could be the name of a param, as "dose" is, or a design, as "placebo" is. */
static bool is_word_over_numbers(const char *text)
{
    char *copy = copy_text(text), *rest = copy;
    size_t lines = 0;
    bool fits = true;
    for (char *line; fits && (line = strsep(&rest, "\r\n"));)
        if (*trim(line))
            fits = number_is_numeral(trim(line)) == (lines++ > 0);
    free(copy);
    return fits && lines > 1;
}

/* NULL if it could be either a table or names. */
static const char *detect_format(const struct arguments *arguments, const char *text)
{
    const char *path = flag_text(arguments, "file");
    text += strspn(text, " \t\r\n");
    if (has_extension(path, ".csv") || has_extension(path, ".tsv") ||
        flag_given(arguments, "delimiter"))
        return "csv";
    if (has_extension(path, ".json") || *text == '[' || *text == '{')
        return "json";
    size_t length = strcspn(text, ",;\t\r\n");
    char *first = must(strndup(text, length));
    bool headed = is_name_heading(trim(first));
    free(first);
    if (headed)
        return "csv";
    bool has_delimiter = text[length] && strchr(",;\t", text[length]);
    return has_delimiter || is_word_over_numbers(text) ? NULL : "lines";
}

/* A list of designs, or a whole study. */
static bool take_json(const char *path, const struct buffer *text, json_t *body)
{
    json_t *value = parse_json(path, text->data, text->length);
    if (json_is_object(value))
        return json_object_update_new(body, value) == 0;
    return json_object_set_new(body, "designs", value) == 0;
}

/* "Dose" over "10 mg" and "20 mg" is likely a header, but "placebo" over them is not. */
static void warn_of_header(const char *path, const json_t *names)
{
    const char *first = json_string_value(json_array_get(names, 0));
    if (!first || name_has_digit(first))
        return;
    size_t numbered = 0;
    for (size_t i = 1; i < json_array_size(names); i++)
        numbered += name_has_digit(json_string_value(json_array_get(names, i)));
    if (name_hints_at(first, HINT_DESIGN) ||
        (numbered > 1 && numbered + 1 == json_array_size(names)))
        complain("%s: the first line, \"%s\", is taken as a design; if it is a header, delete it",
                 path, first);
}

static int take_text(const struct arguments *arguments, struct buffer *text, json_t *body)
{
    const char *path = flag_text(arguments, "file"), *format = flag_text(arguments, "format");
    if (sheet_is_workbook(text->data, text->length))
        format = "csv";
    else if (!format)
        format = detect_format(arguments, text->data);
    if (!format)
        return complain_of_file(
            path, "is its first line a header, or the name of a design? Give --format csv for a "
                  "table, or --format lines for one name a line");
    if (!strcmp(format, "json"))
        return take_json(path, text, body) ? EXIT_SUCCESS : EXIT_FAILURE;
    struct table_error error;
    json_t *designs = json_array();
    json_object_set_new(body, "designs", designs);
    if (!(strcmp(format, "csv") ? read_lines(text->data, designs, &error)
                                : read_sheet(arguments, text, designs, &error)))
        return complain_of_file(path, error.text);
    if (!flag_given(arguments, "format") && !strcmp(format, "lines"))
        warn_of_header(path, designs);
    return json_array_size(designs) ? EXIT_SUCCESS : complain_of_file(path, "it holds no designs");
}

int read_design_file(const struct arguments *arguments, json_t *body)
{
    const char *path = flag_text(arguments, "file");
    struct buffer bytes = {0}, text = {0};
    struct table_error error;
    int status;
    buffer_text(&bytes, "");
    if (!read_file(path, LARGEST_TABLE_BYTES, &bytes))
        status = EXIT_FAILURE;
    else if (sheet_is_workbook(bytes.data, bytes.length))
        status = take_text(arguments, &bytes, body);
    else if (decode_text(bytes.data, bytes.length, flag_text(arguments, "encoding"), &text, &error))
        status = take_text(arguments, &text, body);
    else
        status = complain_of_file(path, error.text);
    buffer_free(&bytes);
    buffer_free(&text);
    return status;
}
