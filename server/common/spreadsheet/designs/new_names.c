#include "common/spreadsheet/designs/new_names.h"

#include "common/base/memory.h"
#include "common/spreadsheet/reading/doubt.h"
#include "common/spreadsheet/text/names.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool is_number_in_name(const struct reading *reading, const char *part)
{
    return !reading->table->exported && reading->choices.names_are_text != YES &&
           number_is_numeral(part) && !strchr(part, ' ') &&
           (reading->decimal_commas_in_names || !strchr(part, ','));
}

struct new_name new_name_of(const struct reading *reading, size_t spelling)
{
    struct new_name new_name = {0};
    const char *const *parts = parts_of(reading, spelling);
    for (size_t i = 0; i < reading->table->part_count; i++) {
        struct buffer tidy = {0};
        if (is_number_in_name(reading, parts[i])) {
            number_key(&new_name.identity, parts[i], reading->style);
            number_tidy(&tidy, parts[i], reading->style);
        } else {
            buffer_text(&new_name.identity, parts[i]);
            buffer_text(&tidy, parts[i]);
        }
        buffer_char(&new_name.identity, BETWEEN_PARTS);
        new_name.parts[i] = buffer_take(&tidy);
    }
    join_parts(&new_name.name, (const char *const *)new_name.parts, reading->table->part_count,
               ' ');
    return new_name;
}

void new_name_free(struct new_name *new_name)
{
    for (size_t i = 0; i < TABLE_MAX_PARTS; i++)
        free(new_name->parts[i]);
    buffer_free(&new_name->name);
    buffer_free(&new_name->identity);
}

static struct spot spot_of_part(const struct reading *reading, size_t spelling, size_t part)
{
    struct spot spot = reading->spellings[spelling].spot;
    if (reading->choices.layout != LAYOUT_WIDE)
        spot.column = reading->part_columns[part];
    return spot;
}

bool check_some_part(struct reading *reading, size_t spelling)
{
    for (size_t i = 0; i < reading->table->part_count; i++)
        if (*parts_of(reading, spelling)[i])
            return true;
    return refuse_at(
        reading, reading->spellings[spelling].spot,
        "the row has a value but no design; fill it in on every row, or set the option "
        "fill to down if it stands under a merged cell, or name the column that links "
        "it to the row with its design in the option subject_column");
}

bool check_new_name(struct reading *reading, size_t spelling)
{
    if (reading->table->exported)
        return true;
    const char *const *parts = parts_of(reading, spelling);
    for (size_t i = 0; i < reading->table->part_count; i++) {
        struct spot spot = spot_of_part(reading, spelling, i);
        enum cell_type type = sheet_type(&reading->sheet, spot.row, spot.column);
        if (type == CELL_DATE && reading->choices.names_are_text != YES)
            return refuse_at(reading, spot,
                             "the design is the date or time %s, which a spreadsheet may have made "
                             "of a name such as 1-2; type it again as text, or set the option "
                             "design_names to text if it is meant",
                             EXCERPT(parts[i]));
        /* A later part may be NA, as a placebo's dose is. A capacity may be inf. */
        bool is_gap = !i && *parts[i] && number_is_missing(parts[i]);
        bool is_error =
            !strcasecmp(parts[i], "NaN") || (*parts[i] == '#' && number_is_failure(parts[i]));
        if (is_error || (is_gap && reading->choices.layout != LAYOUT_WIDE))
            return refuse_at(
                reading, spot,
                "\"%s\" does not look like a design; delete the row or rename the design",
                EXCERPT(parts[i]));
    }
    return true;
}

/* The cells to the left of a part. Where they decide whether it is blank, as the method adam has no
 * momentum, the blank is a param left out. */
static void cells_to_the_left(struct buffer *out, const struct reading *reading, size_t spelling,
                              size_t part)
{
    out->length = 0;
    buffer_text(out, "");
    for (size_t i = 0; i < reading->table->part_count; i++)
        if (reading->part_columns[i] < reading->part_columns[part])
            buffer_printf(out, "%s%c", parts_of(reading, spelling)[i], BETWEEN_PARTS);
}

