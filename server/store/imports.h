/* The files already imported into a study, known by their rows. */
#ifndef STORE_IMPORTS_H
#define STORE_IMPORTS_H

#include "store/database/store.h"

#include <stdint.h>

void store_insert_import(struct store *store, int64_t study, size_t row_count, const char *digest);
bool store_has_import(struct store *store, int64_t study, size_t row_count, const char *digest);
/* The fewest rows above `after` that an import has had, or 0. */
size_t store_next_import_size(struct store *store, int64_t study, size_t after);

#endif
