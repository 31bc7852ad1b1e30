/* Reads which outputs a truth has, and which output each --means, --sds or --data is for. */
#include "cli/simulate/truth/outputs.h"

#include "cli/args/input.h"
#include "cli/settings/question_syntax.h"
#include "common/base/memory.h"

#include <stdlib.h>
#include <string.h>

static const char *const BY_OUTPUT[] = {"means", "data", "sds", "variances"};

/* The length of the NAME in NAME=TEXT, or 0. */
static size_t name_length(const char *flag, const char *text)
{
    if (!strcmp(flag, "data"))
        return output_name_length(text);
    const char *equals = strchr(text, '=');
    return equals ? (size_t)(equals - text) : 0;
}

/* Which output the text names; `count` if it names none, and OCBA_NONE if one that is unknown. */
static size_t output_named(const struct named_outputs *outputs, const char *flag, const char *text)
{
    size_t length = name_length(flag, text);
    if (length == 0)
        return outputs->count;
    for (size_t j = 0; j < outputs->count; j++)
        if (outputs->names[j] && strlen(outputs->names[j]) == length &&
            !strncmp(outputs->names[j], text, length))
            return j;
    return OCBA_NONE;
}

static const char *text_for(const struct arguments *arguments, const char *flag,
                            const struct named_outputs *outputs, size_t output)
{
    const char *text;
    for (size_t i = 0; (text = flag_item(arguments, flag, i)); i++)
        if (output_named(outputs, flag, text) == output)
            return text;
    return NULL;
}

const char *flag_for_output(const struct arguments *arguments, const char *flag,
                            const struct named_outputs *outputs, size_t output)
{
    const char *text = text_for(arguments, flag, outputs, output);
    return text ? strchr(text, '=') + 1 : NULL;
}

const char *flag_for_all(const struct arguments *arguments, const char *flag,
                         const struct named_outputs *outputs)
{
    return text_for(arguments, flag, outputs, outputs->count);
}

/* Takes the name over. */
static int add_output(struct named_outputs *outputs, char *name, bool binary)
{
    if (outputs->count == OCBA_MAX_OUTPUTS) {
        free(name);
        return usage_error("a study has at most %d outputs", OCBA_MAX_OUTPUTS);
    }
    outputs->names[outputs->count] = name;
    outputs->binary[outputs->count++] = binary;
    return EXIT_SUCCESS;
}

static int add_declared(const char *text, struct named_outputs *outputs)
{
    json_t *output = parse_output(text);
    if (!output)
        return EXIT_USAGE;
    const char *name = json_string_value(json_object_get(output, "name"));
    const char *type = json_string_value(json_object_get(output, "type"));
    int status = name ? add_output(outputs, copy_text(name), type && !strcmp(type, "binary"))
                      : usage_error("--output needs a name, and '%s' has none", text);
    json_decref(output);
    return status;
}

static int add_those_of(const struct arguments *arguments, const char *flag,
                        struct named_outputs *outputs)
{
    const char *text;
    for (size_t i = 0; (text = flag_item(arguments, flag, i)); i++)
        if (output_named(outputs, flag, text) == OCBA_NONE &&
            add_output(outputs, must(strndup(text, name_length(flag, text))), false))
            return EXIT_USAGE;
    return EXIT_SUCCESS;
}

static int check_flag(const struct arguments *arguments, const char *flag,
                      const struct named_outputs *outputs)
{
    bool seen[OCBA_MAX_OUTPUTS + 1] = {false};
    const char *text;
    for (size_t i = 0; (text = flag_item(arguments, flag, i)); i++) {
        size_t output = output_named(outputs, flag, text);
        if (output == OCBA_NONE)
            return usage_error("--%s names '%.*s', which is not one of the outputs", flag,
                               (int)name_length(flag, text), text);
        if (seen[output] && output == outputs->count)
            return usage_error("--%s is given twice. For several outputs, begin each with OUTPUT=",
                               flag);
        if (seen[output])
            return usage_error("--%s is given twice for %s", flag, outputs->names[output]);
        seen[output] = true;
    }
    return EXIT_SUCCESS;
}

int outputs_from_flags(const struct arguments *arguments, struct named_outputs *outputs)
{
    const char *text;
    for (size_t i = 0; (text = flag_item(arguments, "output", i)); i++)
        if (add_declared(text, outputs))
            return EXIT_USAGE;
    if (outputs->count == 0 &&
        (add_those_of(arguments, "means", outputs) || add_those_of(arguments, "data", outputs)))
        return EXIT_USAGE;
    if (outputs->count == 0)
        outputs->count = 1;
    for (size_t i = 0; i < COUNT_OF(BY_OUTPUT); i++)
        if (check_flag(arguments, BY_OUTPUT[i], outputs))
            return EXIT_USAGE;
    return EXIT_SUCCESS;
}

void named_outputs_free(struct named_outputs *outputs)
{
    for (size_t j = 0; j < outputs->count; j++)
        free(outputs->names[j]);
}
