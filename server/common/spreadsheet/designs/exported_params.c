#include "common/spreadsheet/designs/exported_params.h"

#include "common/base/memory.h"
#include "common/spreadsheet/cell.h"

#include <ctype.h>
#include <jansson.h>
#include <string.h>

static const char PREFIX[] = "params.";

/* No number is exported with a zero that it does not need, so 3.10 was text. */
static bool has_idle_zero(const char *text)
{
    const char *point = strchr(text, '.');
    return point && strlen(point) > strlen(".0") && point[strlen(point) - 1] == '0' &&
           !strpbrk(point, "eE");
}

/* A cell holds text as it is, and anything else as JSON. */
static json_t *value_of(const char *cell)
{
    json_t *value = json_loads(cell, JSON_DECODE_ANY, NULL);
    bool has_spaces_around =
        isspace((unsigned char)cell[0]) || isspace((unsigned char)cell[strlen(cell) - 1]);
    if (value && !json_is_string(value) && !has_spaces_around &&
        !(json_is_real(value) && has_idle_zero(cell)))
        return value;
    json_decref(value);
    return json_string(cell_unguard(cell));
}

char *exported_params(struct reading *reading, size_t row)
{
    const struct sheet *sheet = &reading->sheet;
    json_t *params = json_object();
    for (size_t column = 0; column < sheet_width(sheet, row); column++) {
        const char *header = sheet_cell(sheet, reading->header_row, column);
        const char *cell = sheet_cell(sheet, row, column);
        if (*cell && strncmp(header, PREFIX, strlen(PREFIX)) == 0)
            json_object_set_new(params, header + strlen(PREFIX), value_of(cell));
        else if (*cell && strcmp(header, "params") == 0) /* one column, for very many params */
            json_object_update_new(params, value_of(cell));
    }
    char *text = must(json_dumps(params, JSON_COMPACT));
    json_decref(params);
    return text;
}
