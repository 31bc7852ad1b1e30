/* A request's fields are described as data, so that every refusal names its field. */
#ifndef API_REQUEST_FIELDS_H
#define API_REQUEST_FIELDS_H

#include "api/request/call.h"

enum field_type {
    AS_TEXT = 1, /* const char *, not blank, of at most `max` bytes */
    AS_INTEGER,  /* int64_t, from `min` to `max` */
    AS_NUMBER,   /* double, from `min` to `max` */
    AS_BOOL,     /* bool */
    AS_CHOICE,   /* int, or an enum: its place in `choices` */
    AS_JSON,     /* json_t *, for the caller to read */
};

enum { OPTIONAL, REQUIRED };

struct field {
    const char *name;
    enum field_type type;
    void *out; /* left alone if the field is absent or null */
    int need;
    double min, max;
    const char *const *choices;
};

#define FIELDS(...) ((const struct field[]){__VA_ARGS__, {NULL}})
#define ANY_VALUE -OCBA_MAX_VALUE, OCBA_MAX_VALUE
#define MAX_VARIANCE (OCBA_MAX_VALUE * OCBA_MAX_VALUE)

/* Refuses anything but an object with just these fields. */
bool read_fields(struct call *call, json_t *object, const struct place *at,
                 const struct field *fields);
/* Reads one value; the field's name and need play no part. */
bool read_value(struct call *call, json_t *value, const struct place *at, struct field field);
/* A list of exactly `count` numbers. */
bool read_numbers(struct call *call, json_t *list, const struct place *at, size_t count, double min,
                  double max, double *out);

bool has_field(json_t *object, const char *name);
bool refuse_choice(struct call *call, const struct place *at, const char *const *choices);

#endif
