/* Builds refusals, and writes them as JSON. */
#include "common/input/problem.h"

#include "common/base/emit.h"

#include <stdio.h>

enum { LONGEST_DETAIL = 1024 };

#define AS_ROW(name, code, status) [name] = {code, status},
static const struct {
    const char *code;
    int status;
} problems[] = {PROBLEMS(AS_ROW)};

static const char *const titles[] = {
    [400] = "Bad Request",
    [401] = "Unauthorized",
    [403] = "Forbidden",
    [404] = "Not Found",
    [405] = "Method Not Allowed",
    [409] = "Conflict",
    [413] = "Content Too Large",
    [422] = "Unprocessable Content",
    [431] = "Request Header Fields Too Large",
    [503] = "Service Unavailable",
};

void place_write(struct buffer *out, const struct place *place)
{
    if (!place)
        return;
    place_write(out, place->parent);
    buffer_char(out, '/');
    if (!place->key)
        buffer_integer(out, (int64_t)place->index);
    for (const char *at = place->key; at && *at; at++) {
        if (*at == '~' || *at == '/')
            buffer_text(out, *at == '~' ? "~0" : "~1");
        else
            buffer_char(out, *at);
    }
}

/* As a person would write it: designs[2].prior. */
static void name_place(struct buffer *out, const struct place *place)
{
    if (!place)
        return;
    name_place(out, place->parent);
    if (place->key)
        buffer_printf(out, "%s%.80s", place->parent ? "." : "", place->key);
    else
        buffer_printf(out, "[%zu]", place->index);
}

void problem_begin(struct problem *problem, enum problem_code code, const struct place *place)
{
    problem_free(problem);
    problem->code = code;
    place_write(&problem->pointer, place);
}

void problem_begin_with_field(struct problem *problem, enum problem_code code,
                              const struct place *place)
{
    problem_begin(problem, code, place);
    name_place(&problem->detail, place);
    buffer_text(&problem->detail, place ? " " : "The body ");
}

void problem_add_detail(struct problem *problem, const char *format, va_list arguments)
{
    char text[LONGEST_DETAIL];
    vsnprintf(text, sizeof text, format, arguments);
    buffer_text(&problem->detail, text);
}

bool problem_set(struct problem *problem, enum problem_code code, const struct place *place,
                 const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    problem_begin(problem, code, place);
    problem_add_detail(problem, format, arguments);
    va_end(arguments);
    return false;
}

bool problem_in_field(struct problem *problem, enum problem_code code, const struct place *place,
                      const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    problem_begin_with_field(problem, code, place);
    problem_add_detail(problem, format, arguments);
    va_end(arguments);
    return false;
}

const char *problem_name(enum problem_code code)
{
    return problems[code].code;
}

int problem_status(enum problem_code code)
{
    return problems[code].status;
}

void problem_write(struct buffer *out, const struct problem *problem)
{
    int status = problem_status(problem->code);
    emit_object(out, NULL);
    emit_text(out, "type", "about:blank");
    emit_text(out, "title", titles[status]);
    emit_integer(out, "status", status);
    emit_text(out, "code", problems[problem->code].code);
    emit_text(out, "detail", problem->detail.data);
    if (problem->pointer.length)
        emit_text(out, "pointer", problem->pointer.data);
    if (problem->line)
        emit_integer(out, "line", (int64_t)problem->line);
    if (problem->column)
        emit_integer(out, "column", (int64_t)problem->column);
    emit_object_end(out);
}

void problem_free(struct problem *problem)
{
    buffer_free(&problem->pointer);
    buffer_free(&problem->detail);
    *problem = (struct problem){0};
}
