#include "store/settings.h"

#include "common/base/memory.h"

#include <assert.h>
#include <stdlib.h>

static bool is_among(const struct setting *setting, enum which_settings which)
{
    return which == ALL_SETTINGS || (setting->traits & CHANGEABLE);
}

/* A setting's columns, which end with a zeroed one. Most have one, which is put in `room`. */
static const struct setting_column *columns_of(const struct setting *setting,
                                               struct setting_column room[2])
{
    if (setting->form && setting->form->columns)
        return setting->form->columns;
    room[0] =
        (struct setting_column){setting->name, setting->type, setting->offset, setting->choices};
    room[1] = (struct setting_column){NULL};
    return room;
}

size_t settings_list_columns(struct buffer *sql, enum which_settings which)
{
    size_t count = 0;
    for (const struct setting *setting = SETTINGS; setting->name; setting++) {
        struct setting_column room[2];
        if (!is_among(setting, which))
            continue;
        for (const struct setting_column *column = columns_of(setting, room); column->name;
             column++, count++)
            buffer_printf(sql, ", \"%s\"", column->name);
    }
    return count;
}

/* ---- Writing ---- */

static void add_value(struct bound_settings *bound, struct value value)
{
    assert(bound->count + 1 < COUNT_OF(bound->values));
    bound->values[bound->count++] = value;
    bound->values[bound->count] = (struct value){0};
}

void bound_add(struct bound_settings *bound, const struct value *values)
{
    for (; values->type; values++)
        add_value(bound, *values);
}

/* NULL for the default. */
static const char *json_text(struct bound_settings *bound, const struct setting *setting,
                             const struct settings *settings)
{
    if (setting_is_default(setting, settings))
        return NULL;
    struct buffer text = {0};
    setting_write(&text, NULL, setting, settings);
    return bound->texts[bound->text_count++] = buffer_take(&text);
}

static struct value value_of(struct bound_settings *bound, const struct setting *setting,
                             const struct setting_column *column, const struct settings *settings)
{
    const void *member = (const char *)settings + column->offset;
    switch (column->type) {
    case AS_INTEGER:
        return (struct value)INT(*(const int64_t *)member);
    case AS_NUMBER:
        return (struct value)REAL(*(const double *)member);
    case AS_BOOL:
        return (struct value)INT(*(const bool *)member);
    case AS_CHOICE:
        return (struct value)TEXT(column->choices[*(const int *)member]);
    default:
        return (struct value)TEXT(json_text(bound, setting, settings));
    }
}

void bound_add_settings(struct bound_settings *bound, const struct settings *settings,
                        enum which_settings which)
{
    for (const struct setting *setting = SETTINGS; setting->name; setting++) {
        struct setting_column room[2];
        if (!is_among(setting, which))
            continue;
        for (const struct setting_column *column = columns_of(setting, room); column->name;
             column++)
            add_value(bound, value_of(bound, setting, column, settings));
    }
}

void bound_free(struct bound_settings *bound)
{
    for (size_t i = 0; i < bound->text_count; i++)
        free(bound->texts[i]);
}

/* ---- Reading ---- */

static void read_json_column(struct rows *rows, const struct setting *setting,
                             struct settings *settings)
{
    const char *text = row_text(rows);
    if (!text)
        return;
    struct problem problem = {0};
    json_t *json = json_loads(text, JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL, NULL);
    if (!json || !setting_read(&problem, setting, json, settings))
        store_fail(rows->store, "a stored setting is not one that this version knows");
    json_decref(json);
    problem_free(&problem);
}

static void read_column(struct rows *rows, const struct setting *setting,
                        const struct setting_column *column, struct settings *settings)
{
    void *member = (char *)settings + column->offset;
    switch (column->type) {
    case AS_INTEGER:
        *(int64_t *)member = row_integer(rows);
        break;
    case AS_NUMBER:
        *(double *)member = row_real(rows);
        break;
    case AS_BOOL:
        *(bool *)member = row_integer(rows) != 0;
        break;
    case AS_CHOICE:
        *(int *)member = row_choice(rows, column->choices);
        break;
    default:
        read_json_column(rows, setting, settings);
    }
}

void row_settings(struct rows *rows, struct settings *settings)
{
    *settings = *settings_defaults();
    for (const struct setting *setting = SETTINGS; setting->name; setting++) {
        struct setting_column room[2];
        for (const struct setting_column *column = columns_of(setting, room); column->name;
             column++)
            read_column(rows, setting, column, settings);
    }
}
