/* What the equations of `dynamics` mean, on model=ideal. Expected values are exact solutions. */
#include "support/play.h"

static const char* set_of(const char* equations, const char* more)
{
    return text("model=ideal|units=model|equations=%s%s%s", equations, more ? "|" : "",
                more ? more : "");
}

static double value_at(const char* equations, const char* more, const char* output, double t)
{
    return at(FIRST("dynamics", set_of(equations, more), output, .seconds = t + 0.1, .rate = 1000),
              t);
}

static const char* warnings_of(const char* equations, const char* more)
{
    Built built = build((Job){"dynamics", set_of(equations, more)});
    const char* all = "";
    for (const char* warning; (warning = engine_next_warning(built.engine));)
        all = text("%s%s\n", all, warning);
    unbuild(&built);
    return all;
}

TEST(one_decay_can_be_written_in_many_ways)
{
    const char* const ways[] = {
        "x' = -2x; x(0) = 1",
        "dx/dt = -2 x, x(0) = 1",
        "d/dt x = -2*x(t)\nx(0) = 1",
        "dx(t)/dt + 2x = 0; x(0.0) = 1",
        "0.5 dx/dt = -x; x(0) = 1",
        "0 = x'/2 + x; x(0) = 1",
        "tau = 0.5; tau*x' = -x; x(0) = 1",
        "τ = 1/2 # a constant; and a comment\nτ ∂x/∂t = −x; x(0) = 1",
        "ẋ = -k·x; k = 2; x(0) = k/2",
        "x' = -leak; leak = g (x - rest); g = 2; rest = 0; x(0) = 1",
        "f(a, b) = a b; x' = -f(x, 2); x(0) = 1",
        "sin(a) = 2a; x' = -sin(x); x(0) = 1",
        "k = 2 in [1, 3]; x' = -k(x + 0); x(0) = 1",
        "x' = -[abs(x) + max(0, x, -1)]; x(0) = 1",
        "x' = -2x²/x**1; x(0) = 1",
        "x' = -ln(e^2) x; x(0) = 1",
        "x' = y'; y' = -2y; x(0) = 1; y(0) = 1",
        "x' = if(x > 0, -2 x, sqrt(-1)); x(0) = 1",
    };
    for (size_t i = 0; i < COUNT(ways); i++) {
        assert_near(value_at(ways[i], NULL, "x", 1), exp(-2), 1e-5);
        assert_string_equal(warnings_of(ways[i], NULL), "");
    }
}

TEST(higher_derivatives_become_states)
{
    assert_near(value_at("x'' = -x; x'(0) = 1", NULL, "x", 2), sin(2), 1e-5);
    assert_near(value_at("d^2x/dt^2 + x = 0; dx/dt(0) = 1", NULL, "x_dot", 2), cos(2), 1e-5);
    assert_near(value_at("m = 4; m d²x/dt² = -x", "start=1,0", "x", 2), cos(1), 1e-5);
    assert_near(value_at("x''' = -x'; x(0) = 1; x''(0) = -1", NULL, "x_ddot", 2), -cos(2), 1e-5);
}

TEST(t_is_model_time)
{
    assert_near(value_at("x' = cos(t)", "speed=2", "x", 1), sin(2), 1e-5);
    assert_near(value_at("I(t) = cos(t); x' = I", "timescale=3", "x", 1), sin(3), 1e-5);
    assert_near(value_at("x' = heaviside(t - 50) - x", "speed=50", "x", 1.02), 1 - exp(-1), 1e-3);
}

/* x is 1 - t for the first second, and then a parabola. */
TEST(a_delay_reads_the_past)
{
    assert_near(value_at("x' = -x(t - 1); x(0) = 1", NULL, "x", 2), -0.5, 1e-5);
    assert_near(value_at("d = 2; x' = -x(t - d); x(0) = 1", "d=1", "x", 2), -0.5, 1e-5);
    assert_near(value_at("x' = -x (t - 1); x(0) = 1", NULL, "x", 2), 1, 1e-4);
}

