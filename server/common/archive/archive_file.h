/* An archive is one whole study in one file. Its first line is a label in JSON:
 *
 *     {"format":"ocba-archive","study":"doses","state":"…","bytes":81920,"sha256":"…"}
 *
 * The rest, which `bytes` and `sha256` describe, is an ocbad database that holds that study alone.
 * So an old archive is read through the same migrations as an old database. */
#ifndef COMMON_ARCHIVE_ARCHIVE_FILE_H
#define COMMON_ARCHIVE_ARCHIVE_FILE_H

#include "common/base/buffer.h"
#include "common/base/digest.h"
#include "common/base/limits.h"

#include <stdbool.h>

#define ARCHIVE_MEDIA_TYPE "application/vnd.ocba.archive"

struct archive_label {
    char study[MAX_STUDY_NAME + 1];
    char state[DIGEST_SIZE]; /* which differs after any change to the study */
};

/* Each file is read from its start. */

/* Writes the label and then the database to `archive`. False, with errno set, on failure. */
bool archive_file_write(int archive, const struct archive_label *label, int database);
/* True if the archive is whole. Writes its database to `database`, unless that is -1. On failure
 * it says why; errno is then 0, unless a read or a write failed. */
bool archive_file_read(int archive, struct archive_label *label, int database, struct buffer *why);

#endif
