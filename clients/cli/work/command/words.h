/* A list of strings that ends with NULL, as exec takes them. Zeroed, it is empty. */
#ifndef CLI_WORK_COMMAND_WORDS_H
#define CLI_WORK_COMMAND_WORDS_H

#include <stddef.h>

struct words {
    char **items;
    size_t count, capacity;
};

/* Takes over `word`. */
void words_add(struct words *words, char *word);
void words_free(struct words *words);

#endif
