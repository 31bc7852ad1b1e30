/* Lists of names, such as those of the values of an enum. */
#ifndef COMMON_BASE_NAMES_H
#define COMMON_BASE_NAMES_H

/* The place of `name` in a list that ends with NULL, or -1. */
int name_index(const char *const *names, const char *name);

#endif
