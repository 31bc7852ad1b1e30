/* Bringing a database up to the latest format. Private to store/.
 *
 * Format N is the SQL of schema/N/, every file in name order (format 1 is a single file), and
 * then its steps in C. All of one format runs in one transaction. */
#ifndef STORE_DATABASE_MIGRATIONS_H
#define STORE_DATABASE_MIGRATIONS_H

#include "store/database/sql.h"

enum { APPLICATION_ID = 0x4F434241 /* "OCBA" */ };

int64_t latest_format(void);
/* Applies each format after the file's own. If one fails, the store has failed, and store_finish
 * leaves the file at the format before it. */
void migrate(struct store *store);

/* The steps in C, each in a file of its name. */
void migrate_sums(struct store *store);
void migrate_subject_ids(struct store *store);

#endif
