/* What a request may ask for. docs/api.md lists each. Text is measured in bytes. */
#ifndef COMMON_BASE_LIMITS_H
#define COMMON_BASE_LIMITS_H

enum {
    MAX_HEADER_BYTES = 16 << 10, /* with the URL */
    MAX_BODY = 16 << 20,
    MAX_CSV_BODY = 32 << 20,
    MAX_BYTES_IN_HAND = 128 << 20, /* of all bodies and replies together */
    MAX_JSON_VALUES = 1000000,     /* an object or a list counts twice, as it does in memory */
    MAX_NESTING = 16,
    MAX_STUDY_NAME = 64,
    MAX_NAME = 256, /* of a design, subject, key, worker, site or label */
    MAX_REASON = 2000,
    MAX_PARAMS = 4096,
    MAX_DESIGNS = 2000000,
    MAX_TRIAL_DESIGNS = 100,
    MAX_BATCH = 10000,
    MAX_LEASES_A_REQUEST = 1000,
    MAX_PENDING = 1000000,
    MAX_N0 = 1000000,
    MAX_PAGE = 10000,
    MAX_EVENT_STREAMS = 2000,
};

#define MAX_ARCHIVE (16LL << 30) /* bytes, which are kept in a file and not in memory */
#define MAX_BUDGET 1000000000000LL
#define MAX_INTEGER 9007199254740991LL /* 2^53 - 1 */

#endif
