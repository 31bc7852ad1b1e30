/* A rival enters the PCS through the log of its cdf, which is a smooth function of two coordinates:
 * the log of its scale, and the asinh of how many scales it lies behind the front. Rivals with the
 * same degrees of freedom are sorted into small cells of that plane. The members of a cell are
 * replaced by four entrants with the same mean and covariance, so the sum of their logs is right
 * up to terms of the third order. Those nearly cancel, as a cell is filled about evenly. */
#include "pcs/merge.h"

#include <float.h>
#include <stdlib.h>

/* A tail changes by at most a factor of exp(dof) for a unit of either coordinate. A cell's side is
 * this over dof. */
#define CELL_SIDE 0.5
/* With more degrees of freedom the cells are too small to fill. */
#define MOST_DOF 64
#define STAND_INS 4
/* A smaller cell would cost more merged than not. */
#define FEWEST_MEMBERS 8
/* The front: the rivals with the highest centres, which are never merged. The leader has no chance
 * below them all, so every other rival's cdf matters only above its centre, where it is smooth. */
#define FRONT 64
/* Places in the hash table of cells. Once half are taken, rivals that fit no cell stay single. */
#define SLOTS ((uint32_t)1 << 18)
#define NO_CELL UINT32_MAX

typedef struct {
    double dof, log_height;
    int32_t index[2];
    double count, sum[2], products[3]; /* of the members' places: 00, 01 and 11 */
    double axes[2][2];                 /* the stand-ins lie at the mean, plus and minus each */
    size_t first;                      /* of the stand-ins among the entrants */
    double log_chance, slope[2];       /* a plane through the logs of their chances */
} cell;

/* A rival's cell, and its place there, with each coordinate from 0 to 1. */
typedef struct {
    uint32_t cell;
    float place[2];
} member;

struct ocba_merger {
    size_t count, single_count; /* of the rivals, and of those that were not merged */
    double front;               /* the lowest centre in the front */
    member *members;
    uint32_t *slots; /* each is 1 more than the index of a cell, or 0 */
    cell *cells;
    uint32_t cell_count;
};

static double lowest_of_front(const ocba_integrand *integrand)
{
    double highest[FRONT]; /* descending */
    for (size_t i = 0; i < FRONT; i++)
        highest[i] = -INFINITY;
    for (size_t i = 0; i < integrand->count; i++) {
        double centre = integrand->rivals[i].centre;
        if (centre <= highest[FRONT - 1])
            continue;
        size_t at = FRONT - 1;
        for (; at > 0 && highest[at - 1] < centre; at--)
            highest[at] = highest[at - 1];
        highest[at] = centre;
    }
    return highest[FRONT - 1];
}

/* A multiplicative hash, by SplitMix64's odd constants. The high bits are the well mixed ones. */
static uint32_t first_slot(double dof, const int32_t *index)
{
    uint64_t key = (ocba_bits_of(dof) >> 32) * 0x9e3779b97f4a7c15U +
                   (uint32_t)index[0] * 0xbf58476d1ce4e5b9U +
                   (uint32_t)index[1] * 0x94d049bb133111ebU;
    return (uint32_t)(key >> 40) % SLOTS;
}

/* Finds or makes the cell. NO_CELL if there is no room for it. */
static uint32_t cell_at(ocba_merger *merger, const ocba_entrant *rival, const int32_t *index)
{
    uint32_t slot = first_slot(rival->dof, index);
    for (; merger->slots[slot]; slot = (slot + 1) % SLOTS) {
        const cell *known = &merger->cells[merger->slots[slot] - 1];
        if (known->dof == rival->dof && known->index[0] == index[0] && known->index[1] == index[1])
            return merger->slots[slot] - 1;
    }
    if (merger->cell_count == SLOTS / 2)
        return NO_CELL;
    merger->cells[merger->cell_count] = (cell){rival->dof, rival->log_height, {index[0], index[1]}};
    merger->slots[slot] = ++merger->cell_count;
    return merger->cell_count - 1;
}

static member enrol(ocba_merger *merger, const ocba_entrant *rival)
{
    double behind = (merger->front - rival->centre) / rival->scale;
    if (rival->dof > MOST_DOF || !(behind >= 0 && behind < 1e100))
        return (member){NO_CELL};
    double cells_a_unit = rival->dof / CELL_SIDE;
    double x = cells_a_unit * log(rival->scale);
    double y = cells_a_unit * log(behind + sqrt(1 + behind * behind)); /* asinh, but quicker */
    int32_t index[2] = {(int32_t)floor(x), (int32_t)floor(y)};
    x -= index[0];
    y -= index[1];
    member enrolled = {cell_at(merger, rival, index), {(float)x, (float)y}};
    if (enrolled.cell == NO_CELL)
        return enrolled;
    cell *home = &merger->cells[enrolled.cell];
    home->count++;
    home->sum[0] += x;
    home->sum[1] += y;
    home->products[0] += x * x;
    home->products[1] += x * y;
    home->products[2] += y * y;
    return enrolled;
}

