/* Compares a study with its archive, and brings one in. */
#include "study/archive.h"

#include "store/trial/subjects.h"
#include "study/simulation/lease_ids.h"

#include <string.h>

static bool is_in_state(struct store *store, const struct study_row *row, const char *state)
{
    char present[DIGEST_SIZE];
    store_study_state(store, row, present);
    return !strcmp(present, state);
}

bool study_confirm_archive(struct study *study, const char *state)
{
    if (!is_in_state(study->store, &study->row, state))
        return false;
    store_note_archival(study->store, study->row.id, state);
    return true;
}

enum deletion study_judge_deletion(struct study *study)
{
    if (store_is_archived(study->store, &study->row))
        return MAY_BE_DELETED;
    if (study->row.locked)
        return KEPT_FOR_ITS_LOCK;
    return store_has_subjects(study->store, study->row.id) ? KEPT_FOR_ITS_SUBJECTS : MAY_BE_DELETED;
}

bool unpacked_study_loads(struct unpacked *unpacked)
{
    if (unpacked->study.last_lease < 0 || unpacked->study.last_lease >= MAX_INTEGER)
        store_fail(unpacked->store, "its lease ids are out of range");
    study_free(study_load(unpacked->store, &unpacked->study));
    return store_finish(unpacked->store);
}

enum unarchiving study_unarchive(struct store *writer, const struct unpacked *unpacked)
{
    struct study_row row;
    if (store_find_study(writer, unpacked->study.name, &row))
        return is_in_state(writer, &row, unpacked->label.state) ? UNARCHIVED_ALREADY
                                                                : UNARCHIVE_NAME_IS_TAKEN;
    store_insert_unpacked(writer, unpacked);
    /* An archive is an older state like any other: the study may have gone on elsewhere. */
    if (store_find_study(writer, unpacked->study.name, &row) &&
        row.settings.kind == KIND_SIMULATION) {
        lease_ids_leap(writer, &row);
        store_update_study(writer, &row);
    }
    return UNARCHIVED;
}
