/* Parses a filter and tries it on each design. */
#include "study/params/filter.h"

#include "common/base/emit.h"
#include "store/designs.h"
#include "study/params/params.h"

#include <math.h>
#include <stdlib.h>

/* How a param stands to the value that it is compared with. A sign accepts a set of these. */
enum standing { BELOW = 1, EQUAL = 2, ABOVE = 4, OTHER_TEXT = 8 };

/* The longer signs come first, so that <= is not read as <. */
static const struct sign {
    const char *text;
    unsigned accepts;
    bool needs_number;
} signs[] = {
    {"!=", BELOW | ABOVE | OTHER_TEXT},
    {"<=", BELOW | EQUAL, true},
    {">=", ABOVE | EQUAL, true},
    {"==", EQUAL},
    {"=", EQUAL},
    {"<", BELOW, true},
    {">", ABOVE, true},
    {NULL},
};

struct comparison {
    struct json_span written;
    struct buffer name; /* in quotes, as it is stored */
    const struct sign *sign;
    struct buffer value;
    double number; /* NaN unless the value is one */
    bool name_seen;
};

struct filter {
    struct comparison comparisons[MOST_COMPARISONS];
    size_t count;
    bool *chosen;
    size_t design_count;
    struct buffer scratch;
};

/* Copies up to the first of `ends` that has no backslash before it, without outer spaces. */
static const char *read_word(const char *at, const char *ends, struct buffer *word)
{
    size_t kept = 0;
    buffer_text(word, "");
    for (at += strspn(at, " "); *at && !strchr(ends, *at); at++) {
        bool is_space = *at == ' ';
        if (*at == '\\' && at[1])
            at++;
        buffer_char(word, *at);
        if (!is_space)
            kept = word->length;
    }
    word->length = kept;
    word->data[kept] = '\0';
    return at;
}

static double number_in(const char *text)
{
    char *end;
    double number = strtod(text, &end);
    return *text && !*end && isfinite(number) ? number : NAN;
}

static enum filter_fault read_comparison(const char **cursor, struct comparison *comparison)
{
    struct buffer name = {0};
    const char *at = read_word(*cursor, ",=!<>", &name);
    bool has_name = name.length > 0;
    emit_quoted(&comparison->name, name.data);
    buffer_free(&name);

    const struct sign *sign = signs;
    while (sign->text && strncmp(at, sign->text, strlen(sign->text)) != 0)
        sign++;
    at = read_word(at + (sign->text ? strlen(sign->text) : 0), ",", &comparison->value);
    comparison->sign = sign;
    comparison->number = number_in(comparison->value.data);
    comparison->written = (struct json_span){*cursor, (size_t)(at - *cursor)};
    *cursor = *at ? at + 1 : at;
    if (!has_name || !sign->text)
        return FILTER_LACKS_COMPARISON;
    return sign->needs_number && isnan(comparison->number) ? FILTER_ORDERS_TEXT : FILTER_IS_SOUND;
}

static enum standing standing_of(struct json_span param, const struct comparison *comparison,
                                 struct buffer *scratch)
{
    double number = json_span_number(param);
    if (number < comparison->number)
        return BELOW;
    if (number > comparison->number)
        return ABOVE;
    if (number == comparison->number)
        return EQUAL;
    scratch->length = 0;
    json_span_write_plain(scratch, param);
    return strcmp(scratch->data, comparison->value.data) == 0 ? EQUAL : OTHER_TEXT;
}

static bool try_design(void *context, size_t design, const char *params)
{
    struct filter *filter = context;
    bool meets_all = true;
    for (size_t i = 0; i < filter->count; i++) {
        struct comparison *comparison = &filter->comparisons[i];
        struct json_span param = params_find(params, json_span_of(comparison->name.data));
        comparison->name_seen |= param.length > 0;
        meets_all = meets_all && param.length &&
                    (comparison->sign->accepts & standing_of(param, comparison, &filter->scratch));
    }
    if (design < filter->design_count)
        filter->chosen[design] = meets_all;
    return true;
}

static enum filter_fault apply(struct filter *filter, struct store *store, int64_t study,
                               const char *text, struct json_span *culprit)
{
    do {
        if (filter->count == MOST_COMPARISONS)
            return FILTER_IS_TOO_LONG;
        struct comparison *comparison = &filter->comparisons[filter->count++];
        enum filter_fault fault = read_comparison(&text, comparison);
        *culprit = comparison->written;
        if (fault)
            return fault;
    } while (*text);

    store_each_params(store, study, try_design, filter);
    for (size_t i = 0; i < filter->count; i++) {
        *culprit = filter->comparisons[i].written;
        if (!filter->comparisons[i].name_seen)
            return FILTER_HAS_UNKNOWN_PARAM;
    }
    return FILTER_IS_SOUND;
}

enum filter_fault filter_designs(struct store *store, const struct study_row *study,
                                 const char *filter, bool *chosen, struct buffer *culprit)
{
    struct filter parsed = {.design_count = study->design_count};
    parsed.chosen = chosen;
    struct json_span part = json_span_of("");
    enum filter_fault fault = apply(&parsed, store, study->id, filter, &part);
    if (fault)
        buffer_add(culprit, part.start, part.length);
    for (size_t i = 0; i < parsed.count; i++) {
        buffer_free(&parsed.comparisons[i].name);
        buffer_free(&parsed.comparisons[i].value);
    }
    buffer_free(&parsed.scratch);
    return fault;
}
