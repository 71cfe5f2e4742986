/* basin between sox, ffmpeg and the shell. */
#include "support/shell.h"
#include "support/sound.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

/* In a script, $0 is basin. */
#define SH(script) RUN("bash", "-o", "pipefail", "-c", (script), BASIN_BINARY)
#define PASS "\"$0\" render pass.yaml "

static int set_up(void** state)
{
    const int status = enter_scratch(state);
    sound_write("float.wav", white_noise(2, 0.5, 1, 44100));
    OK(RUN("sox", "float.wav", "-b", "16", "noise.wav"));
    write_file("pass.yaml", "basin: 1\ninputs: [in]\noutputs: {out: in}\n");
    return status;
}

TEST(what_sox_and_ffmpeg_pipe_in_has_the_samples_of_the_file)
{
#define SOX "sox -V1 --ignore-length noise.wav " /* so that it has to guess the length */
#define FFMPEG "ffmpeg -v error -i noise.wav "
    const char* const writers[] = {
        "cat noise.wav",
        SOX "-t wav -",
        SOX "-b 24 -t wav -",
        SOX "-e float -b 64 -t wav -",
        SOX "-t aiff -",
        SOX "-t aifc -",
        SOX "-t au -",
        SOX "-t flac -",
        SOX "-p",
        FFMPEG "-f wav -",
        FFMPEG "-rf64 always -f wav -",
        FFMPEG "-f aiff -",
        FFMPEG "-c:a pcm_f32be -f au -",
        FFMPEG "-f flac -",
    };
    for (size_t i = 0; i < COUNT(writers); i++) {
        const Result result = OK(
            SH(text("%s | tee saved | " PASS "-i - -o piped.wav && " PASS "-i saved -o saved.wav",
                    writers[i])));
        assert_string_equal(result.err, "");
        assert_true(sound_equal(sound_read("piped.wav"), sound_read("noise.wav")));
        assert_true(sound_equal(sound_read("saved.wav"), sound_read("noise.wav")));
    }
    OK(SH("sox noise.wav -t ogg - | tee saved.ogg | " PASS "-i - -o piped.wav"));
    assert_true(sound_equal(sound_read("piped.wav"), sound_read("saved.ogg")));
}

TEST(a_stream_is_read_to_its_end_whatever_its_header_says_but_a_tag_is_no_sound)
{
    const char* const sizes[] = {"\\0\\0\\0\\0", "\\377\\377\\377\\377", "\\0\\360\\377\\177",
                                 "\\0\\1\\0\\0"};
    for (size_t i = 0; i < COUNT(sizes); i++) {
        OK(SH(text("(head -c 40 noise.wav; printf '%s'; tail -c +45 noise.wav) | " PASS
                   "-i - -o out.wav",
                   sizes[i])));
        assert_true(sound_equal(sound_read("out.wav"), sound_read("noise.wav")));
    }
    OK(SH("(cat noise.wav; printf 'LIST\\4\\0\\0\\0INFO') | " PASS "-i - -o out.wav"));
    assert_true(sound_equal(sound_read("out.wav"), sound_read("noise.wav")));
    assert_mentions(OK(SH("head -c 9000 noise.wav | " PASS "-i - -o out.wav")).err, "cut short");
}

/* Its first frame spells "fff&" and then a size of 0. */
TEST(samples_that_look_like_a_chunk_are_sound)
{
    OK(SH(
        "sox -n -r 48000 -c 2 -b 32 -t wavpcm square.wav synth 0.1 square 100 vol 0.3 remix 1 0"));
    assert_memory_equal(read_file("square.wav", NULL) + 44, "fff&\0\0\0\0", 8);
    const char* const writers[] = {
        "sox square.wav -p", "ffmpeg -i square.wav -c:a pcm_s32be -f au -",
        "(head -c 40 square.wav; printf '\\0\\0\\0\\0'; tail -c +45 square.wav)"};
    for (size_t i = 0; i < COUNT(writers); i++) {
        OK(SH(text("%s | " PASS "-i - -o out.wav", writers[i])));
        assert_true(sound_equal(sound_read("out.wav"), sound_read("square.wav")));
    }
    OK(SH("(head -c 40 square.wav; printf '\\0\\0\\0\\0LIST\\4\\0\\0\\0INFO') | " PASS
          "-i - -o out.wav"));
    assert_int_equal(sound_read("out.wav").channel[0].frames, 0);
}

TEST(sox_and_ffmpeg_read_from_it_the_samples_of_the_file)
{
    const char* const ways[] = {
        PASS "-i noise.wav -o - | sox -D -t wav - -b 16 out.wav",
        PASS "-i noise.wav -o - --bits 24 | sox - out.wav",
        "cat noise.wav | " PASS "-i - -o - --bits 16 | sox --ignore-length - out.wav",
        "cat noise.wav | " PASS "-i - -o - | ffmpeg -v error -y -i - out.wav",
        "cat noise.wav | " PASS "-i - -o - | " PASS "-i - -o - | cat >out.wav",
        PASS "-i - -o - <noise.wav >out.wav",
        "rm out.wav; " PASS "-i noise.wav -o - >>out.wav",
    };
    for (size_t i = 0; i < COUNT(ways); i++) {
        assert_string_equal(OK(SH(ways[i])).err, "");
        assert_true(sound_equal(sound_read("out.wav"), sound_read("noise.wav")));
    }
    OK(SH(PASS "-i float.wav --bits 16 --stats -o - | cat >piped.wav && " PASS
               "-i float.wav --bits 16 -o file.wav"));
    assert_true(same_bytes("piped.wav", "file.wav"));
}

