/* Text in large blocks, and an open-addressed table that is at most half full. */
#include "study/design_names.h"

#include "common/base/memory.h"

#include <sodium.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_BLOCK_BYTES = 128, LARGEST_BLOCK_BYTES = 1 << 20, FEWEST_SLOTS = 8 };

_Static_assert(sizeof((struct design_names){0}).key == crypto_shorthash_KEYBYTES, "the key fits");

struct name_block {
    struct name_block *older;
    size_t size, used;
    char text[];
};

struct name_slot {
    uint32_t hash;
    uint32_t number; /* the design's index plus 1; 0 in an empty slot */
};

static char *room_for(struct design_names *names, size_t bytes)
{
    struct name_block *block = names->blocks;
    if (!block || block->used + bytes > block->size) {
        size_t size = block ? 2 * block->size : FIRST_BLOCK_BYTES;
        size = bytes + (size < LARGEST_BLOCK_BYTES ? size : LARGEST_BLOCK_BYTES);
        block = allocate(1, sizeof *block + size);
        block->older = names->blocks;
        block->size = size;
        names->blocks = block;
    }
    block->used += bytes;
    return block->text + block->used - bytes;
}

const char *design_names_add(struct design_names *names, const char *name)
{
    size_t bytes = strlen(name) + 1;
    const char *copy = memcpy(room_for(names, bytes), name, bytes);
    names->names = grow(names->names, &names->capacity, names->count + 1, sizeof *names->names);
    names->names[names->count++] = copy;
    return copy;
}

static uint32_t hash_of(const struct design_names *names, const char *name)
{
    unsigned char bytes[crypto_shorthash_BYTES];
    crypto_shorthash(bytes, (const unsigned char *)name, strlen(name), names->key);
    uint32_t hash;
    memcpy(&hash, bytes, sizeof hash);
    return hash;
}

static void put_in_table(struct design_names *names, struct name_slot slot)
{
    size_t mask = names->slot_count - 1, place = slot.hash & mask;
    while (names->slots[place].number)
        place = (place + 1) & mask;
    names->slots[place] = slot;
}

static void widen_table(struct design_names *names)
{
    struct name_slot *old = names->slots;
    size_t old_count = names->slot_count;
    if (!old) {
        randombytes_buf(names->key, sizeof names->key);
        names->slot_count = FEWEST_SLOTS;
    }
    while (names->slot_count < 2 * names->count)
        names->slot_count *= 2;
    names->slots = allocate(names->slot_count, sizeof *names->slots);
    for (size_t i = 0; old && i < old_count; i++)
        if (old[i].number)
            put_in_table(names, old[i]);
    free(old);
}

void design_names_index(struct design_names *names)
{
    if (!names->slots || names->slot_count < 2 * names->count)
        widen_table(names);
    for (; names->indexed < names->count; names->indexed++) {
        uint32_t hash = hash_of(names, names->names[names->indexed]);
        put_in_table(names, (struct name_slot){hash, (uint32_t)names->indexed + 1});
    }
}

size_t design_names_find(struct design_names *names, const char *name)
{
    design_names_index(names);
    uint32_t hash = hash_of(names, name);
    size_t mask = names->slot_count - 1;
    for (size_t place = hash & mask; names->slots[place].number; place = (place + 1) & mask) {
        size_t design = names->slots[place].number - 1;
        if (names->slots[place].hash == hash && strcmp(names->names[design], name) == 0)
            return design;
    }
    return SIZE_MAX;
}

void design_names_free(struct design_names *names)
{
    while (names->blocks) {
        struct name_block *older = names->blocks->older;
        free(names->blocks);
        names->blocks = older;
    }
    free(names->names);
    free(names->slots);
}
