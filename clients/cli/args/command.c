/* Finds the command that was typed, checks its flags against its tables, and runs it. */
#include "cli/args/command.h"

#include "cli/args/help.h"
#include "cli/args/input.h"
#include "cli/terminal/text.h"
#include "common/base/buffer.h"
#include "common/base/memory.h"
#include "ocba.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

/* The steps of parsing give this, or else the exit status with which to end. */
enum { CARRY_ON = -1 };

static const double LARGEST_EXACT_INTEGER = 9007199254740991.0;

/* The words typed so far, such as "ocba token create". */
static struct buffer command_path;

int usage_error(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    vcomplain(format, values);
    va_end(values);
    fprintf(stderr, "Try '%s --help'.\n", command_path.data);
    return EXIT_USAGE;
}

/* The API's spelling, with underscores, is taken too. */
static bool names_flag(const char *word, size_t length, const struct flag *flag)
{
    if (word[1] != '-')
        return flag->letter && word[1] == flag->letter;
    if (length - 2 != strlen(flag->name))
        return false;
    for (size_t i = 2; i < length; i++)
        if ((word[i] == '_' ? '-' : word[i]) != flag->name[i - 2])
            return false;
    return true;
}

static const struct flag *find_flag(const struct command *command, const char *word, size_t length)
{
    for (size_t group = 0; group < MAX_FLAG_GROUPS; group++)
        for (const struct flag *flag = command->flags[group]; flag && flag->name; flag++)
            if (names_flag(word, length, flag))
                return flag;
    return NULL;
}

static bool is_choice(const char *text, const char *choices)
{
    for (;;) {
        size_t length = strcspn(choices, "|");
        if (length == strlen(text) && !strncmp(text, choices, length))
            return true;
        if (!choices[length])
            return false;
        choices += length + 1;
    }
}

static int check_number(struct argument *argument)
{
    const struct flag *flag = argument->flag;
    if (!parse_number(argument->text, &argument->number))
        return usage_error("--%s takes a number, not '%s'", flag->name, argument->text);
    double number = argument->number;
    if (flag->kind == FLAG_INTEGER &&
        (number != floor(number) || fabs(number) > LARGEST_EXACT_INTEGER))
        return usage_error("--%s takes a whole number below 2^53, not '%s'", flag->name,
                           argument->text);
    bool bounded = flag->least != 0 || flag->most != 0;
    if (bounded && (number < flag->least || number > flag->most))
        return usage_error("--%s must be from %.15g to %.15g, not %s", flag->name, flag->least,
                           flag->most, argument->text);
    return CARRY_ON;
}

static int add_flag(struct arguments *arguments, const struct flag *flag, const char *text)
{
    if (flag->kind != FLAG_LIST && flag_given(arguments, flag->name))
        return usage_error("--%s is given twice", flag->name);
    if (flag->kind == FLAG_CHOICE && !is_choice(text, flag->value))
        return usage_error("--%s takes %s, not '%s'", flag->name, flag->value, text);
    struct argument *argument = &arguments->given[arguments->given_count++];
    *argument = (struct argument){.flag = flag, .text = text};
    bool numeric = flag->kind == FLAG_INTEGER || flag->kind == FLAG_NUMBER;
    return numeric ? check_number(argument) : CARRY_ON;
}

/* From what follows a flag's name in its word: the 4 of --jobs=4 or of -j4. NULL if nothing does.
 */
static const char *attached_value(const char *rest)
{
    if (*rest == '=')
        return rest + 1;
    return *rest ? rest : NULL;
}

/* Reads the flag at **cursor, and moves on to its value if that is the next word. */
static int read_flag(struct arguments *arguments, char ***cursor)
{
    const char *word = **cursor;
    size_t length = word[1] == '-' ? strcspn(word, "=") : 2;
    const struct flag *flag = find_flag(arguments->command, word, length);
    if (!flag && !strncmp(word, "--token", length) && length > 2)
        return usage_error("other users can see a command line: set OCBA_TOKEN, or give "
                           "--token-file");
    if (!flag && arguments->operand_count > 1 && strstr(arguments->command->usage, " -- "))
        return usage_error("unknown option '%.*s'. If it is meant for %s, put -- before that",
                           (int)length, word, arguments->operands[1]);
    if (!flag)
        return usage_error("unknown option '%.*s'", (int)length, word);
    const char *text = attached_value(word + length);
    const char *next_word = (*cursor)[1];
    if (flag->kind == FLAG_SWITCH)
        return text ? usage_error("--%s takes no value", flag->name)
                    : add_flag(arguments, flag, "");
    if (text)
        return add_flag(arguments, flag, text);
    if (!next_word || !strncmp(next_word, "--", 2))
        return usage_error("--%s needs a value: %s", flag->name, flag->value);
    (*cursor)++;
    return add_flag(arguments, flag, next_word);
}

static int answer_help_or_version(const struct command *command, const char *word)
{
    if (!strcmp(word, "--help") || !strcmp(word, "-h"))
        help_print(stdout, command, command_path.data);
    else if (!strcmp(word, "--version"))
        puts("ocba " OCBA_VERSION);
    else
        return CARRY_ON;
    return EXIT_SUCCESS;
}

