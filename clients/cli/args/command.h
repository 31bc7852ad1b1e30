/* A command is described as data, from which both its parser and its --help follow. */
#ifndef CLI_ARGS_COMMAND_H
#define CLI_ARGS_COMMAND_H

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { EXIT_USAGE = 2, MAX_FLAG_GROUPS = 12, ANY_OPERANDS = INT32_MAX };

enum flag_kind {
    FLAG_SWITCH,
    FLAG_TEXT,
    FLAG_LIST,   /* text that may be given many times */
    FLAG_CHOICE, /* one of the words of `value`, as in "max|min" */
    FLAG_INTEGER,
    FLAG_NUMBER,
};

/* An array of flags ends with a zeroed one. Tables give the first fields by position. */
// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding)
struct flag {
    const char *name; /* without the dashes */
    enum flag_kind kind;
    const char *value; /* what --help shows after the name */
    const char *help;
    double least, most; /* inclusive bounds of a number, unless both are 0 */
    bool required;
    char letter; /* a short form, or 0 */
};

/* What a command does to the file of --db. */
enum database_use {
    CHANGES_DATABASE,
    READS_DATABASE, /* so it can work on a copy, whoever is using the file */
    MAKES_DATABASE, /* if there is none yet */
};

struct arguments;

struct command {
    const char *name;
    const char *summary; /* one line, without a full stop */
    const char *usage;   /* what follows the name; a line for each form */
    /* Paragraphs to wrap. A line that starts with a space stays as it is. */
    const char *description;
    const char *examples; /* lines */
    const struct flag *flags[MAX_FLAG_GROUPS];
    int least_operands, most_operands;
    enum database_use database;
    int (*run)(const struct arguments *arguments); /* gives the exit status */
    const struct command *const *commands;         /* instead of or beside `run`; ends with NULL */
};

/* A flag as it was typed. */
struct argument {
    const struct flag *flag;
    const char *text;
    double number;
};

/* A parsed command line. An operand is a word that is neither a flag nor a flag's value. */
struct arguments {
    const struct command *command;
    struct argument *given; /* in the order typed */
    size_t given_count;
    char **operands; /* ends with NULL */
    int operand_count;
    int before_dashes; /* how many operands stood before `--`; -1 without one */
};

/* Finds the command that argv names under `root`, parses its flags and runs it. */
int command_main(const struct command *root, int argc, char **argv);

/* Prints the message and where help is. Gives EXIT_USAGE. */
int usage_error(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Flags are named without their dashes. One that the command lacks is never given. */
bool flag_given(const struct arguments *arguments, const char *name);
/* NULL if not given. */
const char *flag_text(const struct arguments *arguments, const char *name);
/* Each value of a FLAG_LIST in turn, then NULL. */
const char *flag_item(const struct arguments *arguments, const char *name, size_t index);
double flag_number(const struct arguments *arguments, const char *name, double otherwise);
int64_t flag_integer(const struct arguments *arguments, const char *name, int64_t otherwise);
/* The flag's name as the API spells it, for the caller to free: "max_pending". */
char *flag_field(const struct flag *flag);
/* Sets a field for each of `flags` that was given: --max-pending becomes "max_pending". Says so
 * and gives false if text is not UTF-8. */
bool flags_to_json(const struct arguments *arguments, const struct flag *flags, json_t *object);

#endif
