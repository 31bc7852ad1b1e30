/* Finding a study's design by its name, however the file spells the numbers in it. */
#ifndef COMMON_SPREADSHEET_DESIGNS_MATCH_H
#define COMMON_SPREADSHEET_DESIGNS_MATCH_H

#include "common/base/text_index.h"
#include "common/spreadsheet/text/number.h"

struct matcher {
    const char *const *names;
    size_t count;
    struct text_index exact, by_key;
    size_t *same_key; /* for each name, an earlier one with its key; built on first need */
};

/* `design` is INDEX_NONE if no name fits. If more than one does, `rival` is another. */
struct match {
    size_t design, rival;
};

/* `names` must outlive the matcher. */
void matcher_init(struct matcher *matcher, const char *const *names, size_t count);
void matcher_free(struct matcher *matcher);
/* The name that is the parts joined by spaces. Failing that, one that differs only in how it
 * spells the parts that are numbers: 0,50 fits 0.5, but "Python 3.10" is not "Python 3.1". */
struct match matcher_find(struct matcher *matcher, const char *const *parts, size_t count,
                          struct number_style style);

enum { BETWEEN_PARTS = '\x1F' }; /* for a key that keeps the parts apart */

/* Sets `out` to the parts with a character between them. With a space, blank parts are skipped. */
void join_parts(struct buffer *out, const char *const *parts, size_t count, char between);

#endif
