/* A trial's subjects, counted by design, by site and by stratum, for its report. */
#ifndef STUDY_TRIAL_ENROLMENT_TABLE_H
#define STUDY_TRIAL_ENROLMENT_TABLE_H

#include "common/base/text_index.h"
#include "store/trial/subjects.h"
#include "study/study.h"

struct subject_group {
    char *factor; /* of a stratum; otherwise NULL */
    char *name;   /* NULL for the subjects without a site, and for all subjects */
    int64_t by_state[SUBJECT_VOID + 1];
    int64_t by_design[MAX_TRIAL_DESIGNS];
};

struct subject_groups {
    struct subject_group *items;
    size_t capacity;
    struct text_index index; /* its count is the list's */
};

struct enrolment_table {
    struct subject_group total;
    /* Designs and strata are in the study's order, those without subjects too. Sites are in the
     * order of their first subjects. */
    struct subject_groups designs, sites, strata;
};

/* Takes a pass over every subject. */
void enrolment_table_count(struct enrolment_table *table, const struct study *study);
void enrolment_table_free(struct enrolment_table *table);

#endif
