#include "common/input/problem.h"

#include "common/base/emit.h"

#define AS_ROW(name, code, status) [name] = {code, status},
static const struct {
    const char *code;
    int status;
} problems[] = {PROBLEMS(AS_ROW)};

static const char *const titles[] = {
    [400] = "Bad Request",       [401] = "Unauthorized",          [403] = "Forbidden",
    [404] = "Not Found",         [405] = "Method Not Allowed",    [409] = "Conflict",
    [413] = "Content Too Large", [422] = "Unprocessable Content", [503] = "Service Unavailable",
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
