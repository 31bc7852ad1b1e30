/* Reading the setting `strata`, and a subject's levels. */
#include "common/trial/strata.h"

#include "common/base/emit.h"
#include "common/base/intern.h"
#include "common/base/limits.h"
#include "common/base/memory.h"

#include <string.h>

enum { LONGEST_FACTOR = 64, MAX_LEVELS = 100 };

static const struct place STRATA = {NULL, "strata"}, SITE = {NULL, "site"};

static bool is_site(const char *factor)
{
    return !strcmp(factor, SITE_FACTOR);
}

/* How many of the first `count` in the list are this level. */
static size_t count_level(const json_t *levels, size_t count, const char *level)
{
    size_t found = 0;
    for (size_t i = 0; i < count; i++)
        found += !strcmp(json_string_value(json_array_get(levels, i)), level);
    return found;
}

static bool check_factor(struct problem *problem, const char *name, json_t *levels,
                         const struct place *at)
{
    if (!name[strspn(name, " ")] || strlen(name) > LONGEST_FACTOR || strchr(name, '='))
        return problem_in_field(problem, INVALID, at->parent,
                                "must name each factor in 1 to %d bytes, without \"=\".",
                                LONGEST_FACTOR);
    size_t count = json_array_size(levels);
    if (!json_is_array(levels) || (count < 2 && !is_site(name)) || count > MAX_LEVELS)
        return problem_in_field(problem, INVALID, at,
                                "must be a list of 2 to %d levels. Only the factor site may have "
                                "none, and then takes them from the enrolments.",
                                MAX_LEVELS);
    for (size_t i = 0; i < count; i++) {
        const char *level;
        if (!field_read(problem, json_array_get(levels, i), ITEM(at, i),
                        (struct field){.type = AS_TEXT, .out = &level, .max = MAX_NAME}))
            return false;
        if (count_level(levels, i, level))
            return problem_in_field(problem, INVALID, ITEM(at, i), "repeats an earlier level.");
    }
    return true;
}

static bool read_strata(struct problem *problem, json_t *json, const struct place *at,
                        struct settings *settings)
{
    if (!json_is_object(json) || json_object_size(json) > OCBA_MAX_FACTORS)
        return problem_in_field(problem, INVALID, at,
                                "must be an object of at most %d factors, such as {\"severity\": "
                                "[\"mild\", \"severe\"], \"site\": []}.",
                                OCBA_MAX_FACTORS);
    const char *name;
    json_t *levels;
    json_object_foreach (json, name, levels)
        if (!check_factor(problem, name, levels, FIELD(at, name)))
            return false;
    struct buffer text = {0};
    emit_json(&text, NULL, json);
    bool fits = text.length < STRATA_SIZE;
    if (fits && json_object_size(json))
        settings->strata = intern_text(text.data);
    buffer_free(&text);
    return fits || problem_in_field(problem, INVALID, at,
                                    "may take at most %d bytes as JSON. Shorten the names.",
                                    STRATA_SIZE - 1);
}

static void write_strata(struct buffer *out, const char *key, const struct settings *settings)
{
    emit_raw(out, key, settings->strata);
}

const struct setting_form STRATA_FORM = {read_strata, write_strata};

json_t *strata_factors(const struct settings *settings)
{
    return must(settings->strata ? json_loads(settings->strata, 0, NULL) : json_object());
}

static bool check_level(struct problem *problem, json_t *known, const char *level,
                        const struct place *at)
{
    size_t count = json_array_size(known);
    if (level && (!count || count_level(known, count, level)))
        return true;
    struct buffer list = {0};
    emit_json(&list, NULL, known);
    if (level)
        problem_in_field(problem, INVALID, at, "must be one of %s.", list.data);
    else
        problem_in_field(problem, MISSING_FIELD, at,
                         "is required, since the trial balances it%s%s.", count ? ": one of " : "",
                         count ? list.data : "");
    buffer_free(&list);
    return false;
}

static bool check_given(struct problem *problem, json_t *factors, json_t *given, const char *site)
{
    if (given && !json_is_object(given))
        return problem_in_field(problem, INVALID, &STRATA,
                                "must be an object, such as {\"severity\": \"mild\"}.");
    const char *name, *level;
    json_t *value;
    json_object_foreach (given, name, value) {
        const struct place *at = FIELD(&STRATA, name);
        if (!json_object_get(factors, name))
            return problem_in_field(problem, UNKNOWN_FIELD, at, "is not a factor of this trial.");
        if (!field_read(problem, value, at,
                        (struct field){.type = AS_TEXT, .out = &level, .max = MAX_NAME}))
            return false;
        if (is_site(name) && (!site || strcmp(level, site) != 0))
            return problem_in_field(problem, INVALID, at,
                                    "is the subject's site. Give it as the field site alone.");
    }
    return true;
}

bool subject_levels_read(struct problem *problem, const struct settings *settings, json_t *given,
                         const char *site, struct subject_levels *levels)
{
    *levels = (struct subject_levels){.setting = strata_factors(settings)};
    if (!check_given(problem, levels->setting, given, site))
        return false;
    const char *factor;
    json_t *known;
    json_object_foreach (levels->setting, factor, known) {
        const char *level =
            is_site(factor) ? site : json_string_value(json_object_get(given, factor));
        if (!check_level(problem, known, level, is_site(factor) ? &SITE : FIELD(&STRATA, factor)))
            return false;
        levels->factors[levels->count] = factor;
        levels->levels[levels->count++] = level;
    }
    return true;
}

void subject_levels_write(struct buffer *out, const char *key, const struct subject_levels *levels)
{
    json_t *object = must(json_object());
    for (size_t i = 0; i < levels->count; i++)
        if (!is_site(levels->factors[i]))
            json_object_set_new(object, levels->factors[i], json_string(levels->levels[i]));
    emit_json(out, key, object);
    json_decref(object);
}

void subject_levels_free(struct subject_levels *levels)
{
    json_decref(levels->setting);
}
