/* Copying a whole study into a database of its own, and from such a database into this one. */
#ifndef STORE_WHOLE_STUDY_ARCHIVES_H
#define STORE_WHOLE_STUDY_ARCHIVES_H

#include "common/archive/archive_file.h"
#include "store/studies.h"

/* A digest that differs after any change to the study. */
void store_study_state(struct store *store, const struct study_row *study, char state[DIGEST_SIZE]);
/* That an archive of the study in this state is safely kept. */
void store_note_archival(struct store *store, int64_t study, const char *state);
/* Whether the study has not changed since then. */
bool store_is_archived(struct store *store, const struct study_row *study);

/* The study's archive, as an open file without a name. Call it within a read transaction. On
 * failure it is -1, and the store has failed. */
int store_archive_study(struct store *store, const struct study_row *study);

/* An archive that has been unpacked, checked and brought to the latest format. */
struct unpacked {
    struct store *store;
    struct study_row study;
    struct archive_label label;
    char *path;
};

enum unpacking { UNPACKED, ARCHIVE_IS_UNSOUND, NO_ROOM_TO_UNPACK };

/* `home` is a connection to the database that it is meant for. Unless it succeeds, it says why.
 * Call unpacked_free either way. */
enum unpacking store_unpack(struct store *home, int archive, struct unpacked *unpacked,
                            struct buffer *why);
/* Adds the study, under a new id. No study may have its name. */
void store_insert_unpacked(struct store *writer, const struct unpacked *unpacked);
void unpacked_free(struct unpacked *unpacked);

#endif
