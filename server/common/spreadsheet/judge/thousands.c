#include "common/spreadsheet/judge/thousands.h"

#include "common/base/memory.h"

#include <stdlib.h>
#include <string.h>

enum spelling_of_value { AS_HUNDREDS = 1, AS_THOUSANDS = 2, AS_BOTH = AS_HUNDREDS | AS_THOUSANDS };

/* 0 for any other spelling, which shows that the point is no such mark. */
static unsigned spelling_of(const char *text)
{
    static const char DIGITS[] = "0123456789";
    size_t whole = *text == '0' ? 0 : strspn(text, DIGITS);
    if (whole == 3 && !text[whole])
        return AS_HUNDREDS;
    bool has_group =
        whole >= 1 && whole <= 3 && text[whole] == '.' && strspn(text + whole + 1, DIGITS) == 3;
    return has_group && !text[whole + strlen(".000")] ? AS_THOUSANDS : 0;
}

void warn_of_thousands(struct reading *reading)
{
    struct table *table = reading->table;
    if (!table->row_count || table->exported || reading->choices.decimal || reading->sheet.types ||
        reading->style.lone_point != '.')
        return;
    unsigned *spellings = allocate(table->design_count, sizeof *spellings);
    const struct table_row *example = NULL, *row = table->rows;
    bool some_design_has_both = false;
    for (; row < table->rows + table->row_count; row++) {
        unsigned spelling = spelling_of(text_at(reading, row->sheet_row, row->column - 1));
        if (!spelling || row->design == TABLE_NO_DESIGN)
            break;
        if (spelling == AS_THOUSANDS && !example)
            example = row;
        spellings[row->design] |= spelling;
        some_design_has_both = some_design_has_both || spellings[row->design] == AS_BOTH;
    }
    if (example && some_design_has_both && row == table->rows + table->row_count)
        notes_add(
            &table->account.warnings,
            "%.3f in line %zu is read with a decimal point, though other values are in the "
            "hundreds; if the point stands between thousands, set the option decimal to comma",
            example->value, example->line);
    free(spellings);
}
