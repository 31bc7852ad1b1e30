/* A variable never holds another param's value: where two would share a name, it is left unset. */
#include "cli/work/command/environment.h"

#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <ctype.h>
#include <stdlib.h>
#include <unistd.h>

#define PARAM_VARIABLE "OCBA_PARAM_"

enum spelling { OWN_CASE, CAPITALS };

/* The lease's `attempt` also rises when it is merely given back. Older daemons have only that. */
long long lease_try(const json_t *lease)
{
    return json_object_get(lease, "failures") ? field_integer(lease, "failures") + 1
                                              : field_integer(lease, "attempt");
}

/* Takes over `value`. */
static void add_variable(struct words *variables, const char *prefix, const char *name,
                         json_t *value)
{
    struct buffer text = {0};
    buffer_printf(&text, "%s%s=", prefix, name);
    text_of_value(&text, value);
    words_add(variables, buffer_take(&text));
    json_decref(value);
}

/* Notes in `claims` that the param could go by this spelling. A variable's name leads to the param
 * that has it, or to null if that is in doubt. A param of just that name leaves no doubt. */
static void claim_name(json_t *claims, const json_t *params, const char *param,
                       enum spelling spelling)
{
    char *name = copy_text(param);
    for (char *at = name; *at; at++)
        if (!isalnum((unsigned char)*at))
            *at = '_';
        else if (spelling == CAPITALS)
            *at = (char)toupper(*at);
    const char *claimant = json_object_get(params, name) ? name : param;
    bool in_doubt =
        json_object_get(claims, name) && strcmp(field_text(claims, name), claimant) != 0;
    json_object_set_new(claims, name, in_doubt ? json_null() : json_string(claimant));
    free(name);
}

static void add_params(struct words *variables, json_t *params)
{
    json_t *claims = json_object(), *value;
    const char *name;
    json_object_foreach (params, name, value) {
        claim_name(claims, params, name, OWN_CASE);
        claim_name(claims, params, name, CAPITALS);
    }
    json_object_foreach (claims, name, value)
        if (json_is_string(value))
            add_variable(variables, PARAM_VARIABLE, name,
                         json_incref(json_object_get(params, json_string_value(value))));
    json_decref(claims);
}

static bool starts_with(const char *text, const char *start)
{
    return !strncmp(text, start, strlen(start));
}

/* Whether one of the first `count` variables has the name of this one. */
static bool is_set(const struct words *variables, size_t count, const char *variable)
{
    size_t length = strcspn(variable, "=") + 1;
    for (size_t i = 0; i < count; i++)
        if (!strncmp(variables->items[i], variable, length))
            return true;
    return false;
}

struct words environment_of_lease(const char *study, const json_t *lease, const char *folder)
{
    static const struct {
        const char *variable, *field;
    } FIELDS[] = {{"LEASE", "id"},
                  {"DESIGN", "design"},
                  {"SEED", "seed"},
                  {"PARAMS", "params"},
                  {"REPLICATION", "replication"}};
    struct words variables = {0};
    add_variable(&variables, "OCBA_", "STUDY", json_string(study));
    add_variable(&variables, "OCBA_", "ATTEMPT", json_integer(lease_try(lease)));
    for (size_t i = 0; i < COUNT_OF(FIELDS); i++)
        add_variable(&variables, "OCBA_", FIELDS[i].variable,
                     json_incref(json_object_get(lease, FIELDS[i].field)));
    add_params(&variables, json_object_get(lease, "params"));
    if (folder) {
        struct buffer text = {0};
        buffer_printf(&text, "PWD=%s", folder);
        words_add(&variables, buffer_take(&text));
    }
    size_t own = variables.count;
    for (char **each = environ; *each; each++)
        if (!is_set(&variables, own, *each) && !starts_with(*each, "OCBA_TOKEN=") &&
            !starts_with(*each, PARAM_VARIABLE))
            words_add(&variables, copy_text(*each));
    return variables;
}
