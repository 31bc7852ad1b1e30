#include "common/spreadsheet/layout/rows/top_row.h"

#include "common/spreadsheet/designs/known.h"
#include "common/spreadsheet/judge/heading.h"
#include "common/spreadsheet/judge/series.h"
#include "common/spreadsheet/layout/header.h"
#include "common/spreadsheet/layout/top.h"
#include "common/spreadsheet/reading/values.h"
#include "common/spreadsheet/text/hints.h"
#include "common/spreadsheet/text/names.h"

/* A workbook's table often has an empty margin, and pandas numbers the rows under a blank header.
 */
size_t find_corner(struct reading *reading, size_t top)
{
    const struct sheet *sheet = &reading->sheet;
    size_t corner = 0;
    while (is_margin(reading, top, corner))
        corner++;
    if (*text_at(reading, top, corner) || !*text_at(reading, top, corner + 1) ||
        reading->options->design_column[0])
        return corner;
    for (size_t row = top + 1; row < sheet->row_count; row++)
        if (content_at(reading, row, corner) != HOLDS_NUMBER ||
            content_at(reading, row, corner + 1) != HOLDS_WORDS ||
            is_yes_or_no(reading, reading->judged_output, text_at(reading, row, corner + 1)))
            return corner;
    return corner + 1;
}

/* A top row of 1, 2, 3 or the like could number the replications, or be a design's values. */
static enum answer judge_counting_row(struct reading *reading, struct spot corner,
                                      struct pattern pattern)
{
    enum { LONG_COUNT = 4 };
    bool is_word_over_doses = corner.row + 1 < reading->sheet.row_count &&
                              content_at(reading, corner.row, corner.column) == HOLDS_WORDS &&
                              content_at(reading, corner.row + 1, corner.column) == HOLDS_NUMBER;
    return reading->known.count || (is_word_over_doses && pattern.count >= LONG_COUNT) ? YES
                                                                                       : UNSAID;
}

/* Replications are headed by words, or by their numbers, days or seeds. */
enum answer judge_top_row(struct reading *reading, struct spot corner)
{
    size_t top = corner.row, from = corner.column + 1;
    const char *name = text_at(reading, top, corner.column),
               *asked = reading->options->design_column[0];
    if (!*name || count_content(reading, top, from, HOLDS_WORDS) >=
                      count_content(reading, top, from, HOLDS_NUMBER))
        return YES;
    if (is_known_name(reading, name))
        return NO;
    if (asked && !number_is_numeral(asked) && row_has_name(reading, top, asked))
        return YES;
    struct series series = sample_row(reading, top, from, sheet_width(&reading->sheet, top));
    struct pattern pattern = pattern_of(&series);
    bool counts = pattern.count > 1 && is_consecutive(pattern);
    bool labels_runs = looks_like_run_labels(reading, top, from);
    if (!counts && !labels_runs)
        return NO;
    if (name_hints_at(name, HINT_DESIGN) && !name_has_digit(name))
        return YES;
    if (counts && counts_from_start(pattern))
        return judge_counting_row(reading, corner, pattern);
    return labels_runs ? UNSAID : NO;
}
