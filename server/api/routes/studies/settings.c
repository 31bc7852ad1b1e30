#include "api/routes/studies/settings.h"

#include <math.h>

enum { ROOM_FOR_RULES = 16 };

static bool read_rule(struct call *call, const char *name, ocba_rule *rule)
{
    if (ocba_rule_from_name(name, rule) == OCBA_OK)
        return true;
    const char *names[ROOM_FOR_RULES + 1] = {0};
    for (int i = 0; i < ROOM_FOR_RULES && ocba_rule_name((ocba_rule)i); i++)
        names[i] = ocba_rule_name((ocba_rule)i);
    return refuse_choice(call, FIELD(NULL, "rule"), names);
}

static bool read_stop(struct call *call, json_t *json, struct settings *settings)
{
    const struct place *at = FIELD(NULL, "stop");
    double pcs = NAN, confidence = NAN;
    bool proven = false;
    if (!read_fields(call, json, at,
                     FIELDS({"pcs", AS_NUMBER, &pcs, OPTIONAL, ANY_VALUE},
                            {"confidence", AS_NUMBER, &confidence, OPTIONAL, ANY_VALUE},
                            {"proven", AS_BOOL, &proven})))
        return false;
    bool by_pcs = !isnan(pcs);
    if (by_pcs == !isnan(confidence))
        return refuse_field(call, INVALID, at, "must have either pcs or confidence.");
    if (by_pcs && proven)
        return refuse_field(call, INVALID, FIELD(at, "proven"), "goes with confidence, not pcs.");
    settings->stop = by_pcs ? OCBA_STOP_PCS : proven ? OCBA_STOP_PROVEN : OCBA_STOP_CONFIDENCE;
    settings->stop_level = by_pcs ? pcs : confidence;
    return (settings->stop_level > 0 && settings->stop_level < 1) ||
           refuse_field(call, INVALID, FIELD(at, by_pcs ? "pcs" : "confidence"),
                        "must lie strictly between 0 and 1, such as 0.95.");
}

bool only_for_trials(struct call *call, const struct study_row *row, json_t *object,
                     const struct place *field)
{
    json_t *value = json_object_get(object, field->key);
    bool neutral = !has_field(object, field->key) || json_is_false(value);
    return row->kind == KIND_TRIAL || neutral ||
           refuse_field(call, UNSUPPORTED, field, "is only for a study with \"kind\": \"trial\".");
}

bool refuse_with_correlated(struct call *call, const struct place *at, const char *what)
{
    return refuse(call, UNSUPPORTED, at, "%s cannot be combined with correlated_prior.", what);
}

bool settings_finish(struct call *call, const struct study_row *row, const char *rule, json_t *stop,
                     struct settings *settings)
{
    if ((rule && !read_rule(call, rule, &settings->rule)) ||
        (stop && !read_stop(call, stop, settings)))
        return false;
    if (row->correlated && settings->stop)
        return refuse_with_correlated(call, FIELD(NULL, "stop"), "A stop");
    if (row->correlated && settings->rule == OCBA_RULE_EI)
        return refuse_with_correlated(call, FIELD(NULL, "rule"), "The rule ei");
    return only_for_trials(call, row, call->json, FIELD(NULL, "outcome_days"));
}

bool read_prior(struct call *call, json_t *json, const struct place *at, ocba_prior *prior)
{
    *prior = OCBA_DEFAULT_PRIOR;
    if (!read_fields(call, json, at,
                     FIELDS({"mean", AS_NUMBER, &prior->mean, OPTIONAL, ANY_VALUE},
                            {"lambda", AS_NUMBER, &prior->lambda, OPTIONAL, 0, MAX_BUDGET},
                            {"a", AS_NUMBER, &prior->a, OPTIONAL, 0, MAX_BUDGET},
                            {"b", AS_NUMBER, &prior->b, OPTIONAL, 0, MAX_VARIANCE})))
        return false;
    return prior->a > 0 || refuse_field(call, INVALID, FIELD(at, "a"), "must be above 0.");
}

void prior_write(struct buffer *out, ocba_prior prior)
{
    if (isnan(prior.a)) {
        emit_null(out, "prior");
        return;
    }
    emit_object(out, "prior");
    emit_number(out, "mean", prior.mean);
    emit_number(out, "lambda", prior.lambda);
    emit_number(out, "a", prior.a);
    emit_number(out, "b", prior.b);
    emit_object_end(out);
}

static void write_stop(struct buffer *out, const struct settings *settings)
{
    if (!settings->stop) {
        emit_null(out, "stop");
        return;
    }
    emit_object(out, "stop");
    emit_number(out, settings->stop == OCBA_STOP_PCS ? "pcs" : "confidence", settings->stop_level);
    if (settings->stop == OCBA_STOP_PROVEN)
        emit_bool(out, "proven", true);
    emit_object_end(out);
}

void settings_write(struct buffer *out, const struct study_row *row)
{
    const struct settings *settings = &row->settings;
    emit_text(out, "kind", kind_names[row->kind]);
    emit_text(out, "goal", goal_names[row->goal]);
    emit_text(out, "rule", ocba_rule_name(settings->rule));
    emit_integer(out, "n0", row->n0);
    emit_number(out, "indifference", row->indifference);
    write_stop(out, settings);
    prior_write(out, row->correlated ? (ocba_prior){.a = NAN} : row->prior);
    emit_number(out, "lease_seconds", settings->lease_seconds);
    emit_integer(out, "max_pending", study_max_pending(row));
    emit_integer(out, "seed", row->seed);
    emit_bool(out, "paused", settings->paused);
    emit_bool(out, "blinded", row->blinded);
    emit_number(out, "outcome_days", row->kind == KIND_TRIAL ? settings->outcome_days : NAN);
}
