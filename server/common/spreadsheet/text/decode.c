#include "common/spreadsheet/text/decode.h"

#include "common/base/utf8.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>

struct signature {
    const char *bytes;
    size_t length;
    const char *name;
};

/* clang-format off */
#define SIGNATURE(bytes, name) {bytes, sizeof(bytes) - 1, name}
/* clang-format on */

enum {
    LONGEST_ENCODING_NAME = 39,
    UTF16_SAMPLE_BYTES = 4096,
    MOST_ACCENTS_IN_A_ROW = 3,
};

static const struct signature MARKS[] = {
    SIGNATURE("\xEF\xBB\xBF", "UTF-8"),    SIGNATURE("\xFF\xFE\0\0", "UTF-32LE"),
    SIGNATURE("\0\0\xFE\xFF", "UTF-32BE"), SIGNATURE("\xFF\xFE", "UTF-16LE"),
    SIGNATURE("\xFE\xFF", "UTF-16BE"),     {0},
};

static const struct signature NOT_CSV[] = {
    SIGNATURE("PK\3\4", "a workbook or a zip archive"),
    SIGNATURE("\xD0\xCF\x11\xE0",
              "an Excel workbook of the old kind (.xls), or one with a password"),
    SIGNATURE("<!DOCTYPE", "a web page"),
    SIGNATURE("<html", "a web page"),
    SIGNATURE("PAR1\x15", "a Parquet file"),
    SIGNATURE("$FL2@", "an SPSS file"),
    SIGNATURE("<stata_dta>", "a Stata file"),
    SIGNATURE("SQLite format 3", "an SQLite database"),
    SIGNATURE("<?xml", "an XML workbook or document"),
    SIGNATURE("\x1F\x8B", "compressed with gzip"),
    SIGNATURE("%PDF-", "a PDF document"),
    SIGNATURE("HEADER RECORD*", "a SAS transport file"),
    {0},
};

static const struct signature *find(const struct signature *each, const char *bytes, size_t length)
{
    for (; each->bytes; each++)
        if (length >= each->length && memcmp(bytes, each->bytes, each->length) == 0)
            return each;
    return NULL;
}

static size_t valid_prefix(const char *text, size_t length)
{
    size_t at = 0;
    while (at < length && text[at]) {
        size_t width = (unsigned char)text[at] < 0x80 ? 1 : utf8_width(text + at);
        if (!width)
            break;
        at += width;
    }
    return at;
}

static size_t line_at(const char *text, size_t offset)
{
    size_t line = 1;
    for (size_t i = 0; i < offset; i++)
        line += text[i] == '\r' || (text[i] == '\n' && (!i || text[i - 1] != '\r'));
    return line;
}

/* UTF-16 without a mark: the digits and delimiters have a zero in every other byte. */
static const char *guess_utf16(const char *bytes, size_t length)
{
    size_t zeros[2] = {0}, sample = length < UTF16_SAMPLE_BYTES ? length : UTF16_SAMPLE_BYTES;
    for (size_t i = 0; i < sample; i++)
        zeros[i % 2] += !bytes[i];
    /* A quarter of one side's bytes are zero, and few of the other's. */
    bool is_little_endian = zeros[1] > sample / 8 && zeros[1] > 8 * zeros[0];
    bool is_big_endian = zeros[0] > sample / 8 && zeros[0] > 8 * zeros[1];
    if (is_little_endian)
        return "UTF-16LE";
    return is_big_endian ? "UTF-16BE" : NULL;
}

/* Western text has no long runs of accented letters, and next to never spells a UTF-8 sequence. */
static bool could_be_western(const char *bytes, size_t length)
{
    for (size_t at = 0, run = 0; at < length; at++) {
        unsigned char c = (unsigned char)bytes[at];
        run = c >= 0x80 && c != 0xA0 ? run + 1 : 0;
        if (!c || run > MOST_ACCENTS_IN_A_ROW || utf8_width(bytes + at) > 1)
            return false;
    }
    return true;
}

