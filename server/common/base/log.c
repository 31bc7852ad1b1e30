#include "common/base/log.h"

#include "common/base/clock.h"
#include "common/base/emit.h"

#include <stdio.h>

void log_event(const char *level, const char *event, const struct log_field *fields)
{
    struct buffer line = {0};
    buffer_time(&line, clock_now().wall);
    buffer_printf(&line, " level=%s event=%s", level, event);
    for (; fields->key; fields++) {
        buffer_printf(&line, " %s=", fields->key);
        if (fields->text)
            emit_quoted(&line, fields->text);
        else
            buffer_integer(&line, fields->number);
    }
    buffer_char(&line, '\n');
    fwrite(line.data, 1, line.length, stderr);
    buffer_free(&line);
}
