/* Prints what the table reader refuses and how it read a file. */
#include "cli/tables/messages.h"

#include "cli/args/rewording.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <stdlib.h>
#include <string.h>

int complain_of_file(const char *path, const char *message)
{
    struct buffer text = {0};
    reword_for_command_line(&text, message);
    complain("%s: %s", strcmp(path, "-") ? path : "standard input", text.data);
    buffer_free(&text);
    return EXIT_FAILURE;
}

json_t *account_to_json(const struct account *account)
{
    struct buffer text = {0};
    account_emit(&text, NULL, account);
    json_t *json = must(json_loads(text.data, 0, NULL));
    buffer_free(&text);
    return json;
}

static void print_line(FILE *out, const char *title, const char *text)
{
    struct buffer safe = {0};
    text_safe(&safe, text);
    fprintf(out, "%-10s%s\n", title, safe.data ? safe.data : "");
    buffer_free(&safe);
}

void print_account(FILE *out, const json_t *account)
{
    print_line(out, "File:", field_text(account, "file"));
    print_line(out, "Header:", field_text(account, "header"));
    print_line(out, "Designs:", field_text(account, "designs"));
    print_line(out, "Values:", field_text(account, "values"));
    const json_t *left_out = json_object_get(account, "left_out");
    if (!json_array_size(left_out))
        print_line(out, "Left out:", "nothing");
    for (size_t i = 0; i < json_array_size(left_out); i++)
        print_line(out, i ? "" : "Left out:", json_string_value(json_array_get(left_out, i)));
}

void print_account_warnings(const json_t *account)
{
    const json_t *warnings = json_object_get(account, "warnings");
    fflush(stdout);
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        struct buffer text = {0};
        reword_for_command_line(&text, json_string_value(json_array_get(warnings, i)));
        complain("warning: %s", text.data);
        buffer_free(&text);
    }
}
