/* Reading and writing the setting `looks`. */
#include "common/trial/looks.h"

#include "common/base/emit.h"
#include "common/base/intern.h"
#include "common/base/limits.h"

static bool read_looks(struct problem *problem, json_t *json, const struct place *at,
                       struct settings *settings)
{
    if (!json_is_array(json) || json_array_size(json) > OCBA_MAX_LOOKS)
        return problem_in_field(
            problem, INVALID, at,
            "must be a list of at most %d counts of outcomes, such as [40, 80].", OCBA_MAX_LOOKS);
    int64_t looks[OCBA_MAX_LOOKS] = {0};
    settings->look_count = json_array_size(json);
    for (size_t i = 0; i < settings->look_count; i++) {
        struct field count = {.type = AS_INTEGER, .out = &looks[i], .min = 1, .max = MAX_BUDGET};
        if (!field_read(problem, json_array_get(json, i), ITEM(at, i), count))
            return false;
        if (i && looks[i] <= looks[i - 1])
            return problem_in_field(problem, INVALID, ITEM(at, i),
                                    "must be greater than the look before it. Each is a count of "
                                    "all outcomes so far.");
    }
    if (settings->look_count)
        settings->looks = intern(looks, settings->look_count * sizeof *looks);
    return true;
}

static void write_looks(struct buffer *out, const char *key, const struct settings *settings)
{
    if (!settings->look_count) {
        emit_null(out, key);
        return;
    }
    emit_list(out, key);
    for (size_t i = 0; i < settings->look_count; i++)
        emit_integer(out, NULL, settings->looks[i]);
    emit_list_end(out);
}

const struct setting_form LOOKS_FORM = {read_looks, write_looks};

bool looks_fit_budget(struct problem *problem, const struct settings *settings)
{
    for (size_t i = 0; i < settings->look_count; i++)
        if (settings->looks[i] > settings->budget)
            return problem_in_field(problem, INVALID, ITEM(FIELD(NULL, "looks"), i),
                                    "is past the budget of %lld outcomes, so it would never come.",
                                    (long long)settings->budget);
    return true;
}
