/* The entry point of ocba, and its list of commands. */
#include "cli/commands.h"
#include "cli/terminal/text.h"

#include <errno.h>
#include <sodium.h>
#include <string.h>

static const struct command *const COMMANDS[] = {
    /* Studies */
    &RUN_COMMAND,
    &CREATE_COMMAND,
    &WORK_COMMAND,
    &STATUS_COMMAND,
    &LIST_COMMAND,
    &NEXT_COMMAND,
    &TELL_COMMAND,
    &CORRECT_COMMAND,
    &UPDATE_COMMAND,
    &ADD_COMMAND,
    &CLOSE_COMMAND,
    &REOPEN_COMMAND,
    &FINISH_COMMAND,
    &RESUME_COMMAND,
    &LOCK_COMMAND,
    &UNLOCK_COMMAND,
    &DELETE_COMMAND,

    /* Trials */
    &ENROL_COMMAND,
    &OUTCOME_COMMAND,
    &SUBJECTS_COMMAND,
    &UNBLIND_COMMAND,
    &CODES_COMMAND,
    &REPORT_COMMAND,

    /* Spreadsheets and audits */
    &IMPORT_COMMAND,
    &EXPORT_COMMAND,
    &AUDIT_COMMAND,

    /* Without a daemon */
    &PLAN_COMMAND,
    &SIMULATE_COMMAND,

    /* Administration */
    &TOKEN_COMMAND,
    &BACKUP_COMMAND,
    &ARCHIVE_COMMAND,
    &UNARCHIVE_COMMAND,
    NULL,
};

static const struct command OCBA = {
    .name = "ocba",
    .summary = "Find the best of several noisy designs on a budget",
    .usage = "COMMAND [ARGUMENT]... [OPTION]...",
    .description = "ocba is the command line of the daemon ocbad. It finds the daemon at OCBA_URL, "
                   "signs in with OCBA_TOKEN, and for https trusts the certificates in "
                   "OCBA_CA_FILE. With --db FILE a command needs no daemon, nor does ocba run. "
                   "Each command has its own --help.\n\n"
                   "The exit status is 0 for success, 1 for a failure and 2 for a mistake in the "
                   "command line.",
    .examples = "ocba run --goal min --budget 500 --grid nurses=1:5 -- ./sim {nurses} {seed}\n"
                "ocba create staffing --goal min --budget 2000 --grid nurses=1:5\n"
                "ocba work staffing --jobs 4 -- ./sim --nurses {nurses} --seed {seed}\n"
                "ocba status staffing",
    .commands = COMMANDS,
};

int main(int argc, char **argv)
{
    if (sodium_init() < 0)
        return complain("cannot start libsodium");
    int status = command_main(&OCBA, argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout))
        return complain("cannot write the output: %s", strerror(errno));
    return status;
}
