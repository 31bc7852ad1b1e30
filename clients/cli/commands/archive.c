/* ocba archive and ocba unarchive, which move one whole study. */
#include "cli/commands.h"
#include "cli/http/download.h"
#include "cli/http/path.h"
#include "cli/terminal/format.h"
#include "cli/terminal/text.h"
#include "common/archive/archive_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static const struct flag ARCHIVE_FLAGS[] = {
    {"remove", FLAG_SWITCH, NULL, "then delete the study, unless it has changed meanwhile"},
    {0},
};

/* Reads all of it. Gives its descriptor; or says why not, and gives -1. */
static int open_archive(const char *file, struct archive_label *label)
{
    struct buffer why = {0};
    int fd = open(file, O_RDONLY | O_CLOEXEC);
    if (fd >= 0 && archive_file_read(fd, label, -1, &why))
        return fd;
    complain("cannot use %s: %s", file, fd < 0 ? strerror(errno) : why.data);
    buffer_free(&why);
    if (fd >= 0)
        close(fd);
    return -1;
}

/* The file may be the only copy of a study that has been removed. */
static bool is_new_file(const char *file)
{
    struct stat status;
    if (!strcmp(file, "-"))
        complain("an archive is checked once it is on disk, so name a file");
    else if (lstat(file, &status) == 0)
        complain("%s exists, and an archive replaces nothing. Name a new file", file);
    else
        return true;
    return false;
}

static int confirm(struct client *client, const struct archive_label *label, bool remove)
{
    struct buffer path = study_path(label->study, "/archivals");
    json_t *body = json_pack("{s:s, s:b}", "state", label->state, "remove", remove);
    struct reply reply;
    bool confirmed = client_send(
        client, &(struct request){.method = "POST", .path = path.data, .json = body}, &reply);
    bool changed = !strcmp(field_text(reply.json, "code"), "study_changed");
    if (confirmed && remove)
        say("Removed %s from the daemon.", label->study);
    else if (changed && !remove)
        complain("%s has changed since, so the archive lacks its latest work", label->study);
    else if (!confirmed)
        complain("%s%s", remove ? "the study was not removed: " : "", reply.message);
    json_decref(reply.json);
    json_decref(body);
    buffer_free(&path);
    return confirmed || (changed && !remove) ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int archive(const struct arguments *arguments)
{
    const char *study = arguments->operands[0], *file = arguments->operands[1];
    struct client *client = is_new_file(file) ? client_open(arguments) : NULL;
    struct buffer path = study_path(study, "/archive");
    struct archive_label label;
    int fd = client && download_checked(client, path.data, file, "{\"format\":")
                 ? open_archive(file, &label)
                 : -1;
    int status = EXIT_FAILURE;
    if (fd >= 0) {
        say("Archived %s in %s (%s).", study, file,
            format_amount(lseek(fd, 0, SEEK_END), "byte").text);
        close(fd);
        status = confirm(client, &label, flag_given(arguments, "remove"));
    }
    buffer_free(&path);
    client_close(client);
    return status;
}

const struct command ARCHIVE_COMMAND = {
    .name = "archive",
    .summary = "Save one whole study in a file",
    .usage = "STUDY FILE [OPTION]...",
    .description =
        "FILE must be new, and gets everything of the study: settings, results, leases, subjects "
        "with their codes, the audit trail and its tokens. Only its owner can read it. A trial "
        "with subjects can be deleted once it is archived, until it next changes.",
    .examples = "ocba archive doses doses.ocba --remove\n"
                "ocba unarchive doses.ocba --url https://other:8765",
    .flags = {ARCHIVE_FLAGS, CONNECTION_FLAGS},
    .least_operands = 2,
    .most_operands = 2,
    .run = archive,
};

static bool send_archive(struct client *client, int fd, const struct archive_label *label)
{
    size_t length = (size_t)lseek(fd, 0, SEEK_END);
    void *bytes = mmap(NULL, length, PROT_READ, MAP_PRIVATE, fd, 0);
    if (bytes == MAP_FAILED) {
        complain("cannot read the archive: %s", strerror(errno));
        return false;
    }
    struct buffer path = study_path(label->study, "/archive");
    json_t *status = client_request(client, &(struct request){.method = "PUT",
                                                              .path = path.data,
                                                              .body = bytes,
                                                              .length = length,
                                                              .content_type = ARCHIVE_MEDIA_TYPE});
    if (status)
        say("Unarchived %s, with %s. It is %s.", label->study,
            format_amount(field_integer(status, "observed"), "value").text,
            field_text(status, "state"));
    json_decref(status);
    buffer_free(&path);
    munmap(bytes, length);
    return status != NULL;
}

static int unarchive(const struct arguments *arguments)
{
    struct archive_label label;
    int fd = open_archive(arguments->operands[0], &label);
    if (fd < 0)
        return EXIT_FAILURE;
    struct client *client = client_open(arguments);
    bool sent = client && send_archive(client, fd, &label);
    client_close(client);
    close(fd);
    return sent ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command UNARCHIVE_COMMAND = {
    .name = "unarchive",
    .summary = "Bring an archived study into a daemon",
    .usage = "FILE [OPTION]...",
    .description = "The study comes back under its own name, as it was archived. Its tokens work "
                   "again, and results of the leases that were out are accepted. It needs the "
                   "token of an admin of all studies.",
    .examples = "ocba unarchive doses.ocba",
    .flags = {CONNECTION_FLAGS},
    .least_operands = 1,
    .most_operands = 1,
    .database = MAKES_DATABASE,
    .run = unarchive,
};
