#include "common/spreadsheet/designs/designs.h"

#include "common/base/memory.h"
#include "common/spreadsheet/designs/exported_params.h"
#include "common/spreadsheet/designs/known.h"
#include "common/spreadsheet/designs/new_names.h"
#include "common/spreadsheet/reading/doubt.h"
#include "common/spreadsheet/text/hints.h"

#include <stdlib.h>
#include <string.h>

struct resolution {
    struct reading *reading;
    struct known_designs known;
    struct text_index identities, names; /* each gives an index into table.designs */
    size_t *design_of;                   /* each spelling */
    size_t *first_spelling;              /* of each design */
    size_t design_capacity, part_capacity;
    bool has_told_of_merging;
};

static bool append(struct resolution *self, const char *name, const char *const *parts,
                   size_t spelling)
{
    struct table *table = self->reading->table;
    if (table->design_count == TABLE_MAX_DESIGNS)
        return refuse_too_many_designs(self->reading, self->reading->spellings[spelling].spot);
    size_t design = table->design_count++;
    table->designs =
        grow(table->designs, &self->design_capacity, table->design_count, sizeof(char *));
    table->parts = grow(table->parts, &self->part_capacity, table->design_count * table->part_count,
                        sizeof(char *));
    table->designs[design] = copy_text(name);
    for (size_t i = 0; i < table->part_count; i++)
        table->parts[design * table->part_count + i] = copy_text(parts[i]);
    self->first_spelling[design] = spelling;
    self->design_of[spelling] = design;
    return true;
}

static bool resolve_known(struct resolution *self, size_t spelling)
{
    size_t known;
    if (!known_designs_find(&self->known, spelling, &known))
        return false;
    const char *name = self->reading->options->known_designs[known];
    self->design_of[spelling] = index_get(&self->names, name);
    if (self->design_of[spelling] != INDEX_NONE)
        return true;
    index_put(&self->names, name, self->reading->table->design_count);
    return append(self, name, parts_of(self->reading, spelling), spelling);
}

static bool append_new(struct resolution *self, const struct new_name *new_name, size_t spelling)
{
    struct reading *reading = self->reading;
    struct spot spot = reading->spellings[spelling].spot;
    size_t design = reading->table->design_count;
    if (new_name->name.length > TABLE_MAX_TEXT)
        return refuse_at(reading, spot, "the design's name is longer than %d bytes",
                         TABLE_MAX_TEXT);
    if (index_put(&self->names, new_name->name.data, design) != INDEX_NONE)
        return refuse_at(reading, spot,
                         "two different designs would both be named \"%s\"; rename one",
                         EXCERPT(new_name->name.data));
    index_put(&self->identities, new_name->identity.data, design);
    return append(self, new_name->name.data, (const char *const *)new_name->parts, spelling);
}

static bool resolve_new(struct resolution *self, size_t spelling)
{
    if (!check_new_name(self->reading, spelling))
        return false;
    struct new_name new_name = new_name_of(self->reading, spelling);
    self->design_of[spelling] = index_get(&self->identities, new_name.identity.data);
    bool good = self->design_of[spelling] != INDEX_NONE || append_new(self, &new_name, spelling);
    new_name_free(&new_name);
    return good;
}

/* 3.10 beside 3.1 and 3.9 is a version, and no number. */
static bool looks_like_version(const struct reading *reading, const char *text)
{
    size_t length = strlen(text), whole = strspn(text, "0123456789");
    if (!whole || *text == '0' || length != whole + 3 || strcmp(text + whole, ".10") != 0)
        return false;
    struct buffer other = {0};
    buffer_printf(&other, "%.*s.9", (int)whole, text);
    bool has_neighbour = index_get(&reading->spelling_index, other.data) != INDEX_NONE;
    other.length = whole;
    buffer_text(&other, ".11");
    has_neighbour = has_neighbour || index_get(&reading->spelling_index, other.data) != INDEX_NONE;
    buffer_free(&other);
    return has_neighbour;
}

