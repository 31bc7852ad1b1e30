#include "unit/support/problems.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

static void *must(void *memory)
{
    if (!memory)
        abort();
    return memory;
}

static void require(ocba_status status)
{
    if (status != OCBA_OK)
        abort();
}

problem problem_new(size_t k)
{
    problem p = {.k = k, .output_count = 1, .top = 1};
    p.designs = must(calloc(k, sizeof *p.designs));
    for (size_t i = 0; i < k; i++)
        for (size_t output = 0; output < PROBLEM_OUTPUTS; output++)
            p.designs[i].sds[output] = 1;
    return p;
}

void problem_free(problem *p)
{
    free(p->designs);
}

void problem_constrain(problem *p, size_t output, ocba_side side, double bound, double tolerance,
                       size_t versus)
{
    p->constraints[p->constraint_count++] =
        (ocba_constraint){output, side, bound, tolerance, versus};
    if (p->output_count <= output)
        p->output_count = output + 1;
}

ocba_question problem_question(const problem *p)
{
    return (ocba_question){p->output_count, p->types, p->objective,   p->constraint_count,
                           p->constraints,  p->top,   p->common_seeds};
}

ocba_selector *problem_selector(const problem *p)
{
    ocba_selector *selector = must(ocba_selector_new(p->k, p->goal));
    ocba_question question = problem_question(p);
    require(ocba_set_revision(selector, OCBA_REVISION));
    require(ocba_set_question(selector, &question));
    require(ocba_set_rule(selector, OCBA_RULE_U_PLUS));
    require(ocba_set_indifference(selector, p->indifference));
    for (size_t i = 0; i < p->k && p->objective == OCBA_NONE; i++)
        require(ocba_set_known_objective(selector, i, p->designs[i].known));
    return selector;
}

static void normal_model(const problem *p, size_t design, ocba_random *common, ocba_random *own,
                         double *values)
{
    const problem_design *truth = &p->designs[design];
    double first = 0, rho = p->output_correlation;
    for (size_t output = 0; output < p->output_count; output++) {
        double z = sqrt(p->seed_correlation) * ocba_random_normal(common) +
                   sqrt(1 - p->seed_correlation) * ocba_random_normal(own);
        if (output == 0)
            first = z;
        else
            z = rho * first + sqrt(1 - rho * rho) * z;
        if (p->types[output] == OCBA_BINARY)
            values[output] = erfc(z * M_SQRT1_2) / 2 < truth->means[output];
        else
            values[output] = truth->means[output] + truth->sds[output] * z;
    }
}

void problem_draw(const problem *p, uint64_t seed, size_t design, int64_t replication,
                  double *values)
{
    uint64_t shared = (uint64_t)replication << 32, separate = shared | (design + 1) << 1;
    ocba_random common = ocba_random_new(seed, p->common_seeds ? shared : separate);
    ocba_random own = ocba_random_new(seed, separate | 1);
    (p->model ? p->model : normal_model)(p, design, &common, &own, values);
}

/* Whether the design meets every constraint, each eased by so many tolerances. */
static bool meets(const problem *p, size_t design, double tolerances)
{
    for (const ocba_constraint *c = p->constraints; c < p->constraints + p->constraint_count; c++) {
        if (c->versus == design)
            return false;
        double mean = p->designs[design].means[c->output];
        if (c->versus != OCBA_NONE)
            mean -= p->designs[c->versus].means[c->output];
        double room = c->side == OCBA_AT_LEAST ? mean - c->bound : c->bound - mean;
        if (room + tolerances * c->tolerance < 0)
            return false;
    }
    return true;
}

static double merit(const problem *p, size_t design)
{
    const problem_design *truth = &p->designs[design];
    double objective = p->objective == OCBA_NONE ? truth->known : truth->means[p->objective];
    return p->goal == OCBA_MAX ? objective : -objective;
}

bool problem_is_wrong(const problem *p, const size_t *selected, size_t count)
{
    double to_beat = count < p->top ? -INFINITY : INFINITY;
    for (size_t place = 0; place < count; place++) {
        if (!meets(p, selected[place], 1))
            return true;
        to_beat = fmin(to_beat, merit(p, selected[place]) + p->indifference);
    }
    for (size_t i = 0; i < p->k; i++) {
        bool left_out = true;
        for (size_t place = 0; place < count; place++)
            left_out = left_out && selected[place] != i;
        if (left_out && merit(p, i) > to_beat && meets(p, i, -1))
            return true;
    }
    return false;
}

