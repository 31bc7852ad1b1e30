/* Makes a flag of each row of the settings' table, and JSON of each flag that was given. */
#include "cli/settings/flags.h"

#include "cli/args/input.h"
#include "cli/settings/syntax.h"
#include "common/base/memory.h"
#include "common/spec/table.h"

#include <stdlib.h>
#include <string.h>

struct flag FIXED_SETTING_FLAGS[MAX_SETTINGS], CHANGEABLE_SETTING_FLAGS[MAX_SETTINGS],
    SIMULATED_SETTING_FLAGS[MAX_SETTINGS];

/* The flag of each row of SETTINGS; one without a name if the row has none. */
static struct flag flags[MAX_SETTINGS];

/* ---- From the table to flags ---- */

static char *with_dashes(const char *name)
{
    char *flag = copy_text(name);
    for (char *at = flag; *at; at++)
        if (*at == '_')
            *at = '-';
    return flag;
}

static char *joined_by_bars(const char *const *choices)
{
    struct buffer text = {0};
    for (size_t i = 0; choices[i]; i++)
        buffer_printf(&text, "%s%s", i ? "|" : "", choices[i]);
    return buffer_take(&text);
}

/* A number's or a choice's default is added to its help, unless that explains it already. */
static const char *help_of(const struct setting *setting)
{
    if (!setting->otherwise || setting->type == AS_BOOL || setting->form ||
        strstr(setting->help, "(default"))
        return setting->help;
    struct buffer help = {0};
    const char *unquoted = setting->otherwise + (setting->otherwise[0] == '"');
    buffer_printf(&help, "%s (default: %.*s)", setting->help, (int)strcspn(unquoted, "\""),
                  unquoted);
    return buffer_take(&help);
}

static struct flag flag_of(const struct setting *setting)
{
    const struct setting_syntax *syntax = setting_syntax_of(setting->name);
    if (syntax && syntax->item_flag)
        return (struct flag){syntax->item_flag, FLAG_LIST, setting->value, setting->help};
    struct flag flag = {with_dashes(setting->name), FLAG_TEXT, setting->value, help_of(setting)};
    if (setting->type == AS_INTEGER) {
        flag.kind = FLAG_INTEGER;
    } else if (setting->type == AS_NUMBER) {
        flag.kind = FLAG_NUMBER;
    } else if (setting->type == AS_CHOICE) {
        flag.kind = FLAG_CHOICE;
        flag.value = joined_by_bars(setting->choices);
    } else if (setting->type == AS_BOOL && (setting->traits & CHANGEABLE)) {
        flag.kind = FLAG_CHOICE; /* a switch could not turn it off again */
        flag.value = "true|false";
    } else if (setting->type == AS_BOOL) {
        flag.kind = FLAG_SWITCH;
    }
    return flag;
}

/* Commands are constants that point to the groups, so the groups must be ready before main. */
static void __attribute__((constructor)) fill_groups(void)
{
    struct flag *fixed = FIXED_SETTING_FLAGS, *changeable = CHANGEABLE_SETTING_FLAGS;
    struct flag *simulated = SIMULATED_SETTING_FLAGS;
    for (size_t i = 0; SETTINGS[i].name; i++) {
        unsigned traits = SETTINGS[i].traits;
        if (traits & ASSIGNED)
            continue;
        flags[i] = flag_of(&SETTINGS[i]);
        if (traits & CHANGEABLE)
            *changeable++ = flags[i];
        else
            *fixed++ = flags[i];
        if (traits & SIMULATED)
            *simulated++ = flags[i];
    }
}

/* ---- From flags to JSON ---- */

static bool command_has(const struct command *command, const struct flag *group)
{
    for (size_t i = 0; i < MAX_FLAG_GROUPS; i++)
        if (command->flags[i] == group)
            return true;
    return false;
}

/* A command may have a flag of its own by the same name, as `simulate` has --rule. */
static bool command_takes(const struct command *command, const struct setting *setting)
{
    bool changeable = setting->traits & CHANGEABLE;
    return command_has(command, changeable ? CHANGEABLE_SETTING_FLAGS : FIXED_SETTING_FLAGS) ||
           ((setting->traits & SIMULATED) && command_has(command, SIMULATED_SETTING_FLAGS));
}

static json_t *items_json(const struct arguments *arguments, const struct setting_syntax *syntax)
{
    json_t *items = syntax->merges ? json_object() : json_array();
    const char *text;
    for (size_t i = 0; (text = flag_item(arguments, syntax->item_flag, i)); i++) {
        json_t *item = syntax->parse(text);
        if (!item) {
            json_decref(items);
            return NULL;
        }
        if (syntax->merges)
            json_object_update_new(items, item);
        else
            json_array_append_new(items, item);
    }
    return items;
}

static json_t *plain_json(const struct arguments *arguments, const struct setting *setting,
                          const struct flag *flag)
{
    const char *text = flag_text(arguments, flag->name);
    switch (setting->type) {
    case AS_INTEGER:
        return json_integer(flag_integer(arguments, flag->name, 0));
    case AS_NUMBER:
        return json_real(flag_number(arguments, flag->name, 0));
    case AS_BOOL:
        return json_boolean(strcmp(text, "false") != 0);
    default:
        return json_string(text);
    }
}

static int add_setting(const struct arguments *arguments, const struct setting *setting,
                       const struct flag *flag, json_t *body)
{
    const struct setting_syntax *syntax = setting_syntax_of(setting->name);
    const char *text = flag_text(arguments, flag->name);
    if (setting->form && !syntax) {
        char source[64];
        snprintf(source, sizeof source, "--%s", flag->name);
        bool added = json_object_set_new(body, setting->name, read_json(source, text)) == 0;
        return added ? EXIT_SUCCESS : EXIT_FAILURE;
    }
    json_t *value;
    if (!syntax)
        value = plain_json(arguments, setting, flag);
    else
        value = syntax->item_flag ? items_json(arguments, syntax) : syntax->parse(text);
    return json_object_set_new(body, setting->name, value) == 0 ? EXIT_SUCCESS : EXIT_USAGE;
}

int settings_to_json(const struct arguments *arguments, json_t *body)
{
    int status = EXIT_SUCCESS;
    for (size_t i = 0; status == EXIT_SUCCESS && SETTINGS[i].name; i++)
        if (flags[i].name && command_takes(arguments->command, &SETTINGS[i]) &&
            flag_given(arguments, flags[i].name))
            status = add_setting(arguments, &SETTINGS[i], &flags[i], body);
    return status;
}