/* Two spellings have come to one design. In a long table that is usual, and is told. */
static bool check_merging(struct resolution *self, size_t first, size_t later)
{
    static const struct way APART = {"design_names", "text", "to keep them apart"},
                            TOGETHER = {"design_names", "numbers", "to take them as one"};
    struct reading *reading = self->reading;
    struct spot spot = reading->spellings[later].spot;
    const char *const *a = parts_of(reading, first), *const *b = parts_of(reading, later);
    size_t part = 0;
    while (part + 1 < reading->table->part_count && strcmp(a[part], b[part]) == 0)
        part++;
    if (reading->choices.layout == LAYOUT_WIDE)
        return refuse_at(
            reading, spot, "an earlier column also holds the design \"%s\"; rename one%s",
            EXCERPT(b[part]),
            strcmp(a[part], b[part]) ? ", or set the option design_names to text" : "");
    if (reading->choices.names_are_text != UNSAID)
        return true;
    if (!reading->options->known_designs &&
        (looks_like_version(reading, a[part]) || looks_like_version(reading, b[part])))
        return doubt_at(reading, spot, APART, TOGETHER,
                        "\"%s\" and \"%s\" are the same number, but could be two versions",
                        EXCERPT(a[part]), EXCERPT(b[part]));
    if (!self->has_told_of_merging)
        notes_add(&reading->table->account.warnings,
                  "\"%s\" (line %zu) and \"%s\" (line %zu) are taken as one design; if they are "
                  "two, set the option design_names to text",
                  EXCERPT(a[part]), sheet_line(&reading->sheet, reading->spellings[first].spot.row),
                  EXCERPT(b[part]), sheet_line(&reading->sheet, spot.row));
    self->has_told_of_merging = true;
    return true;
}

/* A study made from a long table should have even the designs whose values are all missing. But
 * rows without values are often notes, so they can cause no refusal. */
static bool is_wanted(const struct reading *reading, size_t spelling)
{
    const struct spelling *found = &reading->spellings[spelling];
    if (found->is_left_out)
        return false;
    if (found->row_count || reading->choices.layout == LAYOUT_WIDE)
        return true;
    const char *const *parts = parts_of(reading, spelling);
    for (size_t i = 0; i < reading->table->part_count; i++)
        if (!*parts[i])
            return false;
    return !reading->options->known_designs && !number_is_missing(parts[0]) &&
           (reading->table->exported ||
            (!number_is_failure(parts[0]) && !name_hints_at(parts[0], HINT_STATISTIC)));
}

static bool resolve_spelling(struct resolution *self, size_t spelling)
{
    struct reading *reading = self->reading;
    if (!check_some_part(reading, spelling))
        return false;
    bool is_resolved = reading->options->known_designs ? resolve_known(self, spelling)
                                                       : resolve_new(self, spelling);
    if (!is_resolved)
        return false;
    size_t first = self->first_spelling[self->design_of[spelling]];
    return first == spelling || check_merging(self, first, spelling);
}

static void take_exported_params(const struct resolution *self)
{
    struct reading *reading = self->reading;
    struct table *table = reading->table;
    table->params = allocate(table->design_count, sizeof *table->params);
    for (size_t i = 0; i < table->design_count; i++) {
        size_t row = reading->spellings[self->first_spelling[i]].spot.row;
        table->params[i] = table_own(table, exported_params(reading, row));
    }
}

bool resolve_designs(struct reading *reading)
{
    struct table *table = reading->table;
    struct resolution self = {.reading = reading,
                              .design_of = allocate(reading->spelling_count, sizeof(size_t)),
                              .first_spelling = allocate(reading->spelling_count, sizeof(size_t))};
    known_designs_init(&self.known, reading);
    bool good = reading->options->known_designs || check_blank_parts(reading);
    for (size_t i = 0; good && i < reading->spelling_count; i++)
        good = !is_wanted(reading, i) || resolve_spelling(&self, i);
    for (size_t i = 0; good && i < table->row_count; i++)
        if (table->rows[i].design != TABLE_NO_DESIGN)
            table->rows[i].design = self.design_of[table->rows[i].design];
    if (good && reading->options->known_designs) {
        known_designs_tell(&self.known);
    } else if (good && table->exported) {
        if (!reading->options->design_column[0])
            take_exported_params(&self);
    } else if (good) {
        warn_of_alike_names(table);
        warn_of_marks_as_names(table);
    }
    known_designs_free(&self.known);
    index_free(&self.identities);
    index_free(&self.names);
    free(self.design_of);
    free(self.first_spelling);
    return good;
}