typedef struct {
    size_t design;
    int64_t replication;
} job;

problem_outcome problem_run(const problem *p, ocba_selector *selector, problem_farm farm,
                            uint64_t seed)
{
    size_t room = farm.in_flight > 0 ? farm.in_flight : 1, running = 0;
    job *jobs = must(calloc(room, sizeof *jobs));
    int64_t *issued = must(calloc(p->k, sizeof *issued));
    ocba_random luck = ocba_random_new(seed, UINT64_MAX);
    problem_outcome outcome = {0};
    require(ocba_set_budget(selector, farm.budget));
    while (!outcome.stopped && (running > 0 || outcome.samples < farm.budget)) {
        while (running < room && outcome.samples < farm.budget) {
            if (farm.watch)
                farm.watch(selector, farm.context);
            size_t design = ocba_next(selector).design;
            if (design == OCBA_NONE)
                break;
            jobs[running++] = (job){design, ++issued[design]};
            outcome.samples++;
        }
        if (running == 0)
            break;
        size_t back = ocba_random_bits(&luck) % running;
        job done = jobs[back];
        jobs[back] = jobs[--running];
        if (ocba_random_uniform(&luck) < farm.abandoned) {
            ocba_set_pending(selector, done.design, ocba_get_pending(selector, done.design) - 1);
            outcome.samples--;
            continue;
        }
        double values[PROBLEM_OUTPUTS];
        problem_draw(p, seed, done.design, done.replication, values);
        require(ocba_record(selector, (ocba_observation){done.design, values, done.replication}));
        outcome.stopped = ocba_stop_met(selector);
    }
    size_t *selected = must(malloc(p->top * sizeof *selected));
    outcome.wrong = problem_is_wrong(p, selected, ocba_selected(selector, selected, p->top));
    free(selected);
    free(issued);
    free(jobs);
    return outcome;
}

/* ---- Stock and jam ---- */

#define DAYS 30
#define MEAN_DEMAND 25.0
#define ORDER_COST 32
#define UNIT_COST 3
#define SHORTAGE_COST 5

typedef struct {
    double reorder_at, order_up_to;
} policy;

static policy policy_of(size_t design)
{
    size_t row = design / 5, column = design % 5;
    double reorder_at = 10 + 10 * (double)row;
    return (policy){reorder_at, reorder_at + 20 + 15 * (double)column};
}

static void stock_model(const problem *p, size_t design, ocba_random *common, ocba_random *own,
                        double *values)
{
    (void)p;
    (void)own;
    policy rule = policy_of(design);
    double level = rule.order_up_to, cost = 0;
    for (int day = 0; day < DAYS; day++) {
        if (level < rule.reorder_at) {
            cost += ORDER_COST + UNIT_COST * (rule.order_up_to - level);
            level = rule.order_up_to;
        }
        level += MEAN_DEMAND * log(1 - ocba_random_uniform(common));
        cost += level > 0 ? level : -SHORTAGE_COST * level;
    }
    values[0] = cost / DAYS;
}

/* The mean cost of holding and shortage on a day that opens at this level. */
static double day_cost(double level)
{
    return level - MEAN_DEMAND + (1 + SHORTAGE_COST) * MEAN_DEMAND * exp(-level / MEAN_DEMAND);
}

static double poisson(int count, double mean)
{
    return pow(mean, count) * exp(-mean) / tgamma(count + 1);
}

/* The second best policy trails by 0.237, so simulating could not tell whether it is within the
 * indifference. But each order starts the stock afresh, and the demand up to a day is gamma. */
static double stock_mean(policy rule)
{
    const int steps = 400;
    double span = rule.order_up_to - rule.reorder_at, starts[DAYS] = {1}, cost = 0;
    double cost_at_age[DAYS] = {day_cost(rule.order_up_to)};
    for (int age = 1; age < DAYS; age++) {
        for (int step = 0; step < steps; step++) {
            double sold = (step + 0.5) * span / steps;
            double density = poisson(age - 1, sold / MEAN_DEMAND) / MEAN_DEMAND;
            cost_at_age[age] += density * day_cost(rule.order_up_to - sold) * span / steps;
        }
    }
    for (int day = 0; day < DAYS; day++) {
        for (int earlier = 0; earlier < day; earlier++)
            starts[day] += starts[earlier] * poisson(day - earlier - 1, span / MEAN_DEMAND);
        if (day > 0)
            cost += starts[day] * (ORDER_COST + UNIT_COST * (span + MEAN_DEMAND));
        for (int age = 0; day + age < DAYS; age++)
            cost += starts[day] * cost_at_age[age];
    }
    return cost / DAYS;
}

