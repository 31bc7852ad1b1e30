/* The table behind text_index.h. */
#include "common/base/text_index.h"

#include "common/base/memory.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

struct item {
    const char *text;
    size_t number;
    char copy[];
};

static int compare(const void *a, const void *b)
{
    return strcmp(((const struct item *)a)->text, ((const struct item *)b)->text);
}

size_t index_get(const struct text_index *index, const char *text)
{
    struct item **found = tfind(&(struct item){text}, &index->root, compare);
    return found ? (*found)->number : INDEX_NONE;
}

size_t index_put(struct text_index *index, const char *text, size_t number)
{
    size_t size = strlen(text) + 1;
    struct item *item = allocate(1, sizeof *item + size);
    item->text = memcpy(item->copy, text, size);
    item->number = INDEX_NONE;
    struct item *stored = *(struct item **)must(tsearch(item, &index->root, compare));
    size_t before = stored->number;
    stored->number = number;
    if (stored == item)
        index->count++;
    else
        free(item);
    return before;
}

void index_free(struct text_index *index)
{
    tdestroy(index->root, free);
    *index = (struct text_index){0};
}
