#include "api/request/call.h"

#include "api/request/query.h"

#include <stdarg.h>
#include <stdio.h>

enum { LONGEST_DETAIL = 1024 };

static struct buffer *begin_problem(struct call *call, enum problem_code code,
                                    const struct place *place)
{
    struct problem *problem = &call->reply.problem;
    problem_free(problem);
    problem->code = code;
    place_write(&problem->pointer, place);
    return &problem->detail;
}

static void __attribute__((format(printf, 2, 0)))
add_detail(struct buffer *detail, const char *format, va_list arguments)
{
    char text[LONGEST_DETAIL];
    vsnprintf(text, sizeof text, format, arguments);
    buffer_text(detail, text);
}

bool refuse(struct call *call, enum problem_code code, const struct place *place,
            const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_detail(begin_problem(call, code, place), format, arguments);
    va_end(arguments);
    return false;
}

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

bool refuse_field(struct call *call, enum problem_code code, const struct place *place,
                  const char *format, ...)
{
    struct buffer *detail = begin_problem(call, code, place);
    name_place(detail, place);
    buffer_text(detail, place ? " " : "The body ");
    va_list arguments;
    va_start(arguments, format);
    add_detail(detail, format, arguments);
    va_end(arguments);
    return false;
}

bool call_moves_to(struct call *call, enum pool pool)
{
    call->pool = pool;
    return call->moves = call->reader->pool != pool;
}

bool call_needs_kind(struct call *call, enum study_kind kind)
{
    if (call->row->kind == kind)
        return true;
    return refuse(call, WRONG_KIND, NULL, "%s",
                  kind == KIND_TRIAL
                      ? "This study is a simulation, which has no subjects. Ask for work with next."
                      : "This study is a trial, which has no leases. Enrol subjects instead.");
}

bool refuse_unknown_design(struct call *call, const char *name, const struct place *place)
{
    return refuse(call, UNKNOWN_DESIGN, place,
                  "This study has no design \"%.256s\". Its status lists the names.", name);
}

bool refuse_unknown_study(struct call *call)
{
    return refuse(call, UNKNOWN_STUDY, NULL,
                  "There is no study \"%.80s\". GET /v1/studies lists them.", call->request.study);
}

bool refuse_storage(struct call *call, struct store *store)
{
    return refuse(call, STORAGE_UNAVAILABLE, NULL,
                  "The database failed (%s). Send the request again.", store_last_error(store));
}

bool call_find_design(struct call *call, const char *name, const struct place *place,
                      size_t *design)
{
    *design = study_find_design(call->study, name);
    return *design != OCBA_NONE || refuse_unknown_design(call, name, place);
}

int64_t call_id(const struct call *call)
{
    int64_t id;
    return parse_whole_number(call->request.id, &id) ? id : 0;
}
