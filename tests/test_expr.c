#include "support/check.h"

#include "expr/expr.h"

static const char* const names[] = {"a", "lfo.x", "lfo.y"};

static double value_of(const char* source)
{
    BasinExprError error;
    BasinExpr* expr = expr_compile(source, names, COUNT(names), &error);
    if (!expr)
        check_failed(__FILE__, __LINE__, "%s: %s", source, error.message);
    const double value = expr_evaluate(expr, (const double[]){3, 0.5, -2});
    expr_destroy(expr);
    return value;
}

TEST(operators_bind_as_in_mathematics)
{
    const struct {
        const char* source;
        double value;
    } cases[] = {
        {"1 + 2*3", 7},  {"(1+2)*3", 9}, {"-2^2", -4},  {"2^-1", 0.5},    {"2^3^2", 512},
        {"8/4/2", 1},    {"7-2-1", 4},   {"-1 % 3", 2}, {"1 % -3", -2},   {"5.5%2", 1.5},
        {"1+1 == 2", 1}, {"2 != 2", 0},  {"1<2", 1},    {"2<=1", 0},      {"a>=3", 1},
        {"a>3", 0},      {".5e1", 5},    {"- -a", 3},   {"+a*-lfo.y", 6},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_near(value_of(cases[i].source), cases[i].value, 0);
}

TEST(functions_have_their_known_values)
{
    const struct {
        const char* source;
        double value;
    } cases[] = {
        {"sin(pi/6)", 0.5},     {"cos(pi)", -1},
        {"tan(pi/4)", 1},       {"tanh(log(3))", 0.8},
        {"exp(1)", M_E},        {"sqrt(16)", 4},
        {"abs(lfo.y)", 2},      {"floor(-0.5)", -1},
        {"min(a, 1)", 1},       {"max(a, 1)", 3},
        {"min(a, 5, 1, 2)", 1}, {"clamp(a, 0, 1)", 1},
        {"clamp(-a, 0, 1)", 0}, {"clamp(lfo.x, 0, 1)", 0.5},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_near(value_of(cases[i].source), cases[i].value, 1e-15);
}

TEST(a_mistake_is_named_and_placed)
{
    const struct {
        const char *source, *message;
        size_t offset;
    } cases[] = {
        {"1 +", "the expression ends", 3},
        {"(1", "expected ')'", 2},
        {"2 a", "write products with *", 2},
        {"0,5", "decimals with a point", 1},
        {"2**3", "powers with ^", 2},
        {"1 + sine(a)", "did you mean 'sin'", 4},
        {"min(1)", "min takes 2 arguments, not 1", 0},
        {"2*lfo.z", "lfo.x, lfo.y", 2},
        {"lof.x", "did you mean 'lfo.x'", 0},
        {"0 < a < 1", "do not chain", 6},
        {"0x10", "found 'x10'", 1},
        {"−1", "found '−'", 0},
        {"", "the expression ends", 0},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        BasinExprError error;
        assert_null(expr_compile(cases[i].source, names, COUNT(names), &error));
        assert_mentions(error.message, cases[i].message);
        assert_int_equal(error.offset, cases[i].offset);
    }
}

TEST(endless_nesting_is_refused)
{
    const char* const openings[] = {"(", "-", "2^", "clamp(1,1,"};
    for (size_t k = 0; k < COUNT(openings); k++) {
        char* source = lasting(100001, 10);
        for (char* end = source; end < source + 100000;)
            end = stpcpy(end, openings[k]);
        BasinExprError error;
        assert_null(expr_compile(source, NULL, 0, &error));
        assert_mentions(error.message, "nested too deeply");
    }
}

TEST(a_block_gives_the_same_bits_as_single_values)
{
    BasinExprError error;
    BasinExpr* expr =
        expr_compile("clamp(a*lfo.x, -1, lfo.y) + 2^lfo.x % (a - 1/3)", names, 3, &error);
    require(expr);
    const double a = 0.7, y[] = {9, 1, 2, -3};
    const float x[] = {9, 0.25f, -4, 3};
    const ExprSource by_name[] = {{.constant = &a}, {.samples = x}, {.precise = y}};
    ExprSource sources[8];
    for (uint32_t i = 0; i < expr_reference_count(expr); i++)
        sources[i] = by_name[expr_reference(expr, i)];
    double* block = lasting(expr_depth(expr), 3 * sizeof(double));
    assert_false(expr_evaluate_block(expr, sources, 1, 3, block));
    for (int i = 1; i < 4; i++)
        assert_near(block[i - 1], expr_evaluate(expr, (const double[]){a, x[i], y[i]}), 0);
    expr_destroy(expr);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operators_bind_as_in_mathematics),
        cmocka_unit_test(functions_have_their_known_values),
        cmocka_unit_test(a_mistake_is_named_and_placed),
        cmocka_unit_test(endless_nesting_is_refused),
        cmocka_unit_test(a_block_gives_the_same_bits_as_single_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
