/* Keeping an audit's replay in step with the daemon. */
#include "cli/audit/follow.h"

#include "cli/http/download.h"
#include "cli/http/path.h"

bool audit_fetch(struct audit *audit)
{
    struct buffer path = study_path(audit->study, "/audit"), csv = {0};
    buffer_printf(&path, "?format=csv&after=%zu", audit->trail.count);
    audit->unfinished = !download_to_buffer(audit->client, path.data, &csv);
    bool good =
        !audit->unfinished && trail_extend(&audit->trail, csv.data, csv.length, &audit->finding);
    buffer_free(&path);
    buffer_free(&csv);
    return good;
}

bool audit_replay_to(struct audit *audit, size_t entries)
{
    if (entries > audit->trail.count && !audit_fetch(audit))
        return false;
    if (entries > audit->trail.count || entries < audit->replay.entries_done)
        return found(&audit->finding, 0,
                     "the trail became shorter during the check, as after a restore from a backup");
    return replay_trail(&audit->replay, &audit->trail, entries, &audit->finding);
}

void audit_free(struct audit *audit)
{
    replay_free(&audit->replay);
    trail_free(&audit->trail);
}