TEST(a_named_pipe_takes_the_format_of_its_name)
{
    OK(SH("mkfifo pipe.flac; cat pipe.flac >got.flac & " PASS
          "-i noise.wav -o pipe.flac && wait && "
          "sox got.flac got.wav"));
    assert_true(sound_equal(sound_read("got.wav"), sound_read("noise.wav")));
}

TEST(a_named_input_and_the_analyses_read_standard_input)
{
    write_file("pair.yaml", "basin: 1\ninputs: [a, b]\noutputs: {first: a, second: b}\n");
    OK(SH("sox -n -t wav - synth 0.5 sine 440 | \"$0\" render pair.yaml -i b=- -o out.wav"));
    assert_within_percent(frequency(sound_read("out.wav").channel[1]), 440, 0.1);
    const json_t* spectrum =
        parsed(OK(SH("sox -n -t wav - synth 0.5 sine 440 | \"$0\" analyze spectrum - --json")));
    assert_near(number(spectrum, "peak_hz"), 440, 0.01);
    assert_near(
        number(parsed(OK(SH("cat noise.wav | \"$0\" analyze pca - --json"))), "explained.0"), 0.5,
        0.02);
    assert_near(
        number(parsed(OK(SH("printf 't,x\\n0,1\\n1,3\\n' | \"$0\" analyze trace - --json"))),
               "channels.0.mean"),
        2, 0);
}

TEST(a_pipe_that_cannot_work_gets_a_message)
{
    assert_mentions(SH("sox noise.wav -t caf - | " PASS "-i - -o out.wav").err, "pipe WAV");
    assert_mentions(SH("sox noise.wav -t w64 - | " PASS "-i - -o out.wav").err, "pipe WAV");
    const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
    require(terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0);
    const char* const cases[][2] = {
        {PASS "-d 1000 -o - | head -c 100 >/dev/null", "Broken pipe"},
        {PASS "-d 1 -o - >/dev/full", "No space left"},
        {PASS "-d 1 -o - >&-", "cannot write '-'"},
        {"true | " PASS "-i - -o out.wav", "it is empty"},
        {PASS "-i - -i - -o out.wav <noise.wav", "only once"},
        {PASS "-i - -o noise.wav <noise.wav", "is an input"},
        {PASS "-i noise.wav -o - >>noise.wav", "is an input"},
        {text(PASS "-i - -o out.wav <%s", ptsname(terminal)), "is a terminal"},
        {text(PASS "-d 1 -o - >%s", ptsname(terminal)), "is a terminal"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const Result result = SH(cases[i][0]);
        assert_mentions(result.err, cases[i][1]);
        assert_between(result.status, 1, 2);
    }
    close(terminal);
}

/* A write this long returns only when basin has read most of it, and so is rendering. */
static Child fed_and_waiting(void)
{
    size_t size = 0;
    const char* bytes = read_file("noise.wav", &size);
    const Child basin =
        START_PIPED(BASIN_BINARY, "render", "pass.yaml", "-i", "-", "-o", "old.wav");
    assert_int_equal(write(basin.input, bytes, size - 4000), size - 4000);
    return basin;
}

TEST(ctrl_c_keeps_the_old_file_whether_the_feeder_ends_too_or_stalls)
{
    write_file("old.wav", "precious");
    Child basin = fed_and_waiting();
    kill(basin.pid, SIGINT);
    end_input(basin);
    assert_int_equal(finish(basin).status, 1);
    basin = fed_and_waiting();
    kill(basin.pid, SIGTERM);
    EVENTUALLY(strstr(read_file(basin.err_path, NULL), "stopped"))
    assert_int_equal(finish(basin).status, 1);
    assert_string_equal(read_file("old.wav", NULL), "precious");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_sox_and_ffmpeg_pipe_in_has_the_samples_of_the_file),
        cmocka_unit_test(
            a_stream_is_read_to_its_end_whatever_its_header_says_but_a_tag_is_no_sound),
        cmocka_unit_test(samples_that_look_like_a_chunk_are_sound),
        cmocka_unit_test(sox_and_ffmpeg_read_from_it_the_samples_of_the_file),
        cmocka_unit_test(a_named_pipe_takes_the_format_of_its_name),
        cmocka_unit_test(a_named_input_and_the_analyses_read_standard_input),
        cmocka_unit_test(a_pipe_that_cannot_work_gets_a_message),
        cmocka_unit_test(ctrl_c_keeps_the_old_file_whether_the_feeder_ends_too_or_stalls),
    };
    return cmocka_run_group_tests(tests, set_up, leave_scratch);
}