TEST(an_angle_that_turns_without_end_wraps_and_one_that_stops_does_not)
{
    assert_near(value_at("θ' = 1", NULL, "θ", 4), 4 - 2 * M_PI, 1e-5);
    assert_near(value_at("a' = 2; x' = cos(a) - x", NULL, "a", 2), 4 - 2 * M_PI, 1e-5);
    assert_near(value_at("a'' = -0.3 a' - sin(a); a'(0) = 4", "speed=50", "a", 2), 2 * M_PI, 1e-3);
    const Signal angle = FIRST("dynamics", set_of("θ' = 1", NULL), .seconds = 4);
    assert_near(largest_step(angle), 2 * M_PI, 1e-3);
}

TEST(a_limit_stands_in_for_zero_over_zero)
{
    assert_near(value_at("x' = y/(1 - e^(-y/10)) - x; y' = 0; y(0) = 0", NULL, "x", 1),
                10 * (1 - exp(-1)), 1e-3);
}

TEST(a_constant_is_an_input_and_hides_a_setting_of_its_name)
{
    const char* decay = "tau = 1; noise = 0; tau x' = noise - x; x(0) = 1";
    assert_near(value_at(decay, "tau=20|noise=3|neural_tau=0.5", "x", 1), 3 - 2 * exp(-0.05), 1e-5);
    assert_near(value_at("β = 1; x' = -β x; x(0) = 1", "β=2", "x", 1), exp(-2), 1e-5);
    assert_near(value_at("K = 1; x' = -K x; x(0) = K", "k=2", "x", 1), 2 * exp(-2), 1e-5);
    assert_mentions(refusal((Job){"dynamics", set_of(decay, "neural_tau=20")}),
                    "between 0.001 and 10");
    assert_near(value_at("check' = -check; check(0) = 1", NULL, "check", 1), exp(-1), 1e-5);
}

TEST(e_beside_a_capital_e_is_eulers_number_only_before_a_power)
{
    const char* rates = "E' = -E + 2; I' = -I + 1/(1 + e^(-E))";
    assert_near(value_at(rates, "speed=20", "I", 1), 1 / (1 + exp(-2)), 1e-5);
    assert_string_equal(warnings_of(rates, NULL), "");
    assert_near(value_at("E' = 2 - e", "speed=20", "E", 1), 2, 1e-5);
}

