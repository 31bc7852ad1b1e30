/* Where the PCS integrand has features: a step at each rival, the leader's own bump, and in the
 * far tail a peak at each local minimiser of a pair. An adaptive rule refines what it sees, so the
 * mesh has only to let it see them all. */
#include "pcs/integrand.h"

#include "rules/pair.h"

#include <stdlib.h>

/* Only this many of the highest rivals get anchors. Below all their centres each beats the leader
 * with a chance of a half or more, which leaves it at most 2^-32. */
#define FRONT 32
/* A tail is cut off where its log has fallen by this much. */
#define NEGLIGIBLE_FALL 20
/* A feature gets an anchor when it is this much narrower than the mesh around it. */
#define NARROW 4
/* With a rival within this many scales, every peak that matters is near the leader's centre. */
#define CLOSE_RACE 5
/* Peaks whose rate is within this of the lowest are kept. The window is wide because a rate gives
 * the log of a peak's mass only to within a few tens. */
#define PEAK_WINDOW 60

typedef struct {
    double place, width;
    double rate; /* of a peak */
} feature;

/* The distance at which the entrant's tail is exp(-fall) of what it is at `distance`. */
static double reach(const ocba_entrant *entrant, double distance, double fall)
{
    double growth = expm1(2 * fall / entrant->dof);
    return hypot(distance * sqrt(1 + growth), entrant->scale * sqrt(entrant->dof * growth));
}

/* The point above which no rival has any chance worth counting. */
static double upper_end(const ocba_integrand *integrand)
{
    double end = integrand->leader.scale, fall = NEGLIGIBLE_FALL + log((double)integrand->count);
    for (size_t i = 0; i < integrand->count; i++) {
        const ocba_entrant *rival = &integrand->rivals[i];
        end = fmax(end, rival->centre + reach(rival, rival->centre, fall));
    }
    return end;
}

typedef struct {
    const ocba_entrant *rivals[FRONT]; /* by descending centre */
    size_t count;
} front;

/* The FRONT rivals with the highest centres, found by insertion. */
static front front_of(const ocba_integrand *integrand)
{
    front top = {{integrand->rivals}, 1};
    for (size_t i = 1; i < integrand->count; i++) {
        const ocba_entrant *rival = &integrand->rivals[i];
        if (top.count == FRONT && rival->centre <= top.rivals[FRONT - 1]->centre)
            continue;
        size_t at = top.count < FRONT ? top.count++ : FRONT - 1;
        for (; at > 0 && top.rivals[at - 1]->centre < rival->centre; at--)
            top.rivals[at] = top.rivals[at - 1];
        top.rivals[at] = rival;
    }
    return top;
}

/* Drops the rivals whose steps come where those ahead have already ended the leader's chances. */
static void trim(front *top)
{
    for (size_t last = 1; last + 1 < top->count; last++) {
        double log_chance = 0;
        for (size_t i = 0; i < last; i++) {
            const ocba_entrant *ahead = top->rivals[i];
            double z = (top->rivals[last]->centre - ahead->centre) / ahead->scale;
            log_chance -= ahead->dof / 2 * log1p(z * z / ahead->dof) + M_LN2; /* an upper bound */
        }
        if (log_chance < -NEGLIGIBLE_FALL)
            top->count = last + 1;
    }
}

/* How far the mesh must extend below `place`; negative if it ends above it. */
static double room_below(const ocba_integrand *integrand, const front *top, double place)
{
    double room = place + reach(&integrand->leader, top->rivals[0]->centre, NEGLIGIBLE_FALL);
    for (size_t i = 0; i < top->count; i++) {
        const ocba_entrant *rival = top->rivals[i];
        room = fmin(room, (place - rival->centre) + reach(rival, 0, NEGLIGIBLE_FALL));
    }
    return room;
}

static bool is_close_race(const ocba_integrand *integrand)
{
    for (size_t i = 0; i < integrand->count; i++) {
        const ocba_entrant *rival = &integrand->rivals[i];
        if (-rival->centre <= CLOSE_RACE * fmax(rival->scale, integrand->leader.scale))
            return true;
    }
    return false;
}

/* As ocba_spread, for the t density read as a pair's cost. */
static double spread(const ocba_entrant *entrant, double gap)
{
    double ratio = entrant->scale / gap;
    return fmax(entrant->dof * ratio * ratio, OCBA_MIN_SPREAD);
}

