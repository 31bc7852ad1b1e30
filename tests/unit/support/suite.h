#ifndef UNIT_SUPPORT_SUITE_H
#define UNIT_SUPPORT_SUITE_H

#include <check.h>

/* Each test program defines this, and main.c runs it. */
Suite *test_suite(void);

#endif
