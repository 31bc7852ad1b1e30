/* The name of a study that was given none: the program's, and a digest of all that makes the study
 * what it is. The simulator's part of that digest also serves alone. */
#include "cli/run/steps.h"
#include "cli/settings/flags.h"
#include "cli/terminal/text.h"
#include "common/base/digest.h"
#include "common/base/emit.h"
#include "common/base/memory.h"

#include <ctype.h>
#include <stdlib.h>

enum { LONGEST_PROGRAM_NAME = 40 };

/* Those that change what a run's result is. */
static const char *const RESULT_FLAGS[] = {"pattern", "field",         "result-file",
                                           "input",   "timeout-value", NULL};

static void digest_study(struct digest *digest, const struct description *description)
{
    json_t *fixed = must(json_copy(description->body));
    for (const struct flag *flag = CHANGEABLE_SETTING_FLAGS; flag->name; flag++) {
        char *field = flag_field(flag);
        json_object_del(fixed, field);
        free(field);
    }
    struct buffer text = {0};
    emit_json(&text, NULL, fixed);
    digest_text(digest, text.data);
    buffer_free(&text);
    json_decref(fixed);
    for (size_t i = 0; i < description->rest.count; i++) {
        json_t *design = grid_design(&description->rest, i);
        digest_text(digest, field_text(design, "name")); /* which spells out its params */
        json_decref(design);
    }
}

static void digest_simulator(struct digest *digest, const struct arguments *arguments,
                             const struct simulator *simulator)
{
    for (char *const *word = simulator->words; *word; word++)
        digest_text(digest, *word);
    for (size_t i = 0; i < simulator->folders.template_count; i++) {
        digest_text(digest, simulator->folders.templates[i].to);
        digest_text(digest, simulator->folders.templates[i].text.data);
    }
    const char *text;
    for (const char *const *flag = RESULT_FLAGS; *flag; flag++)
        for (size_t i = 0; (text = flag_item(arguments, *flag, i)); i++) {
            digest_text(digest, *flag);
            digest_text(digest, text);
        }
    if (flag_given(arguments, "timeout-value"))
        digest_text(digest, flag_text(arguments, "timeout"));
}

void simulator_digest(const struct arguments *arguments, const struct simulator *simulator,
                      char hex[SHORT_DIGEST_DIGITS + 1])
{
    struct digest digest;
    char whole[DIGEST_SIZE];
    digest_begin(&digest);
    digest_simulator(&digest, arguments, simulator);
    digest_end(&digest, whole);
    snprintf(hex, SHORT_DIGEST_DIGITS + 1, "%.*s", SHORT_DIGEST_DIGITS, whole);
}

char *study_name_for(const struct description *description, const struct arguments *arguments,
                     const struct simulator *simulator)
{
    struct digest digest;
    char hex[DIGEST_SIZE];
    digest_begin(&digest);
    digest_study(&digest, description);
    digest_simulator(&digest, arguments, simulator);
    digest_end(&digest, hex);

    struct buffer name = {0};
    for (const char *at = input_name(simulator->words[0]); *at; at++)
        if (name.length < LONGEST_PROGRAM_NAME && (isalnum((unsigned char)*at) || *at == '_'))
            buffer_char(&name, *at);
    buffer_printf(&name, "%s-%.*s", name.length ? "" : "run", SHORT_DIGEST_DIGITS, hex);
    return buffer_take(&name);
}
