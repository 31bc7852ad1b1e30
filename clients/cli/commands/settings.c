#include "cli/commands/settings.h"

#include "cli/args/input.h"

#include <stdlib.h>
#include <string.h>

const struct flag FIXED_SETTING_FLAGS[] = {
    {"goal", FLAG_CHOICE, "max|min", "whether the best design has the highest or the lowest mean"},
    {"kind", FLAG_CHOICE, "simulation|trial", "a trial enrols subjects (default: simulation)"},
    {"n0", FLAG_INTEGER, "N", "values of each design before the rule starts (default: 3)"},
    {"indifference", FLAG_NUMBER, "X", "a difference in means too small to matter (default: 0)"},
    {"prior", FLAG_TEXT, "JSON|FILE", "every design's prior: {mean, lambda, a, b}"},
    {"correlated-prior", FLAG_TEXT, "JSON|FILE",
     "a joint prior: {mean, a, b} with covariance or kernel"},
    {"seed", FLAG_INTEGER, "N", "root of the replication seeds (default: random)"},
    {"blinded", FLAG_SWITCH, NULL, "in a trial, sites get a code in place of the design"},
    {0},
};

const struct flag CHANGEABLE_SETTING_FLAGS[] = {
    {"budget", FLAG_INTEGER, "N", "observations in all, imported ones included"},
    {"rule", FLAG_CHOICE, "ocba-u|ocba-u-plus|ocba-k|ei|equal",
     "what picks the next design (default: ocba-u)"},
    {"stop", FLAG_TEXT, "STOP",
     "finish before the budget is spent: confidence=0.95, confidence=0.95,proven, pcs=0.99 or "
     "none"},
    {"lease-seconds", FLAG_NUMBER, "S", "how long a worker may stay silent (default: 600)"},
    {"max-pending", FLAG_INTEGER, "N",
     "the most work in flight (default: the larger of budget / 4 and designs x n0)"},
    {"outcome-days", FLAG_NUMBER, "D", "in a trial, when an outcome is overdue (default: 30)"},
    {0},
};

static json_t *parse_stop(const char *text)
{
    if (!strcmp(text, "none"))
        return json_null();
    const char *name = strncmp(text, "pcs=", 4) ? "confidence" : "pcs";
    size_t length = strlen(name);
    if (strncmp(text, name, length) != 0 || text[length] != '=')
        return NULL;
    char *rest;
    double level = strtod(text + length + 1, &rest);
    if (!(level > 0 && level < 1))
        return NULL;
    if (!strcmp(rest, ",proven") && !strcmp(name, "confidence"))
        return json_pack("{sfsb}", name, level, "proven", true);
    return *rest ? NULL : json_pack("{sf}", name, level);
}

json_t *stop_to_json(const char *text)
{
    json_t *stop = parse_stop(text);
    if (!stop)
        usage_error("--stop takes confidence=C, confidence=C,proven, pcs=P or none, with a level "
                    "between 0 and 1, not '%s'",
                    text);
    return stop;
}

/* Replaces the field's text by the JSON that it holds or names. */
static bool expand_json(json_t *body, const char *field, const char *flag)
{
    const char *text = json_string_value(json_object_get(body, field));
    return !text || json_object_set_new(body, field, read_json(flag, text)) == 0;
}

int settings_to_json(const struct arguments *arguments, json_t *body)
{
    if (!flags_to_json(arguments, FIXED_SETTING_FLAGS, body) ||
        !flags_to_json(arguments, CHANGEABLE_SETTING_FLAGS, body))
        return EXIT_USAGE;
    const char *stop = flag_text(arguments, "stop");
    if (stop && json_object_set_new(body, "stop", stop_to_json(stop)) != 0)
        return EXIT_USAGE;
    if (!expand_json(body, "prior", "--prior") ||
        !expand_json(body, "correlated_prior", "--correlated-prior"))
        return EXIT_FAILURE;
    return EXIT_SUCCESS;
}
