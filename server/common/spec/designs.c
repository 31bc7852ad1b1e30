#include "common/spec/designs.h"

#include "common/base/emit.h"
#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/spec/conflicts.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct place DESIGNS = {NULL, "designs"};

static bool read_params(struct problem *problem, json_t *json, const struct place *at,
                        char **params)
{
    if (!json_is_object(json))
        return problem_in_field(problem, INVALID, at,
                                "must be an object, such as {\"nurses\": 2}.");
    struct buffer text = {0};
    emit_json(&text, NULL, json);
    bool fits = text.length <= MAX_PARAMS;
    *params = fits && json_object_size(json) ? copy_text(text.data) : NULL;
    buffer_free(&text);
    return fits ||
           problem_in_field(problem, INVALID, at, "must be at most %d bytes as JSON.", MAX_PARAMS);
}

static bool read_known_objective(struct problem *problem, const struct settings *settings,
                                 json_t *params, const struct place *at, struct new_design *design)
{
    if (settings->objective.output != OCBA_NONE)
        return true;
    json_t *param = json_object_get(params, settings->objective.param);
    design->known_objective = json_number_value(param);
    return (json_is_number(param) && fabs(design->known_objective) <= OCBA_MAX_VALUE) ||
           problem_in_field(problem, INVALID, FIELD(at, settings->objective.param),
                            "is %s. It is the objective, so every design needs it as a number.",
                            param ? "not a usable number" : "missing");
}

static bool read_design(struct problem *problem, const struct settings *settings, json_t *json,
                        const struct place *at, struct new_design *design)
{
    const char *name = NULL;
    json_t *params = NULL, *prior = NULL;
    struct field name_field = {"name", AS_TEXT, &name, REQUIRED, 0, MAX_NAME};
    design->prior = NO_PRIOR;
    bool read =
        json_is_object(json)
            ? fields_read(problem, json, at,
                          FIELDS(name_field, {"params", AS_JSON, &params},
                                 {"prior", AS_JSON, &prior},
                                 {"min_share", AS_NUMBER, &design->min_share, OPTIONAL, 0, 1}))
            : field_read(problem, json, at, name_field);
    if (!read)
        return false;
    design->name = copy_text(name);
    if (params && !read_params(problem, params, FIELD(at, "params"), &design->params))
        return false;
    if (!read_known_objective(problem, settings, params, FIELD(at, "params"), design))
        return false;
    if (prior && !(settings_allow(problem, settings, GIVING_A_DESIGN_A_PRIOR, FIELD(at, "prior")) &&
                   prior_read(problem, prior, FIELD(at, "prior"), &design->prior)))
        return false;
    if (design->min_share > 0 && settings->kind != KIND_TRIAL)
        return refuse_outside_trials(problem, FIELD(at, "min_share"));
    return true;
}

/* Equal names stay in the order of the request, so that the later one is called the repeat. */
static int compare_names(const void *a, const void *b)
{
    const struct new_design *first = *(void *const *)a, *second = *(void *const *)b;
    int order = strcmp(first->name, second->name);
    return order ? order : (first > second) - (first < second);
}

static bool names_differ(struct problem *problem, const struct design_list *list)
{
    const struct new_design **sorted = allocate(list->count, sizeof *sorted), *repeat = NULL;
    for (size_t i = 0; i < list->count; i++)
        sorted[i] = &list->items[i];
    qsort(sorted, list->count, sizeof *sorted, compare_names);
    for (size_t i = 1; i < list->count && !repeat; i++)
        if (!strcmp(sorted[i - 1]->name, sorted[i]->name))
            repeat = sorted[i];
    free(sorted);
    return !repeat ||
           problem_in_field(problem, INVALID, ITEM(&DESIGNS, (size_t)(repeat - list->items)),
                            "repeats the name \"%s\". Each design needs its own.", repeat->name);
}

static bool read_count(struct problem *problem, size_t existing, json_t *json,
                       struct design_list *list)
{
    int64_t count;
    if (!field_read(
            problem, json, &DESIGNS,
            (struct field){.type = AS_INTEGER, .out = &count, .min = 1, .max = MAX_DESIGNS}))
        return false;
    list->items = allocate((size_t)count, sizeof *list->items);
    for (; list->count < (size_t)count; list->count++) {
        char name[24];
        snprintf(name, sizeof name, "%zu", existing + list->count + 1);
        list->items[list->count] = (struct new_design){copy_text(name), .prior = NO_PRIOR};
    }
    return true;
}

