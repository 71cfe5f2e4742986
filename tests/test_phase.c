#include "support/shell.h"

#define SYSTEM(equations, radius)                                                                  \
    "dynamics", "--set", text("equations=%s", equations), "--set", text("radius=%g", 1.0 * (radius))
#define IDEAL(equations, radius) SYSTEM(equations, radius), "--set", "model=ideal"
#define PHASE(...) item(BASIN_JSON("analyze", "phase", __VA_ARGS__), "fixed_points")
#define BIFURCATION(...) BASIN_JSON("analyze", "bifurcation", __VA_ARGS__)
#define WIDE "--set", "span=-20,20"

static const char autapse[] = "r' = -r + 60*(1 + tanh(0.05*r + u))";
static const char pair[] = "x' = -x + 50/(1 + exp(-0.4*y - u)); y' = -y + 50/(1 + exp(-0.4*x - u))";

static void assert_point(const json_t* points, size_t index, double first, const char* kind)
{
    assert_near(number(points, text("%zu.state.0", index)), first, 1e-4);
    assert_string_equal(json_string_value(item(points, text("%zu.kind", index))), kind);
}

static void assert_folds(const json_t* result, size_t count, const double* expected)
{
    assert_int_equal(json_array_size(item(result, "folds")), count);
    for (size_t k = 0; k < count; k++)
        assert_near(number(result, text("folds.%zu", k)), expected[k], 1e-3);
}

TEST(lorenz_has_three_saddles_at_rho_28)
{
    const json_t* points = PHASE("lorenz", "--set", "rho=28", "--set", "model=ideal");
    assert_int_equal(json_array_size(points), 3);
    for (size_t k = 0; k < 3; k++)
        assert_point(points, k, ((double)k - 1) * sqrt(72), "saddle");
    assert_near(number(points, "1.eigenvalues.0.0"), (sqrt(1201) - 11) / 2, 1e-4);
    assert_near(number(points, "1.eigenvalues.1.0"), -8.0 / 3, 1e-4);
    assert_near(number(points, "2.eigenvalues.0.0"), 0.0940, 1e-3);
    assert_near(number(points, "2.eigenvalues.0.1"), 10.1945, 1e-3);
    assert_near(number(points, "2.eigenvalues.2.0"), -13.8546, 1e-3);
}

TEST(an_autapse_is_a_switch_between_two_folds)
{
    const json_t* points = PHASE(IDEAL(autapse, 130), WIDE, "--set", "u=-3");
    assert_int_equal(json_array_size(points), 3);
    assert_point(points, 0, 0.3059, "stable");
    assert_point(points, 1, 60, "unstable");
    assert_point(points, 2, 119.6941, "stable");
    assert_folds(BIFURCATION(IDEAL(autapse, 130), WIDE, "--sweep", "u=-6:0"), 2,
                 (double[]){-4.3033, -1.6967});
}

TEST(a_pair_has_a_saddle_between_its_two_states)
{
    const json_t* points = PHASE(IDEAL(pair, 60), WIDE, "--set", "u=-10");
    assert_int_equal(json_array_size(points), 3);
    assert_point(points, 0, 0.00227, "stable");
    assert_point(points, 1, 25, "saddle");
    assert_point(points, 2, 49.9977, "stable");
    assert_near(number(points, "1.eigenvalues.0.0"), 4, 1e-5);
    assert_near(number(points, "1.eigenvalues.1.0"), -6, 1e-5);
    assert_folds(BIFURCATION(IDEAL(pair, 60), WIDE, "--sweep", "dynamics.u=0:-20"), 2,
                 (double[]){-16.057, -3.943});
}

TEST(a_centre_is_neutral)
{
    const json_t* points = PHASE(IDEAL("x' = -2*y; y' = 2*x", 1));
    assert_int_equal(json_array_size(points), 1);
    assert_point(points, 0, 0, "neutral");
    assert_near(number(points, "0.eigenvalues.0.1"), 2, 1e-6);
}

TEST(a_line_attractor_is_a_few_neutral_points)
{
    const json_t* points = PHASE(IDEAL("x' = y - x; y' = x - y", 1));
    assert_between((double)json_array_size(points), 5, 16);
    for (size_t k = 0; k < json_array_size(points); k++)
        assert_point(points, k, number(points, text("%zu.state.1", k)), "neutral");
}

TEST(points_beyond_the_bounds_are_found_but_a_fading_slope_is_none)
{
    assert_point(PHASE(IDEAL("x' = 5 - x", 1)), 0, 5, "stable");
    assert_int_equal(json_array_size(PHASE(IDEAL("x' = exp(-x^2)", 1))), 0);
}

TEST(branches_that_split_or_cross_meet_once_and_one_that_escapes_never)
{
    const char* const systems[] = {"x' = u*x - x^3", "x' = u*x - x^2", "x' = u - x^2"};
    for (size_t k = 0; k < COUNT(systems); k++) {
        assert_folds(BIFURCATION(IDEAL(systems[k], 2), "--sweep", "u=-1:1"), 1, (double[]){0});
        assert_folds(BIFURCATION(IDEAL(systems[k], 2), "--sweep", "u=-0.71:1"), 1, (double[]){0});
    }
    assert_folds(BIFURCATION(IDEAL("x' = 1 - u*x", 2), "--sweep", "u=-1:1"), 0, NULL);
    assert_folds(BIFURCATION(IDEAL("x' = -u*x", 2), "--sweep", "u=-1:1"), 0, NULL);
}

