/* Looking after the database's files while they are served. */
#ifndef STORE_FILE_UPKEEP_H
#define STORE_FILE_UPKEEP_H

#include "store/database/store.h"

/* These three are for the writer's connection. */

/* Fails the store, with FAULT_MISPLACED, if one of its files has been deleted, moved or written
 * over. SQLite would go on writing to it, and the next start would lack those writes. */
void store_verify_files(struct store *store);
/* Call it between transactions. It keeps the write-ahead log short; and once a file is misplaced,
 * it moves all that the log holds into the database, wherever that now is. */
void store_tend_files(struct store *store);
/* Empties the log sooner than that would, so that it takes less time at once. For writes that
 * touch pages all over the file, which make it slow. */
void store_shorten_log_early(struct store *store);
/* A write that changes nothing, to find out whether writes can be stored. */
void store_probe(struct store *store);

/* In bytes, or -1 for what cannot be found out. */
struct file_sizes {
    int64_t database, log, free_on_disk;
};
struct file_sizes store_file_sizes(const struct store *store);

#endif
