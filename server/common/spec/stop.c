#include "common/spec/stop.h"

#include "common/base/emit.h"

#include <math.h>

static bool read_stop(struct problem *problem, json_t *json, const struct place *at,
                      struct settings *settings)
{
    double pcs = NAN, confidence = NAN;
    bool proven = false;
    if (!fields_read(problem, json, at,
                     FIELDS({"pcs", AS_NUMBER, &pcs, OPTIONAL, ANY_VALUE},
                            {"confidence", AS_NUMBER, &confidence, OPTIONAL, ANY_VALUE},
                            {"proven", AS_BOOL, &proven})))
        return false;
    bool by_pcs = !isnan(pcs), by_confidence = !isnan(confidence);
    if (by_pcs == by_confidence)
        return problem_in_field(problem, INVALID, at, "must have either pcs or confidence.");
    if (by_pcs && proven)
        return problem_in_field(problem, INVALID, FIELD(at, "proven"),
                                "goes with confidence, not pcs.");
    if (by_pcs)
        settings->stop = OCBA_STOP_PCS;
    else
        settings->stop = proven ? OCBA_STOP_PROVEN : OCBA_STOP_CONFIDENCE;
    settings->stop_level = by_pcs ? pcs : confidence;
    return (settings->stop_level > 0 && settings->stop_level < 1) ||
           problem_in_field(problem, INVALID, FIELD(at, by_pcs ? "pcs" : "confidence"),
                            "must lie strictly between 0 and 1, such as 0.95.");
}

static void write_stop(struct buffer *out, const char *key, const struct settings *settings)
{
    if (settings->stop == OCBA_STOP_NONE) {
        emit_null(out, key);
        return;
    }
    emit_object(out, key);
    emit_number(out, settings->stop == OCBA_STOP_PCS ? "pcs" : "confidence", settings->stop_level);
    if (settings->stop == OCBA_STOP_PROVEN)
        emit_bool(out, "proven", true);
    emit_object_end(out);
}

static const char *const stop_names[] = {"none", "pcs", "confidence", "proven", NULL};

static const struct setting_column COLUMNS[] = {
    {"stop", AS_CHOICE, offsetof(struct settings, stop), stop_names},
    {"stop_level", AS_NUMBER, offsetof(struct settings, stop_level)},
    {NULL},
};

const struct setting_form STOP_FORM = {read_stop, write_stop, COLUMNS};
