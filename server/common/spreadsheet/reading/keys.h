/* Rows that share a key, or in a trial a subject, are one result. */
#ifndef COMMON_SPREADSHEET_READING_KEYS_H
#define COMMON_SPREADSHEET_READING_KEYS_H

#include "common/spreadsheet/reading/reading.h"

/* Keeps one row of each, and counts the others in table.repeated. Rows that differ in their values
 * are refused, unless the option repeated_keys says which to take. */
bool merge_repeated_rows(struct reading *reading);

#endif
