/* --file: designs as JSON, as a CSV of params, or as one name a line. */
#include "cli/args/input.h"
#include "cli/designs/designs.h"
#include "cli/tables/reading.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"
#include "common/spreadsheet/sheet/sheet.h"
#include "common/spreadsheet/text/decode.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_COLUMNS = 1000 };

struct sheet {
    struct grid grid;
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
static size_t find_header(struct grid *grid)
{
    size_t row = 0, below_titles = grid_first_row(grid);
    while (row < below_titles && !is_name_heading(grid_text(grid, row, 0)))
        row++;
    return row;
}

static bool read_headings(struct sheet *sheet)
{
    size_t line = grid_line(&sheet->grid, sheet->header);
    for (size_t column = 0; column < sheet->width; column++) {
        const char *heading = sheet->headings[column] =
            grid_text(&sheet->grid, sheet->header, column);
        if (number_is_numeral(heading))
            return table_refuse(sheet->error, line, column + 1,
                                "the first row must name the params, and \"%s\" is a number",
                                EXCERPT(heading));
        /* R and pandas put row numbers first, under no heading. */
        if (!*heading && column > 0)
            return table_refuse(sheet->error, line, column + 1, "the column has no name");
        for (size_t earlier = 0; earlier < column; earlier++)
            if (!strcmp(heading, sheet->headings[earlier]))
                return table_refuse(sheet->error, line, column + 1, "two columns are named \"%s\"",
                                    EXCERPT(heading));
        if (is_name_heading(heading) && sheet->name_column == SIZE_MAX)
            sheet->name_column = column;
    }
    return true;
}

static struct number_style style_of(struct sheet *sheet, const char *decimal)
{
    if (decimal) {
        char mark = strcmp(decimal, "comma") ? '.' : ',';
        return (struct number_style){mark, mark, mark};
    }
    struct number_evidence evidence = {0};
    for (size_t row = sheet->header + 1; row < sheet->grid.row_count; row++)
        for (size_t column = 0; column < grid_width(&sheet->grid, row); column++)
            if (column != sheet->name_column)
                number_observe(&evidence, grid_text(&sheet->grid, row, column));
    return number_style_of(evidence, sheet->grid.delimiter);
}

static bool read_params(struct sheet *sheet, size_t row, json_t *params)
{
    size_t line = grid_line(&sheet->grid, row);
    if (grid_width(&sheet->grid, row) > sheet->width)
        return table_refuse(sheet->error, line, sheet->width + 1,
                            "the row has more cells than the header");
    for (size_t column = 0; column < grid_width(&sheet->grid, row); column++) {
        const char *text = grid_text(&sheet->grid, row, column), *param = sheet->headings[column];
        if (column != sheet->name_column && *text && *param &&
            json_object_set_new(params, param, param_value(text, sheet->style)) != 0)
            return table_refuse(sheet->error, line, column + 1,
                                "\"%s\" is ambiguous; give --decimal point or --decimal comma",
                                EXCERPT(text));
    }
    return true;
}

static bool is_footer(struct sheet *sheet, size_t row)
{
    const char *first = grid_text(&sheet->grid, row, 0);
    return row + 1 == sheet->grid.row_count &&
           (!strcasecmp(first, "total") || !strcmp(first, "```"));
}

static bool add_row(struct sheet *sheet, size_t row, json_t *designs)
{
    if (is_footer(sheet, row))
        return table_refuse(
            sheet->error, grid_line(&sheet->grid, row), 1,
            "the last row does not look like a design; remove it, or move it up if it is one");
    json_t *params = json_object();
    bool valid = read_params(sheet, row, params);
    json_t *min_share = json_incref(json_object_get(params, "min_share"));
    json_object_del(params, "min_share");
    json_t *design = design_of_params(params);
    json_array_append_new(designs, design);
    if (min_share)
        json_object_set_new(design, "min_share", min_share);
    if (sheet->name_column != SIZE_MAX)
        json_object_set_new(design, "name",
                            json_string(grid_text(&sheet->grid, row, sheet->name_column)));
    if (valid && !*field_text(design, "name"))
        return table_refuse(sheet->error, grid_line(&sheet->grid, row), 0,
                            "the design has no name");
    return valid;
}

/* One column of words under a word could as well be a list of names. */
static bool has_clear_header(struct sheet *sheet)
{
    if (sheet->width > 1 || sheet->name_column != SIZE_MAX)
        return true;
    for (size_t row = sheet->header + 1; row < sheet->grid.row_count; row++)
        if (number_is_numeral(grid_text(&sheet->grid, row, 0)))
            return true;
    return table_refuse(sheet->error, 0, 0,
                        "is \"%s\" a design or the name of a param? Give --format lines or "
                        "--format csv",
                        EXCERPT(sheet->headings[0]));
}

static bool read_csv(const struct arguments *arguments, const struct buffer *text, json_t *designs,
                     struct table_error *error)
{
    struct grid_options options = {flag_text(arguments, "delimiter"), "UTF-8"};
    struct sheet sheet = {.name_column = SIZE_MAX, .error = error};
    if (!grid_read(text->data, text->length, &options, &sheet.grid, error))
        return false;
    sheet.header = find_header(&sheet.grid);
    sheet.width = grid_width(&sheet.grid, sheet.header);
    sheet.headings = allocate(sheet.width, sizeof *sheet.headings);
    bool valid =
        (sheet.grid.row_count - sheet.header - 1 <= MOST_DESIGNS && sheet.width <= MOST_COLUMNS) ||
        table_refuse(error, 0, 0, "the limits are %d designs and %d columns", MOST_DESIGNS,
                     MOST_COLUMNS);
    valid = valid && read_headings(&sheet) &&
            (flag_given(arguments, "format") || has_clear_header(&sheet));
    sheet.style = style_of(&sheet, flag_text(arguments, "decimal"));
    for (size_t row = sheet.header + 1; valid && row < sheet.grid.row_count; row++)
        valid = add_row(&sheet, row, designs);
    free(sheet.headings);
    grid_free(&sheet.grid);
    return valid;
}

static bool read_lines(char *text, json_t *designs, struct table_error *error)
{
    for (char *line; (line = strsep(&text, "\r\n"));) {
        const char *name = trim(line);
        if (*name && json_array_size(designs) == MOST_DESIGNS)
            return table_refuse(error, 0, 0, "the limit is %d designs", MOST_DESIGNS);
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

/* NULL if it could be either a CSV or names. */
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
    return text[length] && strchr(",;\t", text[length]) ? NULL : "lines";
}

/* A list of designs, or a whole study. */
static bool take_json(const char *path, const struct buffer *text, json_t *body)
{
    json_t *value = parse_json(path, text->data, text->length);
    if (json_is_object(value))
        return json_object_update_new(body, value) == 0;
    return json_object_set_new(body, "designs", value) == 0;
}

static int take_text(const struct arguments *arguments, struct buffer *text, json_t *body)
{
    const char *path = flag_text(arguments, "file"), *format = flag_text(arguments, "format");
    format = format ? format : detect_format(arguments, text->data);
    if (!format)
        return complain_of_file(
            path, "is it a table or one name a line? Give --format csv or --format lines");
    if (!strcmp(format, "json"))
        return take_json(path, text, body) ? EXIT_SUCCESS : EXIT_FAILURE;
    struct table_error error;
    json_t *designs = json_array();
    json_object_set_new(body, "designs", designs);
    if (!(strcmp(format, "csv") ? read_lines(text->data, designs, &error)
                                : read_csv(arguments, text, designs, &error)))
        return complain_of_file(path, error.text);
    return json_array_size(designs) ? EXIT_SUCCESS : complain_of_file(path, "it holds no designs");
}

int read_design_file(const struct arguments *arguments, json_t *body)
{
    const char *path = flag_text(arguments, "file");
    struct buffer bytes = {0}, text = {0};
    struct table_error error;
    int status = EXIT_FAILURE;
    buffer_text(&text, "");
    if (read_file(path, LARGEST_TABLE_BYTES, &bytes))
        status =
            decode_text(bytes.data, bytes.length, flag_text(arguments, "encoding"), &text, &error)
                ? take_text(arguments, &text, body)
                : complain_of_file(path, error.text);
    buffer_free(&bytes);
    buffer_free(&text);
    return status;
}
