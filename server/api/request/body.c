/* Weighs a JSON body before jansson parses it, and words what jansson cannot read. */
#include "api/request/body.h"

#include "common/spreadsheet/text/decode.h"

#include <string.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
#define BLANKS " \t\r\n"

/* A rough walk over JSON text, which need not be valid. jansson takes up to 74 times a text's size
 * to parse it, so the limits are checked first; and it says at what byte it failed, but not in
 * which field. */
struct walk {
    size_t weight, depth;
    bool too_deep;
    struct level {
        bool is_list;
        size_t index;
        const char *key; /* not ended by a NUL */
        size_t key_length;
    } levels[MAX_NESTING + 1];
};

static const char *closing_quote(const char *at, const char *end)
{
    for (at++; at < end && *at != '"'; at++)
        if (*at == '\\' && at + 1 < end)
            at++; /* past the character that it escapes */
    return at;
}

/* Leaves `walk` at the place in the text where `end` is. */
static void walk_to(struct walk *walk, const char *at, const char *end)
{
    for (; at < end && !walk->too_deep; at++) {
        struct level *level = &walk->levels[walk->depth];
        if (*at == '"') {
            const char *start = at + 1;
            at = closing_quote(at, end);
            if (at == end)
                return;
            if (!level->is_list && !level->key)
                *level = (struct level){.key = start, .key_length = (size_t)(at - start)};
        } else if (*at == ',') {
            walk->weight++;
            level->index++;
            level->key = NULL;
        } else if (*at == '{' || *at == '[') {
            walk->weight += 2;
            walk->too_deep = walk->depth == MAX_NESTING;
            if (!walk->too_deep)
                walk->levels[++walk->depth] = (struct level){.is_list = *at == '['};
        } else if ((*at == '}' || *at == ']') && walk->depth) {
            walk->depth--;
        }
    }
}

size_t body_weight(const char *text, size_t length)
{
    struct walk walk = {0};
    if (length)
        walk_to(&walk, text, text + length);
    return walk.weight;
}

static void point_at(struct buffer *pointer, const struct walk *walk)
{
    for (size_t depth = 1; depth <= walk->depth; depth++) {
        const struct level *level = &walk->levels[depth];
        char key[MAX_NAME + 1] = "";
        if (level->key)
            memcpy(key, level->key, level->key_length < MAX_NAME ? level->key_length : MAX_NAME);
        if (level->is_list || level->key)
            place_write(pointer, &(struct place){NULL, level->key ? key : NULL, level->index});
    }
}

/* jansson only quotes the word that it stumbled on. `near` is the text after that word. */
static bool is_not_finite(const json_error_t *error, const char *near)
{
    return strstr(error->text, "'NaN'") || strstr(error->text, "'Infinity'") ||
           strstr(error->text, "'nan'") || strstr(error->text, "'inf'") ||
           (strstr(error->text, "'-'") && (*near == 'I' || *near == 'i' || *near == 'n'));
}

static bool refuse_unreadable(struct call *call, const char *text, size_t length,
                              const json_error_t *error)
{
    size_t position = (size_t)error->position < length ? (size_t)error->position : length;
    if (is_not_finite(error, text + position))
        refuse(call, UNREADABLE, NULL,
               "NaN and Infinity are not JSON numbers. If a replication gave no usable value, "
               "report it with POST .../leases/ID/fail.");
    else if (json_error_code(error) == json_error_numeric_overflow)
        refuse(call, INVALID, NULL, "A number is too large: %s.", error->text);
    else if (json_error_code(error) == json_error_null_character)
        refuse(call, INVALID, NULL, "Text must not hold the character \\u0000.");
    else
        refuse(call, UNREADABLE, NULL, "The body is not valid JSON: %s, at line %d, column %d.",
               error->text, error->line, error->column);
    struct walk walk = {0};
    walk_to(&walk, text, text + position);
    point_at(&call->reply.problem.pointer, &walk);
    return false;
}

/* It is taken for a table if it does not start as JSON does, and either has several lines or
 * comes with options in the query. */
bool body_is_not_a_table(struct call *call)
{
    const struct request *request = &call->request;
    if (!request->has_body || call->endpoint->parse || !request->body.length ||
        *request->body.data == '{' || strlen(request->body.data) < request->body.length)
        return true; /* text in UTF-16 is full of NULs, and is left to the parser */
    const char *text = request->body.data + strspn(request->body.data, BYTE_ORDER_MARK BLANKS);
    const char *after_first_line = text + strcspn(text, "\r\n");
    bool may_be_json = *text == '{' || *text == '[' || *text == '\0';
    bool has_more_lines = after_first_line[strspn(after_first_line, BLANKS)] != '\0';
    return may_be_json || !(has_more_lines || request->query_count) ||
           refuse(call, UNREADABLE, NULL,
                  "The body is not JSON. To import a CSV file, post it to .../observations with "
                  "the header Content-Type: text/csv.");
}

static bool within_limits(struct call *call, const char *text, size_t length)
{
    struct walk walk = {0};
    walk_to(&walk, text, text + length);
    if (walk.too_deep) {
        refuse(call, INVALID, NULL, "The body nests more than %d levels deep.", MAX_NESTING);
        point_at(&call->reply.problem.pointer, &walk);
        return false;
    }
    return walk.weight <= MAX_JSON_VALUES ||
           refuse(call, TOO_LARGE, NULL,
                  "The body holds more than %d JSON values, counting objects and lists twice. "
                  "Send it in parts.",
                  MAX_JSON_VALUES);
}

static bool parse_text(struct call *call, const char *text, size_t length)
{
    if (!within_limits(call, text, length))
        return false;
    json_error_t error;
    size_t flags = JSON_REJECT_DUPLICATES | JSON_DECODE_ANY;
    call->json = json_loadb(text, length, flags, &error);
    /* JavaScript and Python write 1e20 out in digits, which overflow jansson's integers. Params
     * must keep their types, so a body that has some is not read this way. */
    if (!call->json && json_error_code(&error) == json_error_numeric_overflow &&
        !strstr(text, "\"params\""))
        call->json = json_loadb(text, length, flags | JSON_DECODE_INT_AS_REAL, &error);
    if (!call->json && (json_error_code(&error) == json_error_out_of_memory || !*error.text))
        return refuse(call, BUSY, NULL, "The daemon is short of memory. Try again.");
    if (!call->json)
        return refuse_unreadable(call, text, length, &error);
    return json_is_object(call->json) ||
           refuse(call, INVALID, NULL, "The body must be a JSON object, in braces.");
}

bool body_parse(struct call *call)
{
    const struct buffer *body = &call->request.body;
    if (!body->length)
        return parse_text(call, "{}", strlen("{}"));
    if (!decode_has_mark(body->data, body->length))
        return parse_text(call, body->data, body->length);
    /* The body itself must stay as it came, for its digest and for the count of bytes in hand. */
    struct buffer text = {0};
    struct table_error error;
    bool good = decode_text(body->data, body->length, NULL, &text, &error)
                    ? parse_text(call, text.data, text.length)
                    : refuse(call, UNREADABLE, NULL,
                             "The body is not text in the encoding that its byte-order mark names. "
                             "Send it as UTF-8.");
    buffer_free(&text);
    return good;
}
