/* Watches over an ordinary ocbad, which runs as a child of this process. */
#include "private/private.h"

#include "common/base/emit.h"
#include "common/base/memory.h"
#include "private/child.h"
#include "private/sharing.h"
#include "store/file/copies.h"

#include <dirent.h>
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LOOK_EVERY_MS = 50 };

static pid_t owner;
static volatile sig_atomic_t told_to_stop;

static void note_stop(int number)
{
    told_to_stop = number;
}

static int cannot_use(const char *file, const char *why)
{
    fprintf(stderr, "ocbad: cannot use %s: %s.\n", file, why);
    return EXIT_FAILURE;
}

static void announce(const struct private_address *address, bool shared)
{
    struct buffer line = {0};
    emit_object(&line, NULL);
    emit_text(&line, "url", address->url);
    emit_text(&line, "token", address->token);
    emit_bool(&line, "shared", shared);
    emit_object_end(&line);
    puts(line.data);
    fflush(stdout);
    buffer_free(&line);
}

/* Also ends if the child does. An owner's forked children may keep standard input open after its
 * death, so the parent's id is watched as well. */
static void wait_for_owner(struct child *child)
{
    struct pollfd watched[] = {{STDIN_FILENO, POLLIN}, {child ? child->output : -1, POLLIN}};
    while (!told_to_stop && getppid() == owner && !watched[0].revents &&
           (!child || child_is_running(child, 0)))
        poll(watched, COUNT_OF(watched), LOOK_EVERY_MS);
}

static void wait_for_guests(struct sharing *sharing, struct child *child)
{
    if (sharing_shut(sharing))
        return;
    puts("staying");
    fflush(stdout);
    while (!told_to_stop && child_is_running(child, LOOK_EVERY_MS) && !sharing_shut(sharing))
        continue;
}

/* `served` is `file` or its copy. `sharing` is NULL for a copy. */
static int serve(const char *file, const char *served, struct sharing *sharing)
{
    struct child child;
    struct buffer why = {0};
    if (!child_start(&child, served, &why)) {
        cannot_use(file, why.data);
        buffer_free(&why);
        return EXIT_FAILURE;
    }
    if (sharing && !sharing_publish(sharing, &child.address)) {
        cannot_use(file, strerror(errno));
        child_stop(&child);
        return EXIT_FAILURE;
    }
    announce(&child.address, false);
    wait_for_owner(&child);
    if (sharing)
        wait_for_guests(sharing, &child);
    return child_stop(&child) ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int serve_or_join(const char *file)
{
    struct sharing sharing;
    struct buffer why = {0};
    int status = EXIT_SUCCESS;
    if (!sharing_begin(&sharing, file, &why)) {
        status = cannot_use(file, why.data);
    } else if (sharing.is_host) {
        status = serve(file, file, &sharing);
    } else {
        announce(&sharing.address, true);
        wait_for_owner(NULL);
    }
    sharing_end(&sharing);
    buffer_free(&why);
    return status;
}

static void remove_folder(const char *path)
{
    DIR *folder = opendir(path);
    if (!folder)
        return;
    for (const struct dirent *entry; (entry = readdir(folder));)
        unlinkat(dirfd(folder), entry->d_name, 0);
    closedir(folder);
    rmdir(path);
}

static int serve_copy(const char *file)
{
    const char *temporary = getenv("TMPDIR");
    struct buffer folder = {0}, copy = {0}, why = {0};
    buffer_printf(&folder, "%s/ocbad-XXXXXX", temporary && *temporary ? temporary : "/tmp");
    int status;
    if (mkdtemp(folder.data)) {
        buffer_printf(&copy, "%s/copy.db", folder.data);
        status = store_snapshot(file, copy.data, &why) ? serve(file, copy.data, NULL)
                                                       : cannot_use(file, why.data);
        remove_folder(folder.data);
    } else {
        buffer_printf(&why, "there is no place for a copy of it (%s). Set TMPDIR", strerror(errno));
        status = cannot_use(file, why.data);
    }
    buffer_free(&folder);
    buffer_free(&copy);
    buffer_free(&why);
    return status;
}

bool private_is_asked_for(int count, char **arguments)
{
    return count == 3 &&
           (!strcmp(arguments[1], "--private") || !strcmp(arguments[1], "--private-copy"));
}

int private_main(char **arguments)
{
    owner = getppid();
    /* Away from the terminal, so that after Ctrl-C the owner can still deliver its results. */
    setsid();
    umask(077);
    signal(SIGCHLD, SIG_DFL);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGTERM, note_stop);
    signal(SIGINT, note_stop);
    const char *file = arguments[2];
    if (sodium_init() < 0)
        return cannot_use(file, "libsodium does not start");
    return strcmp(arguments[1], "--private") ? serve_copy(file) : serve_or_join(file);
}
