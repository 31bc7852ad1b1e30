/* Whole files, numbers and JSON, each refused with its cause. */
#include "cli/args/input.h"

#include "cli/terminal/text.h"
#include "common/spreadsheet/text/decode.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LARGEST_JSON = 16 << 20 };

bool read_file(const char *path, size_t limit, struct buffer *out)
{
    bool standard = !strcmp(path, "-");
    FILE *file = standard ? stdin : fopen(path, "rbe");
    if (!file) {
        complain("cannot read %s: %s", path, strerror(errno));
        return false;
    }
    char chunk[65536];
    size_t total = 0, length;
    do {
        length = fread(chunk, 1, sizeof chunk, file);
        buffer_add(out, chunk, length);
        total += length;
    } while (length == sizeof chunk && total <= limit);
    bool failed = ferror(file);
    const char *name = standard ? "standard input" : path;
    if (failed)
        complain("cannot read %s: %s", name, strerror(errno));
    else if (total > limit)
        complain("%s is larger than the limit of %zu bytes", name, limit);
    if (!standard)
        fclose(file);
    return !failed && total <= limit;
}

size_t output_name_length(const char *text)
{
    const char *equals = strchr(text, '=');
    return equals && access(text, F_OK) != 0 ? (size_t)(equals - text) : 0;
}

char *trim(char *text)
{
    text += strspn(text, " \t\r\n");
    char *end = text + strlen(text);
    while (end > text && strchr(" \t\r\n", end[-1]))
        *--end = '\0';
    return text;
}

bool parse_number(const char *text, double *number)
{
    char *end;
    *number = strtod(text, &end);
    return end != text && !end[strspn(end, " \t\r\n")] && isfinite(*number) && !strpbrk(text, "xX");
}

json_t *parse_json(const char *source, const char *bytes, size_t length)
{
    struct buffer text = {0};
    buffer_add(&text, bytes, length);
    decode_marked(&text); /* if it fails, so does jansson, and says where */
    json_error_t error;
    json_t *value = json_loadb(text.data, text.length, JSON_REJECT_DUPLICATES, &error);
    buffer_free(&text);
    if (!value)
        complain("%s is not valid JSON: %s, at line %d, column %d", source, error.text, error.line,
                 error.column);
    return value;
}

json_t *read_json(const char *flag, const char *text_or_path)
{
    char first = text_or_path[strspn(text_or_path, " \t\r\n")];
    if (first == '{' || first == '[')
        return parse_json(flag, text_or_path, strlen(text_or_path));
    struct buffer file = {0};
    json_t *value = NULL;
    if (read_file(text_or_path, LARGEST_JSON, &file))
        value = parse_json(text_or_path, file.data, file.length);
    buffer_free(&file);
    return value;
}
