/* Refusing a file that can be read in two ways, with what each way would give. */
#ifndef COMMON_SPREADSHEET_READING_DOUBT_H
#define COMMON_SPREADSHEET_READING_DOUBT_H

#include "common/spreadsheet/table.h"

/* An option that would settle the doubt. */
struct way {
    const char *option;
    char value[64];
    const char *purpose; /* as in "to take it as a header" */
};

/* Zeroed, there is none. */
struct doubt {
    struct way ways[2];
    size_t output; /* whose means tell the readings apart */
};

/* Refuses with a cause, as refuse_at does. table_read then tries both ways and adds what they give.
 */
#define doubt_at(reading, spot, one, other, ...)                                                   \
    ((reading)->doubt->ways[0] = (one), (reading)->doubt->ways[1] = (other),                       \
     refuse_at(reading, spot, __VA_ARGS__))

/* The designs that one way gives. Zeroed, that way is refused too. */
struct outcome {
    char **designs;
    struct design_mean *means;
    size_t count;
};

/* Adds both ways to the error's text. */
void doubt_explain(const struct doubt *doubt, const struct outcome outcomes[2],
                   struct table_error *error);
void outcome_free(struct outcome *outcome);

#endif
