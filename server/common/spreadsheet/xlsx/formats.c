#include "common/spreadsheet/xlsx/formats.h"

#include "common/base/memory.h"
#include "common/base/text_index.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MOST_STYLES = 1 << 16, LONGEST_PADDING = 30, LONGEST_ID = 10, SECONDS_A_DAY = 86400 };
enum { CODED_DATE = LONGEST_PADDING + 1 };

struct styles {
    struct xml_visitor visitor;
    struct formats *formats;
    struct text_index custom; /* a format's id to its least digits, or to CODED_DATE */
    bool in_formats, in_cell_styles;
};

/* The ids that ECMA-376 gives to dates and times, with those of East Asian and Thai locales. */
static bool is_built_in_date(long id)
{
    return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) ||
           (id >= 50 && id <= 58) || (id >= 71 && id <= 81);
}

/* Whether a code has a letter for a part of a date, outside its literal text and its [colours]. */
static bool is_date_code(const char *code)
{
    for (; *code; code++) {
        if (strchr("dmyhsDMYHS", *code))
            return true;
        bool is_elapsed_time = *code == '[' && code[1] && strchr("hmsHMS", code[1]) &&
                               (code[2] == ']' || code[2] == code[1]);
        if (*code == '"' || (*code == '[' && !is_elapsed_time))
            code = strchr(code + 1, *code == '"' ? '"' : ']');
        else if (strchr("\\_*", *code) && code[1]) /* each takes the next character as it is */
            code++;
        if (!code)
            break;
    }
    return false;
}

static void add_custom(struct styles *styles, const char **attributes)
{
    const char *id = xml_attribute(attributes, "numFmtId");
    const char *code = xml_attribute(attributes, "formatCode");
    size_t zeros = strspn(code, "0");
    size_t least_digits = !code[zeros] && zeros <= LONGEST_PADDING ? zeros : 0;
    if (styles->custom.count < MOST_STYLES && strlen(id) <= LONGEST_ID)
        index_put(&styles->custom, id, is_date_code(code) ? CODED_DATE : least_digits);
}

static void add_style(struct styles *styles, const char *id)
{
    struct formats *formats = styles->formats;
    if (formats->count == MOST_STYLES)
        return;
    size_t custom = index_get(&styles->custom, id);
    struct number_format format = {.is_date = custom == CODED_DATE};
    if (custom == INDEX_NONE)
        format.is_date = is_built_in_date(strtol(id, NULL, 10));
    else if (!format.is_date)
        format.least_digits = (unsigned char)custom;
    formats->of_style =
        grow(formats->of_style, &formats->capacity, formats->count + 1, sizeof format);
    formats->of_style[formats->count++] = format;
}

static void start(struct xml_visitor *visitor, const char *element, const char **attributes)
{
    struct styles *styles = (struct styles *)visitor;
    if (strcmp(element, "numFmts") == 0)
        styles->in_formats = true;
    else if (strcmp(element, "cellXfs") == 0)
        styles->in_cell_styles = true;
    else if (styles->in_formats && strcmp(element, "numFmt") == 0)
        add_custom(styles, attributes);
    else if (styles->in_cell_styles && strcmp(element, "xf") == 0)
        add_style(styles, xml_attribute(attributes, "numFmtId"));
}

static void end(struct xml_visitor *visitor, const char *element)
{
    if (strcmp(element, "numFmts") == 0)
        ((struct styles *)visitor)->in_formats = false;
    visitor->done = strcmp(element, "cellXfs") == 0;
}

bool formats_read(struct package *package, const char *part, struct formats *formats)
{
    struct styles styles = {.visitor = {start, end}, .formats = formats};
    bool good = package_visit(package, part, &styles.visitor);
    index_free(&styles.custom);
    return good;
}

void formats_free(struct formats *formats)
{
    free(formats->of_style);
}

void formats_spell_date(struct buffer *out, double days, bool from_1904)
{
    /* Counts of days. Workbooks count from the end of 1899, or those of old Macs from 1904. */
    static const double YEAR_10000 = 2958466, YEAR_1970 = 25569, YEAR_1970_FROM_1904 = 24107;
    if (!(days >= 0 && days < YEAR_10000)) {
        buffer_text(out, "####");
        return;
    }
    double day_of_1970 = from_1904 ? YEAR_1970_FROM_1904 : YEAR_1970;
    time_t seconds = (time_t)llround((days - day_of_1970) * SECONDS_A_DAY);
    struct tm time;
    gmtime_r(&seconds, &time);
    bool has_date = days >= 1, has_time = !has_date || seconds % SECONDS_A_DAY != 0;
    if (has_date)
        buffer_printf(out, "%04d-%02d-%02d%s", time.tm_year + 1900, time.tm_mon + 1, time.tm_mday,
                      has_time ? " " : "");
    if (has_time)
        buffer_printf(out, "%02d:%02d:%02d", time.tm_hour, time.tm_min, time.tm_sec);
}