/* For bytes that are not UTF-8, and end in a NUL. It says UTF-8 if nothing fits, so that the
 * refusal points at the first bad byte. */
static const char *guess_other(const char *bytes, size_t length)
{
    const char *utf16 = guess_utf16(bytes, length);
    if (utf16)
        return utf16;
    return could_be_western(bytes, length) ? "Windows-1252" : "UTF-8";
}

static bool refuse_bytes(const char *text, size_t offset, const char *encoding,
                         struct table_error *error)
{
    return table_refuse(error, line_at(text, offset), 0,
                        "this is not %s text; save the sheet as \"CSV UTF-8\", or name its "
                        "encoding with the option encoding, such as windows-1250",
                        encoding);
}

static bool convert(const char *bytes, size_t length, const char *encoding, struct buffer *text,
                    struct table_error *error)
{
    /* A suffix such as //IGNORE would let iconv drop what it cannot read. */
    bool named = strlen(encoding) <= LONGEST_ENCODING_NAME && !strpbrk(encoding, "/, ");
    iconv_t converter = named ? iconv_open("UTF-8", encoding) : (iconv_t)-1;
    if (converter == (iconv_t)-1)
        return table_refuse(error, 0, 0, "the encoding \"%s\" is unknown; `iconv -l` lists them",
                            EXCERPT(encoding));
    char *in = (char *)bytes;
    text->length = 0;
    bool more = true, readable = true;
    while (more && readable && text->length <= DECODE_MAX_BYTES) {
        char block[16384], *out = block;
        size_t room = sizeof block;
        more = length > 0; /* a last call with no input flushes the converter */
        readable = iconv(converter, more ? &in : NULL, &length, &out, &room) != (size_t)-1 ||
                   errno == E2BIG;
        buffer_add(text, block, (size_t)(out - block));
    }
    iconv_close(converter);
    return readable || refuse_bytes(text->data, text->length, EXCERPT(encoding), error);
}

static bool check_utf8(const struct buffer *text, struct table_error *error)
{
    size_t valid = valid_prefix(text->data, text->length);
    if (valid == text->length)
        return true;
    if (text->data[valid])
        return refuse_bytes(text->data, valid, "UTF-8", error);
    return table_refuse(error, line_at(text->data, valid), 0,
                        "there is a NUL byte, so the file is damaged or is not text; save the "
                        "sheet as \"CSV UTF-8\"");
}

const char *decode_text(const char *bytes, size_t length, const char *encoding, struct buffer *text,
                        struct table_error *error)
{
    const struct signature *other = find(NOT_CSV, bytes, length);
    if (other) {
        table_explain(error, 0, 0,
                      "the file is %s, not CSV; open it and save the sheet as \"CSV UTF-8\"",
                      other->name);
        return NULL;
    }
    const struct signature *mark = find(MARKS, bytes, length);
    if (mark) {
        encoding = mark->name;
        bytes += mark->length;
        length -= mark->length;
    }
    buffer_add(text, bytes, length);
    bool is_named = encoding && *encoding;
    if (!is_named && valid_prefix(text->data, length) == length) {
        encoding = "UTF-8";
    } else {
        encoding = is_named ? encoding : guess_other(text->data, length);
        if (strcmp(encoding, "UTF-8") != 0 && !convert(bytes, length, encoding, text, error))
            return NULL;
        if (!check_utf8(text, error))
            return NULL;
    }
    if (text->length && text->data[text->length - 1] == '\x1A') /* DOS's end of file */
        text->data[--text->length] = '\0';
    return encoding;
}

bool decode_has_mark(const char *bytes, size_t length)
{
    return find(MARKS, bytes, length);
}

bool decode_marked(struct buffer *text)
{
    if (!decode_has_mark(text->data, text->length))
        return true;
    struct buffer decoded = {0};
    struct table_error error;
    if (!decode_text(text->data, text->length, NULL, &decoded, &error)) {
        buffer_free(&decoded);
        return false;
    }
    buffer_free(text);
    *text = decoded;
    return true;
}
