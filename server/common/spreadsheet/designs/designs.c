/* From the cells that name a design to its place in table.designs. */
#include "common/spreadsheet/reading.h"

#include "common/base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_SPELLINGS = 2 * TABLE_MAX_DESIGNS, NAMES_SHOWN = 4, BETWEEN_PARTS = '\x1F' };

static bool refuse_count(struct reading *reading, struct spot spot)
{
    (void)refuse_at(reading, spot,
                    "the file names more than %d designs; is design_column the right column?",
                    TABLE_MAX_DESIGNS);
    reading->error->too_large = true;
    return false;
}

static bool append(struct reading *reading, const char *name, const char *const *parts,
                   struct spot spot, size_t *design)
{
    struct table *table = reading->table;
    if (table->design_count == TABLE_MAX_DESIGNS)
        return refuse_count(reading, spot);
    *design = table->design_count++;
    table->designs =
        grow(table->designs, &reading->design_capacity, table->design_count, sizeof(char *));
    table->parts = grow(table->parts, &reading->part_capacity,
                        table->design_count * table->part_count, sizeof(char *));
    table->designs[*design] = copy_text(name);
    for (size_t i = 0; i < table->part_count; i++)
        table->parts[*design * table->part_count + i] = copy_text(parts[i]);
    index_put(&reading->names, name, *design);
    return true;
}

static bool refuse_match(struct reading *reading, const char *const *parts, struct spot spot,
                         struct match match)
{
    const struct matcher *known = &reading->known;
    struct buffer name = {0}, list = {0};
    join_parts(&name, parts, reading->table->part_count, ' ');
    for (size_t i = 0; i < known->count && i < NAMES_SHOWN; i++)
        buffer_printf(&list, "%s\"%s\"", i ? ", " : "", EXCERPT(known->names[i]));
    buffer_text(&list, known->count > NAMES_SHOWN ? " and more" : "");
    if (match.design != INDEX_NONE)
        (void)refuse_at(reading, spot,
                        "\"%s\" could be the design \"%s\" or \"%s\"; spell it as the study does",
                        EXCERPT(name.data), EXCERPT(known->names[match.design]),
                        EXCERPT(known->names[match.rival]));
    else
        (void)refuse_at(reading, spot,
                        "the study has no design \"%s\", only %s; correct the file or add the "
                        "design",
                        EXCERPT(name.data), list.data);
    reading->error->unknown_design = match.design == INDEX_NONE;
    buffer_free(&name);
    buffer_free(&list);
    return false;
}

/* `ocba create` names the designs of a grid as in nurses=2,beds=10. */
static size_t find_in_grid(const struct reading *reading, const char *const *parts)
{
    const struct table *table = reading->table;
    size_t design = INDEX_NONE;
    for (int tidy = 0; tidy < 2 && design == INDEX_NONE && table->part_names[0]; tidy++) {
        struct buffer name = {0};
        for (size_t i = 0; i < table->part_count; i++) {
            buffer_printf(&name, "%s%s=", i ? "," : "", table->part_names[i]);
            if (tidy && number_is_numeral(parts[i]))
                number_tidy(&name, parts[i], reading->style);
            else
                buffer_text(&name, parts[i]);
        }
        design = index_get(&reading->known.exact, name.data);
        buffer_free(&name);
    }
    return design;
}

static bool find_known(struct reading *reading, const char *const *parts, struct spot spot,
                       size_t *design)
{
    struct match match =
        matcher_find(&reading->known, parts, reading->table->part_count, reading->style);
    if (match.design == INDEX_NONE)
        match.design = find_in_grid(reading, parts);
    if (match.design == INDEX_NONE || match.rival != INDEX_NONE)
        return refuse_match(reading, parts, spot, match);
    const char *name = reading->known.names[match.design];
    *design = index_get(&reading->names, name);
    return *design != INDEX_NONE || append(reading, name, parts, spot, design);
}

/* Adds the part to the design's identity, and returns its spelling in the design's name. */
static char *tidy_part(const struct reading *reading, const char *part, struct buffer *identity)
{
    struct buffer tidy = {0};
    if (!reading->table->exported && number_is_numeral(part) && !strchr(part, ' ') &&
        (reading->decimal_commas_in_names || !strchr(part, ','))) {
        number_key(identity, part, reading->style);
        number_tidy(&tidy, part, reading->style);
    } else {
        buffer_text(identity, part);
        buffer_text(&tidy, part);
    }
    buffer_char(identity, BETWEEN_PARTS);
    return buffer_take(&tidy);
}

static bool append_new(struct reading *reading, const char *const *parts, struct spot spot,
                       size_t *design)
{
    struct buffer *name = &reading->scratch;
    join_parts(name, parts, reading->table->part_count, ' ');
    if (name->length > TABLE_MAX_TEXT)
        return refuse_at(reading, spot, "the design's name is longer than %d bytes",
                         TABLE_MAX_TEXT);
    if (index_get(&reading->names, name->data) != INDEX_NONE)
        return refuse_at(reading, spot,
                         "two different designs would both be named \"%s\"; rename one",
                         EXCERPT(name->data));
    return append(reading, name->data, parts, spot, design);
}

static bool find_new(struct reading *reading, const char *const *parts, struct spot spot,
                     size_t *design)
{
    size_t count = reading->table->part_count;
    char *tidy[TABLE_MAX_REPEATS];
    struct buffer identity = {0};
    for (size_t i = 0; i < count; i++)
        tidy[i] = tidy_part(reading, parts[i], &identity);
    *design = index_get(&reading->identities, identity.data);
    bool good =
        *design != INDEX_NONE || append_new(reading, (const char *const *)tidy, spot, design);
    index_put(&reading->identities, identity.data, *design);
    for (size_t i = 0; i < count; i++)
        free(tidy[i]);
    buffer_free(&identity);
    return good;
}

bool find_design(struct reading *reading, const char *const *parts, struct spot spot,
                 size_t *design)
{
    size_t count = reading->table->part_count;
    join_parts(&reading->scratch, parts, count, BETWEEN_PARTS);
    *design = index_get(&reading->spellings, reading->scratch.data);
    if (*design != INDEX_NONE)
        return true;
    if (reading->spellings.count == MOST_SPELLINGS)
        return refuse_count(reading, spot);
    if (!(reading->options->known_designs ? find_known : find_new)(reading, parts, spot, design))
        return false;
    join_parts(&reading->scratch, parts, count, BETWEEN_PARTS);
    index_put(&reading->spellings, reading->scratch.data, *design);
    return true;
}
