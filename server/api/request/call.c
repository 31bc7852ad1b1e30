/* The refusals and look-ups that many handlers share. */
#include "api/request/call.h"

#include "api/request/query.h"

#include <stdarg.h>

bool refuse(struct call *call, enum problem_code code, const struct place *place,
            const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    problem_begin(&call->reply.problem, code, place);
    problem_add_detail(&call->reply.problem, format, arguments);
    va_end(arguments);
    return false;
}

bool refuse_field(struct call *call, enum problem_code code, const struct place *place,
                  const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    problem_begin_with_field(&call->reply.problem, code, place);
    problem_add_detail(&call->reply.problem, format, arguments);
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
    if (call->row->settings.kind == kind)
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
    const char *error = store_last_error(store), *study = call->request.study;
    switch (store_last_fault(store)) {
    case FAULT_CORRUPT:
        return refuse(call, STORAGE_CORRUPT, NULL,
                      "The database is corrupt%s%.80s (%s). Its operator should run ocbad --check.",
                      study ? " where it holds the study " : "", study ? study : "", error);
    case FAULT_MISPLACED:
        return refuse(call, STORAGE_UNAVAILABLE, NULL,
                      "Nothing can be stored, because %s while the daemon ran. Its operator should "
                      "move it back, or run ocba backup before stopping the daemon.",
                      error);
    default:
        return refuse(call, STORAGE_UNAVAILABLE, NULL,
                      "The database failed (%s). Send the request again.", error);
    }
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
