/* Settings from JSON, by the table. */
#include "common/base/memory.h"
#include "common/spec/conflicts.h"
#include "common/spec/table.h"
#include "common/trial/looks.h"

#include <assert.h>
#include <pthread.h>

enum { MOST_OTHER_FIELDS = 4 };

static bool read_given(struct problem *problem, const struct setting *setting, json_t *json,
                       struct settings *settings)
{
    const struct place at = {NULL, setting->name};
    if (setting->form)
        return setting->form->read(problem, json, &at, settings);
    return field_read(problem, json, &at,
                      (struct field){.type = setting->type,
                                     .out = (char *)settings + setting->offset,
                                     .min = setting->min,
                                     .max = setting->max,
                                     .choices = setting->choices});
}

static struct settings defaults;

static void read_defaults(void)
{
    for (const struct setting *setting = SETTINGS; setting->name; setting++) {
        if (!setting->otherwise)
            continue;
        struct problem problem = {0};
        json_t *json = must(json_loads(setting->otherwise, JSON_DECODE_ANY, NULL));
        read_given(&problem, setting, json, &defaults);
        assert(problem.code == NO_PROBLEM);
        json_decref(json);
    }
    settings_hold(&defaults);
}

const struct settings *settings_defaults(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, read_defaults);
    return &defaults;
}

bool setting_read(struct problem *problem, const struct setting *setting, json_t *json,
                  struct settings *settings)
{
    memcpy((char *)settings + setting->offset, (const char *)settings_defaults() + setting->offset,
           setting->size);
    return json_is_null(json) || read_given(problem, setting, json, settings);
}

/* Null is a value of a structured setting, and means none. Of a plain one it says nothing. */
static bool is_in(const struct setting *setting, json_t *object)
{
    if (setting->form)
        return json_object_get(object, setting->name) != NULL;
    return has_field(object, setting->name);
}

bool setting_is_in_change(const struct setting *setting, json_t *request)
{
    return (setting->traits & CHANGEABLE) && is_in(setting, request);
}

/* Refuses a field that the request may not have, or lacks. Reads the `others`. */
static bool check_fields(struct problem *problem, json_t *object, const struct field *others,
                         bool is_new)
{
    struct field fields[MOST_OTHER_FIELDS + MAX_SETTINGS] = {{NULL}};
    size_t count = 0;
    json_t *read_later;
    for (; others && others[count].name; count++) {
        assert(count < MOST_OTHER_FIELDS);
        fields[count] = others[count];
    }
    for (const struct setting *setting = SETTINGS; setting->name; setting++) {
        bool allowed = is_new ? !(setting->traits & ASSIGNED) : (setting->traits & CHANGEABLE) != 0;
        bool required = is_new && (setting->traits & MUST_BE_GIVEN);
        if (allowed)
            fields[count++] =
                (struct field){setting->name, AS_JSON, &read_later, required ? REQUIRED : OPTIONAL};
    }
    return fields_read(problem, object, NULL, fields);
}

bool settings_read_record(struct problem *problem, json_t *object, struct settings *settings)
{
    for (const struct setting *setting = SETTINGS; setting->name; setting++)
        if (is_in(setting, object) &&
            !setting_read(problem, setting, json_object_get(object, setting->name), settings))
            return false;
    return true;
}

static bool suit_their_kind(struct problem *problem, const struct settings *settings)
{
    if (settings->kind == KIND_TRIAL)
        return true;
    for (const struct setting *setting = SETTINGS; setting->name; setting++)
        if ((setting->traits & TRIALS_ONLY) && !setting_is_default(setting, settings))
            return refuse_outside_trials(problem, FIELD(NULL, setting->name));
    return true;
}

static bool ask_a_question(struct problem *problem, const struct settings *settings)
{
    return settings->objective.output != OCBA_NONE || settings->constraints.count ||
           problem_in_field(problem, INVALID, FIELD(NULL, "objective"),
                            "is a param, which is known without a single run. Add a constraint "
                            "that the answer must meet.");
}

static bool check_whole(struct problem *problem, const struct settings *settings)
{
    return suit_their_kind(problem, settings) && ask_a_question(problem, settings) &&
           settings_can_be_combined(problem, settings);
}

bool settings_read_new(struct problem *problem, json_t *object, const struct field *others,
                       struct settings *settings)
{
    *settings = *settings_defaults();
    settings->revision = OCBA_REVISION;
    if (!check_fields(problem, object, others, true) ||
        !settings_read_record(problem, object, settings))
        return false;
    if (!has_field(object, "rule") && !question_is_plain(settings))
        settings->rule = OCBA_RULE_U_PLUS;
    return check_whole(problem, settings) && looks_fit_budget(problem, settings);
}

bool settings_read_change(struct problem *problem, json_t *object, const struct field *others,
                          struct settings *settings)
{
    return check_fields(problem, object, others, false) &&
           settings_read_record(problem, object, settings) && check_whole(problem, settings);
}