bool design_list_read(struct problem *problem, const struct settings *settings, size_t existing,
                      json_t *json, struct design_list *list)
{
    if (json_is_number(json) && settings->objective.output == OCBA_NONE)
        return problem_in_field(problem, INVALID, &DESIGNS,
                                "must be a list of objects with params, since the objective is the "
                                "param \"%s\".",
                                settings->objective.param);
    if (json_is_number(json))
        return read_count(problem, existing, json, list);
    size_t count = json_array_size(json);
    if (!count || count > MAX_DESIGNS)
        return problem_in_field(problem, INVALID, &DESIGNS,
                                "must be a list of names or objects, or a count; at most %d.",
                                MAX_DESIGNS);
    *list = (struct design_list){allocate(count, sizeof *list->items), count};
    for (size_t i = 0; i < count; i++)
        if (!read_design(problem, settings, json_array_get(json, i), ITEM(&DESIGNS, i),
                         &list->items[i]))
            return false;
    return names_differ(problem, list);
}

static bool count_fits(struct problem *problem, const struct settings *settings, size_t count)
{
    const char *what = "study";
    size_t most = MAX_DESIGNS;
    if (settings->correlated) {
        what = "study with a correlated_prior";
        most = OCBA_MAX_CORRELATED;
    } else if (settings->kind == KIND_TRIAL) {
        what = "trial";
        most = MAX_TRIAL_DESIGNS;
    }
    return (count >= 2 && count <= most) ||
           problem_set(problem, INVALID, &DESIGNS, "A %s takes 2 to %zu designs, not %zu.", what,
                       most, count);
}

size_t designs_find(const struct new_design *designs, size_t count, const char *name)
{
    for (size_t i = 0; i < count; i++)
        if (!strcmp(designs[i].name, name))
            return i;
    return OCBA_NONE;
}

/* `name` is "" if the setting names no design. */
static bool has_design(struct problem *problem, const struct design_list *list, const char *name,
                       const struct place *at)
{
    return !*name || designs_find(list->items, list->count, name) != OCBA_NONE ||
           problem_in_field(problem, UNKNOWN_DESIGN, at,
                            "is \"%s\", but there is no such design. The first is called \"%s\".",
                            name, list->items[0].name);
}

/* A design that a constraint is relative to is never selected. */
static size_t count_candidates(const struct settings *settings, const struct design_list *list)
{
    const struct constraints *constraints = &settings->constraints;
    size_t count = list->count;
    for (size_t i = 0; i < constraints->count; i++) {
        bool is_new = constraints->items[i].versus[0] != '\0';
        for (size_t earlier = 0; earlier < i; earlier++)
            is_new = is_new &&
                     strcmp(constraints->items[earlier].versus, constraints->items[i].versus) != 0;
        if (is_new)
            count--;
    }
    return count;
}

static bool suit_the_question(struct problem *problem, const struct settings *settings,
                              const struct design_list *list)
{
    static const struct place CONSTRAINTS = {NULL, "constraints"};
    if (!has_design(problem, list, settings->control, FIELD(NULL, "control")))
        return false;
    for (size_t i = 0; i < settings->constraints.count; i++)
        if (!has_design(problem, list, settings->constraints.items[i].versus,
                        FIELD(ITEM(&CONSTRAINTS, i), "versus")))
            return false;
    /* To select them all asks something only if constraints may rule some out. */
    size_t most = settings->constraints.count ? count_candidates(settings, list) : list->count - 1;
    return (size_t)settings->top <= most ||
           problem_in_field(problem, INVALID, FIELD(NULL, "top"),
                            "is %lld, but these designs leave a choice of at most %zu.",
                            (long long)settings->top, most);
}

bool design_list_fits(struct problem *problem, const struct settings *settings, size_t existing,
                      double existing_min_shares, const struct design_list *list)
{
    const double rounding = 1e-12;
    double min_shares = existing_min_shares;
    for (size_t i = 0; i < list->count; i++)
        min_shares += list->items[i].min_share;
    if (!count_fits(problem, settings, existing + list->count))
        return false;
    if (!existing && !suit_the_question(problem, settings, list))
        return false;
    return min_shares <= 1 + rounding ||
           problem_set(problem, INVALID, &DESIGNS,
                       "The designs' min_share values add up to more than 1.");
}

void design_list_write(struct buffer *out, const struct settings *settings,
                       const struct design_list *list)
{
    if (settings->kind != KIND_TRIAL) {
        emit_integer(out, "design_count", (int64_t)list->count);
        return;
    }
    emit_list(out, "designs");
    for (const struct new_design *design = list->items; design < list->items + list->count;
         design++) {
        emit_object(out, NULL);
        emit_text(out, "name", design->name);
        emit_raw(out, "params", design->params ? design->params : "{}");
        prior_write(out, "prior", design->prior);
        emit_number(out, "min_share", design->min_share);
        emit_object_end(out);
    }
    emit_list_end(out);
}

void design_list_free(struct design_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i].name);
        free(list->items[i].params);
    }
    free(list->items);
}