/* The peak of the product of two densities that lies nearer to `near`. Its rate is NaN if there is
 * no such peak. */
static feature peak_near(const ocba_entrant *near, const ocba_entrant *far)
{
    double gap = far->centre - near->centre, a = spread(near, gap), b = spread(far, gap);
    double x = ocba_pair_near_root(near->dof, a, far->dof, b), y = 1 - x;
    double curvature = near->dof / (a + x * x) + far->dof / (b + y * y);
    return (feature){near->centre + x * gap, fabs(gap) / sqrt(curvature),
                     (near->dof * log1p(x * x / a) + far->dof * log1p(y * y / b)) / 2};
}

/* Fills `peaks` with those that matter and lie above `lowest`, and returns their number. */
static size_t find_peaks(const ocba_integrand *integrand, double lowest, feature *peaks)
{
    double least = INFINITY;
    for (size_t i = 0; i < integrand->count; i++) {
        peaks[2 * i] = peak_near(&integrand->rivals[i], &integrand->leader);
        peaks[2 * i + 1] = peak_near(&integrand->leader, &integrand->rivals[i]);
        least = fmin(least, fmin(peaks[2 * i].rate, peaks[2 * i + 1].rate));
    }
    size_t kept = 0;
    for (size_t i = 0; i < 2 * integrand->count; i++)
        if (peaks[i].rate <= least + PEAK_WINDOW && peaks[i].place >= lowest)
            peaks[kept++] = peaks[i];
    return kept;
}

static int by_width(const void *left, const void *right)
{
    const feature *a = left, *b = right;
    if (a->width != b->width)
        return a->width < b->width ? -1 : 1;
    return (a->place > b->place) - (a->place < b->place);
}

static bool is_covered(const ocba_stretch *stretches, size_t count, feature candidate)
{
    for (size_t i = 0; i < count; i++)
        if (fabs(candidate.place - stretches[i].anchor) <= NARROW * candidate.width)
            return true;
    return false;
}

/* Gives each feature a stretch, unless one nearby covers it, and returns their number. The
 * narrowest go first, so that a stretch nearby is always fine enough. */
static size_t place_anchors(feature *features, size_t count, double lowest, ocba_stretch *stretches)
{
    qsort(features, count, sizeof *features, by_width);
    size_t placed = 0;
    for (size_t i = 0; i < count && placed < OCBA_MAX_STRETCHES; i++) {
        if (features[i].place < lowest || is_covered(stretches, placed, features[i]))
            continue;
        size_t at = placed++;
        for (; at > 0 && stretches[at - 1].anchor > features[i].place; at--)
            stretches[at] = stretches[at - 1];
        stretches[at] = (ocba_stretch){features[i].place, features[i].width};
    }
    return placed;
}

/* Sets the range of u that reaches these distances below and above the anchor. */
static void extend(ocba_stretch *stretch, double below, double above)
{
    /* The ratios below must stay finite. */
    stretch->scale = fmax(stretch->scale, 1e-300 * fmax(below, above));
    stretch->from = -asinh(below / stretch->scale);
    stretch->to = asinh(above / stretch->scale);
}

size_t ocba_mesh(const ocba_integrand *integrand, ocba_stretch *stretches)
{
    bool close = is_close_race(integrand);
    feature *features = malloc((1 + FRONT + (close ? 0 : 2 * integrand->count)) * sizeof *features);
    if (!features)
        return 0;
    front top = front_of(integrand);
    trim(&top);
    double last_centre = top.rivals[top.count - 1]->centre;
    size_t count = close ? 0 : find_peaks(integrand, last_centre, features);
    features[count++] = (feature){0, integrand->leader.scale};
    for (size_t i = 0; i < top.count; i++)
        features[count++] = (feature){top.rivals[i]->centre, top.rivals[i]->scale};
    count = place_anchors(features, count, -room_below(integrand, &top, 0), stretches);
    free(features);

    for (size_t i = 0; i < count; i++) {
        double anchor = stretches[i].anchor;
        extend(&stretches[i],
               i > 0 ? (anchor - stretches[i - 1].anchor) / 2 : room_below(integrand, &top, anchor),
               i + 1 < count ? (stretches[i + 1].anchor - anchor) / 2
                             : upper_end(integrand) - anchor);
    }
    return count;
}
