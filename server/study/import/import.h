/* Taking a file's rows into a study: all of them or none, and each of them once.
 *
 * A row is known again by its key, in a trial by its subject, and with common seeds by its design
 * and replication. Rows with none of these, the loose rows, are known only together: see overlap.h.
 *
 * The steps are import_read, import_plan and, unless it is a dry run, import_store. One that gives
 * false has changed nothing, and has said why in `code` and `error`. */
#ifndef STUDY_IMPORT_IMPORT_H
#define STUDY_IMPORT_IMPORT_H

#include "common/spreadsheet/table.h"
#include "study/results.h"

enum overlap { OVERLAP_ASK, OVERLAP_SKIP, OVERLAP_KEEP };
enum row_fate { ROW_LOOSE, ROW_IDENTIFIED, ROW_OUTCOME, ROW_DUPLICATE };

/* Start it zeroed, and set what the user chose. */
struct import {
    struct table_options options;
    enum overlap overlap;
    bool is_external; /* the values come from none of the trial's subjects */

    /* What import_look_up found of the study. */
    struct study_row study;
    char **names, **params; /* of its designs */

    struct table table;
    unsigned char *fates; /* an enum row_fate for each row */
    size_t *designs;      /* the study's index of each of the table's */
    size_t loose_count;   /* 0 if the same loose rows were imported before */
    char digest[DIGEST_SIZE];
    size_t accepted, duplicates;

    enum problem_code code;
    struct table_error error;
};

/* Reads what the file is matched against, in a read that the caller has begun. False if there is no
 * such study. Any thread may run this and import_read, which takes long and needs no store. */
bool import_look_up(struct import *import, struct store *store, const char *study);
bool import_read(struct import *import, const char *bytes, size_t length);

/* Decides what becomes of each row. */
bool import_plan(struct import *import, struct study *study);
/* Stores and audits the rows as planned, and settles the study. */
void import_store(const struct import *import, struct study *study, struct actor actor);
void import_free(struct import *import);

/* An expression that is false. */
#define import_refuse(import, why, line, column, ...)                                              \
    ((import)->code = (why), table_refuse(&(import)->error, line, column, __VA_ARGS__))

#endif
