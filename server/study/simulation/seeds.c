/* Each replication has a slot of its own among 2^31, and a permutation keyed by the study's seed
 * turns the slot into a seed. A hash would collide after some 50,000 replications.
 *
 * No fixed layout has room for every replication of every design, so the slots form three regions:
 * half for the designs that the study began with, a quarter for those added later, and a quarter,
 * by lease, for a design that has used up its own. */
#include "study/simulation/seeds.h"

#include "study/simulation/lease_ids.h"

#define QUARTER (INT64_C(1) << 29)
#define MASK 0x7FFFFFFFU
/* Tier t holds 2^t added designs. Those past the last tier have no slots of their own. */
enum { TIERS = 17, ROUNDS = 4 };

struct span {
    int64_t first, count;
};

static struct span slots_of(const struct study_row *study, int64_t design)
{
    if (design < study->initial_designs) {
        int64_t count = 2 * QUARTER / study->initial_designs;
        return (struct span){design * count, count};
    }
    int64_t place = design - study->initial_designs + 1;
    int tier = 63 - __builtin_clzll((unsigned long long)place);
    if (tier >= TIERS)
        return (struct span){0, 0};
    int64_t count = QUARTER / TIERS >> tier;
    return (struct span){2 * QUARTER + tier * (QUARTER / TIERS) + (place - (1 << tier)) * count,
                         count};
}

static int64_t slot_of(struct store *store, const struct study_row *study, size_t design,
                       int64_t replication, int64_t lease)
{
    if (study->settings.common_seeds) /* every design shares the one region of all the slots */
        return 1 + (replication - 1) % MASK;
    struct span own = slots_of(study, (int64_t)design);
    if (replication <= own.count)
        return own.first + replication;
    return 3 * QUARTER + 1 + lease_serial(store, study, lease) % (QUARTER - 1);
}

/* Every step can be undone, so distinct inputs stay distinct. */
static uint32_t permute(uint32_t x, uint64_t key)
{
    for (int round = 0; round < ROUNDS; round++) {
        key = (key ^ key >> 29) * UINT64_C(0xBF58476D1CE4E5B9) + UINT64_C(0x9E3779B97F4A7C15);
        x = (x + (uint32_t)(key >> 33)) * 0x2C1B3C6DU & MASK;
        x ^= x >> 15;
    }
    return x;
}

int64_t replication_seed(struct store *store, const struct study_row *study, size_t design,
                         int64_t replication, int64_t lease)
{
    int64_t slot = slot_of(store, study, design, replication, lease);
    /* No slot is 0, so stepping over 0, which some generators refuse, keeps seeds distinct. */
    uint32_t seed = permute((uint32_t)slot, (uint64_t)study->settings.seed);
    return seed ? seed : permute(0, (uint64_t)study->settings.seed);
}
