/* cmocka, with assertions that show the values when they fail. */
#ifndef BASIN_TESTS_CHECK_H
#define BASIN_TESTS_CHECK_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

/* A case. It is static, so the compiler warns of one that main() does not list. */
#define TEST(name) static void name(void** state __attribute__((unused)))

/* Lists a case, in place of cmocka_unit_test(), that the quick tier leaves to scripts/test --full.
   cmocka neither runs nor counts an entry without a name. */
#define FULL_ONLY(test)                                                                            \
    {                                                                                              \
        .name = getenv("BASIN_TEST_QUICK") ? NULL : #test, .test_func = (test)                     \
    }

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* cmocka leaves a test by longjmp, which the static analyser has to be told. */
__attribute__((noreturn, format(printf, 3, 4))) void check_failed(const char* file, int line,
                                                                  const char* format, ...);
void check_between(const char* file, int line, const char* what, double value, double low,
                   double high);
void check_mentions(const char* file, int line, const char* whole, const char* part);

#define require(condition)                                                                         \
    ((condition) ? (void)0 : check_failed(__FILE__, __LINE__, "%s", #condition))
#define assert_between(value, low, high) check_between(__FILE__, __LINE__, #value, value, low, high)
#define assert_near(value, expected, slack)                                                        \
    assert_between(value, (expected) - (slack), (expected) + (slack))
#define assert_within_percent(value, expected, percent)                                            \
    assert_near(value, expected, fabs((double)(expected)) * (percent) / 100)
#define assert_above(value, low) assert_between(value, low, HUGE_VAL)
#define assert_below(value, high) assert_between(value, -HUGE_VAL, high)
#define assert_mentions(text, part) check_mentions(__FILE__, __LINE__, text, part)

/* Skips the case if the condition is false, and says why. */
void skip_unless(bool condition, const char* reason);

/* Memory, and formatted text, that last until the program ends. */
void* lasting(size_t count, size_t size);
char* text(const char* format, ...) __attribute__((format(printf, 1, 2)));

/* How many seeds a test of a figure takes: BASIN_TEST_SEEDS, or 3. */
unsigned seed_count(void);
#define EACH_SEED for (unsigned seed = 1; seed <= seed_count(); seed++)

#endif
