/* Every command of ocba. main.c lists them in the order of --help. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "cli/args/command.h"

/* commands/ */
extern const struct command CREATE_COMMAND, LIST_COMMAND, STATUS_COMMAND, NEXT_COMMAND,
    TELL_COMMAND, CORRECT_COMMAND, UPDATE_COMMAND, ADD_COMMAND, CLOSE_COMMAND, REOPEN_COMMAND,
    DELETE_COMMAND, ENROL_COMMAND, OUTCOME_COMMAND, SUBJECTS_COMMAND, UNBLIND_COMMAND,
    CODES_COMMAND, FINISH_COMMAND, RESUME_COMMAND, LOCK_COMMAND, UNLOCK_COMMAND, TOKEN_COMMAND,
    BACKUP_COMMAND, ARCHIVE_COMMAND, UNARCHIVE_COMMAND;

/* run/ */
extern const struct command RUN_COMMAND;

/* status/ */
extern const struct command REPORT_COMMAND;

/* work/ */
extern const struct command WORK_COMMAND;

/* tables/ */
extern const struct command IMPORT_COMMAND, EXPORT_COMMAND, AUDIT_COMMAND, AUDIT_VERIFY_COMMAND;

/* simulate/ */
extern const struct command PLAN_COMMAND, SIMULATE_COMMAND;

#endif
