#include "common/spreadsheet/reading/values.h"

#include <math.h>
#include <strings.h>

/* The code -99 also covers -99.0 and -99,00. `value` is NaN if the cell is no number. */
static bool is_users_code(const struct reading *reading, const char *text, double value)
{
    const char *const *codes = reading->options->missing;
    for (size_t i = 0; i < TABLE_MAX_REPEATS && codes[i]; i++) {
        double code;
        if (strcasecmp(text, codes[i]) == 0 ||
            (number_read(codes[i], NUMBER_PLAIN, &code) == NUMBER_OK && code == value))
            return true;
    }
    return false;
}

static enum number_result read_cell(struct reading *reading, size_t row, size_t column,
                                    double *value)
{
    static const struct number_style STORED = {'.', '.', '.'};
    const char *text = text_at(reading, row, column);
    enum cell_type type =
        reading->sheet.types ? sheet_type(&reading->sheet, row, column) : CELL_TEXT;
    enum number_result result = NUMBER_INVALID;
    *value = NAN;
    if (type == CELL_TEXT || type == CELL_NUMBER)
        result = number_read(text, type == CELL_NUMBER ? STORED : reading->style, value);
    if (reading->options->missing[0] && is_users_code(reading, text, *value)) {
        *value = NAN;
        return NUMBER_MISSING;
    }
    return result;
}

double peek_number(struct reading *reading, size_t row, size_t column)
{
    double value;
    read_cell(reading, row, column, &value);
    return value;
}

enum content content_at(struct reading *reading, size_t row, size_t column)
{
    const char *text = text_at(reading, row, column);
    enum cell_type type = sheet_type(&reading->sheet, row, column);
    if (number_is_numeral(text))
        return HOLDS_NUMBER;
    if (is_users_code(reading, text, NAN) || (type == CELL_TEXT && number_is_missing(text)))
        return HOLDS_NOTHING;
    return type == CELL_ERROR || number_is_failure(text) ? HOLDS_FAILURE : HOLDS_WORDS;
}

size_t count_content(struct reading *reading, size_t row, size_t from, enum content content)
{
    size_t count = 0;
    for (size_t column = from; column < sheet_width(&reading->sheet, row); column++)
        count += content_at(reading, row, column) == content;
    return count;
}

/* A workbook's own numbers say nothing of how people typed those that it holds as text. */
void observe_cell(struct reading *reading, struct number_evidence *evidence, size_t row,
                  size_t column)
{
    if (!reading->sheet.types || sheet_type(&reading->sheet, row, column) == CELL_TEXT)
        number_observe(evidence, text_at(reading, row, column));
}

void choose_style(struct reading *reading, struct number_evidence values,
                  struct number_evidence names)
{
    char delimiter = reading->sheet.delimiter, required = reading->choices.decimal;
    /* In a plain English file, a design "10,20" is a list, and says nothing about decimals. */
    reading->decimal_commas_in_names =
        delimiter != ',' || required == ',' || values.comma || names.point;
    bool values_are_silent =
        !values.point && !values.comma && !values.point_groups && !values.comma_groups;
    if (required)
        reading->style = (struct number_style){required, required, required};
    else
        reading->style =
            number_style_of(values_are_silent && delimiter == ';' ? names : values, delimiter);
}

static bool refuse_non_number(struct reading *reading, struct spot spot)
{
    const char *text = text_at(reading, spot.row, spot.column);
    enum cell_type type = sheet_type(&reading->sheet, spot.row, spot.column);
    char required = reading->style.required;
    if (type == CELL_DATE)
        return refuse_at(
            reading, spot,
            "the cell holds the date or time %s, not a number; a spreadsheet may have "
            "made it of what was typed, so format the cell as a number and type it again",
            EXCERPT(text));
    if (type == CELL_UNCALCULATED)
        return refuse_at(reading, spot,
                         "the cell holds a formula whose result was not saved; open the workbook "
                         "in Excel or LibreOffice, calculate it and save it again");
    if (type == CELL_ERROR)
        return refuse_at(reading, spot,
                         "the cell holds the error %s; mend it, or name it with the option missing "
                         "if it stands for a missing value",
                         EXCERPT(text));
    if (required && number_is_numeral(text))
        return refuse_at(reading, spot,
                         "\"%s\" is not a number with a decimal %s, as the option decimal says",
                         EXCERPT(text), required == '.' ? "point" : "comma");
    return refuse_at(
        reading, spot,
        "\"%s\" is not a number; write it without units, or leave the cell blank or NA "
        "if the value is missing. If it is a code for that, name it with the option "
        "missing; to leave out its %s",
        EXCERPT(text),
        reading->choices.layout == LAYOUT_LONG
            ? "row, use the option ignore_line"
            : "column or row, use the option ignore_column or the option ignore_line");
}

bool read_number(struct reading *reading, struct spot spot, double limit, double *value)
{
    enum number_result result = read_cell(reading, spot.row, spot.column, value);
    if (result == NUMBER_MISSING || (result == NUMBER_OK && fabs(*value) <= limit))
        return true;
    const char *text = text_at(reading, spot.row, spot.column);
    if (result == NUMBER_OK)
        return refuse_at(reading, spot, "%s is too large; the limit is %g", EXCERPT(text), limit);
    if (result == NUMBER_AMBIGUOUS)
        return refuse_at(reading, spot,
                         "\"%s\" is ambiguous, because its mark may stand before decimals or "
                         "between thousands; set the option decimal to point or comma, whichever "
                         "this file puts before decimals",
                         EXCERPT(text));
    return refuse_non_number(reading, spot);
}

static bool is_yes(const char *text)
{
    return !strcasecmp(text, "yes") || !strcasecmp(text, "true") || !strcasecmp(text, "y");
}

bool is_yes_or_no(const struct reading *reading, size_t output, const char *text)
{
    if (!reading->options->output_count || !reading->options->outputs[output].binary)
        return false;
    return is_yes(text) || !strcasecmp(text, "no") || !strcasecmp(text, "false") ||
           !strcasecmp(text, "n");
}

bool read_value(struct reading *reading, struct spot spot, size_t output, double *value)
{
    if (reading->options->output_count) {
        const char *text = text_at(reading, spot.row, spot.column);
        if (is_yes_or_no(reading, output, text)) {
            *value = is_yes(text);
            return true;
        }
    }
    return read_number(reading, spot, TABLE_MAX_VALUE, value);
}
