#include "support/play.h"

static const char* const circuits[] = {"circuit=clean", "circuit=joint|neurons=1200"};

/* Each two seconds: a reset, 0.2 s that load a value, and from 0.3 s on a leak. */
static Signal trials(const char* circuit, const char* value, const char* leak, int count,
                     unsigned seed)
{
    return FIRST("integrator",
                 text("%s|reset=t%%2<0.01|in=5*(%s)*(t%%2<0.1995)|leak=(%s)*(t%%2>0.3)", circuit,
                      value, leak),
                 .seconds = 2 * count, .rate = 1000, .seed = seed);
}

TEST(it_holds_any_value_up_to_0_8_within_0_03_for_a_second)
{
    EACH_SEED
        for (size_t c = 0; c < COUNT(circuits); c++) {
            const Signal out = trials(circuits[c], "0.1*floor(t/2) - 0.8", "0", 17, seed);
            for (int i = 0; i < 17; i++) {
                assert_near(at(out, 2 * i + 0.25), 0.1 * i - 0.8, 0.02);
                assert_near(at(out, 2 * i + 1.25), 0.1 * i - 0.8, 0.03);
            }
        }
}

TEST(the_decay_time_is_within_10_percent_for_leaks_from_1_to_20)
{
    EACH_SEED
        for (size_t c = 0; c < COUNT(circuits); c++) {
            const Signal out = trials(circuits[c], "0.8", "20^(floor(t/2)/4)", 5, seed);
            for (int i = 0; i < 5; i++) {
                const Signal decay = between(out, 2 * i + 0.301, 2 * i + 2);
                const double decay_s =
                    share_above(decay, at(decay, 0) / M_E) * (double)decay.frames / 1000;
                assert_within_percent(decay_s, pow(20, -i / 4.0), 10);
            }
        }
}

TEST(it_saturates_near_one_and_a_negative_leak_runs_there)
{
    EACH_SEED
        for (size_t c = 0; c < COUNT(circuits); c++) {
            const Signal out = FIRST("integrator", text("%s|in=(t<4) - 2*(t>5)", circuits[c]),
                                     .seconds = 9, .rate = 200, .seed = seed);
            assert_between(at(out, 3.9), 1, 1.2);
            assert_between(at(out, 4.9), 0.85, 1.1);
            assert_between(at(out, 8.9), -1.35, -1);
        }
    assert_between(at(FIRST("integrator", "in=t<0.1|leak=-2", .seconds = 5, .rate = 200), 4.9), 1,
                   1.3);
}

TEST(a_pulse_of_one_sample_adds_its_area_at_any_rate)
{
    const double rates[] = {500, 44100, 96000};
    for (size_t i = 0; i < COUNT(rates); i++)
        assert_near(at(FIRST("integrator", text("in=%g*(t==0.1)", rates[i] / 2), .seconds = 0.3,
                             .rate = rates[i]),
                       0.25),
                    0.5, 0.02);
}

TEST(with_a_leak_it_settles_at_the_input_over_the_leak)
{
    assert_near(mean(after(FIRST("integrator", "in=40|leak=100", .seconds = 1, .rate = 1000), 0.5)),
                0.4, 0.01);
    assert_near(
        at(FIRST("integrator", "in=2|leak=4|model=ideal", .seconds = 1, .rate = 1000), 0.251),
        0.5 * (1 - exp(-1)), 1e-5);
}

TEST(the_error_falls_as_neurons_are_added)
{
    const Signal ideal =
        FIRST("integrator", "in=2*cos(3*t)|model=ideal", .seconds = 4, .rate = 200);
    double before_db = 0;
    for (int neurons = 25; neurons <= 1600; neurons *= 8) {
        double error_db = 0;
        for (unsigned seed = 1; seed <= 6; seed++)
            error_db += difference_db(FIRST("integrator", text("in=2*cos(3*t)|neurons=%d", neurons),
                                            .seconds = 4, .rate = 200, .seed = seed),
                                      ideal) /
                        6;
        assert_below(error_db, before_db - 5);
        before_db = error_db;
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_holds_any_value_up_to_0_8_within_0_03_for_a_second),
        cmocka_unit_test(the_decay_time_is_within_10_percent_for_leaks_from_1_to_20),
        cmocka_unit_test(it_saturates_near_one_and_a_negative_leak_runs_there),
        cmocka_unit_test(a_pulse_of_one_sample_adds_its_area_at_any_rate),
        cmocka_unit_test(with_a_leak_it_settles_at_the_input_over_the_leak),
        cmocka_unit_test(the_error_falls_as_neurons_are_added),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
