/* The table reader's refusals and accounts on the command line, where an option is a flag. */
#ifndef CLI_TABLES_MESSAGES_H
#define CLI_TABLES_MESSAGES_H

#include "common/spreadsheet/account.h"

#include <jansson.h>
#include <stdio.h>

/* Prints a refusal, with "the option value_column" as "--value-column". Gives EXIT_FAILURE. */
int complain_of_file(const char *path, const char *message);

/* As the field "reading" of the daemon's reply. */
json_t *account_to_json(const struct account *account);
/* Prints what was taken as what, in a few lines. */
void print_account(FILE *out, const json_t *account);
/* Prints its warnings, on standard error. */
void print_account_warnings(const json_t *account);

#endif