/* The first spelling that is blank in this part where another with the same cells to its left is
 * not, or INDEX_NONE. */
static size_t find_unexplained_blank(struct reading *reading, size_t part)
{
    struct text_index blank = {0};
    size_t found = INDEX_NONE;
    for (size_t i = reading->spelling_count; i--;)
        if (reading->spellings[i].row_count && !*parts_of(reading, i)[part]) {
            cells_to_the_left(&reading->scratch, reading, i, part);
            index_put(&blank, reading->scratch.data, i);
        }
    for (size_t i = 0; blank.count && found == INDEX_NONE && i < reading->spelling_count; i++)
        if (reading->spellings[i].row_count && *parts_of(reading, i)[part]) {
            cells_to_the_left(&reading->scratch, reading, i, part);
            found = index_get(&blank, reading->scratch.data);
        }
    index_free(&blank);
    return found;
}

bool check_blank_parts(struct reading *reading)
{
    static const struct way FILL = {"fill", "down", "to take the cell above it"},
                            LEAVE = {"fill", "no", "to leave that param out"};
    if (reading->table->part_count < 2 || reading->choices.fills_down != UNSAID)
        return true;
    for (size_t part = 0; part < reading->table->part_count; part++) {
        size_t spelling = find_unexplained_blank(reading, part);
        if (spelling != INDEX_NONE)
            return check_some_part(reading, spelling) &&
                   doubt_at(reading, spot_of_part(reading, spelling, part), FILL, LEAVE,
                            "the row has a value, but this part of its design is blank");
    }
    return true;
}

/* Arithmetic makes 0.30000000000000004 of 0.3. Long whole numbers are serial numbers, and exact. */
static void add_outline(struct buffer *out, const char *name)
{
    double number;
    bool is_fraction = strchr(name, '.') && name[strlen(name) - 1] != '0'; /* 3.10 is a version */
    if (!number_is_numeral(name))
        name_outline(out, name);
    else if (is_fraction && number_read(name, NUMBER_PLAIN, &number) == NUMBER_OK)
        buffer_printf(out, "%.12g", number);
    else
        buffer_text(out, name);
}

void warn_of_alike_names(struct table *table)
{
    struct text_index seen = {0};
    struct buffer folded = {0};
    for (size_t i = 0; table->part_count == 1 && i < table->design_count; i++) {
        folded.length = 0;
        add_outline(&folded, table->designs[i]);
        size_t twin = index_put(&seen, folded.data, i);
        if (twin != INDEX_NONE) {
            notes_add(
                &table->account.warnings,
                "\"%s\" and \"%s\" are taken as two designs; if they are one, spell them alike",
                EXCERPT(table->designs[twin]), EXCERPT(table->designs[i]));
            break;
        }
    }
    index_free(&seen);
    buffer_free(&folded);
}

static bool is_ditto_mark(const char *name)
{
    static const char *const MARKS[] = {"\"",     "''",    "-\"-", "\u3003",
                                        "\u201D", "ditto", "dito", "idem"};
    for (size_t i = 0; i < COUNT_OF(MARKS); i++)
        if (strcasecmp(name, MARKS[i]) == 0)
            return true;
    return false;
}

void warn_of_marks_as_names(struct table *table)
{
    for (size_t i = 0; i < table->design_count; i++) {
        const char *name = table->designs[i], *advice = NULL;

        if (is_ditto_mark(name))
            advice = "if it stands for the design above it, write that out";
        else if (*name == '#' && *table->designs[0] != '#')
            advice = "if its rows are commented out, leave them out with the option ignore_line";
        if (advice) {
            notes_add(&table->account.warnings, "\"%s\" is taken as a design; %s", EXCERPT(name),
                      advice);
            return;
        }
    }
}
