#include "support/play.h"
#include "support/shell.h"

static double degrees_from(double angle, double expected)
{
    return 360 * remainder(angle - expected, 1);
}

static double furthest_degrees(Signal angle, double expected)
{
    double furthest = 0;
    for (size_t n = 0; n < angle.frames; n++)
        furthest = fmax(furthest, fabs(degrees_from(angle.samples[n], expected)));
    return furthest;
}

static double turns_between(Sound sound, double from_s, double to_s)
{
    return turns(between(sound.channel[0], from_s, to_s), between(sound.channel[1], from_s, to_s));
}

TEST(its_speed_is_within_10_percent_both_ways_from_a_fifth_of_any_range_up)
{
    const double ranges[] = {0.1, 1, 20}, shares[] = {0.2, -0.2, 0.6, -0.6, 1, -1};
    EACH_SEED
        for (size_t r = 0; r < COUNT(ranges); r++) {
            const double range = ranges[r], each_s = 5 / range;
            const char* leg = text("floor(t/%g)", each_s);
            const Sound sound = PLAY(
                "ring",
                text("range=%g|velocity=%g*(-1)^%s*(0.2+0.4*floor(%s/2))", range, range, leg, leg),
                "x,y", .seconds = 6 * each_s, .rate = 1000 * range, .seed = seed);
            for (unsigned i = 0; i < COUNT(shares); i++)
                assert_within_percent(turns_between(sound, i * each_s, (i + 1) * each_s),
                                      5 * shares[i], 10);
        }
}

TEST(it_starts_at_zero_and_drifts_less_than_15_degrees_in_5_seconds_anywhere_at_any_range)
{
    const double ranges[] = {0.1, 1, 20};
    EACH_SEED
        for (size_t r = 0; r < COUNT(ranges); r++) {
            const Signal angle = FIRST(
                "ring", text("range=%g|gate=(t>1)*(t%%5<0.01)|target=floor(t/5)/8", ranges[r]),
                .seconds = 40, .rate = 500, .seed = seed);
            assert_near(degrees_from(at(angle, 0), 0), 0, 1e-3);
            for (int i = 0; i < 8; i++)
                assert_below(furthest_degrees(between(angle, 5 * i + 0.02, 5 * i + 5), i / 8.0),
                             15);
        }
}

TEST(a_gate_of_one_sample_loads_even_the_opposite_angle)
{
    EACH_SEED {
        const Signal angle =
            FIRST("ring", "gate=t==0.125|target=0.5", .seconds = 0.3, .seed = seed);
        assert_below(furthest_degrees(between(angle, 0, 0.125), 0), 3);
        assert_below(furthest_degrees(after(angle, 0.14), 0.5), 3);
    }
}

TEST(a_high_gate_follows_the_target_across_zero_whatever_the_velocity)
{
    const Signal angle =
        FIRST("ring", "gate=1|target=(0.8+t/2)%1|velocity=-1", .seconds = 1, .rate = 1000);
    for (int ms = 20; ms < 1000; ms++)
        assert_near(degrees_from(at(angle, ms / 1000.0), 0.8 + ms / 2000.0), 0, 2);
}

TEST(the_ideal_ring_integrates_a_velocity_that_is_clamped_to_its_range)
{
    const Sound sound = PLAY("ring", "model=ideal|range=2|speed=0.5|velocity=7*(t<1.3)",
                             "x,y,angle", .seconds = 20, .rate = 1000);
    assert_near(turns_between(sound, 0, 20), 1.3, 0.003);
    assert_below(deviation(after(sound.channel[2], 3)), 1e-6);
    assert_near(at(sound.channel[0], 10), cos(2 * M_PI * at(sound.channel[2], 10)), 1e-5);
    assert_near(at(sound.channel[1], 10), sin(2 * M_PI * at(sound.channel[2], 10)), 1e-5);
}

TEST(the_bump_outlasts_minutes_of_noise_at_full_speed)
{
    EACH_SEED {
        const Sound sound =
            PLAY("ring", "noise=0.1|velocity=1", "x,y", .seconds = 120, .rate = 100, .seed = seed);
        assert_within_percent(turns_between(sound, 110, 120), 10, 10);
    }
}

TEST(few_neurons_drift_further)
{
    const char* const tour = "gate=t%2<0.01|target=floor(t/2)/8";
    const Signal few = FIRST("ring", text("%s|neurons=40", tour), .seconds = 16, .rate = 200);
    const Signal many = FIRST("ring", tour, .seconds = 16, .rate = 200);
    double few_degrees = 0, many_degrees = 0;
    for (int i = 0; i < 8; i++) {
        few_degrees += fabs(degrees_from(at(few, 2 * i + 1.9), i / 8.0));
        many_degrees += fabs(degrees_from(at(many, 2 * i + 1.9), i / 8.0));
    }
    assert_above(few_degrees, 3 * many_degrees);
}

TEST(the_panner_keeps_the_power_and_reaches_both_sides)
{
    const Sound input = PLAY("basin: 1\noutputs: {out: 1}", .seconds = 4, .rate = 1000);
    const Sound sound = PLAY("ring-panner", .input = &input);
    for (size_t n = 0; n < input.channel[0].frames; n++)
        assert_near(hypotf(sound.channel[0].samples[n], sound.channel[1].samples[n]), 1, 1e-6);
    assert_near(at(sound.channel[0], 0), M_SQRT1_2, 1e-3);
    assert_near(at(sound.channel[0], 1), 0, 0.05);
    assert_near(at(sound.channel[1], 3), 0, 0.05);
}

TEST(in_figure_13_the_bump_follows_the_command_both_ways_and_rests_between)
{
    const Sound sound = PLAY(read_file(SOURCE_DIR "/patches/paper/figure-13.yaml", NULL),
                             .out = "head.x,head.y", .seconds = 3, .rate = 1000);
    assert_near(turns_between(sound, 0.5, 1.25), 0.6, 0.12);
    assert_near(turns_between(sound, 1.25, 1.75), 0, 0.08);
    assert_near(turns_between(sound, 1.75, 2.5), -0.6, 0.12);
    assert_near(turns_between(sound, 2.5, 3), 0, 0.08);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(its_speed_is_within_10_percent_both_ways_from_a_fifth_of_any_range_up),
        cmocka_unit_test(
            it_starts_at_zero_and_drifts_less_than_15_degrees_in_5_seconds_anywhere_at_any_range),
        cmocka_unit_test(a_gate_of_one_sample_loads_even_the_opposite_angle),
        cmocka_unit_test(a_high_gate_follows_the_target_across_zero_whatever_the_velocity),
        cmocka_unit_test(the_ideal_ring_integrates_a_velocity_that_is_clamped_to_its_range),
        cmocka_unit_test(the_bump_outlasts_minutes_of_noise_at_full_speed),
        cmocka_unit_test(few_neurons_drift_further),
        cmocka_unit_test(the_panner_keeps_the_power_and_reaches_both_sides),
        cmocka_unit_test(in_figure_13_the_bump_follows_the_command_both_ways_and_rests_between),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
