#include "api/harness/reply.h"

#include "api/harness/require.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_LOGGED_REQUEST = 4096 };

bool reply_header(const struct reply *reply, const char *name, char *value, size_t size)
{
    char start[80];
    int length = snprintf(start, sizeof start, "\r\n%s: ", name);
    const char *line = reply->headers.data ? strcasestr(reply->headers.data, start) : NULL;
    const char *found = line ? line + length : "";
    snprintf(value, size, "%.*s", (int)strcspn(found, "\r"), found);
    return line != NULL;
}

/* One write a line, so that threads and processes can share the file. */
static void append_line(const char *path, const json_t *entry)
{
    char *text = json_dumps(entry, JSON_COMPACT);
    require(text, "cannot log a reply");
    size_t length = strlen(text);
    text[length++] = '\n';
    int log = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0644);
    require(log >= 0 && write(log, text, length) == (ssize_t)length, "cannot write %s", path);
    close(log);
    free(text);
}

void reply_finish(struct reply *reply, const struct request *request)
{
    buffer_text(&reply->headers, "");
    buffer_text(&reply->body, "");
    if (!reply->status)
        return;
    char type[128];
    reply_header(reply, "Content-Type", type, sizeof type);
    if (reply->body.length && (strstr(type, "json") || strstr(type, "event-stream"))) {
        reply->json = json_loadb(reply->body.data, reply->body.length, JSON_REJECT_DUPLICATES, 0);
        require(reply->json, "%s %s gave broken JSON: %s", request->method, request->path,
                reply->body.data);
    }
    const char *path = getenv("REPLY_LOG");
    if (!path)
        return;
    bool brief = request->body && request->length <= LONGEST_LOGGED_REQUEST;
    json_t *entry =
        json_pack("{ss ss so* si ss sO*}", "method", request->method, "path", request->path,
                  "request", brief ? json_loadb(request->body, request->length, 0, NULL) : NULL,
                  "status", reply->status, "headers", reply->headers.data, "body", reply->json);
    append_line(path, entry);
    json_decref(entry);
}

void reply_free(struct reply *reply)
{
    buffer_free(&reply->headers);
    buffer_free(&reply->body);
    json_decref(reply->json);
    *reply = (struct reply){0};
}
