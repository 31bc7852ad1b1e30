/* How long interned copies last. AddressSanitizer sees one that is freed too soon, and
 * tests/faults/test_memory.py sees those that are kept too long. */
#include "common/base/intern.h"
#include "unit/support/suite.h"

#include <pthread.h>

static void *intern_in_a_job(void *text)
{
    intern_begin_job();
    const char *copy = intern_text(text);
    intern_end_job();
    return (void *)copy;
}

START_TEST(a_copy_outlasts_the_job_of_another_thread)
{
    intern_begin_job();
    const char *shared = intern_text("shared");
    pthread_t other;
    void *given;
    pthread_create(&other, NULL, intern_in_a_job, "shared");
    pthread_join(other, &given);
    ck_assert_ptr_eq(given, shared);
    ck_assert_str_eq(shared, "shared");
    intern_end_job();
}
END_TEST

START_TEST(a_copy_outlasts_its_job_if_it_is_held_or_was_made_outside_one)
{
    const char *earlier = intern_text("earlier");
    intern_begin_job();
    intern_text("earlier");
    const char *held = intern_text("held");
    intern_hold(held);
    intern_end_job();
    ck_assert_ptr_eq(intern_in_a_job("held"), held);
    ck_assert_str_eq(held, "held");
    ck_assert_str_eq(earlier, "earlier");
    intern_let_go(held);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("intern");
    TCase *cases = tcase_create("holds");
    tcase_add_test(cases, a_copy_outlasts_the_job_of_another_thread);
    tcase_add_test(cases, a_copy_outlasts_its_job_if_it_is_held_or_was_made_outside_one);
    suite_add_tcase(suite, cases);
    return suite;
}
