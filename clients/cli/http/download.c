/* A file is written under another name, and renamed once all of it is on disk. */
#include "cli/http/download.h"

#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The file being written, where the signal handler can find it. */
static char *partial_path;

static void remove_partial_and_end(int number)
{
    unlink(partial_path);
    signal(number, SIG_DFL);
    raise(number);
}

/* A signal that is ignored, as under nohup, stays ignored. */
static void on_interruption(void (*handler)(int))
{
    static const int SIGNALS[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < COUNT_OF(SIGNALS); i++)
        if (signal(SIGNALS[i], handler) == SIG_IGN)
            signal(SIGNALS[i], SIG_IGN);
}

bool download_to_stream(struct client *client, const char *path, FILE *sink)
{
    json_t *reply =
        client_request(client, &(struct request){.method = "GET", .path = path, .sink = sink});
    json_decref(reply);
    return reply != NULL;
}

bool download_to_buffer(struct client *client, const char *path, struct buffer *out)
{
    buffer_free(out);
    FILE *sink = must(open_memstream(&out->data, &out->length));
    bool good = download_to_stream(client, path, sink);
    fclose(sink);
    return good;
}

/* What goes into a file: the reply to a GET of `path`, or else `text`. */
struct content {
    struct client *client;
    const char *path;
    const char *start; /* what it must begin with */
    const struct buffer *text;
};

static bool write_content(const struct content *content, FILE *sink)
{
    if (!content->text)
        return download_to_stream(content->client, content->path, sink);
    if (fwrite(content->text->data, 1, content->text->length, sink) == content->text->length)
        return true;
    complain("cannot write the file: %s", strerror(errno));
    return false;
}

static bool cannot_write(const char *file)
{
    complain("cannot write %s: %s", file, strerror(errno));
    return false;
}

/* A device, pipe or link must be written to, and not replaced. */
static bool write_in_place(const struct content *content, const char *file)
{
    FILE *sink = fopen(file, "w");
    if (!sink)
        return cannot_write(file);
    bool good = write_content(content, sink);
    return (fclose(sink) == 0 || cannot_write(file)) && good;
}

/* The rename is not durable until its folder is. Some file systems cannot sync one. */
static bool sync_folder_of(const char *path)
{
    char *copy = copy_text(path);
    int folder = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    free(copy);
    if (folder < 0)
        return errno == EACCES;
    bool synced = fsync(folder) == 0 || errno == EINVAL;
    close(folder);
    return synced;
}

static bool starts_with(FILE *sink, const char *start)
{
    rewind(sink);
    while (*start && fgetc(sink) == (unsigned char)*start)
        start++;
    return !*start;
}

static bool put_in_place(FILE *sink, const char *file, const char *start)
{
    if (fflush(sink) != 0 || fsync(fileno(sink)) != 0)
        return cannot_write(file);
    if (!starts_with(sink, start)) {
        complain("%s was not written: the reply is not from ocbad. Check OCBA_URL", file);
        return false;
    }
    return (rename(partial_path, file) == 0 && sync_folder_of(file)) || cannot_write(file);
}

static bool write_whole(const struct content *content, const char *file)
{
    struct stat status;
    if (lstat(file, &status) == 0 && !S_ISREG(status.st_mode))
        return write_in_place(content, file);
    struct buffer name = {0};
    buffer_printf(&name, "%s.XXXXXX", file);
    partial_path = buffer_take(&name);
    int descriptor = mkstemp(partial_path);
    bool good = descriptor >= 0 || cannot_write(file);
    if (good) {
        on_interruption(remove_partial_and_end);
        FILE *sink = must(fdopen(descriptor, "w+"));
        good = write_content(content, sink) && put_in_place(sink, file, content->start);
        fclose(sink);
        if (!good)
            unlink(partial_path);
        on_interruption(SIG_DFL);
    }
    free(partial_path);
    return good;
}

bool download_checked(struct client *client, const char *path, const char *file, const char *start)
{
    return write_whole(&(struct content){client, path, start}, file);
}

bool save_to_file(const struct buffer *text, const char *file)
{
    return write_whole(&(struct content){.start = "", .text = text}, file);
}

bool download_to_file(struct client *client, const char *path, const char *file)
{
    return download_checked(client, path, file, "");
}
