/* Gathers the designs from the file, the names and the grid, in that order. */
#include "cli/designs/designs.h"

#include "cli/args/input.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

const struct flag DESIGN_FLAGS[] = {
    {"designs", FLAG_TEXT, "A,B,..|N", "names between commas, or a count of designs named 1 to N"},
    {"grid", FLAG_LIST, "PARAM=VALUES",
     "a design for each combination of the params' values: a list such as 1,2,5 or a range "
     "FROM:TO or FROM:TO:STEP"},
    {"only", FLAG_LIST, "COMPARISON",
     "keep the grid's points for which it holds, as in 's<S' or '2*nurses+doctors<=12'"},
    {"file", FLAG_TEXT, "FILE",
     "JSON, a CSV or .xlsx with a row a design and a column a param, or one name a line; - is "
     "standard input"},
    {"format", FLAG_CHOICE, "json|csv|lines", "what the file holds (default: detect)"},
    {"delimiter", FLAG_CHOICE, "comma|semicolon|tab|space|pipe", "of a CSV (default: detect)"},
    {"sheet", FLAG_TEXT, "NAME", "of a workbook (default: the only one with data)"},
    {"decimal", FLAG_CHOICE, "point|comma", "of a CSV (default: detect)"},
    {"encoding", FLAG_TEXT, "NAME", "of the file, such as windows-1250 (default: detect)"},
    {"min-share", FLAG_LIST, "DESIGN=SHARE",
     "in a trial, the least probability of assigning that design, as for a control"},
    {0},
};

json_t *param_value(const char *text, struct number_style style)
{
    double number;
    enum number_result result = number_read(text, style, &number);
    if (result == NUMBER_AMBIGUOUS)
        return NULL;
    /* 007 and long serial numbers are labels, which would not survive as numbers. */
    bool label =
        (text[0] == '0' && isdigit((unsigned char)text[1])) || strspn(text, "0123456789") > 15;
    if (result != NUMBER_OK || label || !isfinite(number))
        return json_string(text);
    return json_real(number);
}

json_t *design_of_params(json_t *params)
{
    struct buffer name = {0};
    const char *param;
    json_t *value;
    json_object_foreach (params, param, value) {
        buffer_printf(&name, "%s%s=", name.length ? "," : "", param);
        text_of_value(&name, value);
    }
    json_t *design = json_pack("{ssso}", "name", name.length ? name.data : "", "params", params);
    buffer_free(&name);
    return design;
}

static int add_names(const struct arguments *arguments, json_t *designs)
{
    bool valid = true;
    for (int i = 1; valid && i < arguments->operand_count; i++) {
        const char *word = arguments->operands[i];
        if (flag_given(arguments, "grid") && strchr(word, '='))
            return usage_error("give each param a --grid of its own: --grid %s", word);
        valid = json_array_append_new(designs, text_json(word)) == 0;
    }
    char *list = copy_text(flag_text(arguments, "designs")), *rest = list, *name;
    while (valid && (name = strsep(&rest, ",")))
        valid = json_array_append_new(designs, text_json(trim(name))) == 0;
    free(list);
    return valid ? EXIT_SUCCESS : EXIT_USAGE;
}

static int set_min_share(json_t *designs, const char *setting)
{
    const char *equals = strrchr(setting, '=');
    double share;
    if (!equals || !parse_number(equals + 1, &share))
        return usage_error("--min-share takes DESIGN=SHARE, such as placebo=0.2, not '%s'",
                           setting);
    size_t length = equals - setting, i;
    json_t *design;
    json_array_foreach (designs, i, design) {
        const char *name =
            json_is_string(design) ? json_string_value(design) : field_text(design, "name");
        if (strlen(name) != length || strncmp(name, setting, length) != 0)
            continue;
        if (json_is_string(design))
            json_array_set_new(designs, i, json_pack("{ss}", "name", name));
        json_object_set_new(json_array_get(designs, i), "min_share", json_real(share));
        return EXIT_SUCCESS;
    }
    return usage_error("--min-share names '%.*s', which is not among the designs", (int)length,
                       setting);
}

static int add_grid(const struct arguments *arguments, json_t *designs, struct grid *rest)
{
    int status = grid_read(arguments, rest);
    if (status != EXIT_SUCCESS)
        return status;
    size_t total = json_array_size(designs) + rest->count;
    if (total > MAX_DESIGNS)
        return usage_error("there are %zu designs, and the limit is %d", total, MAX_DESIGNS);
    if (rest->count <= MOST_DESIGNS_AT_ONCE) {
        for (size_t i = 0; i < rest->count; i++)
            json_array_append_new(designs, grid_design(rest, i));
        grid_free(rest);
    }
    return EXIT_SUCCESS;
}

static int add_to_list(const struct arguments *arguments, struct description *description)
{
    json_t *designs = json_object_get(description->body, "designs");
    int status = add_names(arguments, designs);
    if (status == EXIT_SUCCESS && flag_given(arguments, "grid"))
        status = add_grid(arguments, designs, &description->rest);
    const char *setting;
    for (size_t i = 0; !status && (setting = flag_item(arguments, "min-share", i)); i++)
        status = set_min_share(designs, setting);
    return status;
}

int describe_designs(const struct arguments *arguments, struct description *description)
{
    json_t *body = description->body;
    if (flag_given(arguments, "only") && !flag_given(arguments, "grid"))
        return usage_error("--only chooses among the points of a --grid, and there is none");
    int status = flag_given(arguments, "file") ? read_design_file(arguments, body) : EXIT_SUCCESS;
    if (status != EXIT_SUCCESS)
        return status;
    const char *names = flag_text(arguments, "designs");
    bool count = names && *names && !names[strspn(names, "0123456789")];
    bool more = arguments->operand_count > 1 || flag_given(arguments, "grid") ||
                (names && !count) || flag_given(arguments, "min-share");
    json_t *designs = json_object_get(body, "designs");
    if ((count && (more || designs)) || (more && designs && !json_is_array(designs)))
        return usage_error("a count of designs cannot be combined with other designs or with "
                           "--min-share: name them all");
    if (count)
        json_object_set_new(body, "designs", json_integer(strtoll(names, NULL, 10)));
    else if (!more && !designs)
        return usage_error("give the designs: by name, or with --designs, --grid or --file");
    else if (!designs)
        json_object_set_new(body, "designs", json_array());
    return more ? add_to_list(arguments, description) : EXIT_SUCCESS;
}

void description_free(struct description *description)
{
    json_decref(description->body);
    grid_free(&description->rest);
}
