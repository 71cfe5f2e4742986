#include "support/play.h"
#include "support/shell.h"

#include <sndfile.h>

static int set_up(void** state)
{
    const int status = enter_scratch(state);
    sound_write("noise.wav", white_noise(2, 0.5, 0.3, 44100));
    write_file("pass.yaml", "basin: 1\ninputs: [in]\noutputs: {out: in}\n");
    write_file("pair.yaml", "basin: 1\ninputs: [a, b]\noutputs: {first: a, second: b}\n");
    return status;
}

TEST(a_real_recording_keeps_its_rate_channels_and_length)
{
    OK(BASIN("render", "chaos-filter", "-i", public_recording("real_trumpet.ogg"), "-o",
             "out.wav"));
    const Sound out = sound_read("out.wav");
    assert_int_equal(out.channels, 2);
    assert_int_equal(out.channel[0].frames, 235201);
    assert_near(out.channel[0].rate, 44100, 0);
    assert_int_equal(out.format, SF_FORMAT_WAV | SF_FORMAT_FLOAT);
}

TEST(the_bytes_depend_on_the_seed_and_not_on_the_block_or_the_time)
{
    const char* const blocks[] = {"1", "7", "64", "4096"};
    for (size_t i = 0; i < COUNT(blocks); i++) {
        OK(BASIN("render", "chaos-filter", "-i", "noise.wav", "-o", text("%zu.wav", i), "--block",
                 blocks[i]));
        assert_true(same_bytes("0.wav", text("%zu.wav", i)));
        pause_s(i ? 0 : 1.1);
    }
    OK(BASIN("render", "chaos-filter", "-i", "noise.wav", "-o", "other.wav", "--seed=2"));
    assert_false(same_bytes("0.wav", "other.wav"));
}

TEST(any_number_of_channels_passes_unchanged)
{
    const Sound input = white_noise(11, 3, 0.2, 96000);
    sound_write("many.wav", input);
    OK(BASIN("render", "pass.yaml", "-i", "many.wav", "-o", "out.wav"));
    assert_true(sound_equal(sound_read("out.wav"), input));
}

TEST(the_extension_and_bits_pick_the_format)
{
    const struct {
        const char *name, *bits;
        int format;
        double error_db;
    } cases[] = {
        {"a.wav", "--bits=16", SF_FORMAT_WAV | SF_FORMAT_PCM_16, -75},
        {"b.WAV", "--bits=24", SF_FORMAT_WAV | SF_FORMAT_PCM_24, -120},
        {"c.flac", NULL, SF_FORMAT_FLAC | SF_FORMAT_PCM_24, -120},
        {"d.aiff", "--bits=32", SF_FORMAT_AIFF | SF_FORMAT_FLOAT, -140},
        {"e.ogg", NULL, SF_FORMAT_OGG | SF_FORMAT_VORBIS, -20},
    };
    const Sound tone = sine_wave(440, 0.5, 0.5, 48000);
    sound_write("tone.wav", tone);
    for (size_t i = 0; i < COUNT(cases); i++) {
        OK(BASIN("render", "pass.yaml", "-i", "tone.wav", "-o", cases[i].name, cases[i].bits));
        const Sound out = sound_read(cases[i].name);
        assert_int_equal(out.format, cases[i].format);
        assert_below(difference_db(out.channel[0], tone.channel[0]), cases[i].error_db);
        assert_null(memmem(read_file(cases[i].name, NULL), 200, "PEAK", 4));
    }
}

TEST(an_empty_input_gives_an_empty_file_that_opens)
{
    sound_write("empty.wav", sound_new(1, 0, 8000));
    const char* const names[] = {"none.wav", "none.flac", "none.aiff", "none.ogg"};
    for (size_t i = 0; i < COUNT(names); i++) {
        OK(BASIN("render", "filter", "-i", "empty.wav", "-o", names[i]));
        assert_int_equal(sound_read(names[i]).channel[0].frames, 0);
    }
}

TEST(csv_has_a_header_then_time_and_the_picked_outputs)
{
    OK(BASIN("render", "oscillator", "--set", "rate=0", "--set", "model=ideal", "--out", "y,x",
             "-d", "0.02", "-r", "100", "-o", "out.csv"));
    assert_string_equal(read_file("out.csv", NULL), "t,y,x\n0,0,1\n0.01,0,1\n");
}

