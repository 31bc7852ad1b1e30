#include "common/spec/correlated_prior.h"

#include "common/base/emit.h"
#include "common/base/limits.h"
#include "common/base/memory.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_DIMENSIONS = 16 };
static const double SMALLEST = 1e-140;

static const struct place PRIOR = {NULL, "correlated_prior"}, KERNEL = {&PRIOR, "kernel"},
                          COVARIANCE = {&PRIOR, "covariance"}, PARAM = {&KERNEL, "param"},
                          DESIGNS = {NULL, "designs"};

/* One number for all, or a list of `count`. */
static bool read_one_or_each(struct problem *problem, json_t *json, const struct place *at,
                             size_t count, double min, double *out)
{
    if (json_is_array(json))
        return field_read_numbers(problem, json, at, count, min, OCBA_MAX_VALUE, out);
    if (!field_read(
            problem, json, at,
            (struct field){.type = AS_NUMBER, .out = out, .min = min, .max = OCBA_MAX_VALUE}))
        return false;
    for (size_t i = 1; i < count; i++)
        out[i] = out[0];
    return true;
}

static bool read_matrix(struct problem *problem, json_t *json, size_t k, double *matrix)
{
    if (json_array_size(json) != k)
        return problem_in_field(problem, INVALID, &COVARIANCE,
                                "must be a list of %zu rows, one a design.", k);
    for (size_t i = 0; i < k; i++)
        if (!field_read_numbers(problem, json_array_get(json, i), ITEM(&COVARIANCE, i), k,
                                -MAX_VARIANCE, MAX_VARIANCE, &matrix[i * k]))
            return false;
    return true;
}

static bool read_coordinate(struct problem *problem, json_t *designs, size_t design,
                            const char *param, double *out)
{
    json_t *params = json_object_get(json_array_get(designs, design), "params");
    json_t *value = json_object_get(params, param);
    *out = json_number_value(value);
    return (json_is_number(value) && fabs(*out) <= OCBA_MAX_VALUE) ||
           problem_in_field(problem, INVALID, FIELD(FIELD(ITEM(&DESIGNS, design), "params"), param),
                            "is %s. The kernel needs the param \"%s\" as a number in every design.",
                            value ? "not a usable number" : "missing", param);
}

/* Fills k points, one a design, from the params that `names` lists. */
static bool read_points(struct problem *problem, json_t *names, json_t *designs, size_t k,
                        size_t dimensions, double *points)
{
    for (size_t d = 0; d < dimensions; d++) {
        const char *param;
        bool several = json_is_array(names);
        if (!field_read(problem, several ? json_array_get(names, d) : names,
                        several ? ITEM(&PARAM, d) : &PARAM,
                        (struct field){.type = AS_TEXT, .out = &param, .max = MAX_NAME}))
            return false;
        for (size_t i = 0; i < k; i++)
            if (!read_coordinate(problem, designs, i, param, &points[i * dimensions + d]))
                return false;
    }
    return true;
}

static bool read_kernel(struct problem *problem, json_t *json, json_t *designs, size_t k,
                        struct correlated_prior *prior)
{
    json_t *names = NULL, *length = NULL;
    double sd = 0, lengths[MAX_DIMENSIONS], points[OCBA_MAX_CORRELATED * MAX_DIMENSIONS];
    if (!fields_read(problem, json, &KERNEL,
                     FIELDS({"param", AS_JSON, &names, REQUIRED},
                            {"length", AS_JSON, &length, REQUIRED},
                            {"sd", AS_NUMBER, &sd, REQUIRED, SMALLEST, OCBA_MAX_VALUE})))
        return false;
    size_t dimensions = json_is_array(names) ? json_array_size(names) : 1;
    if (!dimensions || dimensions > MAX_DIMENSIONS)
        return problem_in_field(problem, INVALID, &PARAM, "must name 1 to %d params.",
                                MAX_DIMENSIONS);
    if (!read_points(problem, names, designs, k, dimensions, points) ||
        !read_one_or_each(problem, length, FIELD(&KERNEL, "length"), dimensions, SMALLEST, lengths))
        return false;
    struct buffer text = {0};
    emit_json(&text, NULL, json);
    prior->kernel = buffer_take(&text);
    return ocba_kernel(k, dimensions, points, lengths, sd, prior->covariance) == OCBA_OK ||
           problem_in_field(problem, INVALID, &KERNEL, "gives no usable covariance.");
}

