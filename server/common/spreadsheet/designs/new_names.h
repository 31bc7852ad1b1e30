/* Naming the designs of a file when there is no study to compare them with. */
#ifndef COMMON_SPREADSHEET_DESIGNS_NEW_NAMES_H
#define COMMON_SPREADSHEET_DESIGNS_NEW_NAMES_H

#include "common/spreadsheet/reading/reading.h"

struct new_name {
    char *parts[TABLE_MAX_PARTS]; /* with numbers tidied: 0.5 for 0,50 */
    struct buffer name;           /* those, joined by spaces */
    struct buffer identity;       /* the same for every spelling of the same numbers */
};

struct new_name new_name_of(const struct reading *reading, size_t spelling);
void new_name_free(struct new_name *new_name);

/* Refuses a spelling whose cells are all blank. This holds with a study too. */
bool check_some_part(struct reading *reading, size_t spelling);
/* Refuses a gap, an error or a date where a design should be. */
bool check_new_name(struct reading *reading, size_t spelling);
/* A blank among several design columns is a param that the design lacks, or it stands under a
 * merged cell. Refuses the file unless it is plainly the first. */
bool check_blank_parts(struct reading *reading);
/* Warns of designs such as "Placebo" and "placebo". */
void warn_of_alike_names(struct table *table);

/* Warns of a ditto mark, and of a design such as "#A" among others without the #. */
void warn_of_marks_as_names(struct table *table);

#endif
