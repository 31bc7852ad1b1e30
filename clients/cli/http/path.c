/* Names are users' text, so each is percent-encoded. */
#include "cli/http/path.h"

#include <ctype.h>
#include <string.h>

static void add_encoded(struct buffer *path, const char *text)
{
    for (; *text; text++)
        if (isalnum((unsigned char)*text) || strchr("-._~", *text))
            buffer_char(path, *text);
        else
            buffer_printf(path, "%%%02X", (unsigned char)*text);
}

struct buffer study_path(const char *study, const char *rest)
{
    struct buffer path = {0};
    buffer_text(&path, "/v1/studies");
    path_segment(&path, study);
    buffer_text(&path, rest);
    return path;
}

struct buffer subject_path(const char *study, const char *subject, const char *rest)
{
    struct buffer path = study_path(study, "/subjects");
    path_segment(&path, subject);
    buffer_text(&path, rest);
    return path;
}

void path_segment(struct buffer *path, const char *text)
{
    buffer_char(path, '/');
    add_encoded(path, text);
}

void path_query(struct buffer *path, const char *name, const char *value)
{
    buffer_printf(path, "%c%s=", strchr(path->data, '?') ? '&' : '?', name);
    add_encoded(path, value);
}
