/* Creating a study whose designs are too many for one request. They go in small parts, none of
 * which holds up the daemon's other studies. */
#ifndef CLI_DESIGNS_PARTS_H
#define CLI_DESIGNS_PARTS_H

#include "cli/designs/designs.h"
#include "cli/http/client.h"

bool parts_are_needed(const struct description *description);
/* As study_send. If it is cut short, doing it again completes the study. If the daemon refuses a
 * part of a study that this call began, the study is deleted again. */
bool parts_send(struct client *client, const struct description *description, struct reply *reply);

#endif
