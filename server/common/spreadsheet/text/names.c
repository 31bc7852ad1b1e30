#include "common/spreadsheet/text/names.h"

#include "common/base/utf8.h"

#include <string.h>

enum { LONGEST_NAME = 1000, LONGEST_WORD = 40, NO_BREAK_SPACE = 0xA0 };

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
        name += c ? 3 : 0;
        c = c ? c : take_significant(&name);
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

/* Each list has a space before and after every word. */
#define RUN_WORDS                                                                                    \
    " run runs rep reps repl replication replications replicate repeat repetition trial "            \
    "iteration "                                                                                     \
    "iter seed row rownames index idx id no nr num number runid runnumber lauf durchlauf "           \
    "wiederholung wdh versuch répétition réplication essai réplica replica repetición corrida " \
    "ensayo herhaling "
#define MEAN_WORDS                                                                                 \
    " mean avg average mittelwert mittel durchschnitt moyenne media média promedio gemiddelde "   \
    "medel średnia среднее 平均 "
#define SD_WORDS " sd std stdev stddev dev deviation stabw standardabweichung "

static const struct {
    const char *words;
    bool one_word_does; /* or else every word of the name must be in the list */
} HINTS[] = {
    [HINT_RUN] = {RUN_WORDS "unnamed random of "},
    [HINT_RUN_STEM] = {RUN_WORDS "r obs sample "},
    [HINT_DESIGN] = {" design dose dosis scenario szenario scénario escenario system config "
                     "configuration alternative policy variant variante arm group gruppe "},
    [HINT_STATISTIC] = {MEAN_WORDS SD_WORDS
                        "total totals subtotal sum median variance summe gesamt "
                        "somme suma totale totaal итого 合計 合计 ",
                        true},
    [HINT_MEAN] = {MEAN_WORDS, true},
    [HINT_SD] = {SD_WORDS "standard st "},
    [HINT_COUNT] = {" n count size runs reps replications anzahl "},
};

bool name_hints_at(const char *name, enum name_hint hint)
{
    /* "Run 2" is one run, and no column of them. But pandas writes "Unnamed: 0", and readr "...1".
     */
    if (hint == HINT_RUN && name_has_digit(name))
        return strncmp(name, "Unnamed:", strlen("Unnamed:")) == 0 || strncmp(name, "...", 3) == 0;
    size_t listed = 0, unlisted = 0;
    struct buffer word = {0};
    for (uint32_t c = take_letter(&name); c; c = take_letter(&name)) {
        word.length = 0;
        buffer_char(&word, ' ');
        for (; is_letter(c); c = take_character(&name))
            add_character(&word, c);
        buffer_char(&word, ' ');
        if (word.length <= LONGEST_WORD && strstr(HINTS[hint].words, word.data))
            listed++;
        else
            unlisted++;
    }
    buffer_free(&word);
    if (HINTS[hint].one_word_does)
        return listed > 0;
    return !unlisted && (listed || hint == HINT_RUN);
}
