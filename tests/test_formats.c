/* Sound files as they come: real, foreign, damaged, and under awkward names. */
#include "support/shell.h"
#include "support/sound.h"

#include <unistd.h>

#define SH(script) RUN("sh", "-c", script)
#define PASS(path) BASIN("render", "pass.yaml", "-i", path, "-o", "out.wav")

static int set_up(void** state)
{
    const int status = enter_scratch(state);
    sound_write("noise.wav", white_noise(2, 0.5, 2, 44100));
    write_file("pass.yaml", "basin: 1\ninputs: [in]\noutputs: {out: in}\n");
    return status;
}

static void write_bytes(const char* path, const void* bytes, size_t size)
{
    FILE* file = fopen(path, "w");
    require(file);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
}

TEST(public_files_have_the_rate_channels_frames_and_level_of_their_manifest)
{
    char* rest = text("%s", read_file(public_recording("MANIFEST.tsv"), NULL));
    strsep(&rest, "\n");
    unsigned checked = 0;
    for (char* row; (row = strsep(&rest, "\n")) && *row; checked++) {
        const char* name = strsep(&row, "\t");
        const Result result = PASS(public_recording(name));
        if (strcmp(name, "aac.m4a") == 0 || strcmp(name, "s24_in_4_bytes.wav") == 0) {
            assert_int_equal(result.status, 1);
            assert_mentions(result.err, name[0] == 'a' ? "AAC" : "four bytes each");
            continue;
        }
        if (strcmp(name, "header_longer_than_file.wav") == 0)
            assert_mentions(OK(result).err, "cut short");
        else
            assert_string_equal(OK(result).err, "");
        const Sound out = sound_read("out.wav");
        const Signal first = out.channel[0];
        const double facts[] = {first.rate, out.channels, (double)first.frames};
        for (size_t i = 0; i < COUNT(facts); i++) {
            const double listed = strtod(strsep(&row, "\t"), NULL);
            assert_near(facts[i], listed, 0);
        }
        const double level = strtod(row, NULL);
        assert_within_percent(first.frames ? hypot(mean(first), deviation(first)) : 0, level, 0.01);

        OK(RUN("sh", "-c", "cat \"$1\" | \"$0\" render pass.yaml -i - -o piped.wav", BASIN_BINARY,
               public_recording(name)));
        assert_true(sound_equal(sound_read("piped.wav"), out));
    }
    assert_above(checked, 20);
}

TEST(padded_24_bit_samples_are_read_if_the_header_says_how_and_else_refused)
{
    static const char plain[] =
        "RIFF\x38\0\0\0WAVEJUNK\4\0\0\0....fmt \x10\0\0\0\1\0\1\0\x40\x1f\0\0"
        "\0\x7d\0\0\4\0\x18\0data\x08\0\0\0\0\0\x40\0\0\0\xe0\xff";
    static const char extensible[] =
        "RIFF\x44\0\0\0WAVEfmt \x28\0\0\0\xfe\xff\1\0\x40\x1f\0\0\0\x7d\0\0\4\0\x20\0\x16\0\x18\0"
        "\4\0\0\0\1\0\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71"
        "data\x08\0\0\0\0\0\0\x40\0\0\0\xe0";
    write_bytes("plain.wav", plain, sizeof plain - 1);
    assert_mentions(PASS("plain.wav").err, "four bytes each");
    assert_mentions(RUN("sh", "-c", "cat plain.wav | \"$0\" analyze trace -", BASIN_BINARY).err,
                    "four bytes each");
    write_bytes("extensible.wav", extensible, sizeof extensible - 1);
    OK(PASS("extensible.wav"));
    const Signal out = sound_read("out.wav").channel[0];
    assert_int_equal(out.frames, 2);
    assert_near(out.samples[0], 0.5, 0);
    assert_near(out.samples[1], -0.25, 0);
}

