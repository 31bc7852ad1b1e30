/* Reading a request's fields: common/input/fields.h, with a refusal becoming the call's reply. */
#ifndef API_REQUEST_FIELDS_H
#define API_REQUEST_FIELDS_H

#include "api/request/call.h"
#include "common/input/fields.h"

static inline bool read_fields(struct call *call, json_t *object, const struct place *at,
                               const struct field *fields)
{
    return fields_read(&call->reply.problem, object, at, fields);
}

static inline bool read_value(struct call *call, json_t *value, const struct place *at,
                              struct field field)
{
    return field_read(&call->reply.problem, value, at, field);
}

static inline bool read_numbers(struct call *call, json_t *list, const struct place *at,
                                size_t count, double min, double max, double *out)
{
    return field_read_numbers(&call->reply.problem, list, at, count, min, max, out);
}

static inline bool refuse_choice(struct call *call, const struct place *at,
                                 const char *const *choices)
{
    return field_refuse_choice(&call->reply.problem, at, choices);
}

#endif
