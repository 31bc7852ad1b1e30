#include "cli/base/download.h"

#include "base/memory.h"
#include "cli/base/text.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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

static bool cannot_write(const char *file)
{
    complain("cannot write %s: %s", file, strerror(errno));
    return false;
}

/* A device, pipe or link must be written to, and not replaced. */
static bool download_in_place(struct client *client, const char *path, const char *file)
{
    FILE *sink = fopen(file, "w");
    if (!sink)
        return cannot_write(file);
    bool good = download_to_stream(client, path, sink);
    return (fclose(sink) == 0 || cannot_write(file)) && good;
}

bool download_to_file(struct client *client, const char *path, const char *file)
{
    struct stat status;
    if (lstat(file, &status) == 0 && !S_ISREG(status.st_mode))
        return download_in_place(client, path, file);
    struct buffer part = {0};
    buffer_printf(&part, "%s.XXXXXX", file);
    int descriptor = mkstemp(part.data);
    bool good = descriptor >= 0 || cannot_write(file);
    if (good) {
        FILE *sink = must(fdopen(descriptor, "w"));
        good = download_to_stream(client, path, sink) &&
               ((fflush(sink) == 0 && fsync(descriptor) == 0 && rename(part.data, file) == 0) ||
                cannot_write(file));
        fclose(sink);
        if (!good)
            unlink(part.data);
    }
    buffer_free(&part);
    return good;
}
