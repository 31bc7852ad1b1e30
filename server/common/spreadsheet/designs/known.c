#include "common/spreadsheet/designs/known.h"

#include "common/spreadsheet/reading/phrases.h"

#include <stdio.h>

static const struct match NO_MATCH = {INDEX_NONE, INDEX_NONE};

void known_designs_init(struct known_designs *known, struct reading *reading)
{
    *known = (struct known_designs){.reading = reading};
    if (reading->options->known_designs)
        param_matcher_init(&known->params, reading);
}

void known_designs_free(struct known_designs *known)
{
    param_matcher_free(&known->params);
}

bool is_known_name(struct reading *reading, const char *text)
{
    return reading->known.count &&
           matcher_find(&reading->known, &text, 1, reading->style).design != INDEX_NONE;
}

static struct match find_by_name(struct reading *reading, const char *const *parts)
{
    size_t count = reading->table->part_count;
    if (reading->choices.names_are_text != YES)
        return matcher_find(&reading->known, parts, count, reading->style);
    join_parts(&reading->scratch, parts, count, ' ');
    return (struct match){index_get(&reading->known.exact, reading->scratch.data), INDEX_NONE};
}

static void mark_known_spellings(struct reading *reading)
{
    struct param_matcher params;
    param_matcher_init(&params, reading);
    for (size_t i = 0; i < reading->spelling_count; i++) {
        const char *const *parts = parts_of(reading, i);
        reading->spellings[i].is_known =
            find_by_name(reading, parts).design != INDEX_NONE ||
            param_matcher_find(&params, parts, reading->style).design != INDEX_NONE;
    }
    param_matcher_free(&params);
    reading->has_marked_known_spellings = true;
}

bool is_known_design(struct reading *reading, size_t spelling)
{
    /* This parses every design's params, so it waits until a row is in doubt. */
    if (reading->known.count && !reading->has_marked_known_spellings)
        mark_known_spellings(reading);
    return reading->spellings[spelling].is_known;
}

/* The cells as the user would write them: "1 10", or "nurses=1,beds=10" if they are params. */
static void spell(struct buffer *out, const struct known_designs *known, const char *const *parts)
{
    const struct table *table = known->reading->table;
    if (!known->params.all_are_params || table->part_count == 1) {
        join_parts(out, parts, table->part_count, ' ');
        return;
    }
    for (size_t i = 0; i < table->part_count; i++)
        buffer_printf(out, "%s%s=%s", i ? "," : "", table->part_names[i], parts[i]);
}

static const char *advice_on_unknown(const struct reading *reading)
{
    if (reading->choices.layout == LAYOUT_LONG)
        return "correct the file or add the design";
    return reading->choices.layout == LAYOUT_WIDE ? "correct the file, add the design, or leave "
                                                    "the column out with the option ignore_column"
                                                  : "correct the file, add the design, or leave "
                                                    "the row out with the option ignore_line";
}

static bool refuse_match(struct known_designs *known, size_t spelling, struct match match)
{
    struct reading *reading = known->reading;
    const char *const *names = reading->known.names;
    struct spot spot = reading->spellings[spelling].spot;
    struct buffer name = {0};
    struct short_list list = {0};
    spell(&name, known, parts_of(reading, spelling));
    for (size_t i = 0; i < reading->known.count; i++) {
        struct phrase quoted;
        snprintf(quoted.text, sizeof quoted.text, "\"%s\"", EXCERPT(names[i]));
        short_list_add(&list, quoted.text);
    }
    if (match.design != INDEX_NONE)
        (void)refuse_at(reading, spot, "\"%s\" could be the design \"%s\" or \"%s\"; %s",
                        EXCERPT(name.data), EXCERPT(names[match.design]),
                        EXCERPT(names[match.rival]),
                        known->params.all_are_params
                            ? "name every param that tells them apart in the option design_column"
                            : "spell it as the study does");
    else if (reading->choices.layout == LAYOUT_WIDE && reading->header_row == NO_ROW)
        (void)refuse_at(reading, spot,
                        "columns without a header are the designs 1, 2, ..., but the study has no "
                        "design \"%s\"; add a row of names, or set the option header to yes if "
                        "this is one",
                        EXCERPT(name.data));
    else
        (void)refuse_at(reading, spot, "the study has no design \"%s\", only %s; %s",
                        EXCERPT(name.data), short_list_end(&list), advice_on_unknown(reading));
    reading->error->unknown_design = match.design == INDEX_NONE;
    buffer_free(&name);
    buffer_free(&list.text);
    return false;
}

static bool is_single(struct match match)
{
    return match.design != INDEX_NONE && match.rival == INDEX_NONE;
}

bool known_designs_find(struct known_designs *known, size_t spelling, size_t *design)
{
    struct reading *reading = known->reading;
    const char *const *parts = parts_of(reading, spelling);
    struct match by_params = param_matcher_find(&known->params, parts, reading->style);
    if (is_single(by_params) && reading->choices.names_are_text != YES) {
        known->found_by_params++;
        *design = by_params.design;
        return true;
    }
    /* Cells joined in the file's order may happen to spell the name of another design. One cell
     * alone may well be a name, such as "10 mg" under the header "dose". */
    struct match by_name = find_by_name(reading, parts);
    bool must_agree = reading->table->part_count > 1 || by_params.design != INDEX_NONE;
    if (is_single(by_name) && must_agree &&
        param_matcher_objects(&known->params, by_name.design, parts, reading->style))
        by_name = NO_MATCH;
    struct match match = by_name.design == INDEX_NONE ? by_params : by_name;
    if (!is_single(match))
        return refuse_match(known, spelling, match);
    known->found_by_name += by_name.design != INDEX_NONE;
    known->found_by_params += by_name.design == INDEX_NONE;
    *design = match.design;
    return true;
}

void known_designs_tell(const struct known_designs *known)
{
    struct table *table = known->reading->table;
    if (known->found_by_params)
        buffer_printf(&table->account.designs, ", matched to the study's params%s",
                      known->found_by_name ? " or names" : "");
    if (known->found_by_name && table->part_count > 1 && !known->params.all_are_params &&
        known->params.any_design_has_params)
        notes_add(&table->account.warnings,
                  "not every design column is named as a param of the study, so the cells were "
                  "joined in the order given and matched to the designs' names; check that order");
}
