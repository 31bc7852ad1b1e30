/* Reading a study's `correlated_prior`. */
#ifndef API_ROUTES_STUDIES_CORRELATED_H
#define API_ROUTES_STUDIES_CORRELATED_H

#include "api/request/call.h"

/* `designs` is the request's own field, for the params that a kernel names. Give `prior` zeroed,
 * and free it even after a refusal. */
bool read_correlated(struct call *call, json_t *json, json_t *designs, size_t k,
                     struct correlated_row *prior);

#endif