problem problem_stock(void)
{
    problem p = problem_new(20);
    p.goal = OCBA_MIN;
    p.indifference = 0.25;
    p.model = stock_model;
    p.common_seeds = true;
    for (size_t i = 0; i < p.k; i++)
        p.designs[i].means[0] = stock_mean(policy_of(i));
    return p;
}

#define JAM_CHANCE 0.05
#define JAM_LOSS 3

static void jam_model(const problem *p, size_t design, ocba_random *common, ocba_random *own,
                      double *values)
{
    values[0] =
        p->designs[design].means[0] + ocba_random_normal(common) + 0.02 * ocba_random_normal(own);
    if (design == 1)
        values[0] += JAM_LOSS * (JAM_CHANCE - (ocba_random_uniform(own) < JAM_CHANCE));
}

problem problem_jam(void)
{
    const double means[] = {0, 0.05 - JAM_CHANCE * JAM_LOSS, -1, -1.5, -2};
    problem p = problem_new(5);
    p.model = jam_model;
    p.common_seeds = true;
    for (size_t i = 0; i < p.k; i++)
        p.designs[i].means[0] = means[i];
    return p;
}

/* ---- Problems at random ---- */

static bool by_chance(ocba_random *random, double chance)
{
    return ocba_random_uniform(random) < chance;
}

problem problem_at_random(size_t k, bool common_seeds, uint64_t seed)
{
    assert(k >= 4);
    ocba_random random = ocba_random_new(seed, 0);
    problem p = problem_new(k);
    p.output_count = PROBLEM_OUTPUTS;
    p.common_seeds = common_seeds;
    p.seed_correlation = common_seeds ? 0.7 : 0;
    p.goal = by_chance(&random, 0.5) ? OCBA_MAX : OCBA_MIN;
    p.top = by_chance(&random, 0.5) ? 1 : 2 + ocba_random_bits(&random) % (k / 2);
    p.indifference = by_chance(&random, 0.5) ? 0 : 0.05;
    for (size_t output = 0; output < PROBLEM_OUTPUTS; output++) {
        p.types[output] = by_chance(&random, 0.3) ? OCBA_BINARY : OCBA_NUMBER;
        for (size_t i = 0; i < k; i++) {
            p.designs[i].means[output] = 0.05 + 0.9 * ocba_random_uniform(&random);
            p.designs[i].sds[output] = 0.4 * exp(0.5 * ocba_random_normal(&random));
            p.designs[i].known = (double)(ocba_random_bits(&random) % k);
        }
    }
    for (uint64_t j = ocba_random_bits(&random) % 4; j > 0; j--) {
        size_t output = ocba_random_bits(&random) % PROBLEM_OUTPUTS;
        bool relative = by_chance(&random, 0.3), at_least = by_chance(&random, 0.5);
        double bound =
            (relative ? 0 : 0.5) + (at_least ? -0.3 : 0.3) * ocba_random_uniform(&random);
        problem_constrain(&p, output, at_least ? OCBA_AT_LEAST : OCBA_AT_MOST, bound,
                          by_chance(&random, 0.5) ? 0 : 0.04, relative ? j % 2 : OCBA_NONE);
    }
    if (p.constraint_count > 0 && by_chance(&random, 0.4))
        p.objective = OCBA_NONE;
    return p;
}

static void wait_model(const problem *p, size_t design, ocba_random *common, ocba_random *own,
                       double *values)
{
    (void)common;
    values[0] = -p->designs[design].means[0] * log1p(-ocba_random_uniform(own));
}

problem problem_long_waits(void)
{
    const double waits[] = {1.0001, 1.0001, 0.4, 0.3};
    problem p = problem_new(4);
    for (size_t i = 0; i < p.k; i++)
        p.designs[i] = (problem_design){{waits[i]}, .known = (double)i};
    p.goal = OCBA_MIN;
    p.objective = OCBA_NONE;
    p.model = wait_model;
    problem_constrain(&p, 0, OCBA_AT_MOST, 0.75, 0.25, OCBA_NONE);
    return p;
}