TEST(a_foreign_format_is_named_by_its_content_with_a_command_that_converts_it)
{
    OK(SH("ffmpeg -i noise.wav -t 0.2 a.m4a -t 0.2 a.aac -t 0.2 a.wma -t 0.2 a.mka -t 0.2 a.wv"));
    const char* const cases[][3] = {
        {"a.m4a", "it's `touch ran` $(touch ran) \"é\".m4a", "MP4"},
        {"a.aac", "-dash.aac", "AAC"},
        {"a.wma", "take:1", "WMA"},
        {"a.mka", "misnamed.wav", "Matroska"},
        {"a.wv", "a.wv", "WavPack"},
    };
    const char* const converted[] = {"it's `touch ran` $(touch ran) \"é\".wav", "-dash.wav",
                                     "take:1.wav", "misnamed-converted.wav", "a.wav"};
    for (size_t i = 0; i < COUNT(cases); i++) {
        require(rename(cases[i][0], cases[i][1]) == 0);
        const Result result = PASS(cases[i][1]);
        assert_int_equal(result.status, 1);
        assert_mentions(result.err, cases[i][2]);
        const char* command = strstr(result.err, "ffmpeg -i");
        require(command);
        OK(SH(command));
        OK(PASS(converted[i]));
    }
    assert_int_not_equal(access("ran", F_OK), 0);
}

TEST(a_cut_file_says_so_and_a_whole_one_does_not)
{
    OK(SH("ffmpeg -i noise.wav b.wav b.aiff b.au b.flac b.ogg b.opus b.mp3 b.w64"));
    const char* const names[] = {"b.wav", "b.aiff", "b.au",  "b.flac",
                                 "b.ogg", "b.opus", "b.mp3", "b.w64"};
    for (size_t i = 0; i < COUNT(names); i++) {
        assert_string_equal(OK(PASS(names[i])).err, "");
        size_t size = 0;
        const char* bytes = read_file(names[i], &size);
        write_bytes(names[i], bytes, size * 3 / 4);
        assert_mentions(PASS(names[i]).err, "cut short");
        assert_mentions(BASIN("analyze", "trace", names[i]).err, "cut short");
        assert_mentions(BASIN("render", "pass.yaml", "-i", names[i], "-r8000", "-oout.wav").err,
                        "cut short");
    }
    write_bytes("head.wav", read_file("noise.wav", NULL), 30);
    assert_mentions(PASS("head.wav").err, "cut short");
    write_file("nothing.wav", "");
    assert_mentions(PASS("nothing.wav").err, "it is empty");
}

TEST(sound_that_is_left_unread_is_reported)
{
    OK(SH("sox noise.wav 1.ogg && sox noise.wav 2.ogg && cat 1.ogg 2.ogg >chain.ogg && "
          "cat noise.wav 1.ogg | tr O '\\001' >more.wav"));
    assert_mentions(PASS("chain.ogg").err, "several Ogg streams");
    assert_mentions(PASS("more.wav").err, "holds more than the 2.000 s");
}

/* Its length is estimated from the first frame, which here is one of the largest. */
TEST(an_mp3_file_of_varying_bit_rate_without_a_length_is_read_to_its_end)
{
    OK(SH("sox noise.wav -t wav - pad 0 8 | ffmpeg -i - -q:a 2 -f mp3 - >vbr.mp3 && "
          "ffmpeg -i vbr.mp3 -c:a pcm_f32le vbr.wav"));
    assert_string_equal(OK(PASS("vbr.mp3")).err, "");
    const Signal out = sound_read("out.wav").channel[0], whole = sound_read("vbr.wav").channel[0];
    assert_int_equal(out.frames, whole.frames);
    assert_below(difference_db(out, whole), -80);
}

TEST(resampling_refuses_a_huge_ratio_and_reports_nan)
{
    write_file("hourly.csv", "t,x\n0,0\n3600,1\n7200,0\n");
    const Result refused =
        BASIN("render", "pass.yaml", "-i", "hourly.csv", "-r", "48000", "-o", "out.wav");
    assert_int_equal(refused.status, 1);
    assert_mentions(refused.err, "to 48000 Hz: the limit is a ratio");
    const Sound spoilt = sine_wave(1000, 0.5, 0.1, 44100);
    spoilt.channel[0].samples[99] = NAN;
    sound_write("nan.wav", spoilt);
    assert_mentions(
        OK(BASIN("render", "pass.yaml", "-i", "nan.wav", "-r", "48000", "-o", "out.wav")).err,
        "holds NaN");
}

