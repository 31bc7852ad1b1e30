#include "common/spreadsheet/text/names.h"

#include "common/base/utf8.h"

#include <string.h>

enum { LONGEST_NAME = 1000, NO_BREAK_SPACE = 0xA0, FULL_WIDTH_BYTES = 3 };

/* By the layout of Unicode's blocks: ASCII and Latin-1, Latin Extended-A, Greek and Cyrillic. */
static uint32_t lower_case(uint32_t c)
{
    if ((c >= 'A' && c <= 'Z') || (c >= 0xC0 && c <= 0xDE && c != 0xD7))
        return c + 0x20;
    if ((c >= 0x100 && c <= 0x137) || (c >= 0x14A && c <= 0x177)) /* capitals are even here */
        return c | 1;
    if ((c >= 0x139 && c <= 0x148) || (c >= 0x179 && c <= 0x17E)) /* and odd here */
        return c + (c & 1);
    if ((c >= 0x391 && c <= 0x3A9) || (c >= 0x410 && c <= 0x42F)) /* Greek and Russian */
        return c + 0x20;
    return c >= 0x400 && c <= 0x40F ? c + 0x50 : c;
}

/* Takes one character, in lower case. Those of three or four bytes have no case that we know, and
 * come back a byte at a time, as numbers above every character of two. */
enum { RAW_BYTE = 0x1000 };
static uint32_t take_character(const char **text)
{
    const unsigned char *at = (const unsigned char *)*text;
    if (*at >= 0xC2 && *at < 0xE0 && utf8_width(*text) == 2) {
        *text += 2;
        return lower_case((at[0] & 0x1FU) << 6 | (at[1] & 0x3FU));
    }
    *text += *at != '\0';
    return *at < 0x80 ? lower_case(*at) : RAW_BYTE + (uint32_t)*at;
}

static void add_character(struct buffer *out, uint32_t c)
{
    if (c >= 0x80 && c < RAW_BYTE) {
        buffer_char(out, (char)(0xC0 | c >> 6));
        buffer_char(out, (char)(0x80 | (c & 0x3F)));
    } else {
        buffer_char(out, (char)(c & 0xFF));
    }
}

static bool is_letter(uint32_t c)
{
    return (c >= 'a' && c <= 'z') || c >= 0xC0;
}

/* The next character that counts in a name, or 0 at its end. */
static uint32_t take_significant(const char **text)
{
    for (;;) {
        uint32_t c = take_character(text);
        if (c != ' ' && c != '_' && c != '\t' && c != '\r' && c != '\n' && c != NO_BREAK_SPACE)
            return c;
    }
}

static uint32_t take_letter(const char **text)
{
    for (;;) {
        uint32_t c = take_character(text);
        if (!c || is_letter(c))
            return c;
    }
}

static bool same_by(uint32_t (*take)(const char **), const char *a, const char *b)
{
    /* One huge cell that is compared with every row must not cost its length each time. */
    if (strnlen(a, LONGEST_NAME + 1) > LONGEST_NAME || strnlen(b, LONGEST_NAME + 1) > LONGEST_NAME)
        return false;
    for (;;) {
        uint32_t c = take(&a);
        if (c != take(&b))
            return false;
        if (!c)
            return true;
    }
}

bool names_match(const char *a, const char *b)
{
    return same_by(take_significant, a, b);
}

bool names_share_stem(const char *a, const char *b)
{
    return same_by(take_letter, a, b);
}

void name_fold(struct buffer *out, const char *name)
{
    buffer_text(out, "");
    for (uint32_t c; (c = take_significant(&name));)
        add_character(out, c);
}

/* U+FF01 to U+FF5E are ASCII at the width of Chinese characters. Gives 0 for anything else. */
static uint32_t narrow_form(const char *text)
{
    const unsigned char *at = (const unsigned char *)text;
    if (at[0] != 0xEF || (at[1] != 0xBC && at[1] != 0xBD) || !at[2])
        return 0;
    uint32_t offset = (at[1] & 1U) << 6 | (at[2] & 0x3FU);
    return offset >= 1 && offset <= 0x5E ? lower_case(' ' + offset) : 0;
}

void name_outline(struct buffer *out, const char *name)
{
    static const char STRAYS[] = ".,;*", ACCENTED = '?';
    buffer_text(out, "");
    size_t start = out->length;
    for (name += strspn(name, "*"); *name;) {
        uint32_t c = narrow_form(name);
        if (c)
            name += FULL_WIDTH_BYTES;
        else
            c = take_significant(&name);
        if (c >= 0x300 && c <= 0x36F && out->length > start) /* an accent on the letter before */
            out->data[out->length - 1] = ACCENTED;
        else if (c)
            add_character(out, c >= 0xC0 && c <= 0x17F ? (uint32_t)ACCENTED : c);
    }
    while (out->length > start && strchr(STRAYS, out->data[out->length - 1]))
        out->data[--out->length] = '\0';
}

bool name_has_digit(const char *text)
{
    while (*text && (*text < '0' || *text > '9'))
        text++;
    return *text != '\0';
}

bool name_take_word(struct buffer *out, const char **name)
{
    uint32_t c = take_letter(name);
    if (!c)
        return false;
    for (; is_letter(c); c = take_character(name))
        add_character(out, c);
    return true;
}
