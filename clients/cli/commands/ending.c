/* ocba finish, resume, lock and unlock */
#include "cli/commands.h"
#include "cli/commands/ask.h"
#include "cli/commands/status.h"

#include <stdlib.h>

/* Each of these commands has its route's name. */
static int post_reason(const struct arguments *arguments)
{
    json_t *body = body_of(arguments, REQUIRED_REASON_FLAGS, NULL);
    if (!body)
        return EXIT_USAGE;
    struct buffer path = study_path(arguments->operands[0], "");
    path_segment(&path, arguments->command->name);
    return show(arguments, ask(arguments, "POST", path, body), status_print_state);
}

const struct command FINISH_COMMAND = {
    .name = "finish",
    .summary = "End a study now",
    .usage = "STUDY --reason TEXT [OPTION]...",
    .description = "The study hands out no more work and enrols no more subjects. Results and "
                   "outcomes that are still out are accepted, until it is locked.",
    .examples = "ocba finish doses --reason 'funding withdrawn'",
    .flags = {REQUIRED_REASON_FLAGS, JSON_FLAGS, CONNECTION_FLAGS},
    .least_operands = 1,
    .most_operands = 1,
    .run = post_reason,
};

const struct command RESUME_COMMAND = {
    .name = "resume",
    .summary = "Undo a finish, or let go of a trial's stop",
    .usage = "STUDY --reason TEXT [OPTION]...",
    .description = "The study goes on if its budget and its stop, checked anew, allow. To end a "
                   "pause, see ocba update --paused.",
    .examples = "ocba resume doses --reason 'the stop rested on a typing error'",
    .flags = {REQUIRED_REASON_FLAGS, JSON_FLAGS, CONNECTION_FLAGS},
    .least_operands = 1,
    .most_operands = 1,
    .run = post_reason,
};

const struct command LOCK_COMMAND = {
    .name = "lock",
    .summary = "Refuse every change to a study's data",
    .usage = "STUDY --reason TEXT [OPTION]...",
    .description = "Until it is unlocked, the study takes no result, outcome, correction or change "
                   "of settings. A subject can still be unblinded in an emergency.",
    .examples = "ocba lock doses --reason 'database lock for the final analysis'",
    .flags = {REQUIRED_REASON_FLAGS, JSON_FLAGS, CONNECTION_FLAGS},
    .least_operands = 1,
    .most_operands = 1,
    .run = post_reason,
};

const struct command UNLOCK_COMMAND = {
    .name = "unlock",
    .summary = "Allow changes to a locked study again",
    .usage = "STUDY --reason TEXT [OPTION]...",
    .description = "The audit trail records who unlocked it, when and why.",
    .examples = "ocba unlock doses --reason 'query 114: wrong visit entered'",
    .flags = {REQUIRED_REASON_FLAGS, JSON_FLAGS, CONNECTION_FLAGS},
    .least_operands = 1,
    .most_operands = 1,
    .run = post_reason,
};
