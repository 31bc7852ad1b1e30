/* POST /v1/plan */
#include "api/request/fields.h"
#include "api/routes/handlers.h"
#include "common/base/memory.h"

#include <stdlib.h>

enum { LARGEST_QUICK_PLAN = 2000, LARGEST_PLAN = 100000 };

static const struct place MEANS = {NULL, "means"}, VARIANCES = {NULL, "variances"};

static void write_plan(struct call *call, const ocba_problem *problem)
{
    size_t k = problem->k;
    double *shares = allocate(2 * k, sizeof *shares), *known = shares + k, rate = 0;
    ocba_status status = ocba_plan(problem, shares, &rate);
    if (status == OCBA_OK)
        status = ocba_plan_known_variance(problem, known);
    if (status == OCBA_UNDEFINED) {
        refuse(call, INVALID, &MEANS,
               "The best means tie, so no budget tells them apart. Give an indifference above 0.");
    } else if (status != OCBA_OK) {
        refuse(call, INVALID, NULL, "There is no plan for these: %s.", ocba_status_text(status));
    } else {
        struct buffer *out = &call->reply.body;
        emit_object(out, NULL);
        emit_numbers(out, "shares", shares, k);
        emit_number(out, "rate", rate);
        emit_numbers(out, "known_variance_shares", known, k);
        emit_object_end(out);
    }
    free(shares);
}

void post_plan(struct call *call)
{
    ocba_problem problem = {0};
    json_t *means = NULL, *variances = NULL;
    if (!read_fields(call, call->json, NULL,
                     FIELDS({"goal", AS_CHOICE, &problem.goal, REQUIRED, .choices = goal_names},
                            {"means", AS_JSON, &means, REQUIRED},
                            {"variances", AS_JSON, &variances, REQUIRED},
                            {"indifference", AS_NUMBER, &problem.indifference, OPTIONAL, 0,
                             OCBA_MAX_VALUE})))
        return;
    size_t k = problem.k = json_array_size(means);
    if (k < 2 || k > LARGEST_PLAN) {
        refuse_field(call, INVALID, &MEANS, "must be a list of 2 to %d numbers.", LARGEST_PLAN);
        return;
    }
    if (k > LARGEST_QUICK_PLAN && call_moves_to(call, POOL_SLOW))
        return;
    double *numbers = allocate(2 * k, sizeof *numbers);
    problem.means = numbers;
    problem.variances = numbers + k;
    if (read_numbers(call, means, &MEANS, k, ANY_VALUE, numbers) &&
        read_numbers(call, variances, &VARIANCES, k, 1 / MAX_VARIANCE, MAX_VARIANCE, numbers + k))
        write_plan(call, &problem);
    free(numbers);
}
