#include "bench/simulators.h"

#include "bench/flow_line.h"

#include <math.h>
#include <stdlib.h>

/* To six places, which is much quicker than printing a double. */
static void add_number(struct buffer *body, const char *before, double number)
{
    buffer_text(body, before);
    buffer_integer(body, lround(1e6 * number));
    buffer_text(body, "e-6");
}

/* Reads the next whole number after an equals sign. */
static int next_param(char **at)
{
    return (int)strtol(strchr(*at, '=') + 1, at, 10);
}

/* The design's name is as in "cut1=1,cut2=2,buffer=3". */
static double flow_line(char *name, double noise)
{
    int cut1 = next_param(&name);
    int cut2 = next_param(&name);
    return flow_line_value(flow_line_mean(cut1, cut2, next_param(&name)), noise);
}

/* Design i has mean -i/2 and sd 5, as in the paper's instance 4. Designs named as flow_line.h's
 * grid follow that instead. */
static void plain(struct buffer *body, char *lease, ocba_random *random)
{
    double noise = ocba_random_normal(random);
    add_number(body, ",\"value\":",
               *lease == 'c' ? flow_line(lease, noise)
                             : 5 * noise - (double)strtol(lease, NULL, 10) / 2);
}

/* Made up, in the shape of a hospital ward's model. The designs are scattered over two params. A
 * fuller ward has a longer, skewed wait, and so has one that moves fewer patients, so the best
 * design lies close to both of the bounds in questions_bench.py. */
static void ward(struct buffer *body, char *lease, ocba_random *random)
{
    double design = (double)strtol(lease, NULL, 10);
    double fullness = fmod(design * 0.618034, 1), steadiness = fmod(design * 0.754878, 1);
    double demand = ocba_random_normal(random);
    double wait = 0.02 + 0.4 * fullness * fullness + 0.1 * steadiness;
    add_number(body, ",\"values\":{\"wait\":", wait * exp(0.7 * demand - 0.245));
    add_number(body, ",\"occupancy\":",
               70 + 18 * fullness + 0.6 * demand + 0.6 * ocba_random_normal(random));
    add_number(body, ",\"transfers\":", 120 - 100 * steadiness + 10 * ocba_random_normal(random));
    buffer_char(body, '}');
}

/* Designs 0.01 apart, whose replications share 90% of their variance. questions_bench.py has the
 * same, to fill a study with. */
static void paired(struct buffer *body, char *lease, ocba_random *random)
{
    const char *field = "\"replication\":";
    double design = (double)strtol(lease, NULL, 10);
    double replication = (double)strtol(strstr(lease, field) + strlen(field), NULL, 10);
    double shared = 3 * M_SQRT2 * sin(12.9898 * replication);
    add_number(body, ",\"value\":", shared + ocba_random_normal(random) - design / 100);
}

simulator *simulator_named(const char *name)
{
    if (!strcmp(name, "plain"))
        return plain;
    if (!strcmp(name, "ward"))
        return ward;
    return strcmp(name, "paired") ? NULL : paired;
}
