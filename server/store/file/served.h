/* What the writer's connection knows of the files that it serves. Private to store/. */
#ifndef STORE_FILE_SERVED_H
#define STORE_FILE_SERVED_H

#include "store/database/sql.h"
#include "store/file/lock.h"

#include <sys/stat.h>

enum { PART_DATABASE, PART_LOG, PART_INDEX, PART_COUNT };

struct served {
    struct lock lock;
    int64_t run;            /* a random number for this start of the daemon */
    int64_t last_old_study; /* the highest id that a study had at this start */

    /* For watch.c. */
    struct part {
        char *path;
        struct stat identity;
    } parts[PART_COUNT];
    uint32_t stamp_in_file;
    bool is_misplaced;
    bool was_salvaged; /* since it was misplaced */

    /* For checkpoints.c. */
    int log_frames, checkpoint_at;
    int64_t patient_again_at; /* on the steady clock */
};

/* Notes which files are open now. */
void watch_begin(struct store *store);
/* After a checkpoint of our own. */
void watch_note_stamp(struct store *store);
/* False if something other than SQLite has written over the database. */
bool watch_contents_are_ours(struct store *store);
void watch_end(struct served *served);

/* Takes checkpoints over from SQLite, and sets the first stamp. Call it before any other write. */
void checkpoints_begin(struct store *store);
/* Copies the log into the database, waiting that long for readers in the way. True if it is all
 * copied, so that the log starts again from its beginning. Call it between transactions. */
bool checkpoint(struct store *store, int patience_ms);

#endif
