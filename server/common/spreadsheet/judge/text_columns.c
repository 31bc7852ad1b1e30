#include "common/spreadsheet/judge/text_columns.h"

#include "common/base/memory.h"
#include "common/spreadsheet/reading/values.h"
#include "common/spreadsheet/text/names.h"

#include <stdlib.h>
#include <string.h>

/* A number with a unit or a sign before it, such as "5 mg", "12%", "<0.1" or "$3". A date or a time
 * has several numbers. */
static bool is_dressed_number(const char *text)
{
    static const char DIGITS[] = "0123456789";
    text += strspn(text, "<>~=$(+-\u20AC\u00A3 ");
    size_t number = strspn(text, "0123456789.,");
    if (!strspn(text, DIGITS) && !(number > 1 && *text == '.'))
        return false;
    const char *point = memchr(text, '.', number);
    bool has_two_points = point && memchr(point + 1, '.', (size_t)(text + number - point - 1));
    bool goes_on_as_date =
        text[number] && strchr("-/:", text[number]) && name_has_digit(text + number);
    return !has_two_points && !goes_on_as_date;
}

/* Row by row, since a table may have very many columns that very few rows reach. */
bool *find_text_columns(struct reading *reading, size_t first_row, size_t width)
{
    bool *has_text = allocate(width, sizeof(bool)), *has_values = allocate(width, sizeof(bool));
    for (size_t row = first_row; row < reading->sheet.row_count; row++)
        for (size_t column = 0; column < width && column < sheet_width(&reading->sheet, row);
             column++) {
            enum content content =
                has_values[column] ? HOLDS_NOTHING : content_at(reading, row, column);
            if (content == HOLDS_NOTHING)
                continue;
            const char *text = text_at(reading, row, column);
            has_values[column] = content != HOLDS_WORDS || is_dressed_number(text) ||
                                 is_yes_or_no(reading, reading->judged_output, text);
            has_text[column] = !has_values[column];
        }
    free(has_values);
    return has_text;
}

bool first_column_is_text(struct reading *reading, size_t first_row)
{
    bool *is_text = find_text_columns(reading, first_row, 1), answer = is_text[0];
    free(is_text);
    return answer;
}
