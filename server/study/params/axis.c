/* Collects and sorts the values of params. */
#include "study/params/axis.h"

#include "common/base/memory.h"
#include "store/designs.h"

#include <math.h>
#include <stdlib.h>

size_t axis_note(struct axis *axis, struct json_span value)
{
    if (axis->count &&
        json_span_equal(value, (struct json_span){axis->latest.data, axis->latest.length}))
        return axis->latest_arrival;
    axis->latest.length = 0;
    buffer_add(&axis->latest, value.start, value.length);
    size_t arrival = index_get(&axis->arrivals, axis->latest.data);
    if (arrival == INDEX_NONE) {
        arrival = axis->count++;
        index_put(&axis->arrivals, axis->latest.data, arrival);
        axis->values = grow(axis->values, &axis->capacity, axis->count, sizeof *axis->values);
        axis->values[arrival] =
            (struct axis_value){copy_text(axis->latest.data), json_span_number(value), arrival};
    }
    axis->latest_arrival = arrival;
    return arrival;
}

static int compare_values(const void *first, const void *second)
{
    const struct axis_value *a = first, *b = second;
    if (isnan(a->number) && isnan(b->number))
        return strverscmp(a->json, b->json);
    if (isnan(a->number) || isnan(b->number))
        return isnan(a->number) ? 1 : -1;
    return (a->number > b->number) - (a->number < b->number);
}

void axis_sort(struct axis *axis)
{
    if (axis->count)
        qsort(axis->values, axis->count, sizeof *axis->values, compare_values);
}

void axis_free(struct axis *axis)
{
    for (size_t i = 0; i < axis->count; i++)
        free(axis->values[i].json);
    free(axis->values);
    index_free(&axis->arrivals);
    buffer_free(&axis->latest);
}

struct surveying {
    const struct param_names *names;
    struct param_survey *surveys;
};

static bool survey_design(void *context, size_t design, const char *params)
{
    (void)design;
    const struct surveying *surveying = context;
    struct param param;
    while (params_next(&params, &param)) {
        size_t place = param_names_place(surveying->names, param.name);
        if (place == surveying->names->count)
            continue;
        struct param_survey *survey = &surveying->surveys[place];
        double number;
        if (survey->axis.count <= MOST_VALUES_LISTED) {
            size_t arrival = axis_note(&survey->axis, param.value);
            number = survey->axis.values[arrival].number;
        } else {
            number = json_span_number(param.value);
        }
        survey->is_numeric &= !isnan(number);
        survey->least = fmin(survey->least, number);
        survey->greatest = fmax(survey->greatest, number);
    }
    return true;
}

struct param_survey *params_survey(struct store *store, int64_t study,
                                   const struct param_names *names)
{
    struct param_survey *surveys = allocate(names->count, sizeof *surveys);
    for (size_t i = 0; i < names->count; i++)
        surveys[i] = (struct param_survey){.is_numeric = true, .least = NAN, .greatest = NAN};
    store_each_params(store, study, survey_design, &(struct surveying){names, surveys});
    for (size_t i = 0; i < names->count; i++)
        axis_sort(&surveys[i].axis);
    return surveys;
}

void params_survey_free(struct param_survey *surveys, size_t count)
{
    for (size_t i = 0; i < count; i++)
        axis_free(&surveys[i].axis);
    free(surveys);
}
