/* The list owns its strings. */
#include "cli/work/command/words.h"

#include "common/base/memory.h"

#include <stdlib.h>

void words_add(struct words *words, char *word)
{
    words->items = grow(words->items, &words->capacity, words->count + 2, sizeof(char *));
    words->items[words->count++] = word;
    words->items[words->count] = NULL;
}

void words_free(struct words *words)
{
    for (size_t i = 0; i < words->count; i++)
        free(words->items[i]);
    free(words->items);
    *words = (struct words){0};
}
