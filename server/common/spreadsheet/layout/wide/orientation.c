#include "common/spreadsheet/layout/wide/orientation.h"

#include "common/spreadsheet/designs/known.h"
#include "common/spreadsheet/judge/counters.h"
#include "common/spreadsheet/judge/text_columns.h"
#include "common/spreadsheet/layout/header.h"
#include "common/spreadsheet/reading/doubt.h"
#include "common/spreadsheet/reading/values.h"
#include "common/spreadsheet/text/hints.h"
#include "common/spreadsheet/text/names.h"

/* Under headers such as "r1,r2,r3", a first column needs less evidence to be taken for doses. */
static const double ENOUGH_FOR_DOSES = 2;

static const struct way BY_ROWS = {"layout", "rows", "if each row is a design"},
                        AS_LABELS = {"row_numbers", "yes", "if that column only labels the rows"},
                        AS_VALUES = {"row_numbers", "no", "if that column holds a design's values"};

/* Whether the headers after the first are a series of their own, such as "r1,r2,r3" or "1,2,3". A
 * few others, such as "Mean", may follow. */
static bool later_headers_are_numbered(struct reading *reading, size_t width)
{
    const char *corner = header_of(reading, 0), *first = header_of(reading, 1);
    if (!corner || (name_has_digit(corner) && names_share_stem(corner, first)))
        return false;
    double start = peek_number(reading, reading->header_row, 1);
    bool counts =
        (start == 0 || start == 1) && peek_number(reading, reading->header_row, 2) == start + 1;
    if (number_is_numeral(first) && !counts)
        return false; /* they are doses */
    size_t numbered = 0;
    while (numbered + 1 < width && name_has_digit(header_of(reading, numbered + 1)) &&
           names_share_stem(first, header_of(reading, numbered + 1)))
        numbered++;
    return numbered >= 2 && 2 * numbered + 1 >= width;
}

/* As "design,a,b" and "dose,Rep 1,Rep 2" do. */
static bool headers_say_so(struct reading *reading, bool are_numbered)
{
    const char *corner = header_of(reading, 0), *next = header_of(reading, 1);
    if (!corner || is_known_name(reading, next))
        return false;
    return names_match(corner, "design") || (are_numbered && (name_hints_at(corner, HINT_DESIGN) ||
                                                              name_hints_at(next, HINT_RUN_STEM)));
}

/* Labels such as "run 1" or dates name the rows of a wide table. Other words may name designs. */
static bool labels_may_be_designs(struct reading *reading, bool headers_are_numbered)
{
    const char *corner = header_of(reading, 0), *first = text_at(reading, reading->first_row, 0);
    if (reading->known.count)
        return is_known_name(reading, first) &&
               !(corner && is_known_name(reading, header_of(reading, 1)));
    bool is_date = names_share_stem(first, "");
    if (is_date || name_hints_at(first, HINT_RUN_STEM) ||
        (corner && *corner && name_hints_at(corner, HINT_RUN)))
        return false;
    bool has_second = reading->first_row + 1 < reading->sheet.row_count;
    bool are_numbered =
        name_has_digit(first) && !name_hints_at(first, HINT_DESIGN) &&
        (!has_second || names_share_stem(first, text_at(reading, reading->first_row + 1, 0)));
    return !are_numbered || headers_are_numbered;
}

static bool doubt(struct reading *reading, struct way other)
{
    struct spot spot = {reading->first_row, 0};
    return doubt_at(reading, spot, BY_ROWS, other,
                    "the first column could name designs, one in each row");
}

bool check_orientation(struct reading *reading, size_t width)
{
    const char *corner = header_of(reading, 0);
    if (reading->choices.row_numbers != UNSAID || width < 2 ||
        (corner && is_known_name(reading, corner)))
        return true;
    bool are_numbered = later_headers_are_numbered(reading, width);
    bool is_said = headers_say_so(reading, are_numbered);
    if (first_column_is_text(reading, reading->first_row))
        return !(is_said || labels_may_be_designs(reading, are_numbered)) ||
               doubt(reading, AS_LABELS);

    struct column_question question = {0, reading->first_row, 1, width, corner};
    struct counter_judgement first = judge_counter(reading, question);
    bool counts = first.verdict >= VERDICT_DOUBTFUL && first.pattern.low <= 1 &&
                  first.pattern.high <= 2 * (double)first.pattern.count;
    bool is_open = are_numbered && !reading->known.count && !name_hints_at(corner, HINT_RUN);
    if (is_said || (is_open && !counts && first.evidence >= ENOUGH_FOR_DOSES))
        return doubt(reading, counts ? AS_LABELS : AS_VALUES);
    if (is_open && counts)
        notes_add(&reading->table->account.warnings,
                  "both the rows and the columns are numbered; if each row is a design, set the "
                  "option layout to rows");
    return true;
}
