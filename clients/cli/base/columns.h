/* A table of aligned, terminal-safe cells on standard output. Zeroed, it is empty. */
#ifndef CLI_COLUMNS_H
#define CLI_COLUMNS_H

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
/* Fills the next cell. Rows follow from the number of headings. */
void columns_cell(struct columns *table, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* Prints the table and frees it. */
void columns_print(struct columns *table);

#endif
