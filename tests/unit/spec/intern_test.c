/* Which interned copies outlast a draft. AddressSanitizer sees one that is freed too soon. */
#include "common/base/intern.h"
#include "unit/support/suite.h"

#include <pthread.h>

static void *intern_elsewhere(void *text)
{
    return (void *)intern_text(text);
}

START_TEST(what_others_have_been_given_outlasts_a_refused_draft)
{
    const char *earlier = intern_text("earlier");
    intern_begin_draft();
    intern_text("earlier");
    const char *shared = intern_text("shared");
    pthread_t other;
    void *given;
    pthread_create(&other, NULL, intern_elsewhere, "shared");
    pthread_join(other, &given);
    intern_end_draft(false);
    ck_assert_ptr_eq(given, shared);
    ck_assert_str_eq(shared, "shared");
    ck_assert_str_eq(earlier, "earlier");
}
END_TEST

START_TEST(a_kept_draft_outlasts_a_later_one_that_is_refused)
{
    intern_begin_draft();
    const char *kept = intern_text("kept");
    intern_end_draft(true);
    intern_begin_draft();
    intern_text("kept");
    intern_end_draft(false);
    ck_assert_str_eq(kept, "kept");
    ck_assert_ptr_eq(intern_text("kept"), kept);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("intern");
    TCase *cases = tcase_create("drafts");
    tcase_add_test(cases, what_others_have_been_given_outlasts_a_refused_draft);
    tcase_add_test(cases, a_kept_draft_outlasts_a_later_one_that_is_refused);
    suite_add_tcase(suite, cases);
    return suite;
}
