#include "api/routes/studies/design_list.h"

#include "api/routes/studies/settings.h"
#include "common/base/memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct place DESIGNS = {NULL, "designs"};
static const ocba_prior NO_PRIOR = {NAN, NAN, NAN, NAN};

static bool read_params(struct call *call, json_t *json, const struct place *at, char **params)
{
    if (!json_is_object(json))
        return refuse_field(call, INVALID, at, "must be an object, such as {\"nurses\": 2}.");
    struct buffer text = {0};
    emit_json(&text, NULL, json);
    bool fits = text.length <= MAX_PARAMS;
    *params = fits && json_object_size(json) ? copy_text(text.data) : NULL;
    buffer_free(&text);
    return fits || refuse_field(call, INVALID, at, "must be at most %d bytes as JSON.", MAX_PARAMS);
}

static bool read_design(struct call *call, const struct study_row *row, json_t *json,
                        const struct place *at, struct new_design *design)
{
    const char *name = NULL;
    json_t *params = NULL, *prior = NULL;
    struct field name_field = {"name", AS_TEXT, &name, REQUIRED, 0, MAX_NAME};
    design->prior = NO_PRIOR;
    bool read =
        json_is_object(json)
            ? read_fields(call, json, at,
                          FIELDS(name_field, {"params", AS_JSON, &params},
                                 {"prior", AS_JSON, &prior},
                                 {"min_share", AS_NUMBER, &design->min_share, OPTIONAL, 0, 1}))
            : read_value(call, json, at, name_field);
    if (!read)
        return false;
    design->name = copy_text(name);
    if (prior && row->correlated)
        return refuse_with_correlated(call, FIELD(at, "prior"), "A design's own prior");
    return (!params || read_params(call, params, FIELD(at, "params"), &design->params)) &&
           (!prior || read_prior(call, prior, FIELD(at, "prior"), &design->prior)) &&
           (!design->min_share || only_for_trials(call, row, json, FIELD(at, "min_share")));
}

static int compare_names(const void *a, const void *b)
{
    const struct new_design *first = *(void *const *)a, *second = *(void *const *)b;
    int order = strcmp(first->name, second->name);
    return order ? order : (first > second) - (first < second);
}

static bool names_differ(struct call *call, const struct design_list *list)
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
           refuse_field(call, INVALID, ITEM(&DESIGNS, (size_t)(repeat - list->items)),
                        "repeats the name \"%s\". Each design needs its own.", repeat->name);
}

static bool read_count(struct call *call, const struct study_row *row, json_t *json,
                       struct design_list *list)
{
    int64_t count;
    if (!read_value(
            call, json, &DESIGNS,
            (struct field){.type = AS_INTEGER, .out = &count, .min = 1, .max = MAX_DESIGNS}))
        return false;
    list->items = allocate((size_t)count, sizeof *list->items);
    for (; list->count < (size_t)count; list->count++) {
        char name[24];
        snprintf(name, sizeof name, "%zu", row->design_count + list->count + 1);
        list->items[list->count] = (struct new_design){copy_text(name), .prior = NO_PRIOR};
    }
    return true;
}

bool design_list_read(struct call *call, const struct study_row *row, json_t *json,
                      struct design_list *list)
{
    if (json_is_number(json))
        return read_count(call, row, json, list);
    size_t count = json_array_size(json);
    if (!count || count > MAX_DESIGNS)
        return refuse_field(call, INVALID, &DESIGNS,
                            "must be a list of names or objects, or a count; at most %d.",
                            MAX_DESIGNS);
    *list = (struct design_list){allocate(count, sizeof *list->items), count};
    for (size_t i = 0; i < count; i++)
        if (!read_design(call, row, json_array_get(json, i), ITEM(&DESIGNS, i), &list->items[i]))
            return false;
    return names_differ(call, list);
}

bool design_list_fits(struct call *call, const struct study_row *row,
                      const struct design_list *list, double min_shares_so_far)
{
    size_t total = row->design_count + list->count;
    int most = row->correlated           ? OCBA_MAX_CORRELATED
               : row->kind == KIND_TRIAL ? MAX_TRIAL_DESIGNS
                                         : MAX_DESIGNS;
    if (total < 2 || total > (size_t)most)
        return refuse(call, INVALID, &DESIGNS, "A %s takes 2 to %d designs, not %zu.",
                      row->correlated           ? "study with a correlated_prior"
                      : row->kind == KIND_TRIAL ? "trial"
                                                : "study",
                      most, total);
    for (size_t i = 0; i < list->count; i++)
        min_shares_so_far += list->items[i].min_share;
    return min_shares_so_far <= 1 + 1e-12 ||
           refuse(call, INVALID, &DESIGNS, "The designs' min_share values add up to more than 1.");
}

void design_list_write(struct buffer *out, const struct study_row *row,
                       const struct design_list *list)
{
    if (row->kind != KIND_TRIAL) {
        emit_integer(out, "design_count", (int64_t)list->count);
        return;
    }
    emit_list(out, "designs");
    for (const struct new_design *design = list->items; design < list->items + list->count;
         design++) {
        emit_object(out, NULL);
        emit_text(out, "name", design->name);
        emit_raw(out, "params", design->params ? design->params : "{}");
        prior_write(out, design->prior);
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
