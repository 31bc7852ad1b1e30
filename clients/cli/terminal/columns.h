/* A table of aligned, terminal-safe cells on standard output. Zeroed, it is empty. */
#ifndef CLI_TERMINAL_COLUMNS_H
#define CLI_TERMINAL_COLUMNS_H

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>

enum { MAX_COLUMNS = 32 };
enum alignment { ALIGN_LEFT, ALIGN_RIGHT };

struct columns {
    enum alignment alignments[MAX_COLUMNS];
    size_t count;
    char **cells; /* row by row, the headings first */
    size_t cell_count, capacity;
};

/* Headings come before any cell. */
void columns_heading(struct columns *table, const char *heading, enum alignment alignment);
/* Several with one alignment, ending with NULL. */
void columns_headings(struct columns *table, enum alignment alignment, ...)
    __attribute__((sentinel));
/* Fills a cell from each named field of the object; "-" if it is null or absent. */
void columns_fields(struct columns *table, const json_t *object, ...) __attribute__((sentinel));
/* Fills the next cell. Rows follow from the number of headings. */
void columns_cell(struct columns *table, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* Prints the table and frees it. */
void columns_print(struct columns *table);

#endif
