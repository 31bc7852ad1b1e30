/* ocba correct */
#include "cli/commands.h"
#include "cli/commands/ask.h"
#include "cli/settings/question_syntax.h"
#include "cli/terminal/text.h"

#include <stdlib.h>

static const struct flag TARGET_FLAGS[] = {
    {"observation", FLAG_INTEGER, "ID", "the observation, by the id that ocba export shows"},
    {"subject", FLAG_TEXT, "ID", "or, in a trial, by its subject"},
    {0},
};

static const struct flag CORRECTION_FLAGS[] = {
    {"value", FLAG_LIST, "[OUTPUT=]X",
     "the right value; with several outputs, once for each that was wrong"},
    {"void", FLAG_SWITCH, NULL, "the observation should not count at all"},
    {"reason", FLAG_TEXT, "TEXT", "why, for the audit trail", .required = true},
    {0},
};

static bool find_observation(const struct arguments *arguments, long long *id)
{
    const char *name = flag_text(arguments, "subject");
    *id = flag_integer(arguments, "observation", 0);
    if (!name)
        return true;
    json_t *subject = ask(arguments, "GET", subject_path(arguments->operands[0], name, ""), NULL);
    *id = field_integer(subject, "observation");
    if (subject && !*id)
        complain("subject %s has no outcome to correct, or only an analyst may correct it", name);
    json_decref(subject);
    return *id != 0;
}

static void print_corrected(const json_t *observation)
{
    long long id = field_integer(observation, "id");
    const char *whose = *field_text(observation, "subject") ? "subject" : "design";
    const char *name = field_text(observation, whose);
    char *values = values_in_words(observation);
    if (json_is_true(json_object_get(observation, "void")))
        say("Observation %lld, of %s %s, is void.", id, whose, name);
    else
        say("Observation %lld, of %s %s, is now %s.", id, whose, name, values);
    free(values);
}

static int correct(const struct arguments *arguments)
{
    if (flag_given(arguments, "observation") == flag_given(arguments, "subject"))
        return usage_error("give either --observation or --subject");
    if (flag_given(arguments, "value") == flag_given(arguments, "void"))
        return usage_error("give either --value or --void");
    long long id;
    if (!find_observation(arguments, &id))
        return EXIT_FAILURE;
    json_t *body = body_with_values(arguments, CORRECTION_FLAGS);
    if (!body)
        return EXIT_USAGE;
    struct buffer path = study_path(arguments->operands[0], "/observations/");
    buffer_printf(&path, "%lld/corrections", id);
    return show(arguments, ask(arguments, "POST", path, body), print_corrected);
}

const struct command CORRECT_COMMAND = {
    .name = "correct",
    .summary = "Correct or void an observation",
    .usage = "STUDY (--observation ID | --subject ID) (--value X | --void) --reason TEXT",
    .description = "The posterior becomes what it would have been with the right value. The old "
                   "value stays in the audit trail.",
    .examples = "ocba correct doses --subject 007 --value 4.1 --reason 'typed as 41'",
    .flags = {TARGET_FLAGS, CORRECTION_FLAGS, JSON_FLAGS, CONNECTION_FLAGS},
    .least_operands = 1,
    .most_operands = 1,
    .run = correct,
};
