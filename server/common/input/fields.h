/* Reading JSON whose fields are described as data, so that every refusal names its field.
 * Each function that gives false has said why in `problem`. `at` is the place of the JSON. */
#ifndef COMMON_INPUT_FIELDS_H
#define COMMON_INPUT_FIELDS_H

#include "common/input/problem.h"
#include "ocba.h"

#include <jansson.h>

enum field_type {
    AS_TEXT = 1, /* const char *, not blank, of at most `max` bytes */
    AS_INTEGER,  /* int64_t, from `min` to `max` */
    AS_NUMBER,   /* double, from `min` to `max` */
    AS_BOOL,     /* bool */
    AS_CHOICE,   /* int, or an enum: its place in `choices` */
    AS_JSON,     /* json_t *, for the caller to read */
};

enum { OPTIONAL, REQUIRED };

/* A list of fields ends with one that has no name, which FIELDS supplies. */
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
bool fields_read(struct problem *problem, json_t *object, const struct place *at,
                 const struct field *fields);
/* Reads one value; the field's name and need play no part. */
bool field_read(struct problem *problem, json_t *value, const struct place *at, struct field field);
/* A list of exactly `count` numbers. */
bool field_read_numbers(struct problem *problem, json_t *list, const struct place *at, size_t count,
                        double min, double max, double *out);

/* Null counts as absent. */
bool has_field(json_t *object, const char *name);
/* Says which words would do. `choices` ends with NULL. */
bool field_refuse_choice(struct problem *problem, const struct place *at,
                         const char *const *choices);

#endif
