/* Changes the inputs of request_fuzz.c by whole lines and whole JSON values. A changed byte nearly
 * always spoils the JSON, and the request then gets no further than the parser. */
#include "common/base/buffer.h"
#include "common/base/memory.h"

#include <jansson.h>
#include <stdbool.h>
#include <stdlib.h>

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed);
size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *other,
                                 size_t other_size, uint8_t *out, size_t room, unsigned seed);

static const char *const NUMBERS[] = {
    "0",   "1",     "2",      "3",      "-1",    "7",      "0.5",        "0.999999",
    "1e9", "1e100", "-1e100", "1e-300", "1e308", "100000", "4294967296", "9007199254740991",
};
static const char *const OTHERS[] = {
    "null", "true", "false", "[]", "{}", "\"\"", "\"1\"", "\"2\"", "\"a\"", "\"x\"", "\"ei\"",
};

static unsigned chance;

static size_t pick(size_t count)
{
    return count ? (size_t)rand_r(&chance) % count : 0;
}

/* A line of an input, without its newline. Its body is empty if it has none. */
struct line {
    const char *start, *body, *end;
};

static struct line pick_line(const uint8_t *data, size_t size)
{
    const char *text = (const char *)data;
    size_t place = pick(size);
    const char *before = memrchr(text, '\n', place),
               *after = memchr(text + place, '\n', size - place);
    struct line line = {before ? before + 1 : text, NULL, after ? after : text + size};
    const char *brace = memchr(line.start, '{', (size_t)(line.end - line.start));
    line.body = brace ? brace : line.end;
    return line;
}

static json_t *body_of(struct line line)
{
    return json_loadb(line.body, (size_t)(line.end - line.body), 0, NULL);
}

/* NULL if the object is empty, or is none. */
static const char *pick_key(json_t *object)
{
    void *at = json_object_iter(object);
    for (size_t steps = pick(json_object_size(object)); steps; steps--)
        at = json_object_iter_next(object, at);
    return json_object_iter_key(at);
}

static json_t *value_in_place_of(const json_t *old)
{
    bool as_number = json_is_number(old) ? pick(8) : !pick(4);
    const char *text =
        as_number ? NUMBERS[pick(COUNT_OF(NUMBERS))] : OTHERS[pick(COUNT_OF(OTHERS))];
    return json_loads(text, JSON_DECODE_ANY, NULL);
}

static void change_within(json_t *parent)
{
    const char *key = pick_key(parent);
    size_t index = pick(json_array_size(parent));
    json_t *child = key ? json_object_get(parent, key) : json_array_get(parent, index);
    if (!child)
        return;
    bool removes = !pick(4);
    if ((json_is_object(child) || json_is_array(child)) && pick(5))
        change_within(child);
    else if (key && removes)
        json_object_del(parent, key);
    else if (key)
        json_object_set_new(parent, key, value_in_place_of(child));
    else if (removes)
        json_array_remove(parent, index);
    else
        json_array_append_new(parent, json_deep_copy(child));
}

/* Writes the input to `out` with `text` in the place of `from` to `to`. 0 if there is no room. */
static size_t splice(const uint8_t *data, size_t size, const char *from, const char *to,
                     const char *text, uint8_t *out, size_t room)
{
    struct buffer whole = {0};
    buffer_add(&whole, data, (size_t)(from - (const char *)data));
    buffer_text(&whole, text);
    buffer_add(&whole, to, (size_t)((const char *)data + size - to));
    size_t length = whole.length <= room ? whole.length : 0;
    memcpy(out, whole.data, length);
    buffer_free(&whole);
    return length;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed)
{
    chance = seed;
    struct line line = pick_line(data, size);
    if (!pick(8) && line.end < (const char *)data + size)
        return splice(data, size, line.start, line.end + 1, "", data, room);
    json_t *body = pick(4) ? body_of(line) : NULL;
    size_t length = 0;
    if (body) {
        change_within(body);
        char *text = must(json_dumps(body, JSON_COMPACT));
        length = splice(data, size, line.body, line.end, text, data, room);
        free(text);
        json_decref(body);
    }
    return length ? length : LLVMFuzzerMutate(data, size, room);
}

/* The study's name in a path, or NULL. Names in the corpus are of one letter. */
static char *study_in(const char *start, const char *end)
{
    static const char STUDIES[] = "/studies/";
    char *found = memmem(start, (size_t)(end - start), STUDIES, strlen(STUDIES));
    return found && found + strlen(STUDIES) < end ? found + strlen(STUDIES) : NULL;
}

/* Takes one field of the other's body, or its whole line, which is turned to this line's study. */
size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *other,
                                 size_t other_size, uint8_t *out, size_t room, unsigned seed)
{
    chance = seed;
    struct line ours = pick_line(data, size), theirs = pick_line(other, other_size);
    json_t *our_body = body_of(ours), *their_body = body_of(theirs);
    const char *key = pick_key(their_body), *from = ours.end;
    struct buffer text = {0};
    const char *our_study = study_in(ours.start, ours.body);
    bool are_alike = (our_study == NULL) == (study_in(theirs.start, theirs.body) == NULL);
    if (our_body && key && are_alike && pick(2)) {
        json_object_set(our_body, key, json_object_get(their_body, key));
        text.data = must(json_dumps(our_body, JSON_COMPACT));
        from = ours.body;
    } else {
        buffer_char(&text, '\n');
        buffer_add(&text, theirs.start, (size_t)(theirs.end - theirs.start));
        char *named = study_in(text.data, text.data + text.length);
        if (named && our_study)
            *named = *our_study;
    }
    size_t length = splice(data, size, from, ours.end, text.data, out, room);
    buffer_free(&text);
    json_decref(our_body);
    json_decref(their_body);
    return length;
}
