/* Holds back the end of a download, and compares it with the mark. */
#include "cli/http/end_mark.h"

#include "common/base/digest.h"

#include <string.h>
#include <strings.h>

void end_mark_begin(struct end_mark *mark)
{
    *mark = (struct end_mark){0};
    random_hex(mark->text, sizeof mark->text);
}

static bool starts_with(const char *line, const char *start)
{
    return !strncasecmp(line, start, strlen(start));
}

void end_mark_see_header(struct end_mark *mark, const char *line)
{
    if (starts_with(line, "Ocba-End-Mark:") && strstr(line, mark->text))
        mark->is_promised = true;
    if (starts_with(line, "Content-Length:") || starts_with(line, "Transfer-Encoding:") ||
        starts_with(line, "HTTP/2") || starts_with(line, "HTTP/3"))
        mark->is_framed = true;
}

bool end_mark_pass_on(struct end_mark *mark, const char *bytes, size_t length, FILE *sink)
{
    size_t total = mark->held_length + length;
    size_t passing = total > END_MARK_LENGTH ? total - END_MARK_LENGTH : 0;
    size_t of_held = passing < mark->held_length ? passing : mark->held_length;
    size_t of_new = passing - of_held, still_held = mark->held_length - of_held;
    bool written =
        fwrite(mark->held, 1, of_held, sink) == of_held && fwrite(bytes, 1, of_new, sink) == of_new;
    memmove(mark->held, mark->held + of_held, still_held);
    memcpy(mark->held + still_held, bytes + of_new, length - of_new);
    mark->held_length = total - passing;
    return written;
}

const char *end_mark_finish(struct end_mark *mark, FILE *sink)
{
    if (mark->held_length == END_MARK_LENGTH && !memcmp(mark->held, mark->text, END_MARK_LENGTH))
        return NULL;
    if (mark->is_promised)
        return "the download was cut off before its end. Try again";
    /* An earlier version of the daemon sends no mark. */
    if (!mark->is_framed)
        return "the download may have been cut off: the reply did not say where it ends. Upgrade "
               "ocbad, or have the proxy speak HTTP/1.1";
    bool written = fwrite(mark->held, 1, mark->held_length, sink) == mark->held_length;
    return written ? NULL : "cannot save the end of the reply";
}
