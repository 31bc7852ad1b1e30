/* Refusals (RFC 9457). Each code is defined here once, with its HTTP status. */
#ifndef COMMON_INPUT_PROBLEM_H
#define COMMON_INPUT_PROBLEM_H

#include "common/base/buffer.h"

#include <stdarg.h>
#include <stdbool.h>

#define PROBLEMS(X)                                                                                \
    X(UNREADABLE, "unreadable", 400)                                                               \
    X(BAD_REQUEST, "bad_request", 400)                                                             \
    X(UNAUTHENTICATED, "unauthenticated", 401)                                                     \
    X(FORBIDDEN, "forbidden", 403)                                                                 \
    X(FOREIGN_ORIGIN, "foreign_origin", 403)                                                       \
    X(FOREIGN_HOST, "foreign_host", 403)                                                           \
    X(NOT_FOUND, "not_found", 404)                                                                 \
    X(UNKNOWN_STUDY, "unknown_study", 404)                                                         \
    X(UNKNOWN_LEASE, "unknown_lease", 404)                                                         \
    X(UNKNOWN_SUBJECT, "unknown_subject", 404)                                                     \
    X(UNKNOWN_OBSERVATION, "unknown_observation", 404)                                             \
    X(UNKNOWN_TOKEN, "unknown_token", 404)                                                         \
    X(UNKNOWN_CODE, "unknown_code", 404)                                                           \
    X(METHOD_NOT_ALLOWED, "method_not_allowed", 405)                                               \
    X(STUDY_EXISTS, "study_exists", 409)                                                           \
    X(DESIGN_EXISTS, "design_exists", 409)                                                         \
    X(DESIGN_CLOSED, "design_closed", 409)                                                         \
    X(PART_OUT_OF_PLACE, "part_out_of_place", 409)                                                 \
    X(VALUE_CONFLICT, "value_conflict", 409)                                                       \
    X(LEASE_HAS_RESULT, "lease_finished", 409)                                                     \
    X(LEASE_LOST, "lease_lost", 409)                                                               \
    X(WRONG_KIND, "wrong_kind", 409)                                                               \
    X(NOT_ENROLLING, "not_enrolling", 409)                                                         \
    X(SUBJECT_TAKEN, "subject_taken", 409)                                                         \
    X(SIMILAR_SUBJECT, "similar_subject", 409)                                                     \
    X(SUBJECT_REQUIRED, "subject_required", 409)                                                   \
    X(CONTROL_IN_USE, "control_in_use", 409)                                                       \
    X(STUDY_LOCKED, "locked", 409)                                                                 \
    X(HAS_SUBJECTS, "has_subjects", 409)                                                           \
    X(ALREADY_VOID, "already_void", 409)                                                           \
    X(ACCESS_CONTROL_OFF, "access_control_off", 409)                                               \
    X(IMPORT_OVERLAP, "import_overlap", 409)                                                       \
    X(STUDY_CHANGED, "study_changed", 409)                                                         \
    X(TOO_LARGE, "too_large", 413)                                                                 \
    X(HEADERS_TOO_LARGE, "headers_too_large", 431)                                                 \
    X(INVALID, "invalid", 422)                                                                     \
    X(MISSING_FIELD, "missing_field", 422)                                                         \
    X(UNKNOWN_FIELD, "unknown_field", 422)                                                         \
    X(UNKNOWN_DESIGN, "unknown_design", 422)                                                       \
    X(UNSUPPORTED, "unsupported", 422)                                                             \
    X(KEY_REUSED, "idempotency_key_reused", 422)                                                   \
    X(STORAGE_UNAVAILABLE, "storage_unavailable", 503)                                             \
    X(STORAGE_CORRUPT, "storage_corrupt", 503)                                                     \
    X(BUSY, "busy", 503)                                                                           \
    X(SHUTTING_DOWN, "shutting_down", 503)

#define AS_ENUM(name, code, status) name,
enum problem_code { NO_PROBLEM, PROBLEMS(AS_ENUM) };
#undef AS_ENUM

/* Where in a request something is. NULL is the whole of it. */
struct place {
    const struct place *parent;
    const char *key; /* NULL for an item of a list */
    size_t index;
};

#define FIELD(parent, name) (&(const struct place){parent, name})
#define ITEM(parent, number) (&(const struct place){parent, NULL, number})

struct problem {
    enum problem_code code;
    struct buffer pointer, detail;
    size_t line, column; /* in a CSV body; or 0 */
};

/* Replaces what `problem` held. The detail says what is wrong and what to do. Returns false, so
 * that a reader can end with `return is_good || problem_set(...)`. */
bool problem_set(struct problem *problem, enum problem_code code, const struct place *place,
                 const char *format, ...) __attribute__((format(printf, 4, 5)));
/* The same, with the field's name in front of the detail. */
bool problem_in_field(struct problem *problem, enum problem_code code, const struct place *place,
                      const char *format, ...) __attribute__((format(printf, 4, 5)));

/* The steps of those two, for a caller with a va_list. */
void problem_begin(struct problem *problem, enum problem_code code, const struct place *place);
void problem_begin_with_field(struct problem *problem, enum problem_code code,
                              const struct place *place);
void problem_add_detail(struct problem *problem, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

/* As a JSON pointer. */
void place_write(struct buffer *out, const struct place *place);
int problem_status(enum problem_code code);
/* As a reply gives it in `code`. */
const char *problem_name(enum problem_code code);
void problem_write(struct buffer *out, const struct problem *problem);
void problem_free(struct problem *problem);

#endif
