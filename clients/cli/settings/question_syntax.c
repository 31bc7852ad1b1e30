/* Parses --output, --objective, --constraint and --value. */
#include "cli/settings/question_syntax.h"

#include "cli/args/input.h"
#include "cli/commands/ask.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <stdlib.h>
#include <string.h>

/* A field that may follow the main part of a flag's text, as ",NAME=VALUE". */
struct option {
    const char *name;
    bool is_number;
};

/* The value of the option that `text` begins with, past its comma; or NULL. */
static char *value_of(char *text, const struct option *option)
{
    text += strspn(text, " ");
    for (const char *name = option->name; *name; name++, text++)
        if (*text != *name && !(*name == '_' && *text == '-'))
            return NULL;
    return *text == '=' ? text + 1 : NULL;
}

/* Moves the options from the end of `text` into `object`. Only a known name starts one, so that a
 * value may hold commas, as the name of a design from a grid does. */
static bool cut_options(const char *flag, char *text, const struct option *options, json_t *object)
{
    for (size_t at = strlen(text); at-- > 0;) {
        for (const struct option *option = options; text[at] == ',' && option->name; option++) {
            char *value = value_of(&text[at + 1], option);
            double number = 0;
            if (!value)
                continue;
            if (option->is_number && !parse_number(value, &number)) {
                usage_error("%s: %s takes a number, not '%s'", flag, option->name, value);
                return false;
            }
            json_t *json = option->is_number ? json_real(number) : text_json(trim(value));
            if (json_object_set_new(object, option->name, json) != 0)
                return false;
            text[at] = '\0';
        }
    }
    return true;
}

/* Cuts ":binary" or ",binary" from a name, and the same for "number". */
static void cut_type(char *name, json_t *output)
{
    static const char *const TYPES[] = {"binary", "number"};
    for (size_t i = 0; i < COUNT_OF(TYPES); i++) {
        size_t length = strlen(name), word = strlen(TYPES[i]);
        char *separator = length > word ? &name[length - word - 1] : NULL;
        if (separator && strchr(":,", *separator) && !strcmp(separator + 1, TYPES[i])) {
            json_object_set_new(output, "type", json_string(TYPES[i]));
            *separator = '\0';
        }
    }
}

static bool read_output(char *text, json_t *output)
{
    static const struct option OPTIONS[] = {
        {"type"}, {"unit"}, {"low", true}, {"high", true}, {NULL}};
    if (!cut_options("--output", text, OPTIONS, output))
        return false;
    cut_type(text, output);
    /* More likely a list of outputs, or a misspelt option, than a name. */
    if (strpbrk(text, ",:=")) {
        usage_error("--output takes one output, as in wait, cured:binary or "
                    "wait,unit=min,low=0,high=480, not '%s'. Give it once for each",
                    text);
        return false;
    }
    return json_object_set_new(output, "name", text_json(trim(text))) == 0;
}

static bool read_constraint(char *text, json_t *constraint)
{
    static const struct option OPTIONS[] = {
        {"tolerance", true}, {"versus"}, {"close_at", true}, {NULL}};
    if (!cut_options("--constraint", text, OPTIONS, constraint))
        return false;
    char *sign = strpbrk(text, "<>");
    double bound = 0;
    if (!sign || sign == text || !parse_number(sign + (sign[1] == '=' ? 2 : 1), &bound)) {
        usage_error("--constraint takes 'OUTPUT>=X' or 'OUTPUT<=X', in quotes, then perhaps "
                    ",tolerance=T, ,versus=DESIGN and ,close_at=P, not '%s'",
                    text);
        return false;
    }
    json_object_set_new(constraint, *sign == '>' ? "min" : "max", json_real(bound));
    *sign = '\0';
    return json_object_set_new(constraint, "output", text_json(trim(text))) == 0;
}

/* The API's own JSON is taken too, for a name that the short form cannot hold. */
static json_t *parse_object(const char *flag, const char *text, bool (*read)(char *, json_t *))
{
    if (text[0] == '{')
        return read_json(flag, text);
    char *copy = copy_text(text);
    json_t *object = json_object();
    bool good = read(copy, object);
    free(copy);
    if (good)
        return object;
    json_decref(object);
    return NULL;
}

json_t *parse_output(const char *text)
{
    return parse_object("--output", text, read_output);
}

json_t *parse_constraint(const char *text)
{
    return parse_object("--constraint", text, read_constraint);
}

json_t *parse_objective(const char *text)
{
    size_t word = strlen("param");
    if (text[0] == '{')
        return read_json("--objective", text);
    if (strncmp(text, "param", word) != 0 || !text[word] || !strchr("=:", text[word]))
        return text_json(text);
    json_t *param = text_json(text + word + 1);
    return param ? json_pack("{so}", "param", param) : NULL;
}

/* A number; or yes or no, which the daemon takes for a binary output alone. Otherwise NULL. */
static json_t *parse_value(const char *text)
{
    double number;
    if (parse_number(text, &number))
        return json_real(number);
    if (!strcasecmp(text, "yes") || !strcasecmp(text, "true"))
        return json_true();
    if (!strcasecmp(text, "no") || !strcasecmp(text, "false"))
        return json_false();
    return NULL;
}

static bool add_output_value(const char *flag, const char *text, json_t *values)
{
    const char *equals = strchr(text, '=');
    json_t *value = equals ? parse_value(equals + 1) : NULL;
    if (!value) {
        usage_error("--%s takes a number, or OUTPUT=NUMBER once for each output, not '%s'", flag,
                    text);
        return false;
    }
    char *name = must(strndup(text, (size_t)(equals - text)));
    bool repeated = json_object_get(values, name) != NULL;
    bool added = !repeated && json_object_set(values, name, value) == 0;
    if (!added)
        usage_error(repeated ? "--%s gives %s twice" : "--%s: %s is not UTF-8", flag, name);
    json_decref(value);
    free(name);
    return added;
}

/* One number goes in the field of the flag's name, and an object of them in `several`. */
static bool add_outputs(const struct arguments *arguments, const char *flag, const char *several,
                        json_t *body)
{
    const char *text = flag_item(arguments, flag, 0);
    if (!text)
        return true;
    json_object_del(body, flag);
    if (json_object_set_new(body, flag, parse_value(text)) == 0) {
        if (!flag_item(arguments, flag, 1))
            return true;
        usage_error("--%s is given twice. For several outputs, give each as OUTPUT=NUMBER", flag);
        return false;
    }
    json_t *values = json_object();
    json_object_set_new(body, several, values);
    for (size_t i = 0; (text = flag_item(arguments, flag, i)); i++)
        if (!add_output_value(flag, text, values))
            return false;
    return true;
}

json_t *body_with_values(const struct arguments *arguments, const struct flag *flags)
{
    json_t *body = body_of(arguments, flags, NULL);
    if (body && add_outputs(arguments, "value", "values", body) &&
        add_outputs(arguments, "mean", "mean", body) &&
        add_outputs(arguments, "variance", "variance", body))
        return body;
    json_decref(body);
    return NULL;
}

char *values_in_words(const json_t *reply)
{
    struct buffer words = {0};
    const char *name;
    json_t *value;
    json_object_foreach (json_object_get(reply, "values"), name, value)
        if (json_is_number(value))
            buffer_printf(&words, "%s%s=%.15g", words.length ? ", " : "", name,
                          json_number_value(value));
    if (!words.length)
        buffer_printf(&words, "%.15g", field_number(reply, "value"));
    return buffer_take(&words);
}
