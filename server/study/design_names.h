/* The names of a study's designs, packed so that a million are quick to load, find and free.
 * Zeroed, there are none. */
#ifndef STUDY_DESIGN_NAMES_H
#define STUDY_DESIGN_NAMES_H

#include <stddef.h>
#include <stdint.h>

struct design_names {
    struct name_block *blocks; /* the newest first */
    const char **names;        /* by design */
    size_t count, capacity;

    /* A hash table of the first `indexed` names. Most readers never search, so it is built late. */
    struct name_slot *slots;
    size_t slot_count, indexed;
    unsigned char key[16]; /* random, so that nobody can choose names that collide */
};

/* Names the next design. Returns a copy, which lasts as long as the rest. */
const char *design_names_add(struct design_names *names, const char *name);
/* Brings the table up to date, which the next search would otherwise have to. */
void design_names_index(struct design_names *names);
/* The design with that name, or SIZE_MAX. */
size_t design_names_find(struct design_names *names, const char *name);
void design_names_free(struct design_names *names);

#endif
