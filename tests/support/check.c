#include "check.h"

#include "util/arena.h"

static Arena memory;

void check_failed(const char* file, int line, const char* format, ...)
{
    char message[4096];
    va_list args;
    va_start(args, format);
    vsnprintf(message, sizeof message, format, args);
    va_end(args);
    _assert_true(0, message, file, line);
    abort();
}

void check_between(const char* file, int line, const char* what, double value, double low,
                   double high)
{
    if (!(value >= low && value <= high))
        check_failed(file, line, "%s is %.9g, outside %.9g to %.9g", what, value, low, high);
}

void check_mentions(const char* file, int line, const char* whole, const char* part)
{
    if (!whole || !strstr(whole, part))
        check_failed(file, line, "\"%s\" is not in \"%s\"", part, whole ? whole : "(nothing)");
}

void skip_unless(bool condition, const char* reason)
{
    if (condition)
        return;
    print_message("# skipping: %s\n", reason);
    skip();
}

void* lasting(size_t count, size_t size)
{
    void* piece = arena_array(&memory, count, size);
    require(piece);
    return piece;
}

char* text(const char* format, ...)
{
    char* made = NULL;
    va_list args;
    va_start(args, format);
    const int length = vasprintf(&made, format, args);
    va_end(args);
    require(length >= 0);
    char* kept = memcpy(lasting((size_t)length + 1, 1), made, (size_t)length);
    free(made);
    return kept;
}

unsigned seed_count(void)
{
    const char* given = getenv("BASIN_TEST_SEEDS");
    const unsigned long count = given ? strtoul(given, NULL, 10) : 3;
    require(count > 0);
    return (unsigned)count;
}

__attribute__((constructor)) static void choose_cases(void)
{
    cmocka_set_test_filter(getenv("BASIN_TEST_ONLY"));
}