TEST(a_csv_file_reads_back_with_the_same_rate_and_samples)
{
    OK(BASIN("render", "pass.yaml", "-i", "noise.wav", "-o", "out.csv"));
    OK(BASIN("render", "pass.yaml", "-i", "out.csv", "-o", "out.wav"));
    assert_true(sound_equal(sound_read("out.wav"), sound_read("noise.wav")));
    assert_near(sound_read("out.wav").channel[0].rate, 44100, 0);

    const char* const cases[][2] = {{"x,y\n0,1\n1,1\n", "give its rate with -r"},
                                    {"t,x\n0,1\n", "two rows"},
                                    {"t,x\n0,1\n1,0,5\n", ":3:3: expected 2 numbers"},
                                    {"t,x\n0,1\n9,1\n1,1\n", ":4:1: the time does not rise"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        write_file("bad.csv", cases[i][0]);
        assert_mentions(BASIN("analyze", "trace", "bad.csv").err, cases[i][1]);
    }
}

TEST(samples_beyond_one_are_clipped_and_reported)
{
    assert_mentions(OK(BASIN("render", "probe", "--set", "in=1.1", "-d", "0.01", "--bits", "16",
                             "-o", "loud.wav"))
                        .err,
                    "480 samples");
    assert_near(mean(sound_read("loud.wav").channel[0]), 1, 1e-4);
}

TEST(files_feed_inputs_in_order_or_by_name)
{
    OK(BASIN("render", "pair.yaml", "-i", "noise.wav", "-o", "out.wav"));
    assert_true(sound_equal(sound_read("out.wav"), sound_read("noise.wav")));
    sound_write("short.wav", sine_wave(100, 0.25, 0.1, 8000));
    sound_write("long.wav", sine_wave(300, 0.5, 0.4, 16000));
    OK(BASIN("render", "pair.yaml", "-i", "b=short.wav", "-i", "long.wav", "-o", "out.wav"));
    const Sound out = sound_read("out.wav");
    assert_int_equal(out.channel[0].frames, 3200);
    assert_above(tone_at(between(out.channel[0], 0.1, 0.3), 300).sinad_db, 100); /* resampled */
    assert_near(peak(out.channel[1]), 0.25, 1e-6);
    assert_near(peak(after(out.channel[1], 0.1)), 0, 0);
}

TEST(a_duration_cuts_the_input_or_goes_on_in_silence)
{
    OK(BASIN("render", "pass.yaml", "-i", "noise.wav", "-d", "0.1", "-o", "out.wav"));
    assert_int_equal(sound_read("out.wav").channel[0].frames, 4410);
    OK(BASIN("render", "pass.yaml", "-i", "noise.wav", "-d", "1", "-o", "out.wav"));
    assert_near(peak(between(sound_read("out.wav").channel[1], 0.3, 1)), 0, 0);
}

TEST(a_mistake_gets_one_message_and_leaves_the_old_file)
{
    write_file("junk.so", "this is not a library\n");
    write_file("key.yaml", "basin: 1\noutptus: {}\n");
    const struct {
        const char* arguments[4];
        int status;
        const char* message;
    } cases[] = {
        {{"filter", "-i", "missing.wav"}, 1, "'missing.wav': No such file"},
        {{"missing.yaml", "-d1"}, 1, "'missing.yaml': No such file"},
        {{"filter", "-i", "key.yaml"}, 1, "as a sound file"},
        {{"lorentz", "-d1"}, 1, "did you mean 'lorenz'?"},
        {{"filter", "-d1", "--set", "cutof=1"}, 1, "did you mean 'cutoff'?"},
        {{"filter", "-d1", "--out", "low"}, 1, "unknown output 'low'"},
        {{"filter", "-d1", "--set", "cutoff=2*(t"}, 1, "expected ')'"},
        {{"key.yaml", "-d1"}, 1, "key.yaml:2:1: unknown key"},
        {{"junk.so", "-d1"}, 1, "'junk.so' cannot be loaded as a plugin"},
        {{"no_symbol", "-d1"}, 1, "is not a basin plugin"},
        {{"pair.yaml", "-i", "c=noise.wav"}, 1, "no input 'c'"},
        {{"pair.yaml", "-i", "a=noise.wav"}, 1, "takes one channel"},
        {{"pair.yaml", "-inoise.wav", "-inoise.wav"}, 1, "4 channels for 2 inputs"},
        {{"filter"}, 2, "needs a length"},
        {{"filter", "-d", "0,5"}, 2, "not '0,5'"},
        {{"filter", "-d1", "-r", "50"}, 2, "from 100 to 768000"},
        {{"filter", "-d1", "--bits", "8"}, 2, "16, 24 or 32"},
        {{"filter", "-d1", "--sed", "8"}, 2, "unknown option '--sed'; did you mean"},
        {{"filter", "-d1", "--set", "cutoff"}, 2, "NAME=VALUE"},
        {{"filter", "-d1", "-o", "out.mp4"}, 2, "cannot tell the format"},
        {{"filter", "-d1", "-o", "nowhere/out.wav"}, 1, "cannot write 'nowhere/out.wav'"},
    };
    write_file("old.wav", "precious");
    for (size_t i = 0; i < COUNT(cases); i++) {
        const char* const* more = cases[i].arguments;
        const Result result = BASIN("render", "-o", "old.wav", more[0], more[1], more[2], more[3]);
        assert_mentions(result.err, cases[i].message);
        assert_int_equal(result.status, cases[i].status);
        assert_int_equal(line_count(result.err), 1);
        assert_string_equal(result.out, "");
        assert_string_equal(read_file("old.wav", NULL), "precious");
    }
    assert_false(has_litter());
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_real_recording_keeps_its_rate_channels_and_length),
        cmocka_unit_test(the_bytes_depend_on_the_seed_and_not_on_the_block_or_the_time),
        cmocka_unit_test(any_number_of_channels_passes_unchanged),
        cmocka_unit_test(the_extension_and_bits_pick_the_format),
        cmocka_unit_test(an_empty_input_gives_an_empty_file_that_opens),
        cmocka_unit_test(csv_has_a_header_then_time_and_the_picked_outputs),
        cmocka_unit_test(a_csv_file_reads_back_with_the_same_rate_and_samples),
        cmocka_unit_test(samples_beyond_one_are_clipped_and_reported),
        cmocka_unit_test(files_feed_inputs_in_order_or_by_name),
        cmocka_unit_test(a_duration_cuts_the_input_or_goes_on_in_silence),
        cmocka_unit_test(a_mistake_gets_one_message_and_leaves_the_old_file),
    };
    return cmocka_run_group_tests(tests, set_up, leave_scratch);
}
