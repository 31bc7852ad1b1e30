/* Checks and restores through store/file/, and words the outcome. */
#include "maintenance.h"

#include "store/file/check.h"
#include "store/file/copies.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

static void print_contents(const struct check *check)
{
    printf("%" PRId64 " %s, with %" PRId64 " %s.\n", check->studies,
           check->studies == 1 ? "study" : "studies", check->values,
           check->values == 1 ? "value" : "values");
}

/* The text may quote a damaged file, whose bytes must not steer the terminal. */
static void print_faults(const struct check *check)
{
    for (const char *at = check->faults.data; *at; at++)
        fputc((unsigned char)*at < ' ' && *at != '\n' ? '?' : *at, stderr);
}

int maintenance_check(const char *file)
{
    struct check check;
    bool sound = store_check_file(file, &check);
    if (sound) {
        printf("ok: %s is sound. It holds ", file);
        print_contents(&check);
    } else {
        fprintf(stderr, "ocbad: %s did not pass the check:\n", file);
        print_faults(&check);
    }
    buffer_free(&check.faults);
    return sound ? EXIT_SUCCESS : EXIT_FAILURE;
}

int maintenance_restore(const char *backup, const char *database)
{
    umask(077);
    struct check check;
    struct buffer kept = {0}, why = {0};
    bool restored = false;
    if (!store_check_file(backup, &check)) {
        fprintf(stderr, "ocbad: nothing was restored, since %s did not pass the check:\n", backup);
        print_faults(&check);
    } else if (!store_restore(backup, database, &kept, &why)) {
        fprintf(stderr, "ocbad: cannot restore to %s: %s.\n", database, why.data);
    } else {
        restored = true;
        printf("Restored %s from %s: ", database, backup);
        print_contents(&check);
        if (kept.length)
            printf("What it replaced is kept as %s.\n", kept.data);
        puts("Revoke again any token that was revoked after the backup was made.");
    }
    buffer_free(&check.faults);
    buffer_free(&kept);
    buffer_free(&why);
    return restored ? EXIT_SUCCESS : EXIT_FAILURE;
}
