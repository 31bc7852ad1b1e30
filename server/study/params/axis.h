/* The distinct values that one param takes. Zeroed, an axis has none. */
#ifndef STUDY_PARAMS_AXIS_H
#define STUDY_PARAMS_AXIS_H

#include "common/base/text_index.h"
#include "study/params/params.h"

struct axis_value {
    char *json;
    double number;  /* NaN unless it is one */
    size_t arrival; /* how many values came before it */
};

struct axis {
    struct axis_value *values;
    size_t count, capacity;
    struct text_index arrivals;
    struct buffer latest; /* neighbouring designs mostly share a value, so it is kept at hand */
    size_t latest_arrival;
};

/* Adds the value if it is new, and returns its `arrival`. */
size_t axis_note(struct axis *axis, struct json_span value);
/* Numbers rise, and the rest follow in the order of their text. Note no more values after it. */
void axis_sort(struct axis *axis);
void axis_free(struct axis *axis);

enum { MOST_VALUES_LISTED = 1000 };

/* What one param is like, over all designs. */
struct param_survey {
    struct axis axis; /* sorted; past MOST_VALUES_LISTED it has one more, and is incomplete */
    bool is_numeric;  /* in every design that has it */
    double least, greatest;
};

/* A survey for each of the names. Takes a pass over every design. */
struct param_survey *params_survey(struct store *store, int64_t study,
                                   const struct param_names *names);
void params_survey_free(struct param_survey *surveys, size_t count);

#endif
