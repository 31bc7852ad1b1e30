/* Settings to JSON, by the table, and their comparison, which is of that JSON. */
#include "common/base/emit.h"
#include "common/base/limits.h"
#include "common/spec/table.h"

void setting_write(struct buffer *out, const char *key, const struct setting *setting,
                   const struct settings *settings)
{
    const void *member = (const char *)settings + setting->offset;
    switch (setting->type) {
    case AS_INTEGER:
        emit_integer(out, key, *(const int64_t *)member);
        break;
    case AS_NUMBER:
        emit_number(out, key, *(const double *)member);
        break;
    case AS_BOOL:
        emit_bool(out, key, *(const bool *)member);
        break;
    case AS_CHOICE:
        emit_text(out, key, setting->choices[*(const int *)member]);
        break;
    default:
        setting->form->write(out, key, settings);
    }
}

static bool is_same(const struct setting *setting, const struct settings *a,
                    const struct settings *b)
{
    if (!memcmp((const char *)a + setting->offset, (const char *)b + setting->offset,
                setting->size))
        return true;
    struct buffer first = {0}, second = {0};
    setting_write(&first, NULL, setting, a);
    setting_write(&second, NULL, setting, b);
    bool same = !strcmp(first.data, second.data);
    buffer_free(&first);
    buffer_free(&second);
    return same;
}

bool setting_is_default(const struct setting *setting, const struct settings *settings)
{
    const char *usual = (const char *)settings_defaults() + setting->offset;
    if (!memcmp((const char *)settings + setting->offset, usual, setting->size))
        return true;
    /* The rest is kept, since a default may follow it: the objective is the first of the outputs.
     */
    struct settings reset = *settings;
    memcpy((char *)&reset + setting->offset, usual, setting->size);
    return is_same(setting, settings, &reset);
}

static int64_t default_max_pending(const struct settings *settings, size_t design_count)
{
    int64_t quarter = settings->budget / 4, start = (int64_t)design_count * settings->n0;
    int64_t larger = quarter > start ? quarter : start;
    return larger < MAX_PENDING ? larger : MAX_PENDING;
}

int64_t settings_max_pending(const struct settings *settings, size_t design_count)
{
    return settings->max_pending ? settings->max_pending
                                 : default_max_pending(settings, design_count);
}

static bool is_named(const struct setting *setting, const char *name)
{
    return !strcmp(setting->name, name);
}

/* `settings` only knows whether there is a correlated prior. Whoever holds it writes it. */
static bool is_held_apart(const struct setting *setting)
{
    return is_named(setting, "correlated_prior");
}

void settings_write(struct buffer *out, const struct settings *settings, size_t design_count)
{
    struct settings shown = *settings;
    shown.max_pending = settings_max_pending(settings, design_count);
    for (const struct setting *setting = SETTINGS; setting->name; setting++) {
        bool applies = settings->kind == KIND_TRIAL || !(setting->traits & TRIALS_ONLY);
        if (is_named(setting, "budget") || is_held_apart(setting))
            continue;
        if (setting->type == AS_NUMBER && !applies)
            emit_null(out, setting->name);
        else
            setting_write(out, setting->name, setting, &shown);
    }
}

void settings_write_change(struct buffer *out, const struct settings *settings, json_t *request)
{
    for (const struct setting *setting = SETTINGS; setting->name; setting++)
        if (setting_is_in_change(setting, request))
            setting_write(out, setting->name, setting, settings);
}

const char *settings_contradiction(const struct settings *of_status,
                                   const struct settings *of_trail, size_t design_count,
                                   struct buffer *status_value, struct buffer *trail_value)
{
    struct settings expected = *of_trail;
    /* The trail does not say whether the max_pending of a creation was given. If it was not, it
     * has followed the budget and the designs since. */
    if (of_status->max_pending == default_max_pending(of_trail, design_count))
        expected.max_pending = of_status->max_pending;
    /* Nor does it hold a correlated prior. */
    expected.correlated = of_status->correlated;
    /* A migration may move a simulation on to a later revision. A trial must stay where it was. */
    if (of_trail->kind == KIND_SIMULATION)
        expected.revision = of_status->revision;

    for (const struct setting *setting = SETTINGS; setting->name; setting++) {
        if (is_same(setting, of_status, &expected))
            continue;
        setting_write(status_value, NULL, setting, of_status);
        setting_write(trail_value, NULL, setting, &expected);
        return setting->name;
    }
    return NULL;
}
