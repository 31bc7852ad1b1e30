/* Reads the database's header and the log's frames without SQLite. Their layout is that of
 * sqlite.org/fileformat2.html, sections 1.3 and 4. */
#include "store/file/pairing.h"

#include "common/base/memory.h"
#include "store/file/paths.h"

#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    /* A stamp is this many random bits, and above them the random bits of the one before. */
    RANDOM_BITS = 15,
    RANDOM_MASK = (1 << RANDOM_BITS) - 1,

    /* Places in the database's header. */
    JOURNAL_KIND_AT = 18,
    JOURNAL_IS_LOG = 2,
    COOKIE_AT = 40,

    /* In the log's header. */
    LOG_HEADER_SIZE = 32,
    LOG_MAGIC = 0x377F0682, /* plus 1 if the checksums read big-endian words */
    PAGE_SIZE_AT = 8,
    LOG_SALT_AT = 16,
    LOG_CHECKSUM_AT = 24,

    /* In the header of a frame, which is followed by a page. It starts with the page's number. */
    FRAME_HEADER_SIZE = 24,
    COMMIT_AT = 4, /* not 0 in a transaction's last frame */
    FRAME_SALT_AT = 8,
    FRAME_CHECKSUM_AT = 16,
    SALT_SIZE = 8,
};

static uint32_t big_endian(const unsigned char *bytes)
{
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

uint32_t stamp_after(uint32_t previous)
{
    return (previous & RANDOM_MASK) << RANDOM_BITS | (1 + randombytes_uniform(RANDOM_MASK));
}

static bool stamp_follows(uint32_t stamp, uint32_t previous)
{
    return stamp >> RANDOM_BITS == (previous & RANDOM_MASK);
}

uint32_t stamp_in_header(const unsigned char header[DATABASE_HEADER_SIZE])
{
    return big_endian(header + COOKIE_AT);
}

/* Runs through the whole log, so a frame counts only if all those before it are intact. */
struct checksum {
    bool of_big_endian_words;
    uint32_t first, second;
};

static uint32_t word_at(const struct checksum *sum, const unsigned char *bytes)
{
    return sum->of_big_endian_words ? big_endian(bytes) : __builtin_bswap32(big_endian(bytes));
}

static void checksum_add(struct checksum *sum, const unsigned char *bytes, size_t length)
{
    for (size_t i = 0; i < length; i += 8) {
        sum->first += word_at(sum, bytes + i) + sum->second;
        sum->second += word_at(sum, bytes + i + 4) + sum->first;
    }
}

static bool checksum_is(const struct checksum *sum, const unsigned char *stored)
{
    return sum->first == big_endian(stored) && sum->second == big_endian(stored + 4);
}

/* Of the log's committed transactions. */
struct findings {
    bool has_writes;
    bool has_stamps; /* that is, a copy of page 1, which starts with the database's header */
    bool continues;  /* a database with the stamp that was sought */
};

static struct findings read_frames(FILE *log, const unsigned char *header, struct checksum sum,
                                   uint32_t stamp)
{
    struct findings committed = {0}, so_far = {.has_writes = true};
    size_t page_size = big_endian(header + PAGE_SIZE_AT);
    if (page_size < 512 || page_size > 65536 || page_size % 512)
        return committed;
    unsigned char *frame = allocate(FRAME_HEADER_SIZE + page_size, 1);
    const unsigned char *page = frame + FRAME_HEADER_SIZE;
    while (!committed.continues && fread(frame, FRAME_HEADER_SIZE + page_size, 1, log) == 1) {
        checksum_add(&sum, frame, FRAME_SALT_AT);
        checksum_add(&sum, page, page_size);
        if (memcmp(frame + FRAME_SALT_AT, header + LOG_SALT_AT, SALT_SIZE) != 0 ||
            !checksum_is(&sum, frame + FRAME_CHECKSUM_AT))
            break;
        if (big_endian(frame) == 1) {
            uint32_t found = stamp_in_header(page);
            bool is_first = !so_far.has_stamps;
            if (found == stamp || (is_first && stamp_follows(found, stamp)))
                so_far.continues = true;
            so_far.has_stamps = true;
        }
        if (big_endian(frame + COMMIT_AT))
            committed = so_far;
    }
    free(frame);
    return committed;
}

static struct findings read_log(const char *path, uint32_t stamp)
{
    struct findings findings = {0};
    FILE *log = fopen(path, "re");
    if (!log)
        return findings;
    unsigned char header[LOG_HEADER_SIZE];
    if (fread(header, sizeof header, 1, log) == 1 && (big_endian(header) & ~1U) == LOG_MAGIC) {
        struct checksum sum = {.of_big_endian_words = big_endian(header) & 1};
        checksum_add(&sum, header, LOG_CHECKSUM_AT);
        if (checksum_is(&sum, header + LOG_CHECKSUM_AT))
            findings = read_frames(log, header, sum, stamp);
    }
    fclose(log);
    return findings;
}

static bool belong_together(const unsigned char *header, struct findings log)
{
    /* A backup keeps no log. */
    if (header[JOURNAL_KIND_AT] != JOURNAL_IS_LOG)
        return false;
    /* Format 1 had no stamps. Its log may lack page 1, or hold the whole schema, in which case the
     * database's cookie is still 0. */
    return log.continues || !log.has_stamps || stamp_in_header(header) == 0;
}

bool pairing_check(const char *database, struct buffer *why)
{
    struct stat status;
    bool is_missing = stat(database, &status) != 0 || status.st_size == 0;
    unsigned char header[DATABASE_HEADER_SIZE] = {0};
    FILE *file = fopen(database, "re");
    if (!file && !is_missing)
        return true; /* SQLite will not open it either, and says why */
    if (file && fread(header, sizeof header, 1, file) != 1)
        memset(header, 0, sizeof header);
    if (file)
        fclose(file);

    char *log_path = path_beside(database, "-wal");
    struct findings log = read_log(log_path, stamp_in_header(header));
    bool sound = !log.has_writes || (!is_missing && belong_together(header, log));
    if (!sound)
        buffer_printf(why,
                      is_missing ? "it is missing or empty, but %s holds writes of it, which "
                                   "starting would destroy. "
                                 : "%s holds writes of another database, or of a newer state of "
                                   "this one, and the two together would be corrupt. ",
                      log_path);
    if (!sound)
        buffer_text(why, "Nothing was changed. Put back the database that the -wal file belongs "
                         "to. Or, to give up those writes, move the -wal file away, or go back to "
                         "a backup with ocbad --restore BACKUP --db FILE");
    free(log_path);
    return sound;
}
