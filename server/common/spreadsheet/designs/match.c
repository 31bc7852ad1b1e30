#include "common/spreadsheet/designs/match.h"

#include "common/base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_CANDIDATES = 16 };

void join_parts(struct buffer *out, const char *const *parts, size_t count, char between)
{
    out->length = 0;
    buffer_text(out, "");
    for (size_t i = 0; i < count; i++) {
        bool needs_separator = between == ' ' ? out->length && *parts[i] : i > 0;
        if (needs_separator)
            buffer_char(out, between);
        buffer_text(out, parts[i]);
    }
}

void matcher_init(struct matcher *matcher, const char *const *names, size_t count)
{
    *matcher = (struct matcher){.names = names, .count = count};
    for (size_t i = 0; i < count; i++)
        index_put(&matcher->exact, names[i], i);
}

void matcher_free(struct matcher *matcher)
{
    index_free(&matcher->exact);
    index_free(&matcher->by_key);
    free(matcher->same_key);
}

static void make_key(struct buffer *key, const char *name, struct number_style style)
{
    key->length = 0;
    number_key(key, name + strspn(name, " "), style);
    if (key->length && key->data[key->length - 1] == ' ')
        key->data[--key->length] = '\0';
}

static void index_keys(struct matcher *matcher)
{
    struct buffer key = {0};
    matcher->same_key = allocate(matcher->count, sizeof *matcher->same_key);
    for (size_t i = 0; i < matcher->count; i++) {
        make_key(&key, matcher->names[i], NUMBER_PLAIN);
        matcher->same_key[i] = index_put(&matcher->by_key, key.data, i);
    }
    buffer_free(&key);
}

/* Moves to the next word, and returns its length. */
static size_t next_word(const char **at, size_t after)
{
    *at += after;
    *at += strspn(*at, " ");
    return strcspn(*at, " ");
}

/* The two have the same key, and so as many words. */
static bool text_parts_agree(const char *name, const char *const *parts, size_t count)
{
    size_t name_length = 0;
    for (size_t i = 0; i < count; i++) {
        const char *word = parts[i];
        bool number = number_is_numeral(word);
        for (size_t length = 0; (length = next_word(&word, length));) {
            name_length = next_word(&name, name_length);
            if (!number && (length != name_length || memcmp(word, name, length) != 0))
                return false;
        }
    }
    return true;
}

/* Walks the names that share a key. Too many of them count as an ambiguous match. */
static struct match choose(const struct matcher *matcher, size_t candidate,
                           const char *const *parts, size_t count)
{
    struct match match = {INDEX_NONE, INDEX_NONE};
    for (size_t tried = 0, first = candidate; candidate != INDEX_NONE; tried++) {
        if (tried == MOST_CANDIDATES)
            return (struct match){candidate, first};
        if (text_parts_agree(matcher->names[candidate], parts, count))
            match = (struct match){candidate, match.design};
        candidate = matcher->same_key[candidate];
    }
    return match;
}

struct match matcher_find(struct matcher *matcher, const char *const *parts, size_t count,
                          struct number_style style)
{
    struct buffer name = {0}, key = {0};
    join_parts(&name, parts, count, ' ');
    struct match match = {index_get(&matcher->exact, name.data), INDEX_NONE};
    if (match.design == INDEX_NONE) {
        if (!matcher->same_key)
            index_keys(matcher);
        make_key(&key, name.data, style);
        match = choose(matcher, index_get(&matcher->by_key, key.data), parts, count);
    }
    buffer_free(&name);
    buffer_free(&key);
    return match;
}
