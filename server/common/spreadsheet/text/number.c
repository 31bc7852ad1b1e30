#include "common/spreadsheet/text/number.h"

#include "common/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_NUMERAL = 400, LONGEST_EXPONENT = 4, EXACT_DIGITS = 15 };
static const char DIGITS[] = "0123456789";

/* A number in C's spelling, and the marks that it was written with. */
struct numeral {
    char text[LONGEST_NUMERAL + 1];
    size_t length;
    char decimal, group;
};

static void copy(struct numeral *numeral, const char **at, size_t count)
{
    memcpy(numeral->text + numeral->length, *at, count);
    numeral->length += count;
    *at += count;
}

static size_t starts_with_any(const char *text, const char *const *marks)
{
    for (; *marks; marks++)
        if (*text == **marks && strncmp(text, *marks, strlen(*marks)) == 0)
            return strlen(*marks);
    return 0;
}

static void scan_sign(struct numeral *numeral, const char **at)
{
    static const char *const minus[] = {"-", "\u2212", NULL};
    size_t length = starts_with_any(*at, minus);
    if (length)
        numeral->text[numeral->length++] = '-';
    *at += length + (**at == '+');
}

/* Takes the groups of three digits that follow, if one and the same mark stands before each. */
static void scan_groups(struct numeral *numeral, const char **at, char decimal)
{
    static const char *const marks[] = {",",      ".",      " ",      "'", "\u2019",
                                        "\u00A0", "\u202F", "\u2009", NULL};
    const char *mark = *at;
    size_t length = *mark == decimal ? 0 : starts_with_any(mark, marks);
    while (length && strncmp(*at, mark, length) == 0 && strspn(*at + length, DIGITS) == 3) {
        numeral->group = *mark;
        *at += length;
        copy(numeral, at, 3);
    }
}

static bool scan_exponent(struct numeral *numeral, const char **at)
{
    if (**at != 'e' && **at != 'E')
        return true;
    if (numeral->group)
        return false;
    numeral->text[numeral->length++] = 'e';
    ++*at;
    scan_sign(numeral, at);
    size_t digits = strspn(*at, DIGITS);
    copy(numeral, at, digits);
    return digits && digits <= LONGEST_EXPONENT;
}

static bool scan(const char *at, char decimal, struct numeral *numeral)
{
    numeral->length = 0;
    numeral->decimal = numeral->group = 0;
    if (strnlen(at, LONGEST_NUMERAL + 1) > LONGEST_NUMERAL)
        return false;
    scan_sign(numeral, &at);
    size_t digits = strspn(at, DIGITS);
    bool may_group = digits >= 1 && digits <= 3 && *at != '0';
    copy(numeral, &at, digits);
    if (may_group)
        scan_groups(numeral, &at, decimal);
    if (*at == decimal) {
        numeral->decimal = *at++;
        numeral->text[numeral->length++] = '.';
        size_t fraction = strspn(at, DIGITS);
        copy(numeral, &at, fraction);
        digits += fraction;
    }
    bool valid = digits && scan_exponent(numeral, &at) && !*at;
    numeral->text[numeral->length] = '\0';
    return valid;
}

/* Scans the text with each decimal mark. Where both fit and differ, the style decides. */
static enum number_result resolve(const char *text, struct number_style style,
                                  struct numeral *numeral)
{
    if (style.required)
        return scan(text, style.required, numeral) ? NUMBER_OK : NUMBER_INVALID;
    if (!scan(text, ',', numeral))
        return scan(text, '.', numeral) ? NUMBER_OK : NUMBER_INVALID;
    struct numeral other;
    if (!strpbrk(text, ".,") || !scan(text, '.', &other))
        return NUMBER_OK;
    char decimal = numeral->decimal ? style.lone_comma : style.lone_point;
    if (decimal == '.')
        *numeral = other;
    return decimal ? NUMBER_OK : NUMBER_AMBIGUOUS;
}

/* A number as programs write it, -12.5, with few enough digits for a double to hold them all.
 * Nearly every cell is one, and is read here without the scans above. */
struct plain {
    uint64_t digits; /* as a whole number */
    size_t decimals;
    bool negative, has_point;
    bool may_be_grouped; /* as 1.234 may */
};

static bool scan_plain(const char *text, struct plain *plain)
{
    *plain = (struct plain){.negative = *text == '-'};
    const char *start = text + plain->negative, *at = start;
    for (; *at >= '0' && *at <= '9'; at++)
        plain->digits = plain->digits * 10 + (uint64_t)(*at - '0');
    size_t whole = (size_t)(at - start);
    plain->has_point = *at == '.';
    if (plain->has_point)
        for (at++; *at >= '0' && *at <= '9'; at++, plain->decimals++)
            plain->digits = plain->digits * 10 + (uint64_t)(*at - '0');
    plain->may_be_grouped = plain->decimals == 3 && whole <= 3 && *start != '0';
    return !*at && whole && whole + plain->decimals <= EXACT_DIGITS;
}

/* Whether its point, if it has one, is sure to stand before decimals. */
static bool fits_style(struct plain plain, struct number_style style)
{
    if (!plain.has_point)
        return true;
    if (style.required)
        return style.required == '.';
    return !plain.may_be_grouped || style.lone_point == '.';
}

