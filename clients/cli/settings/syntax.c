/* Parses --stop, --strata, --looks and --futility, and lists every short form. */
#include "cli/settings/syntax.h"

#include "cli/args/command.h"
#include "cli/settings/question_syntax.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <stdlib.h>
#include <string.h>

/* What follows `prefix`, or NULL if the text does not begin with it. */
static const char *after(const char *prefix, const char *text)
{
    return strncmp(text, prefix, strlen(prefix)) ? NULL : text + strlen(prefix);
}

static json_t *parse_stop(const char *text)
{
    if (!strcmp(text, "none"))
        return json_null();
    const char *pcs = after("pcs=", text), *confidence = after("confidence=", text);
    const char *number = pcs ? pcs : confidence;
    char *rest;
    double level = strtod(number ? number : "", &rest);
    if (level > 0 && level < 1) {
        if (!*rest)
            return json_pack("{sf}", pcs ? "pcs" : "confidence", level);
        if (confidence && !strcmp(rest, ",proven"))
            return json_pack("{sfsb}", "confidence", level, "proven", true);
    }
    usage_error("--stop takes confidence=C, confidence=C,proven, pcs=P or none, with a level "
                "between 0 and 1, not '%s'",
                text);
    return NULL;
}

/* severity=mild,severe; or a factor alone, which takes its levels from the enrolments. */
static json_t *parse_factor(const char *text)
{
    size_t name_length = strcspn(text, "=");
    json_t *levels = must(json_array());
    for (const char *rest = text + name_length; *rest; rest += strcspn(rest, ",")) {
        rest++;
        json_array_append_new(levels, json_stringn(rest, strcspn(rest, ",")));
    }
    json_t *factor = json_pack("{s%o}", text, name_length, levels);
    if (!factor)
        usage_error("--strata takes FACTOR=LEVEL,LEVEL... in UTF-8");
    return factor;
}

static json_t *parse_looks(const char *text)
{
    json_t *looks = must(json_array());
    char *end;
    for (const char *rest = text; *rest >= '0' && *rest <= '9'; rest = end + 1) {
        json_array_append_new(looks, json_integer(strtoll(rest, &end, 10)));
        if (!*end)
            return looks;
        if (*end != ',')
            break;
    }
    json_decref(looks);
    usage_error("--looks takes counts of outcomes, such as 40,80, not '%s'", text);
    return NULL;
}

/* margin=0.2,probability=0.1, in either order. The daemon checks the names and the ranges. */
static json_t *parse_futility(const char *text)
{
    if (!strcmp(text, "none"))
        return json_null();
    json_t *futility = must(json_object());
    char *end;
    for (const char *rest = text, *equals; (equals = strchr(rest, '=')); rest = end + 1) {
        json_t *number = json_real(strtod(equals + 1, &end));
        if (json_object_setn_new(futility, rest, (size_t)(equals - rest), number) ||
            end == equals + 1)
            break;
        if (!*end)
            return futility;
        if (*end != ',')
            break;
    }
    json_decref(futility);
    usage_error("--futility takes margin=X,probability=P or none, not '%s'", text);
    return NULL;
}

static const struct setting_syntax SYNTAXES[] = {
    {"futility", parse_futility},
    {"strata", parse_factor, "strata", .merges = true},
    {"looks", parse_looks},
    {"stop", parse_stop},
    {"outputs", parse_output, "output"},
    {"objective", parse_objective},
    {"constraints", parse_constraint, "constraint"},
    {"control", text_json},
};

const struct setting_syntax *setting_syntax_of(const char *setting)
{
    for (size_t i = 0; i < COUNT_OF(SYNTAXES); i++)
        if (!strcmp(SYNTAXES[i].setting, setting))
            return &SYNTAXES[i];
    return NULL;
}
