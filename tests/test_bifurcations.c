/* Fixed points far from the start, Hopf points and the size of cycles. Expected values are exact,
 * or from SciPy. */
#include "support/shell.h"

static const char morris_lecar[] =
    "equations=I = 100; m = 0.5 (1 + tanh((V + 1.2)/18));"
    "20 dV/dt = I - 2 (V + 60) - 4.4 m (V - 120) - 8 w (V + 84);"
    "dw/dt = 0.04 (0.5 (1 + tanh((V - 2)/30)) - w) cosh((V - 2)/60); V(0) = -60; w(0) = 0.01";

static const json_t* phase(const char* equations, const char* more)
{
    return BASIN_JSON("analyze", "phase", "dynamics", "--set", equations, "--set", more);
}

static size_t size_of(const json_t* result, const char* field)
{
    return json_array_size(item(result, field));
}

TEST(points_far_from_the_start_are_found_and_the_box_is_told)
{
    const json_t* wells = phase("equations=x' = -x (x - 20) (x - 100)/2000", "speed=1");
    assert_int_equal(size_of(wells, "fixed_points"), 3);
    assert_near(number(wells, "fixed_points.1.state.0"), 20, 1e-6);
    assert_near(number(wells, "fixed_points.2.state.0"), 100, 1e-6);
    assert_true(number(wells, "box.0.0") < 0 && number(wells, "box.0.1") > 100);
    assert_mentions(OK(BASIN("analyze", "phase", "dynamics")).out, "searched the box x from");

    const char* const starts[] = {"start=0.1,0.1", "start=0.1027,0.1027", "start=0.9,0"};
    for (size_t i = 0; i < COUNT(starts); i++)
        assert_int_equal(
            size_of(phase("equations=H(x) = (270 x - 108)/(1 - exp(-0.154 (270 x - 108)));"
                          "a' = -10 a + 0.641 (1 - a) H(0.2609 a - 0.0497 b + 0.3255);"
                          "b' = -10 b + 0.641 (1 - b) H(0.2609 b - 0.0497 a + 0.3255)",
                          starts[i]),
                    "fixed_points"),
            5);
    assert_int_equal(size_of(phase("equations=x' = exp(-x^2)", "speed=1"), "fixed_points"), 0);
}

TEST(a_system_that_diverges_has_its_saddle)
{
    const json_t* result = phase("equations=x' = x + y; y' = 4x - 2y", "speed=1");
    assert_int_equal(size_of(result, "fixed_points"), 1);
    assert_near(number(result, "fixed_points.0.eigenvalues.0.0"), 2, 1e-6);
    assert_near(number(result, "fixed_points.0.eigenvalues.1.0"), -3, 1e-6);
}

TEST(an_angles_points_are_given_once_and_a_delay_is_owned_up_to)
{
    const json_t* pendulum = phase("equations=a'' = -sin(a) - 0.2 a'", "start=1,0");
    assert_int_equal(size_of(pendulum, "fixed_points"), 2);
    assert_near(number(pendulum, "fixed_points.1.state.0"), M_PI, 1e-6);
    assert_mentions(
        OK(BASIN("analyze", "phase", "dynamics", "--set", "equations=x' = -x(t - 1)")).err,
        "the delays are taken to be 0");
}

TEST(morris_lecar_has_one_branch_two_hopf_points_and_a_cycle_between)
{
    const json_t* result = BASIN_JSON("analyze", "bifurcation", "dynamics", "--set", morris_lecar,
                                      "--sweep", "I=0:400", "--plot", "ml.svg");
    for (size_t k = 0; k < size_of(result, "values"); k++)
        assert_int_equal(size_of(result, text("fixed_points.%zu", k)), 1);
    assert_near(number(result, "fixed_points.75.0.state.0"), -0.460, 0.001);
    assert_int_equal(size_of(result, "hopfs"), 2);
    assert_near(number(result, "hopfs.0"), 93.86, 0.01);
    assert_near(number(result, "hopfs.1"), 212.02, 0.01);
    /* Both are subcritical, so the cycle reaches a little beyond them. */
    assert_near(number(result, "cycles.0.value"), 90, 0);
    assert_near(number(result, "cycles.5.min"), -50.3, 0.1);
    assert_near(number(result, "cycles.5.max"), 33.3, 0.1);
    assert_int_equal(size_of(result, "cycles"), (216 - 90) / 2 + 1);
    assert_mentions(read_file("ml.svg", NULL), "Hopf");
}

TEST(the_normal_forms_cycle_grows_as_the_root)
{
    const json_t* result =
        BASIN_JSON("analyze", "bifurcation", "dynamics", "--sweep", "m=-1:1", "--set",
                   "equations=m = 1; r2 = x^2 + y^2; x' = (m - r2) x - y; y' = x + (m - r2) y");
    assert_int_equal(size_of(result, "hopfs"), 1);
    assert_near(number(result, "hopfs.0"), 0, 1e-5);
    assert_int_equal(size_of(result, "cycles"), 100);
    for (size_t k = 0; k < 100; k++)
        assert_within_percent(number(result, text("cycles.%zu.max", k)),
                              sqrt(number(result, text("cycles.%zu.value", k))), 0.5);
}

TEST(lorenzs_two_hopf_points_are_one_value_and_a_fold_is_none)
{
    const json_t* result = BASIN_JSON("analyze", "bifurcation", "lorenz", "--sweep", "rho=2:40");
    assert_int_equal(size_of(result, "hopfs"), 1);
    assert_within_percent(number(result, "hopfs.0"), 470 / 19.0, 0.01);
    const json_t* folds = BASIN_JSON("analyze", "bifurcation", "dynamics", "--sweep", "u=-1:1",
                                     "--set", "equations=x' = u + x - x^3; y' = -y");
    assert_true(size_of(folds, "folds") == 2 && !size_of(folds, "hopfs") &&
                !size_of(folds, "cycles"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(points_far_from_the_start_are_found_and_the_box_is_told),
        cmocka_unit_test(a_system_that_diverges_has_its_saddle),
        cmocka_unit_test(an_angles_points_are_given_once_and_a_delay_is_owned_up_to),
        cmocka_unit_test(morris_lecar_has_one_branch_two_hopf_points_and_a_cycle_between),
        cmocka_unit_test(the_normal_forms_cycle_grows_as_the_root),
        cmocka_unit_test(lorenzs_two_hopf_points_are_one_value_and_a_fold_is_none),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
