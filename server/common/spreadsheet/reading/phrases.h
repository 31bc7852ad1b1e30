/* Wording that the account and the refusals of every layout share. */
#ifndef COMMON_SPREADSHEET_READING_PHRASES_H
#define COMMON_SPREADSHEET_READING_PHRASES_H

#include "common/spreadsheet/reading/reading.h"

struct phrase {
    char text[96];
};

/* The column's header in quotes, or else its number. */
struct phrase column_phrase(struct reading *reading, size_t column);
/* "line 3" or "lines 3 to 5", with any noun. */
struct phrase span_phrase(const char *noun, size_t first, size_t last);

static inline const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

enum { SHORT_LIST_ITEMS = 6 };

/* A list that names its first few items and counts the rest. Zeroed, it is empty. */
struct short_list {
    struct buffer text;
    size_t count;
};
void short_list_add(struct short_list *list, const char *item);
/* The text, as in "a, b and 3 more". Call it once; then free list.text. */
const char *short_list_end(struct short_list *list);

/* Says in the account that these columns, if any, are left out. Frees the list. */
void tell_of_unused_columns(struct reading *reading, struct short_list *columns);
/* Adds what is the same for every layout: the kind of file, the header, and the counts. */
void finish_account(struct reading *reading);

#endif
