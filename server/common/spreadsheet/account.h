/* The account of a reading: what was taken as header, designs and values, and what was left out.
 * Each text is a phrase for people. It names an option as in "the option value_column". */
#ifndef COMMON_SPREADSHEET_ACCOUNT_H
#define COMMON_SPREADSHEET_ACCOUNT_H

#include "common/base/buffer.h"

enum { ACCOUNT_MAX_NOTES = 16 };

struct notes {
    char *texts[ACCOUNT_MAX_NOTES];
    size_t count;
};

/* Zeroed, it is empty. */
struct account {
    struct buffer file, header, designs, values;
    struct notes left_out;
    struct notes warnings; /* readings that are likely right, but that the user should check */
};

/* When the list is full, its last text says that there is more. */
void notes_add(struct notes *notes, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* As the JSON object of the field "reading". */
void account_emit(struct buffer *out, const char *key, const struct account *account);
void account_free(struct account *account);

#endif
