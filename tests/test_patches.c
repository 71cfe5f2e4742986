/* The shipped patches do what they say, at levels that neither clip nor vanish. */
#include "support/play.h"

static const char* const effects[] = {"auto-wah",        "chaos-filter", "noise-gate",
                                      "sample-and-hold", "staircase",    "travelling-tremolo",
                                      "tremolo"};

TEST(effects_keep_the_level_of_real_recordings)
{
    const char* const names[] = {"real_trumpet.ogg", "real_speech.ogg", "real_drum.flac"};
    for (size_t n = 0; n < COUNT(names); n++) {
        const Sound input = sound_read(public_recording(names[n]));
        for (size_t e = 0; e < COUNT(effects); e++) {
            const Sound output = PLAY(effects[e], .input = &input);
            for (unsigned i = 0; i < output.channels; i++) {
                assert_below(peak(output.channel[i]), 1);
                assert_between(deviation(output.channel[i]) / deviation(input.channel[0]), 0.25, 2);
            }
        }
    }
}

TEST(effects_do_not_clip_a_full_scale_sweep)
{
    const Sound sweep = PLAY("basin: 1\noutputs: {out: sin(300 * 2^(3*t))}", .seconds = 2);
    for (size_t e = 0; e < COUNT(effects); e++)
        assert_between(peak(FIRST(effects[e], .input = &sweep)), 0.3, 1.001);
}

TEST(chaos_filter_has_its_cutoff_where_the_lorenz_network_is)
{
    const Sound input = sine_wave(800, 0.5, 10, 16000);
    const Sound sound = PLAY("chaos-filter", .out = "out,wander.x", .input = &input);
    assert_above(deviation(sound.channel[1]), 0.1);
    for (int tenth = 1; tenth < 100; tenth++) {
        const double from = tenth / 10.0,
                     cutoff = 800 * exp2(2 * at(sound.channel[1], from + 0.0025));
        const double gain = 1 / hypot(1, tan(M_PI * 800 / 16000) / tan(M_PI * cutoff / 16000));
        assert_within_percent(tone_at(between(sound.channel[0], from, from + 0.005), 800).amplitude,
                              0.5 * gain, 2);
    }
}

TEST(tremolo_has_the_side_bands_of_its_rate_and_depth)
{
    const Sound input = sine_wave(1000, 1, 1, 48000);
    const Signal out = FIRST("tremolo", "rate=8|depth=0.6", .input = &input);
    assert_near(tone_at(out, 1000).amplitude, 0.7, 0.001);
    assert_near(tone_at(out, 1008).amplitude, 0.15, 0.001);
}

TEST(auto_wah_opens_for_a_loud_sound)
{
    const Sound quiet = sine_wave(1500, 0.005, 0.4, 48000), loud = sine_wave(1500, 0.2, 0.4, 48000);
    assert_below(tone_at(after(FIRST("auto-wah", .input = &quiet), 0.2), 1500).amplitude / 0.005,
                 0.1);
    assert_above(tone_at(after(FIRST("auto-wah", .input = &loud), 0.2), 1500).amplitude / 0.2, 0.7);
}

TEST(lorenz_drone_is_audible_and_stereo_without_an_offset)
{
    const Sound sound = PLAY("lorenz-drone", "drift=0.5", .seconds = 2);
    assert_int_equal(sound.channels, 2);
    assert_above(difference_db(sound.channel[0], sound.channel[1]), -10);
    for (int i = 0; i < 2; i++) {
        assert_below(peak(sound.channel[i]), 0.7);
        assert_above(deviation(sound.channel[i]), 0.1);
        assert_near(mean(sound.channel[i]), 0, 0.03);
        assert_between(frequency(sound.channel[i]), 40, 400);
    }
}

TEST(chaos_cv_gives_three_control_voltages)
{
    const Job job = {"chaos-cv", .seconds = 100, .rate = 100};
    Built built = build(job);
    const Sound sound = run_for(&built, job);
    assert_int_equal(sound.channels, 3);
    for (int i = 0; i < 3; i++) {
        assert_true(engine_info(built.engine)->outputs[i].cv);
        assert_between(peak(sound.channel[i]), 0.5, 1);
    }
    unbuild(&built);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(effects_keep_the_level_of_real_recordings),
        cmocka_unit_test(effects_do_not_clip_a_full_scale_sweep),
        cmocka_unit_test(chaos_filter_has_its_cutoff_where_the_lorenz_network_is),
        cmocka_unit_test(tremolo_has_the_side_bands_of_its_rate_and_depth),
        cmocka_unit_test(auto_wah_opens_for_a_loud_sound),
        cmocka_unit_test(lorenz_drone_is_audible_and_stereo_without_an_offset),
        cmocka_unit_test(chaos_cv_gives_three_control_voltages),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
