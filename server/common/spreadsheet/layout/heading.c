#include "common/spreadsheet/layout/heading.h"

#include "common/base/memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SAMPLE_ROWS = 50, FEWEST_FOR_A_RANGE = 4, UNLIKELY_RUN = 5, FAR = 5, LONGEST_DOSE = 7 };

/* NaN for anything but a number. */
static double peek(struct reading *reading, size_t row, size_t column)
{
    double value = NAN;
    number_read(sheet_text(&reading->sheet, row, column), reading->style, &value);
    return value;
}

size_t count_words(struct reading *reading, size_t row)
{
    size_t words = 0;
    for (size_t i = 0; i < sheet_width(&reading->sheet, row); i++) {
        const char *text = sheet_text(&reading->sheet, row, i);
        words += !number_is_missing(text) && !number_is_numeral(text);
    }
    return words;
}

/* Whether the row's numbers are short and rising, as doses and settings are. */
static bool is_ladder(struct reading *reading, size_t row)
{
    double last = -INFINITY;
    for (size_t i = 0; i < sheet_width(&reading->sheet, row); i++) {
        double value = peek(reading, row, i);
        if (isnan(value))
            continue;
        if (value <= last || strlen(sheet_text(&reading->sheet, row, i)) > LONGEST_DOSE)
            return false;
        last = value;
    }
    return true;
}

bool counts_up(struct reading *reading, struct spot spot, size_t length, bool down)
{
    double start = peek(reading, spot.row, spot.column);
    for (size_t i = 0; i < length; i++)
        if (peek(reading, spot.row + (down ? i : 0), spot.column + (down ? 0 : i)) != start + i)
            return false;
    return start == 0 || start == 1;
}

/* Whether the top row is whole numbers over fractions, or lies far from the rows below. */
static bool stands_apart(struct reading *reading, size_t top)
{
    size_t width = sheet_width(&reading->sheet, top), below = reading->sheet.row_count - top - 1;
    size_t far = 0, fractions = 0, whole_above = 0;
    below = below < SAMPLE_ROWS ? below : SAMPLE_ROWS;
    for (size_t column = 0; column < width; column++) {
        double first = peek(reading, top, column), low = INFINITY, high = -INFINITY;
        for (size_t i = 1; i <= below; i++) {
            double value = peek(reading, top + i, column);
            low = fmin(low, value);
            high = fmax(high, value);
            fractions += value > floor(value);
        }
        whole_above += first == floor(first);
        far += fmax(low - first, first - high) > FAR * (high - low);
    }
    return (below >= FEWEST_FOR_A_RANGE && 2 * far >= width) ||
           (below >= 2 && whole_above == width && 4 * fractions > 3 * width * below);
}

static bool may_be_doses(struct reading *reading, size_t top)
{
    size_t width = sheet_width(&reading->sheet, top);
    if (width < 2 || top + 1 == reading->sheet.row_count || !is_ladder(reading, top))
        return false;
    return (width > 2 && counts_up(reading, (struct spot){top, 0}, width, false)) ||
           (width >= UNLIKELY_RUN && !is_ladder(reading, top + 1)) || stands_apart(reading, top);
}

/* Whether each cell, or else each column's number, names another design of the study. */
static bool names_known_designs(struct reading *reading, size_t top, bool by_number)
{
    size_t width = sheet_width(&reading->sheet, top);
    bool *seen = allocate(reading->known.count, sizeof *seen), good = width <= reading->known.count;
    for (size_t i = 0; good && i < width; i++) {
        char number[24];
        snprintf(number, sizeof number, "%zu", i + 1);
        const char *text = by_number ? number : sheet_text(&reading->sheet, top, i);
        if (!*text)
            continue;
        size_t design = matcher_find(&reading->known, &text, 1, reading->style).design;
        good = design != INDEX_NONE && !seen[design];
        if (good)
            seen[design] = true;
    }
    free(seen);
    return good;
}

enum header_choice guess_heading(struct reading *reading, size_t top)
{
    size_t words = count_words(reading, top), width = sheet_width(&reading->sheet, top);
    bool named = names_known_designs(reading, top, false);
    bool numbered = names_known_designs(reading, top, true);
    if (named && (words || !numbered))
        return HEADER_YES;
    if (numbered && !named && !words)
        return HEADER_NO;
    /* One word among measurements is more likely a slip than a header. */
    if (words)
        return 2 * words >= width || is_ladder(reading, top) ? HEADER_YES : HEADER_DETECT;
    return may_be_doses(reading, top) ? HEADER_DETECT : HEADER_NO;
}
