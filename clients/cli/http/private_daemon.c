/* Starting `ocbad --private`, and reading its address. */
#include "cli/http/private_daemon.h"

#include "cli/args/input.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <errno.h>
#include <limits.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

/* The ocbad beside this program is of the same version. Failing that, PATH is searched. */
static char *daemon_program(void)
{
    char own[PATH_MAX] = "";
    const char *slash = readlink("/proc/self/exe", own, sizeof own - 1) > 0 ? strrchr(own, '/') : 0;
    struct buffer beside = {0};
    if (slash)
        buffer_printf(&beside, "%.*s/ocbad", (int)(slash - own), own);
    if (slash && access(beside.data, X_OK) == 0)
        return buffer_take(&beside);
    buffer_free(&beside);
    return copy_text("ocbad");
}

/* Gives 0 or an errno. */
static int spawn(struct private_daemon *daemon, const char *file, bool copy)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return errno;
    daemon->channel = must(fdopen(ends[0], "r"));
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        posix_spawn_file_actions_adddup2(&actions, ends[1], fd);
    char *words[] = {daemon_program(), copy ? "--private-copy" : "--private", (char *)file, NULL};
    int error = posix_spawnp(&daemon->pid, words[0], &actions, NULL, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    free(words[0]);
    close(ends[1]);
    return error;
}

static bool read_address(struct private_daemon *daemon)
{
    static const char OWN_NAME[] = "ocbad: ";
    char *line = NULL;
    size_t room = 0;
    if (getline(&line, &room, daemon->channel) < 0)
        complain("ocbad ended without a word");
    else if (*line == '{')
        daemon->address = parse_json("ocbad's address", line, strlen(line));
    else if (strstr(line, "no option --private"))
        complain("the ocbad that was found is older than this ocba. Install both: make install");
    else
        complain("%s", trim(strncmp(line, OWN_NAME, strlen(OWN_NAME)) ? line : strchr(line, ' ')));
    free(line);
    return daemon->address != NULL;
}

bool private_daemon_start(struct private_daemon *daemon, const char *file, bool copy)
{
    int error = spawn(daemon, file, copy);
    if (error)
        complain("cannot run ocbad: %s. It must be beside ocba or on PATH, where make install "
                 "puts it",
                 strerror(error));
    return !error && read_address(daemon);
}

void private_daemon_stop(struct private_daemon *daemon)
{
    if (daemon->pid) {
        shutdown(fileno(daemon->channel), SHUT_WR);
        char line[16];
        bool staying = fgets(line, sizeof line, daemon->channel) && !strcmp(line, "staying\n");
        if (!staying)
            waitpid(daemon->pid, NULL, 0);
    }
    if (daemon->channel)
        fclose(daemon->channel);
    json_decref(daemon->address);
    *daemon = (struct private_daemon){0};
}