static bool is_merged(const ocba_merger *merger, member m)
{
    return m.cell != NO_CELL && merger->cells[m.cell].count >= FEWEST_MEMBERS;
}

/* Four points, at plus and minus two axes, have the members' covariance if the axes are the columns
 * of the Cholesky factor of twice that covariance. */
static void find_axes(cell *c)
{
    double x = c->sum[0] / c->count, y = c->sum[1] / c->count;
    double xx = 2 * (c->products[0] / c->count - x * x),
           xy = 2 * (c->products[1] / c->count - x * y);
    double yy = 2 * (c->products[2] / c->count - y * y);
    /* No axis is shorter than this, so that each gives a slope. It adds no error worth counting. */
    const double least = 1e-8;
    c->axes[0][0] = sqrt(fmax(xx, least));
    c->axes[0][1] = xy / c->axes[0][0];
    c->axes[1][1] = sqrt(fmax(yy - c->axes[0][1] * c->axes[0][1], least));
}

/* Stand-ins 0 and 1 lie forwards and backwards along the first axis; 2 and 3 along the second. */
static ocba_entrant stand_in(const ocba_merger *merger, const cell *c, int which)
{
    double coordinates[2], direction = which % 2 ? -1 : 1;
    for (int d = 0; d < 2; d++) {
        double place = c->sum[d] / c->count + direction * c->axes[which / 2][d];
        coordinates[d] = (c->index[d] + place) * CELL_SIDE / c->dof;
    }
    double scale = exp(coordinates[0]);
    double centre = merger->front - scale * sinh(coordinates[1]);
    return (ocba_entrant){centre, scale, c->dof, c->log_height, c->count / STAND_INS};
}

ocba_merger *ocba_merge_rivals(ocba_integrand *integrand)
{
    ocba_merger *merger = malloc(sizeof *merger);
    if (!merger)
        return NULL;
    *merger = (ocba_merger){.count = integrand->count,
                            .front = lowest_of_front(integrand),
                            .members = malloc(integrand->count * sizeof(member)),
                            .slots = calloc(SLOTS, sizeof(uint32_t)),
                            .cells = malloc(SLOTS / 2 * sizeof(cell))};
    if (!merger->members || !merger->slots || !merger->cells) {
        ocba_merger_free(merger);
        return NULL;
    }
    for (size_t i = 0; i < merger->count; i++)
        merger->members[i] = enrol(merger, &integrand->rivals[i]);

    /* The single rivals keep their order, and the stand-ins follow. */
    size_t kept = 0;
    for (size_t i = 0; i < merger->count; i++)
        if (!is_merged(merger, merger->members[i]))
            integrand->rivals[kept++] = integrand->rivals[i];
    merger->single_count = kept;
    for (cell *c = merger->cells; c < merger->cells + merger->cell_count; c++) {
        if (c->count < FEWEST_MEMBERS)
            continue;
        find_axes(c);
        c->first = kept;
        for (int which = 0; which < STAND_INS; which++)
            integrand->rivals[kept++] = stand_in(merger, c, which);
    }
    integrand->count = kept;
    return merger;
}

/* A tail is nearly a power of each coordinate, so the log of a chance is nearly a plane. */
static void fit_plane(cell *c, const double *chances)
{
    double logs[STAND_INS];
    for (int which = 0; which < STAND_INS; which++)
        logs[which] = log(fmax(chances[c->first + which], DBL_MIN));
    c->slope[1] = (logs[2] - logs[3]) / 2 / c->axes[1][1];
    c->slope[0] = ((logs[0] - logs[1]) / 2 - c->slope[1] * c->axes[0][1]) / c->axes[0][0];
    c->log_chance = (logs[0] + logs[1] + logs[2] + logs[3]) / STAND_INS -
                    (c->slope[0] * c->sum[0] + c->slope[1] * c->sum[1]) / c->count;
}

void ocba_unmerge_chances(ocba_merger *merger, double *chances)
{
    for (cell *c = merger->cells; c < merger->cells + merger->cell_count; c++)
        if (c->count >= FEWEST_MEMBERS)
            fit_plane(c, chances);
    /* Backwards, since a single rival's chance lies at or before its own place. */
    size_t singles = merger->single_count;
    for (size_t i = merger->count; i-- > 0;) {
        member m = merger->members[i];
        if (!is_merged(merger, m)) {
            chances[i] = chances[--singles];
            continue;
        }
        const cell *c = &merger->cells[m.cell];
        chances[i] = exp(c->log_chance + c->slope[0] * m.place[0] + c->slope[1] * m.place[1]);
    }
}

void ocba_merger_free(ocba_merger *merger)
{
    if (!merger)
        return;
    free(merger->members);
    free(merger->slots);
    free(merger->cells);
    free(merger);
}
