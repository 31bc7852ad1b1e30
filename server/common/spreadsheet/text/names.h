/* Comparing the names of columns and designs. */
#ifndef COMMON_SPREADSHEET_TEXT_NAMES_H
#define COMMON_SPREADSHEET_TEXT_NAMES_H

#include "common/base/buffer.h"

#include <stdbool.h>

/* Whether two texts differ only in case, spaces and underscores: "Dose mg" is "dose_mg". Case is
 * known for the Latin, Greek and Cyrillic alphabets. */
bool names_match(const char *a, const char *b);
/* Adds the form that is the same for all names that match. */
void name_fold(struct buffer *out, const char *name);

/* Adds a looser form still, which is the same for names that only look alike: however an accent is
 * encoded, in full-width letters, or with a stray point or asterisk at either end. */
void name_outline(struct buffer *out, const char *name);

bool name_has_digit(const char *text);
/* Whether two texts have the same letters, as "run 1" and "Run #12" do, or two dates. */
bool names_share_stem(const char *a, const char *b);

/* Adds the next word of a name, in lower case, and moves past it. False if there is none. */
bool name_take_word(struct buffer *out, const char **name);

#endif
