/* The rules of moving a study: when an archive counts as its safe copy, and when one is taken in.
 */
#ifndef STUDY_ARCHIVE_H
#define STUDY_ARCHIVE_H

#include "store/whole_study/archives.h"
#include "study/study.h"

/* Records that an archive with this `state` in its label is safely kept. False, and nothing is
 * recorded, if the study has changed since that archive was made. */
bool study_confirm_archive(struct study *study, const char *state);

/* A study that is still as it was in a confirmed archive may always be deleted. */
enum deletion { MAY_BE_DELETED, KEPT_FOR_ITS_LOCK, KEPT_FOR_ITS_SUBJECTS };
enum deletion study_judge_deletion(struct study *study);

/* Whether this version can run the study. If not, the archive's store has the reason. */
bool unpacked_study_loads(struct unpacked *unpacked);

enum unarchiving {
    UNARCHIVED,
    UNARCHIVED_ALREADY, /* the study is here, just as the archive has it */
    UNARCHIVE_NAME_IS_TAKEN,
};
enum unarchiving study_unarchive(struct store *writer, const struct unpacked *unpacked);

#endif
