#include "common/spreadsheet/designs/params.h"

#include "common/base/memory.h"
#include "common/spreadsheet/text/names.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* One spelling for 0,50 and 0.5, and for TRUE and true. */
static void add_value(struct buffer *out, const char *text, struct number_style style)
{
    if (number_is_numeral(text))
        number_key(out, text, style);
    else if (!strcasecmp(text, "true") || !strcasecmp(text, "false"))
        name_fold(out, text);
    else
        buffer_text(out, number_is_missing(text) ? "" : text);
}

static void note_param(struct param_matcher *matcher, const struct table *table, size_t design,
                       const char *name, const char *value)
{
    matcher->any_design_has_params = true;
    for (size_t i = 0; i < matcher->part_count; i++) {
        char **slot = &matcher->values[design * matcher->part_count + i];
        /* Of the params s and S, a column takes the one that is spelt as it is. */
        bool is_exact = strcmp(name, table->part_names[i]) == 0;
        if (!is_exact && (*slot || !names_match(name, table->part_names[i])))
            continue;
        struct buffer spelt = {0};
        add_value(&spelt, value, NUMBER_PLAIN);
        free(*slot);
        *slot = buffer_take(&spelt);
        matcher->is_param[i] = true;
    }
}

static void note_json(struct param_matcher *matcher, const struct table *table, size_t design,
                      json_t *params)
{
    struct buffer text = {0};
    const char *name;
    json_t *value;
    json_object_foreach (params, name, value) {
        text.length = 0;
        buffer_text(&text, json_is_string(value) ? json_string_value(value) : "");
        if (json_is_integer(value))
            buffer_integer(&text, json_integer_value(value));
        else if (json_is_real(value))
            buffer_number(&text, json_real_value(value));
        else if (json_is_boolean(value))
            buffer_text(&text, json_is_true(value) ? "true" : "false");
        note_param(matcher, table, design, name, text.data);
    }
    buffer_free(&text);
}

static void note_name(struct param_matcher *matcher, const struct table *table, size_t design,
                      const char *name)
{
    char *copy = copy_text(name), *rest = copy;
    for (char *pair; (pair = strsep(&rest, ","));) {
        char *equals = strchr(pair, '=');
        if (equals) {
            *equals = '\0';
            note_param(matcher, table, design, pair, equals + 1);
        }
    }
    free(copy);
}

static void index_values(struct param_matcher *matcher)
{
    struct buffer key = {0};
    matcher->same_values = allocate(matcher->design_count, sizeof *matcher->same_values);
    for (size_t design = 0; design < matcher->design_count; design++) {
        key.length = 0;
        for (size_t i = 0; i < matcher->part_count; i++) {
            const char *value = matcher->values[design * matcher->part_count + i];
            buffer_printf(&key, "%s%c", value ? value : "", BETWEEN_PARTS);
        }
        matcher->same_values[design] = index_put(&matcher->by_values, key.data, design);
    }
    buffer_free(&key);
}

/* The usual column `design` holds names, whatever params there are. */
void param_matcher_init(struct param_matcher *matcher, const struct reading *reading)
{
    const struct table_options *options = reading->options;
    const struct table *table = reading->table;
    *matcher = (struct param_matcher){0};
    if (!options->design_column[0] || !table->part_names[0] || table->exported)
        return;
    matcher->part_count = table->part_count;
    matcher->design_count = options->known_count;
    matcher->values = allocate(matcher->design_count * matcher->part_count, sizeof(char *));
    for (size_t design = 0; design < matcher->design_count; design++) {
        const char *stored = options->known_params ? options->known_params[design] : NULL;
        json_t *params = stored ? json_loads(stored, 0, NULL) : NULL;
        if (json_object_size(params))
            note_json(matcher, table, design, params);
        else
            note_name(matcher, table, design, options->known_designs[design]);
        json_decref(params);
    }
    matcher->all_are_params = true;
    for (size_t i = 0; i < matcher->part_count; i++)
        matcher->all_are_params = matcher->all_are_params && matcher->is_param[i];
    if (matcher->all_are_params)
        index_values(matcher);
}

void param_matcher_free(struct param_matcher *matcher)
{
    for (size_t i = 0; i < matcher->design_count * matcher->part_count; i++)
        free(matcher->values[i]);
    free(matcher->values);
    free(matcher->same_values);
    index_free(&matcher->by_values);
}

struct match param_matcher_find(const struct param_matcher *matcher, const char *const *parts,
                                struct number_style style)
{
    if (!matcher->all_are_params)
        return (struct match){INDEX_NONE, INDEX_NONE};
    struct buffer key = {0};
    for (size_t i = 0; i < matcher->part_count; i++) {
        add_value(&key, parts[i], style);
        buffer_char(&key, BETWEEN_PARTS);
    }
    size_t design = index_get(&matcher->by_values, key.data);
    buffer_free(&key);
    return (struct match){design, design == INDEX_NONE ? INDEX_NONE : matcher->same_values[design]};
}

bool param_matcher_objects(const struct param_matcher *matcher, size_t design,
                           const char *const *parts, struct number_style style)
{
    struct buffer given = {0};
    bool objects = false;
    for (size_t i = 0; i < matcher->part_count && !objects; i++) {
        const char *value = matcher->values[design * matcher->part_count + i];
        given.length = 0;
        add_value(&given, parts[i], style);
        objects = value && strcmp(value, given.data) != 0;
    }
    buffer_free(&given);
    return objects;
}
