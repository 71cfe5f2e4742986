#include "support/check.h"

#include "expr/loop.h"
#include "expr/operate.h"

#include <float.h>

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

TEST(the_functions_of_textbooks_have_their_known_values)
{
    const struct {
        const char* source;
        double value;
    } cases[] = {
        {"-2**3**2", -512},
        {"pow(2, -1)", 0.5},
        {"ln(e)", 1},
        {"log10(1000)", 3},
        {"sign(-3) + sign(0)", -1},
        {"round(-2.5)", -3},
        {"ceil(-2.5)", -2},
        {"asin(1) + acos(0)", M_PI},
        {"atan(1)", M_PI / 4},
        {"atan2(1, -1)", 3 * M_PI / 4},
        {"cosh(1) - sinh(1)", 1 / M_E},
        {"heaviside(-1) + heaviside(0) + 2 * heaviside(1)", 2.5},
        {"if(1 < 2, 3, 1/0)", 3},
        {"if(0, sqrt(-1), if(0, 1, 4))", 4},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_near(value_of(cases[i].source), cases[i].value, 1e-15);
    assert_true(isnan(value_of("if(1, sqrt(-1), 2)")) && isnan(value_of("if(sqrt(-1), 1, 2)")));
}

TEST(the_bounds_of_an_expression_hold_all_its_values)
{
    const char* const sources[] = {"a^2 - 3 * b",
                                   "2^(a * b)",
                                   "abs(a) / (3 + b)",
                                   "a % 0.3 + cos(b)",
                                   "if(a > b, cosh(a), min(a, b))",
                                   "(a == 0) + tan(b / 2)",
                                   "a^3"};
    const char* const variables[] = {"a", "b"};
    for (size_t i = 0; i < COUNT(sources); i++) {
        BasinExpr* expr = expr_compile(sources[i], variables, 2, &(BasinExprError){0});
        const Interval bounds = expr_bound(expr, (Interval[]){{-1, 2}, {-2, 1}});
        assert_below(bounds.high - bounds.low, 14);
        for (int k = 0; k < 31 * 31; k++)
            assert_between(
                expr_evaluate(expr, (double[]){k % 31 / 10.0 - 1, floor(k / 31.0) / 10 - 2}),
                bounds.low, bounds.high);
        expr_destroy(expr);
    }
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
        {"asinh(1)", "unknown function 'asinh' (choose from sin, cos", 0},
        {"cso(1)", "did you mean 'cos'", 0},
        {"if(1, 2)", "if takes 3 arguments, not 2", 0},
        {"1 + sine(a)", "did you mean 'sin'", 4},
        {"min(1)", "min takes 2 arguments, not 1", 0},
        {"2*lfo.z", "lfo.x, lfo.y", 2},
        {"lof.x", "did you mean 'lfo.x'", 0},
        {"0 < a < 1", "do not chain", 6},
        {"0x10", "found 'x10'", 1},
        {"−1 · 2", "found '·'", 5},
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
    double* scratch = lasting(expr_depth(expr), 3 * sizeof(double));
    const ExprRow row = expr_evaluate_block(expr, sources, 1, 3, scratch);
    assert_false(row.constant);
    for (int i = 1; i < 4; i++)
        assert_near(row.values[i - 1], expr_evaluate(expr, (const double[]){a, x[i], y[i]}), 0);
    expr_destroy(expr);
}

TEST(a_loop_gives_the_same_bits_as_single_values_whatever_is_fed_back)
{
    const char* source =
        "if(a > 0.5, -lfo.x, 2) * sin(3 * lfo.y + a) - floor(lfo.y / 9) + 2^lfo.x % (a - 1/3)";
    BasinExpr* expr = expr_compile(source, names, 3, &(BasinExprError){0});
    require(expr);
    const float rows[][4] = {{9, 0.7F, 0.1F, 0.7F}, {9, 0.25F, -4, 3}, {9, 1, 2, 3}};
    for (unsigned chosen = 0; chosen < 8; chosen++) {
        ExprSource sources[8];
        bool fed_back[8];
        for (uint32_t i = 0; i < expr_reference_count(expr); i++) {
            sources[i] = (ExprSource){.samples = rows[expr_reference(expr, i)]};
            fed_back[i] = chosen >> expr_reference(expr, i) & 1;
        }
        Arena arena = {0};
        ExprLoop* loop = expr_loop_new(&arena, expr, sources, fed_back, 3);
        expr_loop_begin(loop, 1, 3, lasting(expr_depth(expr), 3 * sizeof(double)));
        for (uint32_t i = 1; i < 4; i++)
            assert_near(expr_loop_at(loop, i - 1),
                        expr_evaluate(expr, (const double[]){rows[0][i], rows[1][i], rows[2][i]}),
                        0);
        arena_free(&arena);
    }
    expr_destroy(expr);
}

TEST(numbers_are_folded_to_the_bits_that_variables_give)
{
    BasinExprError error;
    BasinExpr* expr = expr_compile("a * clamp(sin(3)^-0.5, 3 % 2, min(3, 9, 8))", names, 1, &error);
    require(expr);
    assert_int_equal(expr->length, 3);
    assert_near(expr_evaluate(expr, (const double[]){3}),
                value_of("a * clamp(sin(a)^-lfo.x, a % 2, min(a, 9, 8))"), 0);
    expr_destroy(expr);
}

/* The one that this processor gets, and the portable one. */
static const ExprMath* math_at(int index)
{
    BasinExprError error;
    BasinExpr* expr = expr_compile("0", NULL, 0, &error);
    require(expr);
    const ExprMath* math = index ? &expr_math_portable : expr->math;
    expr_destroy(expr);
    return math;
}

enum { MIXED = 20003 };

/* Usual values, with awkward ones among them. */
static const double* mixed_values(unsigned short seed)
{
    const double awkward[] = {0,    -0.0,   1,     -1,     2,       3,   4,        0.5,
                              0.1,  -0.1,   1e-20, -1e-20, 1e9,     800, -800,     0x1p53,
                              1e22, 1e-300, 1e300, -1e300, DBL_MAX, NAN, HUGE_VAL, -HUGE_VAL};
    unsigned short random[3] = {1, 2, seed};
    double* values = lasting(MIXED, sizeof *values);
    for (int i = 0; i < MIXED; i++) {
        const double kind = erand48(random), usual = 40 * erand48(random) - 20;
        values[i] = kind < 0.3   ? awkward[nrand48(random) % COUNT(awkward)]
                    : kind < 0.5 ? round(usual * 10) / 10
                    : kind < 0.6 ? usual * 1e7
                                 : usual;
    }
    return values;
}

static bool same_number(double a, double b)
{
    return isnan(a) ? isnan(b) : a == b && !signbit(a) == !signbit(b);
}

static void check_row(const ExprMath* math, Op op, ExprRow a, ExprRow b, uint32_t frames)
{
    static double out[MIXED];
    math->row(op, a, b, out, frames);
    for (uint32_t i = 0; i < frames; i++) {
        const double x = a.values[a.constant ? 0 : i], y = b.values[b.constant ? 0 : i];
        if (!same_number(out[i], math->one(op, x, y)))
            check_failed(__FILE__, __LINE__, "operator %d of %a and %a", op, x, y);
    }
}

TEST(no_value_in_a_row_depends_on_its_neighbours)
{
    const double *a = mixed_values(1), *b = mixed_values(2);
    for (int k = 0; k < 2; k++)
        for (Op op = OP_NEGATE; op < OP_CLAMP; op++) {
            check_row(math_at(k), op, (ExprRow){a}, (ExprRow){b}, MIXED);
            for (int i = 0; op_operands(op) == 2 && i < 300; i++) {
                check_row(math_at(k), op, (ExprRow){a + i, true}, (ExprRow){b}, 203);
                check_row(math_at(k), op, (ExprRow){a}, (ExprRow){b + i, true}, 203);
            }
        }
}

static long double reference(Op op, long double a, long double b)
{
    return op == OP_SIN    ? sinl(a)
           : op == OP_COS  ? cosl(a)
           : op == OP_TAN  ? tanl(a)
           : op == OP_TANH ? tanhl(a)
           : op == OP_EXP  ? expl(a)
                           : powl(a, b);
}

TEST(functions_are_within_four_units_in_the_last_place)
{
    const double *a = mixed_values(3), *b = mixed_values(4);
    const Op ops[] = {OP_SIN, OP_COS, OP_TAN, OP_TANH, OP_EXP, OP_POWER};
    for (int k = 0; k < 2; k++)
        for (size_t n = 0; n < COUNT(ops); n++)
            for (int i = 0; i < MIXED; i++) {
                const double expected = (double)reference(ops[n], a[i], b[i]);
                const double value = math_at(k)->one(ops[n], a[i], b[i]);
                const double unit = fabs(expected - nextafter(expected, 0));
                if (!same_number(value, expected) &&
                    !(isfinite(expected) && fabs(value - expected) <= 4 * unit))
                    check_failed(__FILE__, __LINE__, "operator %d of %a and %a gives %a", ops[n],
                                 a[i], b[i], value);
            }
}

TEST(the_rest_of_a_division_is_that_of_the_c_library)
{
    const double *a = mixed_values(5), *b = mixed_values(6);
    const ExprMath* math = math_at(0);
    for (int i = 0; i < MIXED; i++) {
        const double rest = fmod(a[i], b[i]);
        const bool turned = rest != 0 && (rest < 0) != (b[i] < 0);
        require(same_number(math->one(OP_MODULO, a[i], b[i]), turned ? rest + b[i] : rest));
    }
}

TEST(what_a_double_holds_exactly_is_exact)
{
    for (int k = 0; k < 2; k++) {
        const ExprMath* math = math_at(k);
        for (int n = -1074; n < 1024; n++)
            assert_near(math->one(OP_POWER, 2, n), ldexp(1, n), 0);
        for (int base = -40; base <= 40; base++)
            for (int64_t n = 0, power = 1; n < 10; n++, power *= base)
                assert_near(math->one(OP_POWER, base, (double)n), (double)power, 0);
        for (int n = 1; n < 1000; n++) {
            assert_near(math->one(OP_POWER, n * n, 0.5), n, 0);
            assert_near(math->one(OP_POWER, 1, n / 7.0), 1, 0);
            assert_near(fabs(math->one(OP_COS, n * M_PI, 0)), 1, 0);
            assert_near(fabs(math->one(OP_SIN, (n - 0.5) * M_PI, 0)), 1, 0);
        }
    }
    const char* const ones[] = {"exp(0)",        "cos(0)",      "sin(0) == 0",     "tanh(0) == 0",
                                "tan(0) == 0",   "tanh(50)",    "8^(1/3) == 2",    "27^(1/3) == 3",
                                "10^-2 == 0.01", "log(1) == 0", "(2^53 - 1) % 10", "0^0"};
    for (size_t i = 0; i < COUNT(ones); i++)
        assert_near(value_of(ones[i]), 1, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operators_bind_as_in_mathematics),
        cmocka_unit_test(functions_have_their_known_values),
        cmocka_unit_test(the_functions_of_textbooks_have_their_known_values),
        cmocka_unit_test(the_bounds_of_an_expression_hold_all_its_values),
        cmocka_unit_test(a_mistake_is_named_and_placed),
        cmocka_unit_test(endless_nesting_is_refused),
        cmocka_unit_test(a_block_gives_the_same_bits_as_single_values),
        cmocka_unit_test(a_loop_gives_the_same_bits_as_single_values_whatever_is_fed_back),
        cmocka_unit_test(numbers_are_folded_to_the_bits_that_variables_give),
        cmocka_unit_test(no_value_in_a_row_depends_on_its_neighbours),
        cmocka_unit_test(functions_are_within_four_units_in_the_last_place),
        cmocka_unit_test(the_rest_of_a_division_is_that_of_the_c_library),
        cmocka_unit_test(what_a_double_holds_exactly_is_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
