#include "priors.h"

#include "cli/args/input.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_KERNEL_PARAMS = 2 };
enum range { ANY, NOT_NEGATIVE, POSITIVE };

#define PLAIN "--prior"
#define CORRELATED "--correlated-prior"

static bool refuse(const char *flag, const char *field, const char *what)
{
    usage_error("%s: %s %s", flag, field, what);
    return false;
}

/* `fields` ends with NULL. */
static bool has_only(const char *flag, const char *name, json_t *object, const char *const *fields)
{
    if (!json_is_object(object))
        return refuse(flag, name, "must be an object");
    const char *key;
    json_t *value;
    json_object_foreach (object, key, value) {
        const char *const *field = fields;
        while (*field && strcmp(*field, key) != 0)
            field++;
        if (!*field)
            return refuse(flag, key, "is not one of its fields");
    }
    return true;
}

static bool read_number(const char *flag, const char *name, const json_t *value, enum range range,
                        double *number)
{
    if (!json_is_number(value))
        return refuse(flag, name, value ? "must be a number" : "is required");
    *number = json_number_value(value);
    if (range == POSITIVE && *number <= 0)
        return refuse(flag, name, "must be above 0");
    if (range == NOT_NEGATIVE && *number < 0)
        return refuse(flag, name, "must not be negative");
    return true;
}

static bool read_optional(const json_t *prior, const char *name, enum range range, double *number)
{
    const json_t *value = json_object_get(prior, name);
    return !value || read_number(PLAIN, name, value, range, number);
}

static bool read_plain(json_t *json, struct scenario *scenario)
{
    static const char *const FIELDS[] = {"mean", "lambda", "a", "b", NULL};
    return has_only(PLAIN, "the prior", json, FIELDS) &&
           read_optional(json, "mean", ANY, &scenario->prior.mean) &&
           read_optional(json, "lambda", NOT_NEGATIVE, &scenario->prior.lambda) &&
           read_optional(json, "a", POSITIVE, &scenario->prior.a) &&
           read_optional(json, "b", NOT_NEGATIVE, &scenario->prior.b);
}

/* ---- Correlated priors ---- */

static const json_t *item_or_itself(const json_t *value, size_t index)
{
    return json_is_array(value) ? json_array_get(value, index) : value;
}

/* From a list of `count` numbers, or one number for all. */
static bool read_each(const char *name, const json_t *value, enum range range, size_t count,
                      double *numbers)
{
    if (json_is_array(value) && json_array_size(value) != count) {
        usage_error(CORRELATED ": %s has %zu numbers, and needs %zu", name, json_array_size(value),
                    count);
        return false;
    }
    for (size_t i = 0; i < count; i++)
        if (!read_number(CORRELATED, name, item_or_itself(value, i), range, &numbers[i]))
            return false;
    return true;
}

static bool read_covariance(const json_t *rows, size_t k, double *covariance)
{
    for (size_t i = 0; i < k; i++) {
        const json_t *row = json_array_get(rows, i);
        if (json_array_size(rows) != k || !json_is_array(row))
            return refuse(CORRELATED, "covariance", "must have a row for each design");
        if (!read_each("a row of covariance", row, ANY, k, &covariance[i * k]))
            return false;
    }
    return true;
}

/* Fills every `stride`th of `points` with a design's param. */
static bool read_param(const json_t *param, const struct truth *truth, size_t stride,
                       double *points)
{
    const char *name = json_is_string(param) ? json_string_value(param) : "";
    bool by_dose = !strcmp(name, "dose");
    if (!by_dose && strcmp(name, "index") != 0)
        return refuse(CORRELATED, "kernel.param", "must be \"dose\" or \"index\"");
    for (size_t i = 0; i < truth->k; i++) {
        points[i * stride] = by_dose ? truth->designs[i].dose : (double)i + 1;
        if (isnan(points[i * stride])) {
            usage_error(CORRELATED ": design '%s' has no dose: give --doses, name the designs of "
                                   "--data by number, or use the param \"index\"",
                        truth->designs[i].name);
            return false;
        }
    }
    return true;
}

static bool read_kernel(json_t *kernel, const struct truth *truth, double *covariance)
{
    static const char *const FIELDS[] = {"param", "length", "sd", NULL};
    double points[OCBA_MAX_CORRELATED * MAX_KERNEL_PARAMS], lengths[MAX_KERNEL_PARAMS], sd = 0;
    if (!has_only(CORRELATED, "kernel", kernel, FIELDS))
        return false;
    const json_t *params = json_object_get(kernel, "param");
    size_t count = json_is_array(params) ? json_array_size(params) : 1;
    if (count < 1 || count > MAX_KERNEL_PARAMS)
        return refuse(CORRELATED, "kernel.param", "must be \"dose\" or \"index\"");
    for (size_t d = 0; d < count; d++)
        if (!read_param(item_or_itself(params, d), truth, count, &points[d]))
            return false;
    if (!read_each("kernel.length", json_object_get(kernel, "length"), POSITIVE, count, lengths) ||
        !read_number(CORRELATED, "kernel.sd", json_object_get(kernel, "sd"), POSITIVE, &sd))
        return false;
    return ocba_kernel(truth->k, count, points, lengths, sd, covariance) == OCBA_OK ||
           refuse(CORRELATED, "kernel", "has a length or sd that is out of range");
}

static bool read_correlated(json_t *json, struct scenario *scenario)
{
    static const char *const FIELDS[] = {"mean", "a", "b", "covariance", "kernel", NULL};
    size_t k = scenario->truth.k;
    if (k > OCBA_MAX_CORRELATED) {
        usage_error(CORRELATED " takes at most %d designs, not %zu", OCBA_MAX_CORRELATED, k);
        return false;
    }
    scenario->prior_means = allocate(k, sizeof(double));
    scenario->prior_covariance = allocate(k * k, sizeof(double));
    if (!has_only(CORRELATED, "the prior", json, FIELDS) ||
        !read_each("mean", json_object_get(json, "mean"), ANY, k, scenario->prior_means) ||
        !read_number(CORRELATED, "a", json_object_get(json, "a"), POSITIVE, &scenario->prior.a) ||
        !read_number(CORRELATED, "b", json_object_get(json, "b"), POSITIVE, &scenario->prior.b))
        return false;
    json_t *kernel = json_object_get(json, "kernel"), *rows = json_object_get(json, "covariance");
    if (!kernel == !rows)
        return refuse(CORRELATED, "the prior", "needs either covariance or kernel");
    return kernel ? read_kernel(kernel, &scenario->truth, scenario->prior_covariance)
                  : read_covariance(rows, k, scenario->prior_covariance);
}

bool priors_from_flags(const struct arguments *arguments, struct scenario *scenario)
{
    const char *plain = flag_text(arguments, "prior");
    const char *correlated = flag_text(arguments, "correlated-prior");
    scenario->prior = OCBA_DEFAULT_PRIOR;
    if (!plain && !correlated)
        return true;
    json_t *json = plain ? read_json(PLAIN, plain) : read_json(CORRELATED, correlated);
    bool read = json && (plain ? read_plain : read_correlated)(json, scenario);
    json_decref(json);
    return read;
}
