/* Tables whose cells are separated by runs of spaces, as R, NumPy and Fortran write them. */
#ifndef COMMON_SPREADSHEET_SHEET_SPACES_H
#define COMMON_SPREADSHEET_SHEET_SPACES_H

#include <stdbool.h>

/* Whether most of the first lines are cells with spaces between them and no other delimiter. */
bool spaces_separate_cells(const char *text);
/* Rewrites the text in place, with one tab between cells and the same lines. */
void spaces_to_tabs(char *text);

#endif