/* Not "-", which is standard input, nor a negative number. */
static bool looks_like_flag(const char *word)
{
    return word[0] == '-' && word[1] && !strchr("0123456789.", word[1]);
}

static int check_complete(const struct arguments *arguments)
{
    const struct command *command = arguments->command;
    if (arguments->operand_count < command->least_operands)
        return usage_error("an argument is missing. Usage: %s %.*s", command_path.data,
                           (int)strcspn(command->usage, "\n"), command->usage);
    if (arguments->operand_count > command->most_operands)
        return usage_error("unexpected argument '%s'", arguments->operands[command->most_operands]);
    for (size_t group = 0; group < MAX_FLAG_GROUPS; group++)
        for (const struct flag *flag = command->flags[group]; flag && flag->name; flag++)
            if (flag->required && !flag_given(arguments, flag->name))
                return usage_error("--%s %s is required", flag->name, flag->value);
    return CARRY_ON;
}

static int parse(struct arguments *arguments, char **words)
{
    for (; *words; words++) {
        if (arguments->before_dashes >= 0 || !looks_like_flag(*words)) {
            arguments->operands[arguments->operand_count++] = *words;
        } else if (!strcmp(*words, "--")) {
            arguments->before_dashes = arguments->operand_count;
        } else {
            int status = answer_help_or_version(arguments->command, *words);
            if (status == CARRY_ON)
                status = read_flag(arguments, &words);
            if (status != CARRY_ON)
                return status;
        }
    }
    return check_complete(arguments);
}

static int parse_and_run(const struct command *command, int count, char **words)
{
    struct arguments arguments = {
        .command = command,
        .given = allocate(count, sizeof *arguments.given),
        .operands = allocate(count + 1, sizeof *arguments.operands),
        .before_dashes = -1,
    };
    int status = parse(&arguments, words);
    if (status == CARRY_ON)
        status = command->run(&arguments);
    free(arguments.given);
    free(arguments.operands);
    return status;
}

static const struct command *find_command(const struct command *parent, const char *name)
{
    for (const struct command *const *command = parent->commands; *command; command++)
        if (!strcmp((*command)->name, name))
            return *command;
    return NULL;
}

int command_main(const struct command *root, int argc, char **argv)
{
    const struct command *command = root;
    bool wants_help = argc > 1 && !strcmp(argv[1], "help");
    char **words = argv + (wants_help ? 2 : 1);
    buffer_text(&command_path, root->name);
    for (; command->commands && *words; words++) {
        int status = answer_help_or_version(command, *words);
        if (status != CARRY_ON)
            return status;
        if (command->run && !find_command(command, *words))
            break;
        command = find_command(command, *words);
        if (!command && looks_like_flag(*words))
            return usage_error("name a command first, then '%s'", *words);
        if (!command)
            return usage_error("unknown command '%s'", *words);
        buffer_printf(&command_path, " %s", command->name);
    }
    if (!wants_help && command->run)
        return parse_and_run(command, argc, words);
    help_print(wants_help ? stdout : stderr, command, command_path.data);
    return wants_help ? EXIT_SUCCESS : EXIT_USAGE;
}

static const struct argument *find_given(const struct arguments *arguments, const char *name,
                                         size_t index)
{
    for (size_t i = 0; i < arguments->given_count; i++)
        if (!strcmp(arguments->given[i].flag->name, name) && index-- == 0)
            return &arguments->given[i];
    return NULL;
}

bool flag_given(const struct arguments *arguments, const char *name)
{
    return find_given(arguments, name, 0) != NULL;
}

const char *flag_item(const struct arguments *arguments, const char *name, size_t index)
{
    const struct argument *argument = find_given(arguments, name, index);
    return argument ? argument->text : NULL;
}

const char *flag_text(const struct arguments *arguments, const char *name)
{
    return flag_item(arguments, name, 0);
}

double flag_number(const struct arguments *arguments, const char *name, double otherwise)
{
    const struct argument *argument = find_given(arguments, name, 0);
    return argument ? argument->number : otherwise;
}

int64_t flag_integer(const struct arguments *arguments, const char *name, int64_t otherwise)
{
    const struct argument *argument = find_given(arguments, name, 0);
    return argument ? (int64_t)argument->number : otherwise;
}

static json_t *argument_json(const struct argument *argument)
{
    switch (argument->flag->kind) {
    case FLAG_SWITCH:
        return json_true();
    case FLAG_INTEGER:
        return json_integer((json_int_t)argument->number);
    case FLAG_NUMBER:
        return json_real(argument->number);
    default:
        return text_json(argument->text);
    }
}

char *flag_field(const struct flag *flag)
{
    char *field = copy_text(flag->name);
    for (char *dash = field; (dash = strchr(dash, '-'));)
        *dash = '_';
    return field;
}

bool flags_to_json(const struct arguments *arguments, const struct flag *flags, json_t *object)
{
    for (; flags->name; flags++) {
        const struct argument *argument = find_given(arguments, flags->name, 0);
        if (!argument)
            continue;
        json_t *value = argument_json(argument);
        if (!value)
            return false;
        char *field = flag_field(flags);
        json_object_set_new(object, field, value);
        free(field);
    }
    return true;
}
