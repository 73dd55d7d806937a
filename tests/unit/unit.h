/* What every file of C tests starts with. A test program takes the name of one test, or runs all. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>

#define TEST(name) static void name(__attribute__((unused)) void **state)

#define assert_near(value, expected, tolerance)                                \
    do {                                                                       \
        double got = (value);                                                  \
        if (!(fabs(got - (expected)) <= (tolerance)))                          \
            fail_msg("%s is %.9g, not %.9g", #value, got, (double)(expected)); \
    } while (0)

#define RUN_TESTS(...)                                    \
    int main(int count, char **arguments)                 \
    {                                                     \
        const struct CMUnitTest tests[] = {__VA_ARGS__};  \
        if (count > 1)                                    \
            cmocka_set_test_filter(arguments[1]);         \
        return cmocka_run_group_tests(tests, NULL, NULL); \
    }
