/* Reading query parameters. Each reader refuses a bad one, and leaves `out` alone if it is absent.
 */
#ifndef API_REQUEST_QUERY_H
#define API_REQUEST_QUERY_H

#include "api/request/call.h"

/* Refuses any that the endpoint does not take. */
bool query_check(struct call *call);
/* NULL if it is absent. Of one that is given twice, the last counts. */
const char *query_text(const struct call *call, const char *name);
bool query_integer(struct call *call, const char *name, int64_t min, int64_t max, int64_t *out);
bool query_choice(struct call *call, const char *name, const char *const *choices, int *out);
/* A name without a value is true. */
bool query_bool(struct call *call, const char *name, bool *out);

/* Digits alone, below 2^53. */
bool parse_whole_number(const char *text, int64_t *out);

#endif
