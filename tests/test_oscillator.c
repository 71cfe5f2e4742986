#include "support/play.h"

TEST(the_clean_circuit_is_in_tune_and_pure_from_a_fiftieth_to_500_hz)
{
    const double rates[] = {0.02, 0.3, 7.7, 60, 500};
    EACH_SEED
        for (size_t i = 0; i < COUNT(rates); i++) {
            const double hz = rates[i];
            const Signal x =
                FIRST("oscillator", text("rate=%g", hz), .seconds = fmax(0.5, 3.2 / hz),
                      .rate = hz < 1 ? 441 : 48000, .seed = seed);
            assert_within_percent(frequency(x), hz, 0.01);
            assert_near(tone_at(x, hz).amplitude, 1, 0.001);
            assert_above(tone_at(x, hz).sinad_db, 70);
        }
}

TEST(it_starts_at_phase_zero_with_the_same_pitch_at_any_sample_rate)
{
    const double rates[] = {22050, 44100, 96000, 192000};
    for (size_t i = 0; i < COUNT(rates); i++) {
        const Sound sound =
            PLAY("oscillator", "rate=55|speed=2", "x,y,phase", .seconds = 0.2, .rate = rates[i]);
        for (size_t n = 0; n < sound.channel[0].frames; n++) {
            const double phase = 110 * (double)n / rates[i];
            assert_near(sound.channel[0].samples[n], cos(2 * M_PI * phase), 0.001);
            assert_near(sound.channel[1].samples[n], sin(2 * M_PI * phase), 0.001);
            assert_near(remainder(sound.channel[2].samples[n] - phase, 1), 0, 0.001);
        }
    }
}

TEST(a_negative_rate_turns_backwards_and_zero_holds)
{
    const Sound sound = PLAY("oscillator", "rate=-2*(t<1.1)", "x,y", .seconds = 20, .rate = 1000);
    assert_near(turns(sound.channel[0], sound.channel[1]), -2.2, 0.003);
    assert_below(deviation(after(sound.channel[0], 1.2)), 1e-6);
}

TEST(the_phase_is_continuous_when_the_rate_jumps)
{
    const Sound sound = PLAY("oscillator", "rate=3+197*(t>0.3)*(t<0.4)", "x,y", .seconds = 1);
    assert_below(largest_step(sound.channel[0]), 1.01 * 2 * M_PI * 200 / 48000);
    assert_near(turns(sound.channel[0], sound.channel[1]), 3 + 19.7, 0.02);
}

TEST(a_rising_edge_of_one_sample_returns_it_to_phase_zero)
{
    const Signal phase = FIRST("oscillator", "reset=(t==0.3)+(t>=0.75)", "phase", .seconds = 1);
    assert_near(at(phase, 0.3), 0, 0);
    assert_near(at(phase, 0.7), 0.4, 1e-4);
    assert_near(at(phase, 0.95), 0.2, 1e-4);
}

TEST(the_cycle_attracts_under_noise_and_few_neurons_are_noisier)
{
    const Sound noisy = PLAY("oscillator", "noise=0.1", "x,y", .seconds = 100, .rate = 200);
    assert_near(
        hypot(deviation(after(noisy.channel[0], 90)), deviation(after(noisy.channel[1], 90))), 1,
        0.02);
    assert_between(
        tone_at(FIRST("oscillator", "neurons=24", .seconds = 4, .rate = 1000), 1).sinad_db, 20, 70);
}

TEST(it_keeps_its_rate_for_an_hour)
{
    const Signal x = FIRST("oscillator", "rate=0.7", .seconds = 3600, .rate = 100);
    assert_within_percent(frequency(after(x, 3540)), 0.7, 0.001);
}

TEST(the_joint_circuit_is_within_3_percent_from_a_quarter_of_its_range_up)
{
    const struct {
        double range, rate;
    } cases[] = {{2, 0.5}, {2, -0.5}, {2, 1}, {2, 2}, {40, -10}, {0.2, 0.05}};
    EACH_SEED
        for (size_t i = 0; i < COUNT(cases); i++) {
            const double hz = cases[i].rate;
            const Sound sound =
                PLAY("oscillator", text("circuit=joint|range=%g|rate=%g", cases[i].range, hz),
                     "x,y", .seconds = 6 / fabs(hz), .rate = 1000, .seed = seed);
            assert_within_percent(turns(sound.channel[0], sound.channel[1]), copysign(6, hz), 3);
            for (size_t n = 0; n < sound.channel[0].frames; n++)
                assert_near(hypotf(sound.channel[0].samples[n], sound.channel[1].samples[n]), 1,
                            0.1);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_clean_circuit_is_in_tune_and_pure_from_a_fiftieth_to_500_hz),
        cmocka_unit_test(it_starts_at_phase_zero_with_the_same_pitch_at_any_sample_rate),
        cmocka_unit_test(a_negative_rate_turns_backwards_and_zero_holds),
        cmocka_unit_test(the_phase_is_continuous_when_the_rate_jumps),
        cmocka_unit_test(a_rising_edge_of_one_sample_returns_it_to_phase_zero),
        cmocka_unit_test(the_cycle_attracts_under_noise_and_few_neurons_are_noisier),
        cmocka_unit_test(it_keeps_its_rate_for_an_hour),
        cmocka_unit_test(the_joint_circuit_is_within_3_percent_from_a_quarter_of_its_range_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
