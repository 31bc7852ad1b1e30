/* What a test sees: a daemon of its own, and requests written as one line.
 *
 *     json_t *work = ok("POST " S "/next {'count': %d}", 2);
 *     expect(work, "{'state': 'running', 'leases': [{'attempt': 1}, {'attempt': 1}]}");
 *     refused(422, "invalid", "/count", "POST " S "/next {'count': 0}");
 *
 * A single quote stands for a double one. All that is returned lives until the test ends. */
#ifndef HARNESS_API_H
#define HARNESS_API_H

#include "api/harness/client.h"
#include "api/harness/daemon.h"
#include "common/base/memory.h"
#include "unit/support/suite.h"

#include <string.h>

#define PRINTS(index) __attribute__((format(printf, index, (index) + 1)))

/* The study that most tests use. */
#define S "/v1/studies/s"
#define ADMIN_TOKEN "an-admin-token-for-tests"

extern struct daemon ocbad;
extern struct client caller;
extern const struct reply *last;

/* ---- Suites ---- */

/* Each test starts with a daemon that is OPEN to all, GUARDED by ADMIN_TOKEN, or UNSTARTED. */
enum start { OPEN, GUARDED, UNSTARTED };
#define SUITE(name, start, ...)                                                                    \
    Suite *test_suite(void)                                                                        \
    {                                                                                              \
        return suite_of(name, start, (const TTest *[]){__VA_ARGS__, NULL});                        \
    }
Suite *suite_of(const char *name, enum start start, const TTest *const *tests);

void restart(void);
void crash_and_restart(void);

/* ---- Requests ---- */

/* Later requests carry this token, or none if it is NULL. */
void as(const char *token);
/* The next request alone carries this header. */
void with_header(const char *line);
const struct reply *send_request(const char *line, ...) PRINTS(1);
/* The body goes as it is. */
const struct reply *send_bytes(const char *method, const char *path, const char *body, size_t size);

/* Each fails the test on another status, and returns the reply's JSON, if any. */
#define answered(status, ...) check_status(__FILE__, __LINE__, status, send_request(__VA_ARGS__))
#define ok(...) answered(200, __VA_ARGS__)
#define created(...) answered(201, __VA_ARGS__)
/* A NULL pointer is not checked. */
#define refused(status, code, pointer, ...)                                                        \
    check_problem(__FILE__, __LINE__, status, code, pointer, send_request(__VA_ARGS__))
#define expect_problem(reply, status, code)                                                        \
    check_problem(__FILE__, __LINE__, status, code, NULL, reply)
json_t *check_status(const char *file, int line, int status, const struct reply *reply);
json_t *check_problem(const char *file, int line, int status, const char *code, const char *pointer,
                      const struct reply *reply);

/* Of the last reply; "" if it has none. */
const char *header(const char *name);

/* ---- Replies ---- */

/* An object must have the pattern's fields, and may have more. A list must match item by item. */
#define expect(json, ...) check_match(__FILE__, __LINE__, json, format(__VA_ARGS__))
#define expect_same(json, other) check_same(__FILE__, __LINE__, json, other)
#define expect_text(text, part)                                                                    \
    ck_assert_msg(strstr(text, part), "no \"%s\" in %.1500s", part, text)
#define expect_no_text(text, part)                                                                 \
    ck_assert_msg(!strstr(text, part), "\"%s\" is in %.1500s", part, text)
void check_match(const char *file, int line, const json_t *json, const char *pattern);
void check_same(const char *file, int line, const json_t *json, const json_t *other);
bool matches(const json_t *json, const char *pattern);

/* A path is like "designs/0/mean". Each fails the test if nothing of its type is there. */
json_t *at(const json_t *json, const char *path);
double number(const json_t *json, const char *path);
long integer(const json_t *json, const char *path);
const char *text(const json_t *json, const char *path);
size_t length(const json_t *json, const char *path);

#define FOR_EACH(item, list)                                                                       \
    for (json_t *items_ = (list), *(item) = items_; (item); (item) = NULL)                         \
        for (size_t index_ = 0; ((item) = json_array_get(items_, index_)); index_++)

/* ---- Text ---- */

const char *format(const char *form, ...) PRINTS(1);
const char *repeat(const char *part, size_t times);
const char *dump(const json_t *json);
/* With double quotes for single ones. */
const char *requote(const char *line);

#endif
