/* Taking a table's rows into a study: all of them or none, and each of them once.
 *
 * A row is known again by its key, or in a trial by its subject. Rows with neither, the loose rows,
 * are known only together, by a digest of all of them. */
#ifndef STUDY_IMPORT_IMPORT_H
#define STUDY_IMPORT_IMPORT_H

#include "common/spreadsheet/table.h"
#include "study/results.h"

enum overlap { OVERLAP_ASK, OVERLAP_SKIP, OVERLAP_KEEP };
enum import_fault { IMPORT_INVALID, IMPORT_CONFLICTS, IMPORT_OVERLAPS };
enum row_fate { ROW_UNDECIDED, ROW_LOOSE, ROW_KEYED, ROW_OUTCOME, ROW_DUPLICATE };

struct import {
    /* From the caller. */
    struct table table; /* read with the study's designs as known_designs */
    enum overlap overlap;
    bool subjects_waived; /* the user said that the file has no subjects */

    unsigned char *fates; /* an enum row_fate for each row */
    size_t *designs;      /* the study's index of each of the table's */
    size_t loose_count;   /* 0 if the same loose rows were imported before */
    char digest[DIGEST_SIZE];
    size_t accepted, duplicates;

    /* When a step is false. */
    enum import_fault fault;
    struct table_error error;
};

/* Checks the rows against each other. Any thread may run it. */
bool import_check(struct import *import, enum study_kind kind);
/* Then decides what becomes of each row, and changes nothing. */
bool import_plan(struct import *import, struct study *study);
/* The caller then stores each row as its fate says, and finishes. */
struct observation_row import_observation(const struct import *import, const struct table_row *row);
void import_finish(const struct import *import, struct study *study);
void import_free(struct import *import);

/* import_overlap.c: marks the loose rows that an earlier file brought as duplicates. */
bool import_plan_loose(struct import *import, struct study *study);

/* An expression that is false. */
#define import_refuse(import, why, line, column, ...)                                              \
    ((import)->fault = (why), table_refuse(&(import)->error, line, column, __VA_ARGS__))

#endif
