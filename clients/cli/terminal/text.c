/* Escaping, measuring, wrapping and printing text. */
#include "cli/terminal/text.h"

#include "cli/terminal/progress.h"
#include "common/base/memory.h"
#include "common/base/utf8.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#define REPLACEMENT_CHARACTER "\xef\xbf\xbd"

/* Control characters, and the marks that reverse the direction of what follows. */
static bool steers_terminal(uint32_t point)
{
    return point < 0x20 || (point >= 0x7f && point < 0xa0) ||
           (point >= 0x202a && point <= 0x202e) || (point >= 0x2066 && point <= 0x2069);
}

void text_safe(struct buffer *out, const char *text)
{
    buffer_text(out, "");
    while (*text) {
        uint32_t point;
        size_t length = utf8_decode(text, &point);
        if (length && !steers_terminal(point))
            buffer_add(out, text, length);
        else if (*text == '\n' || *text == '\t')
            buffer_text(out, *text == '\n' ? "\\n" : "\\t");
        else if (length > 1)
            buffer_printf(out, "\\u%04x", point);
        else
            buffer_printf(out, "\\x%02x", (unsigned char)*text);
        text += length ? length : 1;
    }
}

void text_repair(struct buffer *out, const char *bytes, size_t length)
{
    buffer_text(out, "");
    for (const char *end = bytes + length; bytes < end;) {
        size_t size = utf8_width(bytes);
        bool valid = *bytes && size && size <= (size_t)(end - bytes);
        if (valid)
            buffer_add(out, bytes, size);
        else
            buffer_text(out, REPLACEMENT_CHARACTER);
        bytes += valid ? size : 1;
    }
}

size_t text_width(const char *text)
{
    /* The program stays in the C locale, where wcwidth knows only ASCII. */
    static _Thread_local locale_t unicode;
    if (!unicode)
        unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    locale_t before = uselocale(unicode);
    size_t width = 0;
    while (*text) {
        uint32_t point;
        size_t length = utf8_decode(text, &point);
        int columns = wcwidth((wchar_t)point);
        width += columns < 0 ? 1 : columns;
        text += length ? length : 1;
    }
    uselocale(before);
    return width;
}

json_t *text_json(const char *text)
{
    json_t *string = json_string(text);
    if (!string)
        complain("'%s' is not UTF-8 text", text);
    return string;
}

json_t *number_or_null(double number)
{
    return isfinite(number) ? json_real(number) : json_null();
}

const char *field_text(const json_t *object, const char *name)
{
    const char *text = json_string_value(json_object_get(object, name));
    return text ? text : "";
}

double field_number(const json_t *object, const char *name)
{
    const json_t *value = json_object_get(object, name);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

long long field_integer(const json_t *object, const char *name)
{
    return (long long)json_number_value(json_object_get(object, name));
}

__attribute__((format(printf, 3, 0))) static void print_line(FILE *out, const char *prefix,
                                                             const char *format, va_list values)
{
    char *text = NULL;
    struct buffer line = {0};
    text_safe(&line, must(vasprintf(&text, format, values) < 0 ? NULL : text));
    progress_clear();
    fprintf(out, "%s%s\n", prefix, line.data);
    buffer_free(&line);
    free(text);
}

void say(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    print_line(stdout, "", format, values);
    va_end(values);
}

void inform(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    fflush(stdout);
    print_line(stderr, "", format, values);
    va_end(values);
}

void vcomplain(const char *format, va_list values)
{
    fflush(stdout);
    print_line(stderr, "ocba: ", format, values);
}

int complain(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    vcomplain(format, values);
    va_end(values);
    return EXIT_FAILURE;
}

void say_quoted(FILE *out, const char *text)
{
    char *copy = copy_text(text), *rest = copy;
    for (const char *line; (line = strsep(&rest, "\n"));) {
        struct buffer safe = {0};
        text_safe(&safe, line);
        fprintf(out, "  | %s\n", safe.data);
        buffer_free(&safe);
    }
    free(copy);
}

/* How much of the line fits in `room`, ending at a space where there is one. */
static int fitting(const char *line, int room)
{
    int length = (int)strcspn(line, "\n");
    if (length <= room || line[0] == ' ')
        return length;
    const char *space = memrchr(line, ' ', room + 1);
    return space ? (int)(space - line) : (int)strcspn(line, " \n");
}

void print_wrapped(FILE *out, const char *text, int indent, int width)
{
    int margin = 0; /* the first line is indented already */
    do {
        int length = fitting(text, width - indent);
        fprintf(out, "%*s%.*s\n", length ? margin : 0, "", length, text);
        text += length;
        if (*text)
            text++; /* the space or newline at which the line broke */
        margin = indent;
    } while (*text);
}
