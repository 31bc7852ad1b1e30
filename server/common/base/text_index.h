/* Text to a number, in logarithmic time whatever the texts. Zeroed, an index is empty. */
#ifndef COMMON_BASE_TEXT_INDEX_H
#define COMMON_BASE_TEXT_INDEX_H

#include <stddef.h>
#include <stdint.h>

#define INDEX_NONE SIZE_MAX

struct text_index {
    void *root;
    size_t count;
};

size_t index_get(const struct text_index *index, const char *text);
/* Copies the text. Returns the number that it had before, or INDEX_NONE. */
size_t index_put(struct text_index *index, const char *text, size_t number);
void index_free(struct text_index *index);

#endif
