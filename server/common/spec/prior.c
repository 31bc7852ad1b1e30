#include "common/spec/prior.h"

#include "common/base/emit.h"
#include "common/base/limits.h"

bool prior_read(struct problem *problem, json_t *json, const struct place *at, ocba_prior *prior)
{
    *prior = OCBA_DEFAULT_PRIOR;
    if (!fields_read(problem, json, at,
                     FIELDS({"mean", AS_NUMBER, &prior->mean, OPTIONAL, ANY_VALUE},
                            {"lambda", AS_NUMBER, &prior->lambda, OPTIONAL, 0, MAX_BUDGET},
                            {"a", AS_NUMBER, &prior->a, OPTIONAL, 0, MAX_BUDGET},
                            {"b", AS_NUMBER, &prior->b, OPTIONAL, 0, MAX_VARIANCE})))
        return false;
    return prior->a > 0 || problem_in_field(problem, INVALID, FIELD(at, "a"), "must be above 0.");
}

void prior_write(struct buffer *out, const char *key, ocba_prior prior)
{
    if (!prior_exists(prior)) {
        emit_null(out, key);
        return;
    }
    emit_object(out, key);
    emit_number(out, "mean", prior.mean);
    emit_number(out, "lambda", prior.lambda);
    emit_number(out, "a", prior.a);
    emit_number(out, "b", prior.b);
    emit_object_end(out);
}

bool prior_exists(ocba_prior prior)
{
    return !isnan(prior.a);
}

bool prior_is_informative(ocba_prior prior)
{
    ocba_prior usual = OCBA_DEFAULT_PRIOR;
    return prior_exists(prior) && (prior.mean != usual.mean || prior.lambda != usual.lambda ||
                                   prior.a != usual.a || prior.b != usual.b);
}

static bool read_setting(struct problem *problem, json_t *json, const struct place *at,
                         struct settings *settings)
{
    return prior_read(problem, json, at, &settings->prior);
}

static void write_setting(struct buffer *out, const char *key, const struct settings *settings)
{
    prior_write(out, key, settings->correlated ? NO_PRIOR : settings->prior);
}

static const struct setting_column COLUMNS[] = {
    {"prior_mean", AS_NUMBER, offsetof(struct settings, prior.mean)},
    {"prior_lambda", AS_NUMBER, offsetof(struct settings, prior.lambda)},
    {"prior_a", AS_NUMBER, offsetof(struct settings, prior.a)},
    {"prior_b", AS_NUMBER, offsetof(struct settings, prior.b)},
    {NULL},
};

const struct setting_form PRIOR_FORM = {read_setting, write_setting, COLUMNS};
