/* Numbers as people and spreadsheets write them: 0.5, .5, 0,5, 1 234,5, 5E-01. */
#ifndef COMMON_SPREADSHEET_TEXT_NUMBER_H
#define COMMON_SPREADSHEET_TEXT_NUMBER_H

#include "common/base/buffer.h"

#include <stdbool.h>

/* How to read a lone point or comma before three digits, as in 1,234. Each is the character that
 * is the decimal mark, or 0 to call such a number ambiguous. */
struct number_style {
    char lone_point, lone_comma;
    char required; /* if not 0, the other decimal mark is refused */
};

/* For text that is not in a table: 1.234 is a fraction, and 1,234 is ambiguous. */
#define NUMBER_PLAIN ((struct number_style){.lone_point = '.'})

enum number_result { NUMBER_OK, NUMBER_MISSING, NUMBER_AMBIGUOUS, NUMBER_INVALID };

/* `text` is trimmed. A number too large for a double is infinite. */
enum number_result number_read(const char *text, struct number_style style, double *value);
/* Blank, NA, N/A, #N/A or a lone point. */
bool number_is_missing(const char *text);
/* What programs write where a calculation failed: NaN, inf, #DIV/0! and the like, in any language.
 */
bool number_is_failure(const char *text);
/* The place of a number's last digit: 0.01 for 2.25, and 1 for any whole number. */
double number_grain(double value);
/* Whether it is a number in any style. */
bool number_is_numeral(const char *text);

/* An option that is only digits, such as a column's number. 0 for any other text. */
size_t number_of_option(const char *text);

/* What the numbers of a file show of its style. Zeroed, it has seen none. */
struct number_evidence {
    bool point, comma;               /* as the decimal mark */
    bool point_groups, comma_groups; /* between thousands */
};

void number_observe(struct number_evidence *evidence, const char *text);
struct number_style number_style_of(struct number_evidence evidence, char delimiter);

/* Each adds the text with its words that are numbers rewritten. Two texts have the same key if
 * they differ only in the spelling of numbers; the tidy form has 0.5 for 0,50. */
void number_key(struct buffer *out, const char *text, struct number_style style);
void number_tidy(struct buffer *out, const char *text, struct number_style style);

#endif
