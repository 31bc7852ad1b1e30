#include "common/spreadsheet/xlsx/strings.h"

#include "common/base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { ESCAPE_LENGTH = sizeof "_x000D_" - 1, MOST_STRINGS = 4000000 };

struct string_list {
    struct xml_visitor visitor;
    struct shared_strings *strings;
    struct table_error *error;
    size_t start; /* of the string being read */
    bool in_text;
    bool in_phonetic; /* a reading aid for Japanese, which is no part of the text */
};

bool strings_refuse_size(struct table_error *error)
{
    table_explain(error, 0, 0,
                  "the workbook holds more than %d MiB of text or %d strings; split it, or remove "
                  "columns that are not needed",
                  XLSX_MAX_TEXT >> 20, MOST_STRINGS);
    error->too_large = true;
    return false;
}

/* Writers escape only control characters and the underscore, so only ASCII is turned back. */
void strings_unescape(struct buffer *text, size_t start)
{
    char *at = strstr(text->data + start, "_x00"), *out = at;
    if (!at)
        return;
    while (*at) {
        bool is_escape = strncmp(at, "_x00", 4) == 0 && at[4] && strchr("01234567", at[4]) &&
                         at[5] && strchr("0123456789abcdefABCDEF", at[5]) && at[6] == '_';
        char escaped = is_escape ? (char)strtol(at + 4, NULL, 16) : '\0';
        *out++ = escaped ? escaped : *at;
        at += escaped ? ESCAPE_LENGTH : 1;
    }
    *out = '\0';
    text->length = (size_t)(out - text->data);
}

static void start(struct xml_visitor *visitor, const char *element, const char **attributes)
{
    (void)attributes;
    struct string_list *list = (struct string_list *)visitor;
    list->in_text = strcmp(element, "t") == 0;
    if (strcmp(element, "rPh") == 0)
        list->in_phonetic = true;
}

static void end(struct xml_visitor *visitor, const char *element)
{
    struct string_list *list = (struct string_list *)visitor;
    struct shared_strings *strings = list->strings;
    list->in_text = false;
    if (strcmp(element, "rPh") == 0)
        list->in_phonetic = false;
    if (strcmp(element, "si") != 0)
        return;
    if (strings->count == MOST_STRINGS) {
        strings_refuse_size(list->error);
        visitor->failed = true;
        return;
    }
    strings_unescape(&strings->text, list->start);
    buffer_char(&strings->text, '\0');
    strings->starts =
        grow(strings->starts, &strings->capacity, strings->count + 1, sizeof(uint32_t));
    strings->starts[strings->count++] = (uint32_t)list->start;
    list->start = strings->text.length;
}

static void take_text(struct xml_visitor *visitor, const char *text, size_t length)
{
    struct string_list *list = (struct string_list *)visitor;
    if (!list->in_text || list->in_phonetic)
        return;
    buffer_add(&list->strings->text, text, length);
    if (list->strings->text.length > XLSX_MAX_TEXT) {
        strings_refuse_size(list->error);
        visitor->failed = true;
    }
}

bool strings_read(struct package *package, const char *part, struct shared_strings *strings)
{
    struct string_list list = {{start, end, take_text}, strings, package->error};
    buffer_text(&strings->text, "");
    return package_visit(package, part, &list.visitor);
}

void strings_free(struct shared_strings *strings)
{
    buffer_free(&strings->text);
    free(strings->starts);
}