TEST(a_map_over_a_control_and_an_input_shows_the_cusp)
{
    write_file("cusp.yaml",
               "basin: 1\ncontrols: {gain: 0}\nnodes:\n"
               "  n: {plugin: dynamics, equations: \"x' = a*x - x^3 + b\", radius: 2,\n"
               "      inputs: 'a, b', neurons: 50, a: 2 * gain}\noutputs: {x: n.x}\n");
    const json_t* map = BIFURCATION("cusp.yaml", "--sweep", "gain=-0.2:0.5", "--sweep",
                                    "n.b=-0.5:0.6", "--plot", "map.png");
    assert_above((double)json_array_size(item(map, "rows")), 20);
    for (size_t row = 0; row < json_array_size(item(map, "rows")); row++)
        for (size_t column = 0; column < json_array_size(item(map, "columns")); column++) {
            const double a = 2 * number(map, text("columns.%zu", column));
            const double b = number(map, text("rows.%zu", row));
            assert_near(number(map, text("counts.%zu.%zu", row, column)),
                        4 * a * a * a > 27 * b * b ? 3 : 1, 0);
        }
}

TEST(a_plugin_on_the_bare_abi_with_100_states_is_served)
{
    const json_t* points = PHASE("wells", "--xy", "1,100", "--plot", "wells.svg");
    assert_int_equal(json_array_size(points), 3);
    assert_point(points, 0, -1, "stable");
    assert_point(points, 1, 0, "saddle");
    assert_point(points, 2, 1, "stable");
    assert_folds(BIFURCATION("wells", "--sweep", "in=0:1"), 1, (double[]){2 / sqrt(27)});
}

TEST(the_neurons_have_fixed_points_near_the_ideal_ones)
{
    EACH_SEED {
        const json_t* points = item(BASIN_JSON("analyze", "phase", SYSTEM("x' = 10*(x - x^3)", 1.3),
                                               "--neural", "--seed", text("%u", seed)),
                                    "neural_fixed_points");
        assert_int_equal(json_array_size(points), 3);
        for (size_t k = 0; k < 3; k++)
            assert_between(fabs(number(points, text("%zu.state.0", k)) + 1 - (double)k), 1e-9,
                           0.05);
    }
}

TEST(the_portrait_over_an_input_is_drawn_for_both_flows)
{
    OK(BASIN("analyze", "phase", SYSTEM("x' = u - x", 1), "--sweep", "u=-1:1", "--neural", "--plot",
             "both.svg"));
    assert_mentions(read_file("both.svg", &(size_t){0}), "dynamics: ideal");
    assert_mentions(read_file("both.svg", &(size_t){0}), "dynamics: neurons");
}

#define REFUSED(part, ...) assert_refused(BASIN("analyze", __VA_ARGS__), part)

static void assert_refused(Result result, const char* part)
{
    assert_between(result.status, 1, 2);
    assert_mentions(result.err, part);
}

TEST(mistakes_are_named)
{
    REFUSED("offers no flow", "phase", "probe");
    REFUSED("no neurons", "phase", "wells", "--neural");
    REFUSED("from 1 to 100", "phase", "wells", "--xy", "1,101");
    REFUSED("one state", "phase", "wells", "--sweep", "in=0:1");
    REFUSED("needs --sweep", "bifurcation", "wells");
    REFUSED("NAME=FROM:TO", "bifurcation", "wells", "--sweep", "in=1");
    REFUSED("different numbers", "bifurcation", "wells", "--sweep", "in=1:1");
    REFUSED("from -5 to 5", "bifurcation", "wells", "--sweep", "in=0:6");
    REFUSED("nothing", "bifurcation", "wells", "--sweep", "nothing=0:1");
    REFUSED("twice", "bifurcation", "wells", "--sweep", "in=0:1", "--sweep", "wells.in=0:1");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lorenz_has_three_saddles_at_rho_28),
        cmocka_unit_test(an_autapse_is_a_switch_between_two_folds),
        cmocka_unit_test(a_pair_has_a_saddle_between_its_two_states),
        cmocka_unit_test(a_centre_is_neutral),
        cmocka_unit_test(a_line_attractor_is_a_few_neutral_points),
        cmocka_unit_test(points_beyond_the_bounds_are_found_but_a_fading_slope_is_none),
        cmocka_unit_test(branches_that_split_or_cross_meet_once_and_one_that_escapes_never),
        cmocka_unit_test(a_map_over_a_control_and_an_input_shows_the_cusp),
        cmocka_unit_test(a_plugin_on_the_bare_abi_with_100_states_is_served),
        cmocka_unit_test(the_neurons_have_fixed_points_near_the_ideal_ones),
        cmocka_unit_test(the_portrait_over_an_input_is_drawn_for_both_flows),
        cmocka_unit_test(mistakes_are_named),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
