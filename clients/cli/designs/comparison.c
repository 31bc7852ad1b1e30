/* Reads a comparison and works it out in one pass, by recursive descent:
 *
 *     comparison = sum (("<" | "<=" | ">" | ">=" | "=" | "==" | "!=") sum)+
 *     sum        = product (("+" | "-") product)*
 *     product    = factor (("*" | "/") factor)*
 *     factor     = number | param | a param's value in words | "-" factor | "(" sum ")" */
#include "cli/designs/comparison.h"

#include "common/base/memory.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

enum { DEEPEST_NESTING = 64 };

/* Sums within this share of their terms are equal, so that 0.1 + 0.2 <= 0.3 holds. */
static const double ROUNDING = 1e-14;

struct operand {
    double number;
    double rounding;  /* how far arithmetic may have moved it */
    const char *text; /* or NULL for a number */
};

struct parser {
    const char *at;
    const json_t *params, *axes;
    int depth;
    struct buffer *mistake;
};

static struct operand read_sum(struct parser *parser);

static void expected(struct parser *parser, const char *what)
{
    if (!parser->mistake->length)
        buffer_printf(parser->mistake,
                      *parser->at ? "expected %s at '%s'" : "expected %s%s at its end", what,
                      parser->at);
}

static bool take(struct parser *parser, const char *symbol)
{
    parser->at += strspn(parser->at, " \t");
    if (parser->mistake->length || strncmp(parser->at, symbol, strlen(symbol)) != 0)
        return false;
    parser->at += strlen(symbol);
    return true;
}

static bool is_in_word(char c)
{
    return isalnum((unsigned char)c) || c == '_' || c == '.' || (unsigned char)c >= 0x80;
}

/* The length of `name` if the text starts with all of it, and else 0. */
static size_t length_at(const char *text, const char *name)
{
    size_t length = strlen(name);
    return !strncmp(text, name, length) && !is_in_word(text[length]) ? length : 0;
}

/* The longest name wins, so that arrival-rate is one param where there is such a one. */
static bool take_param(struct parser *parser, struct operand *operand)
{
    size_t longest = 0;
    const char *name;
    json_t *value;
    json_object_foreach ((json_t *)parser->params, name, value)
        if (length_at(parser->at, name) > longest) {
            longest = strlen(name);
            *operand = (struct operand){json_number_value(value), .text = json_string_value(value)};
        }
    parser->at += longest;
    return longest > 0;
}

static bool take_word_value(struct parser *parser, struct operand *operand)
{
    size_t longest = 0, i;
    const char *name;
    json_t *values, *value;
    json_object_foreach ((json_t *)parser->axes, name, values)
        json_array_foreach (values, i, value)
            if (json_is_string(value) &&
                length_at(parser->at, json_string_value(value)) > longest) {
                longest = json_string_length(value);
                *operand = (struct operand){.text = json_string_value(value)};
            }
    parser->at += longest;
    return longest > 0;
}

static bool take_number(struct parser *parser, struct operand *operand)
{
    char *end;
    *operand = (struct operand){strtod(parser->at, &end)};
    if (end == parser->at || is_in_word(*end) || !isfinite(operand->number))
        return false;
    parser->at = end;
    return true;
}

static struct operand calculate(struct parser *parser, struct operand a, char sign,
                                struct operand b)
{
    if ((a.text || b.text) && !parser->mistake->length)
        buffer_printf(parser->mistake, "%s is not a number", a.text ? a.text : b.text);
    struct operand result = {0};
    if (sign == '+' || sign == '-') {
        result.number = sign == '+' ? a.number + b.number : a.number - b.number;
        result.rounding = a.rounding + b.rounding + ROUNDING * (fabs(a.number) + fabs(b.number));
    } else {
        double factor = sign == '*' ? b.number : 1 / b.number;
        result.number = a.number * factor;
        result.rounding = a.rounding * fabs(factor) + ROUNDING * fabs(result.number);
        if (b.rounding > 0 && b.number != 0)
            result.rounding += fabs(result.number * b.rounding / b.number);
    }
    return result;
}

static struct operand read_factor(struct parser *parser)
{
    struct operand operand = {0};
    if (++parser->depth > DEEPEST_NESTING) {
        expected(parser, "less nesting");
    } else if (take(parser, "(")) {
        operand = read_sum(parser);
        if (!take(parser, ")"))
            expected(parser, "a )");
    } else if (take(parser, "-")) {
        operand = calculate(parser, operand, '-', read_factor(parser));
    } else if (!take_param(parser, &operand) && !take_number(parser, &operand) &&
               !take_word_value(parser, &operand)) {
        expected(parser, "a param of the grid, one of its values or a number");
    }
    parser->depth--;
    return operand;
}

static struct operand read_product(struct parser *parser)
{
    struct operand product = read_factor(parser);
    while (take(parser, "*") || take(parser, "/")) {
        char sign = parser->at[-1];
        product = calculate(parser, product, sign, read_factor(parser));
    }
    return product;
}

static struct operand read_sum(struct parser *parser)
{
    struct operand sum = read_product(parser);
    while (take(parser, "+") || take(parser, "-")) {
        char sign = parser->at[-1];
        sum = calculate(parser, sum, sign, read_product(parser));
    }
    return sum;
}

/* Longer symbols come first, since the first that matches is taken. */
static const struct relation {
    const char *symbol;
    bool if_less, if_equal, if_greater;
} RELATIONS[] = {
    {"<=", true, true, false}, {">=", false, true, true}, {"==", false, true, false},
    {"!=", true, false, true}, {"<", true, false, false}, {">", false, false, true},
    {"=", false, true, false},
};

static const struct relation *take_relation(struct parser *parser)
{
    for (size_t i = 0; i < COUNT_OF(RELATIONS); i++)
        if (take(parser, RELATIONS[i].symbol))
            return &RELATIONS[i];
    return NULL;
}

static bool relates(struct parser *parser, struct operand a, const struct relation *relation,
                    struct operand b)
{
    if (a.text || b.text) {
        if (relation->if_less != relation->if_greater && !parser->mistake->length)
            buffer_printf(parser->mistake, "%s is not a number, so only = and != apply to it",
                          a.text ? a.text : b.text);
        return a.text && b.text && !strcmp(a.text, b.text) ? relation->if_equal : relation->if_less;
    }
    if (!isfinite(a.number) || !isfinite(b.number))
        return false; /* as after dividing by 0 */
    if (fabs(a.number - b.number) <= a.rounding + b.rounding)
        return relation->if_equal;
    return a.number < b.number ? relation->if_less : relation->if_greater;
}

bool comparison_holds(const char *comparison, const json_t *params, const json_t *axes,
                      struct buffer *mistake)
{
    struct parser parser = {comparison, params, axes, .mistake = mistake};
    struct operand left = read_sum(&parser);
    const struct relation *relation = take_relation(&parser);
    if (!relation)
        expected(&parser, "<, <=, >, >=, = or !=");
    bool holds = true;
    for (; relation; relation = take_relation(&parser)) {
        struct operand right = read_sum(&parser);
        holds &= relates(&parser, left, relation, right);
        left = right;
    }
    if (*parser.at)
        expected(&parser, "nothing more (give each comparison an --only of its own)");
    return holds && !mistake->length;
}
