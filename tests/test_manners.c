/* Warnings in place of silent surprises, and shipped patches that stand up to measurement. */
#include "support/play.h"
#include "support/shell.h"

#define WARNINGS(...) OK(BASIN("render", __VA_ARGS__, "-o", "out.wav")).err

static int set_up(void** state)
{
    const int status = enter_scratch(state);
    sound_write("tone.wav", sine_wave(220, 0.01, 0.3, 48000));
    sound_write("stereo.wav", white_noise(2, 0.1, 0.1, 48000));
    return status;
}

TEST(a_sound_that_is_cut_off_gets_a_warning_that_names_the_tail)
{
#define RINGING                                                                                    \
    "filter", "-i", "tone.wav", "--set", "poles=2", "--set", "cutoff=220", "--set", "resonance=0.99"
    assert_mentions(WARNINGS(RINGING), "--tail");
    assert_string_equal(WARNINGS(RINGING, "--tail"), "");
    assert_mentions(WARNINGS("delay", "-i", "tone.wav", "--set", "time=1"), "--tail");
    assert_string_equal(WARNINGS("filter", "-i", "tone.wav"), "");
}

TEST(a_value_without_an_effect_gets_a_warning)
{
    const char* const cases[][3] = {
        {"filter", "resonance=0.9", "poles=2"},
        {"ring", "target=0.3", "gate=t<1"},
        {"memory", "target=0.3", "gate=t<1"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        assert_mentions(WARNINGS(cases[i][0], "-d", "0.01", "--set", cases[i][1]), "no effect");
        assert_string_equal(
            WARNINGS(cases[i][0], "-d", "0.01", "--set", cases[i][1], "--set", cases[i][2]), "");
    }
    assert_mentions(WARNINGS("lorenz", "-d", "0.01", "--set", "model=ideal", "--set", "neurons=99"),
                    "no effect");
    assert_mentions(WARNINGS("lorenz", "-d", "0.01", "--bpm", "90"), "no effect");
    assert_mentions(WARNINGS("staircase", "-i", "tone.wav", "-d", "0.1", "--bpm", "90"), "sync");
    write_file("spare.yaml", "basin: 1\ncontrols: {a: 1, b: 1}\noutputs: {out: a}");
    assert_mentions(WARNINGS("spare.yaml", "-d", "0.01", "--set", "b=2"), "no effect");
}

TEST(a_network_that_cannot_keep_up_says_so)
{
    assert_mentions(WARNINGS("van-der-pol", "-d", "0.05", "--set", "voice.speed=10*(t>=0)"),
                    "cannot keep up");
    assert_mentions(WARNINGS("lorenz", "-d", "0.01", "--set", "speed=30000*t"), "cannot keep up");
    assert_string_equal(WARNINGS("van-der-pol", "-d", "0.05", "--set", "pitch=660"), "");
}

TEST(a_stereo_file_through_a_panner_has_four_channels_or_with_stereo_two)
{
    assert_mentions(WARNINGS("ring-panner", "-i", "stereo.wav"), "--stereo");
    assert_int_equal(sound_read("out.wav").channels, 4);
    assert_string_equal(WARNINGS("ring-panner", "-i", "stereo.wav", "--stereo"), "");
    assert_int_equal(sound_read("out.wav").channels, 2);
}

TEST(a_script_says_what_to_install_and_installs_nothing)
{
    const char* bare =
        "mkdir -p bin; for tool in bash dirname realpath grep cat; do\n"
        "ln -sf \"$(command -v $tool)\" bin; done\n"
        "printf '#!/bin/sh\\n: >installed' >bin/apt-get\n"
        "printf '#!/bin/sh\\n' >bin/dpkg-query; chmod +x bin/apt-get bin/dpkg-query\n"
        "PATH=$PWD/bin BASIN_INSTALL= \"$0\"";
    const char* const scripts[] = {"sweep", "bench", "soak", "lint", "figures", "fuzz"};
    for (size_t i = 0; i < COUNT(scripts); i++) {
        const Result result = RUN("sh", "-c", bare, text(SOURCE_DIR "/scripts/%s", scripts[i]));
        assert_int_equal(result.status, 1);
        assert_mentions(result.err, "apt-get install");
    }
    assert_int_not_equal(RUN("ls", "installed").status, 0);
}

/* A node's output at each beat, a little after it. */
static Signal in_sync(const char* patch, const char* out, double bpm)
{
    OK(BASIN("render", patch, "-i", "tone.wav", "--loop", "--set", "sync=1", "--bpm",
             text("%g", bpm), "--out", out, "-r", "8000", "-d", text("%g", 8.5 * 60 / bpm), "-o",
             "out.wav"));
    Signal signal = sound_read("out.wav").channel[0];
    signal.rate *= 60 / bpm; /* so that a second stands for a beat */
    return signal;
}

TEST(with_sync_the_stepping_patches_keep_to_the_beat_and_the_bar)
{
    for (int bpm = 90; bpm <= 140; bpm += 50) {
        const Signal stairs = in_sync("staircase", "stairs.out", bpm);
        const Signal gaze = in_sync("nystagmus", "gaze.angle", bpm);
        const Signal held = in_sync("sample-and-hold", "hold.position", bpm);
        double moved = 0;
        for (int eighth = 1; eighth < 16; eighth++) {
            const double beat = eighth / 2.0;
            assert_near(at(stairs, beat + 0.25), eighth % 8 / 8.0, 0.03);
            assert_near(at(held, beat + 0.1), at(held, beat + 0.48), 0.05);
            moved += fabs(at(held, beat + 0.1) - at(held, beat - 0.02));
        }
        assert_above(moved, 2);
        for (int beat = 1; beat < 8; beat++)
            if (beat % 4)
                assert_above(at(gaze, beat + 0.15) - at(gaze, beat - 0.01), 0.1);
        assert_near(at(gaze, 4.5), 0, 0.03);
    }
}

TEST(the_gate_opens_in_a_millisecond_and_has_a_release_of_its_own)
{
    const Sound hit = PLAY("basin: 1\noutputs: {out: (t >= 0.5) * (t < 0.6) * 0.5 * sin(2000 * t) "
                           "+ 0.001 * sin(900 * t)}",
                           .seconds = 1.5);
    const Signal in = hit.channel[0], out = FIRST("noise-gate", .input = &hit);
    assert_below(peak(between(out, 0.3, 0.5)), 1e-5);
    assert_above(deviation(between(out, 0.5, 0.505)) / deviation(between(in, 0.5, 0.505)), 0.89);
    assert_below(difference_db(between(out, 0.5012, 0.6), between(in, 0.5012, 0.6)), -40);
    assert_below(peak(between(out, 0.9, 1)), 1e-5);
    assert_above(peak(between(FIRST("noise-gate", "release=2000", .input = &hit), 0.9, 1)), 5e-4);
}

TEST(rivals_adds_no_hiss)
{
    sound_write("loud.wav", sine_wave(220, 0.5, 4, 48000));
    OK(BASIN("render", "rivals", "-i", "loud.wav", "-o", "out.wav"));
    OK(RUN("sox", "out.wav", "-e", "float", "high.wav", "sinc", "-a", "140", "-t", "400", "1000"));
    const Signal all = sound_read("out.wav").channel[0], high = sound_read("high.wav").channel[0];
    assert_below(20 * log10(deviation(between(high, 0.5, 3.5)) / deviation(between(all, 0.5, 3.5))),
                 -86);
}

TEST(the_keys_are_silent_until_one_is_pressed)
{
    assert_below(peak(FIRST("lorenz-keys", .seconds = 0.5)), 1e-6);
}

TEST(the_panner_turns_at_its_velocity)
{
    const double velocities[] = {0.25, -0.5, 2};
    EACH_SEED
        for (size_t i = 0; i < COUNT(velocities); i++) {
            const Sound sound =
                PLAY("ring-panner", text("velocity=%g", velocities[i]), "head.x,head.y",
                     .seconds = 8 / fabs(velocities[i]), .rate = 500, .seed = seed);
            assert_within_percent(turns(sound.channel[0], sound.channel[1]),
                                  copysign(8, velocities[i]), 0.7);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sound_that_is_cut_off_gets_a_warning_that_names_the_tail),
        cmocka_unit_test(a_value_without_an_effect_gets_a_warning),
        cmocka_unit_test(a_network_that_cannot_keep_up_says_so),
        cmocka_unit_test(a_stereo_file_through_a_panner_has_four_channels_or_with_stereo_two),
        cmocka_unit_test(a_script_says_what_to_install_and_installs_nothing),
        cmocka_unit_test(with_sync_the_stepping_patches_keep_to_the_beat_and_the_bar),
        cmocka_unit_test(the_gate_opens_in_a_millisecond_and_has_a_release_of_its_own),
        cmocka_unit_test(rivals_adds_no_hiss),
        cmocka_unit_test(the_keys_are_silent_until_one_is_pressed),
        cmocka_unit_test(the_panner_turns_at_its_velocity),
    };
    return cmocka_run_group_tests(tests, set_up, leave_scratch);
}