/* Both numbers are exact, so their quotient is rounded as strtod would round it. */
static double value_of_plain(struct plain plain)
{
    static const double POWERS[EXACT_DIGITS + 1] = {1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    double size = (double)plain.digits / POWERS[plain.decimals];
    return plain.negative ? -size : size;
}

bool number_is_failure(const char *text)
{
    static const char *const words[] = {"nan", "inf", "infinity", "\u221E", "null", "nan(ind)"};
    size_t length = strlen(text);
    if (*text == '#' && length > 2 && (strchr("!?#", text[length - 1]) || strchr(text, '/')))
        return true; /* #DIV/0!, #WERT!, #NAME?, #N/D, or #### in a narrow column */
    if (strncmp(text, "Err:", 4) == 0 || strstr(text, ".#") || strcmp(text, "#NV") == 0)
        return true; /* LibreOffice's Err:502, and Microsoft C's 1.#INF */
    text += *text == '-' || *text == '+';
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strcasecmp(text, words[i]) == 0)
            return true;
    return false;
}

bool number_is_missing(const char *text)
{
    static const char *const marks[] = {"", ".", "NA", "N/A", "#N/A"};
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (strcasecmp(text, marks[i]) == 0)
            return true;
    return false;
}

bool number_is_numeral(const char *text)
{
    struct plain plain;
    if (scan_plain(text, &plain))
        return true;
    struct numeral numeral;
    return scan(text, '.', &numeral) || scan(text, ',', &numeral);
}

enum number_result number_read(const char *text, struct number_style style, double *value)
{
    struct plain plain;
    if (scan_plain(text, &plain) && fits_style(plain, style)) {
        *value = value_of_plain(plain);
        return NUMBER_OK;
    }
    struct numeral numeral;
    enum number_result result = resolve(text, style, &numeral);
    if (result == NUMBER_OK)
        *value = strtod(numeral.text, NULL);
    return result == NUMBER_INVALID && number_is_missing(text) ? NUMBER_MISSING : result;
}

size_t number_of_option(const char *text)
{
    return text[strspn(text, DIGITS)] ? 0 : strtoul(text, NULL, 10);
}

void number_observe(struct number_evidence *evidence, const char *text)
{
    /* Once a point is known to stand before decimals, one more such number shows nothing new. */
    const char *mark = strpbrk(text, ".,");
    if (!mark || (evidence->point && *mark == '.' && !strpbrk(mark + 1, ".,")))
        return;
    struct numeral numeral;
    if (resolve(text, (struct number_style){0}, &numeral) != NUMBER_OK)
        return;
    evidence->point |= numeral.decimal == '.';
    evidence->comma |= numeral.decimal == ',';
    evidence->point_groups |= numeral.group == '.';
    evidence->comma_groups |= numeral.group == ',';
}

/* A mark is read as a thousands separator only where another number shows it to be one. Files with
 * semicolons come from places that write 1.234 for 1234, so there a point needs evidence too. */
struct number_style number_style_of(struct number_evidence evidence, char delimiter)
{
    bool point = evidence.point || evidence.comma_groups;
    bool comma = evidence.comma || evidence.point_groups;
    if (point && comma)
        return (struct number_style){0};
    if (comma)
        return (struct number_style){evidence.point_groups ? ',' : 0, ','};
    if (point)
        return (struct number_style){'.', evidence.comma_groups ? '.' : 0};
    return delimiter == ';' ? (struct number_style){0} : NUMBER_PLAIN;
}

/* Digits and exponent, and not a double, so that long serial numbers stay apart. */
static void add_key(struct buffer *out, const char *text)
{
    char digits[LONGEST_NUMERAL];
    size_t count = 0;
    long exponent = 0;
    bool fraction = false;
    const char *at = text + (*text == '-');
    for (; *at && *at != 'e'; at++) {
        exponent -= fraction;
        fraction |= *at == '.';
        if (*at != '.' && (count || *at != '0'))
            digits[count++] = *at;
    }
    for (; count && digits[count - 1] == '0'; count--)
        exponent++;
    if (!count) {
        buffer_char(out, '0');
        return;
    }
    buffer_add(out, text, *text == '-');
    buffer_add(out, digits, count);
    buffer_char(out, 'e');
    buffer_integer(out, exponent + (*at ? strtol(at + 1, NULL, 10) : 0));
}

static void add_tidy(struct buffer *out, const char *text)
{
    buffer_add(out, text, *text == '-');
    text += *text == '-';
    size_t length = strlen(text);
    if (*text == '.')
        buffer_char(out, '0');
    if (strchr(text, '.')) {
        while (text[length - 1] == '0')
            length--;
        length -= text[length - 1] == '.';
    }
    buffer_add(out, text, length);
}

static void rewrite(struct buffer *out, const char *text, struct number_style style, bool as_key)
{
    buffer_add(out, "", 0);
    style.required = 0; /* a name may be spelt otherwise than the values are */
    while (*text) {
        size_t length = strcspn(text, " ");
        char word[LONGEST_NUMERAL + 1] = "";
        struct numeral numeral;
        if (length < sizeof word)
            memcpy(word, text, length);
        bool number = resolve(word, style, &numeral) == NUMBER_OK;
        if (number && as_key)
            add_key(out, numeral.text);
        else if (number && !strpbrk(word, "+eE"))
            add_tidy(out, numeral.text);
        else
            buffer_add(out, text, length);
        text += length;
        size_t spaces = strspn(text, " ");
        buffer_add(out, text, as_key ? spaces > 0 : spaces);
        text += spaces;
    }
}

double number_grain(double value)
{
    double scale = 1;
    for (int decimals = 0; decimals < EXACT_DIGITS; decimals++, scale *= 10)
        if (round(value * scale) / scale == value)
            break;
    return 1 / scale;
}

void number_key(struct buffer *out, const char *text, struct number_style style)
{
    rewrite(out, text, style, true);
}

void number_tidy(struct buffer *out, const char *text, struct number_style style)
{
    rewrite(out, text, style, false);
}