TEST(the_shortest_float_files_have_their_frames_and_flac_names_a_rate_that_it_lacks)
{
    const char* const names[] = {"short.aiff", "short.wav"};
    for (size_t n = 0; n < 4 * COUNT(names); n++) {
        sound_write("few.wav", sound_new(1, n / 2, 8000));
        OK(BASIN("render", "pass.yaml", "-i", "few.wav", "--bits", "32", "-o", names[n % 2]));
        assert_int_equal(sound_read(names[n % 2]).channel[0].frames, n / 2);
    }
    assert_mentions(
        BASIN("render", "pass.yaml", "-i", "few.wav", "-r", "96001", "-o", "a.flac").err,
        "cannot hold 1 channels at 96001 Hz");
}

TEST(resampling_keeps_pitch_level_timing_and_length)
{
    sound_write("tone.wav", sine_wave(1000, 0.5, 1, 44100));
    const int rates[] = {8000, 48000, 192000};
    for (size_t i = 0; i < COUNT(rates); i++) {
        OK(BASIN("render", "pass.yaml", "-i", "tone.wav", "-r", text("%d", rates[i]), "-oout.wav"));
        const Signal out = sound_read("out.wav").channel[0];
        const Tone tone = tone_at(between(out, 0.25, 0.75), 1000);
        assert_int_equal(out.frames, rates[i]);
        assert_near(tone.amplitude, 0.5, 1e-4);
        assert_near(tone.phase_deg, 0, 0.01);
        assert_above(tone.sinad_db, 130);
    }
}

TEST(any_name_works_for_an_input_an_output_and_a_plot)
{
    const char* const names[] = {"a b 'c' \"d\" \\",  "line\nbreak",   "-dash",    "in=x",
                                 "`touch ran` @a $b", "Ёж 音 صوت <&>", "latin\xe9"};
    for (size_t i = 0; i < COUNT(names); i++) {
        const char *sound = text("%s.wav", names[i]), *plot = text("%s.svg", names[i]);
        OK(BASIN("render", "pass.yaml", "-i", "noise.wav", "-d", "0.05", "-o", sound));
        OK(PASS(sound));
        assert_true(same_bytes("out.wav", sound));
        OK(BASIN("analyze", "trace", "--plot", plot, "--", sound));
        assert_mentions(read_file(plot, NULL), "</svg>");
    }
    assert_mentions(read_file("Ёж 音 صوت <&>.svg", NULL), "Ёж 音 صوت &lt;&amp;");
    assert_int_not_equal(access("ran", F_OK), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(public_files_have_the_rate_channels_frames_and_level_of_their_manifest),
        cmocka_unit_test(padded_24_bit_samples_are_read_if_the_header_says_how_and_else_refused),
        cmocka_unit_test(a_foreign_format_is_named_by_its_content_with_a_command_that_converts_it),
        cmocka_unit_test(a_cut_file_says_so_and_a_whole_one_does_not),
        cmocka_unit_test(sound_that_is_left_unread_is_reported),
        cmocka_unit_test(an_mp3_file_of_varying_bit_rate_without_a_length_is_read_to_its_end),
        cmocka_unit_test(resampling_refuses_a_huge_ratio_and_reports_nan),
        cmocka_unit_test(
            the_shortest_float_files_have_their_frames_and_flac_names_a_rate_that_it_lacks),
        cmocka_unit_test(resampling_keeps_pitch_level_timing_and_length),
        cmocka_unit_test(any_name_works_for_an_input_an_output_and_a_plot),
    };
    return cmocka_run_group_tests(tests, set_up, leave_scratch);
}
