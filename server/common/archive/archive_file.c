/* Writes and reads an archive's label, and compares the rest of the file with it. */
#include "common/archive/archive_file.h"

#include "common/base/emit.h"
#include "common/base/files.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#define FORMAT "ocba-archive"
enum { LONGEST_LABEL = 4096, BLOCK = 64 << 10 };

struct contents {
    int64_t bytes;
    char sha256[2 * crypto_hash_sha256_BYTES + 1];
};

/* Reads `from` between `offset` and its end, and copies that to `to` unless it is -1. */
static bool pass_through(int from, off_t offset, int to, struct contents *seen)
{
    crypto_hash_sha256_state hash;
    crypto_hash_sha256_init(&hash);
    unsigned char block[BLOCK], sum[crypto_hash_sha256_BYTES];
    ssize_t count;
    for (seen->bytes = 0; (count = pread(from, block, sizeof block, offset + seen->bytes)) > 0;
         seen->bytes += count) {
        crypto_hash_sha256_update(&hash, block, (size_t)count);
        if (to >= 0 && !file_write_all(to, block, (size_t)count))
            return false;
    }
    crypto_hash_sha256_final(&hash, sum);
    sodium_bin2hex(seen->sha256, sizeof seen->sha256, sum, sizeof sum);
    return count == 0;
}

bool archive_file_write(int archive, const struct archive_label *label, int database)
{
    struct contents contents;
    if (!pass_through(database, 0, -1, &contents))
        return false;
    struct buffer line = {0};
    emit_object(&line, NULL);
    emit_text(&line, "format", FORMAT);
    emit_text(&line, "study", label->study);
    emit_text(&line, "state", label->state);
    emit_integer(&line, "bytes", contents.bytes);
    emit_text(&line, "sha256", contents.sha256);
    emit_object_end(&line);
    buffer_char(&line, '\n');
    bool written = file_write_all(archive, line.data, line.length) &&
                   pass_through(database, 0, archive, &contents);
    buffer_free(&line);
    return written;
}

static bool parse_label(const char *line, size_t length, struct archive_label *label,
                        struct contents *promised)
{
    json_t *json = json_loadb(line, length, 0, NULL);
    const char *format, *study, *state, *sha256;
    json_int_t bytes;
    bool parsed = json_unpack(json, "{s:s, s:s, s:s, s:I, s:s}", "format", &format, "study", &study,
                              "state", &state, "bytes", &bytes, "sha256", &sha256) == 0 &&
                  !strcmp(format, FORMAT) && *study && strlen(study) <= MAX_STUDY_NAME;
    if (parsed) {
        snprintf(label->study, sizeof label->study, "%s", study);
        snprintf(label->state, sizeof label->state, "%s", state);
        snprintf(promised->sha256, sizeof promised->sha256, "%s", sha256);
        promised->bytes = bytes;
    }
    json_decref(json);
    return parsed;
}

bool archive_file_read(int archive, struct archive_label *label, int database, struct buffer *why)
{
    char start[LONGEST_LABEL];
    ssize_t count = pread(archive, start, sizeof start, 0);
    const char *end = count > 0 ? memchr(start, '\n', (size_t)count) : NULL;
    struct contents promised, found;
    bool has_label = end && parse_label(start, (size_t)(end - start), label, &promised);
    if (count < 0 || (has_label && !pass_through(archive, end + 1 - start, database, &found))) {
        buffer_text(why, strerror(errno));
        return false;
    }
    if (!has_label)
        buffer_text(why, "it is not an archive that ocba archive made");
    else if (found.bytes < promised.bytes)
        buffer_printf(why, "it is cut short: %" PRId64 " of its %" PRId64 " bytes are there",
                      found.bytes, promised.bytes);
    else if (strcmp(found.sha256, promised.sha256) != 0)
        buffer_text(why, "it has been damaged or changed: its checksum does not match");
    else
        return true;
    errno = 0;
    return false;
}
