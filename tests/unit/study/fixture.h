/* A study in a scratch database, for tests of study/ that need no daemon and no real clock. */
#ifndef UNIT_STUDY_FIXTURE_H
#define UNIT_STUDY_FIXTURE_H

#include "study/study.h"
#include "unit/support/suite.h"

/* A simulation with the goal max, two designs, a budget of 100 and leases of 600 s. Change what
 * the test needs, and pass it to fixture_create. */
struct study_row fixture_row(void);
/* Stores the study, with designs named "1" onward, and loads it at second 0. */
struct study *fixture_create(struct study_row row);
/* Commits, frees the study and loads it again, as a restart at that moment would. */
struct study *fixture_restart(struct study *study, struct moment now);
/* Saves and commits, as the writer does after a group of requests. */
void fixture_commit(struct study *study);
/* The test's database, opened on first use. */
struct store *fixture_store(void);

/* So many seconds into the test. */
struct moment at_second(double seconds);

/* A test case that frees the latest study and removes the database after each test. */
TCase *fixture_case(const char *name);

#endif