TEST(what_may_be_meant_otherwise_gets_a_warning)
{
    const char* const cases[][2] = {
        {"E' = 2 - e", "'e' is taken for 'E'"}, {"T' = 1 - t", "'t' is taken for 'T'"},
        {"x' = 1 - 1/2x", "read as (1/2)*x"},   {"x' = 1 - e^-2x", "not part of the exponent"},
        {"x0 = 3; x' = -x", "write x(0) ="},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_mentions(warnings_of(cases[i][0], NULL), cases[i][1]);
    assert_near(value_at("x' = 1 - 1/2x", "speed=50", "x", 1), 2, 1e-5);
    assert_mentions(warnings_of("k = 1 in [0, 2]; x' = -k x", "k=3"), "'k' is 3, which is outside");
}

TEST(what_it_cannot_do_is_named)
{
    const char* const cases[][2] = {
        {"v' = 1 - v; if v > 30: v = 0", "resets and events are not supported"},
        {"v' = 1 - v; when v >= 1 then v = 0", "resets and events"},
        {"v' = 1 - v; v = -65", "write v(0) ="},
        {"x' = -x + 0.1 ξ(t)", "Noise terms are not supported"},
        {"x' = -x + randn()", "Noise terms"},
        {"dx = -x dt + dW", "Noise terms"},
        {"x(n) = 4 x(n - 1) (1 - x(n - 1))", "no maps"},
        {"x' = -x(t + 1)", "only the past"},
        {"x' = -x(t - x)", "a delay is written"},
        {"x' = -u(t - 1)", "only a state can be delayed"},
        {"x' = x(0) - x", "use a constant"},
        {"x'^2 = x", "solve it for its highest derivative"},
        {"x' + y' = 1; y' - x' = 0", "each hold the other's"},
        {"a = b; b = a; x' = a", "defined by itself"},
        {"x' = sin x", "sin needs brackets"},
        {"b = 1; x' = -bx", "leave a space: b x"},
        {"x' = sech(x)", "unknown function 'sech' (choose from"},
        {"a = 0,5; x' = -a x", "decimals with a point"},
        {"x' = 1 000 - x", "without separators"},
        {"x' = -x; x(1) = 1", "only be given for the time 0"},
        {"x' = -x; y(0) = 1", "'y' is no state"},
        {"k = 5 in [0, 1]; x' = -k x", "outside its own range"},
        {"speed = 1; x' = -x", "already uses the name 'speed'"},
        {"f(a) = a; x' = f(x, 1)", "takes 1 argument, not 2"},
        {"f(a) = a + q; x' = -x", "unknown name 'q'"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_mentions(refusal((Job){"dynamics", set_of(cases[i][0], NULL)}), cases[i][1]);
}

static const char* repeated(const char* form, int count)
{
    char *all = lasting((size_t)count + 1, 64), *end = all;
    for (int i = 0; i < count; i++)
        end += sprintf(end, form, i + 1, i, i);
    return all;
}

TEST(a_mistake_is_placed_at_its_own_equation)
{
    const char* head = "basin: 1\noutputs: {out: n.x}\nnodes:\n  n:\n    plugin: dynamics\n";
    assert_mentions(refusal((Job){text("%s    equations:\n    - x' = y\n    - y' = (x\n", head)}),
                    ":8:7: n: equation 2");
    assert_mentions(
        refusal((Job){text(
            "%s    equations: |\n      x' = y\n\n      y' = (x # open\n      z' = 1\n", head)}),
        ":9:1: n: equation");
}

TEST(each_limit_is_refused_by_name)
{
    const char* const cases[][2] = {
        {text("%sx' = -x", repeated("k%d = 1;", 62)), "at most 62 states, inputs and constants"},
        {text("%sx' = -x", repeated("h%d = x;", 600)), "at most 512 equations"},
        {text("x' = 0%s", repeated("-x(t-%d)", 9)), "at most 8 delays"},
        {text("x' = %sx", repeated("(", 300)), "nested too deeply"},
        {text("x' = 0%s", repeated("+sin(x+%d)", 3000)), "6000 operations"},
        {text("f0(a) = a;%sx' = f40(x)", repeated("f%d(a) = f%d(a) + f%d(a+1);", 40)), "too often"},
        {text("x' = 0%s", repeated("+0*%d", 20000)), "100000 bytes"},
        {"x''''' = x", "highest order is 4"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_mentions(refusal((Job){"dynamics", set_of(cases[i][0], NULL)}), cases[i][1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_decay_can_be_written_in_many_ways),
        cmocka_unit_test(higher_derivatives_become_states),
        cmocka_unit_test(t_is_model_time),
        cmocka_unit_test(a_delay_reads_the_past),
        cmocka_unit_test(an_angle_that_turns_without_end_wraps_and_one_that_stops_does_not),
        cmocka_unit_test(a_limit_stands_in_for_zero_over_zero),
        cmocka_unit_test(a_constant_is_an_input_and_hides_a_setting_of_its_name),
        cmocka_unit_test(e_beside_a_capital_e_is_eulers_number_only_before_a_power),
        cmocka_unit_test(what_may_be_meant_otherwise_gets_a_warning),
        cmocka_unit_test(what_it_cannot_do_is_named),
        cmocka_unit_test(a_mistake_is_placed_at_its_own_equation),
        cmocka_unit_test(each_limit_is_refused_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
