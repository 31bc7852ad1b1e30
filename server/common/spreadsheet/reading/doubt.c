#include "common/spreadsheet/reading/doubt.h"

#include "common/base/text_index.h"

#include <stdlib.h>

enum { DESIGNS_SHOWN = 4 };

/* Lists the designs that the other outcome lacks or has otherwise, or else the first few. */
static void describe(struct buffer *out, const struct outcome *outcome, const struct outcome *other)
{
    struct text_index others = {0};
    for (size_t i = 0; outcome->count > DESIGNS_SHOWN && i < other->count; i++)
        index_put(&others, other->designs[i], i);
    size_t shown = 0;
    for (size_t i = 0; i < outcome->count && shown < DESIGNS_SHOWN; i++) {
        struct design_mean own = outcome->means[i];
        size_t twin = index_get(&others, outcome->designs[i]);
        if (twin != INDEX_NONE && other->means[twin].n == own.n &&
            other->means[twin].mean == own.mean)
            continue;
        buffer_printf(out, "%s\"%s\" (n %lld", shown++ ? ", " : ", which gives ",
                      EXCERPT(outcome->designs[i]), (long long)own.n);
        if (own.n)
            buffer_printf(out, ", mean %.4g", own.mean);
        buffer_char(out, ')');
    }
    if (shown < outcome->count)
        buffer_printf(out, shown ? " and %zu more" : ", which gives %zu designs",
                      outcome->count - shown);
    index_free(&others);
}

void doubt_explain(const struct doubt *doubt, const struct outcome outcomes[2],
                   struct table_error *error)
{
    struct buffer text = {0};
    buffer_text(&text, error->text);
    for (size_t i = 0; i < 2; i++) {
        const struct way *way = &doubt->ways[i];
        buffer_printf(&text, ". %s the option %s to %s %s", i ? "Or set" : "Set", way->option,
                      *way->value ? way->value : "empty text", way->purpose);
        describe(&text, &outcomes[i], &outcomes[1 - i]);
    }
    struct table_error before = *error;
    table_explain(error, 0, 0, "%s", text.data);
    error->line = before.line;
    error->column = before.column;
    buffer_free(&text);
}

void outcome_free(struct outcome *outcome)
{
    for (size_t i = 0; i < outcome->count; i++)
        free(outcome->designs[i]);
    free(outcome->designs);
    free(outcome->means);
}