/* Names the pair of entries that differ most. */
static bool refuse_asymmetry(struct problem *problem, size_t k, const double *matrix)
{
    size_t row = 1, column = 0;
    for (size_t i = 0; i < k; i++)
        for (size_t j = 0; j < i; j++)
            if (fabs(matrix[i * k + j] - matrix[j * k + i]) >
                fabs(matrix[row * k + column] - matrix[column * k + row])) {
                row = i;
                column = j;
            }
    return problem_in_field(problem, INVALID, &COVARIANCE,
                            "is not symmetric: [%zu][%zu] is %.12g, but [%zu][%zu] is %.12g.", row,
                            column, matrix[row * k + column], column, row,
                            matrix[column * k + row]);
}

/* The library is the judge of a matrix, so it is tried on a selector. */
static bool is_usable(struct problem *problem, size_t k, const struct correlated_prior *prior)
{
    ocba_selector *selector = must(ocba_selector_new(k, OCBA_MAX));
    ocba_status status = ocba_set_correlated_prior(
        selector, &(ocba_correlated_prior){prior->mean, prior->covariance, prior->a, prior->b});
    ocba_selector_free(selector);
    if (status == OCBA_NOT_SYMMETRIC)
        return refuse_asymmetry(problem, k, prior->covariance);
    if (status == OCBA_NOT_POSITIVE_DEFINITE)
        return problem_in_field(
            problem, INVALID, prior->kernel ? &KERNEL : &COVARIANCE,
            "is not positive definite. Check the correlations, or add a little to "
            "the diagonal.");
    return status == OCBA_OK || problem_in_field(problem, INVALID, &PRIOR, "cannot be used: %s.",
                                                 ocba_status_text(status));
}

bool correlated_prior_read(struct problem *problem, json_t *json, json_t *designs, size_t k,
                           struct correlated_prior *prior)
{
    json_t *mean = NULL, *covariance = NULL, *kernel = NULL;
    if (!fields_read(problem, json, &PRIOR,
                     FIELDS({"mean", AS_JSON, &mean, REQUIRED},
                            {"a", AS_NUMBER, &prior->a, REQUIRED, SMALLEST, MAX_BUDGET},
                            {"b", AS_NUMBER, &prior->b, REQUIRED, 1 / MAX_VARIANCE, MAX_VARIANCE},
                            {"covariance", AS_JSON, &covariance}, {"kernel", AS_JSON, &kernel})))
        return false;
    bool has_both = covariance && kernel, has_neither = !covariance && !kernel;
    if (has_both || has_neither)
        return problem_in_field(problem, INVALID, &PRIOR, "must have either covariance or kernel.");
    prior->mean = allocate(k, sizeof(double));
    prior->covariance = allocate(k * k, sizeof(double));
    return read_one_or_each(problem, mean, FIELD(&PRIOR, "mean"), k, -OCBA_MAX_VALUE,
                            prior->mean) &&
           (kernel ? read_kernel(problem, kernel, designs, k, prior)
                   : read_matrix(problem, covariance, k, prior->covariance)) &&
           is_usable(problem, k, prior);
}

void correlated_prior_free(struct correlated_prior *prior)
{
    free(prior->kernel);
    free(prior->mean);
    free(prior->covariance);
}

/* ---- Its row in the table of settings, which only says whether there is one ---- */

static bool note_presence(struct problem *problem, json_t *json, const struct place *at,
                          struct settings *settings)
{
    (void)problem;
    (void)json;
    (void)at;
    settings->correlated = true;
    return true;
}

static void write_presence(struct buffer *out, const char *key, const struct settings *settings)
{
    emit_raw(out, key, settings->correlated ? "{}" : NULL);
}

static const struct setting_column COLUMNS[] = {
    {"correlated", AS_BOOL, offsetof(struct settings, correlated)},
    {NULL},
};

const struct setting_form CORRELATED_PRIOR_FORM = {note_presence, write_presence, COLUMNS};
