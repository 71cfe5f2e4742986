/* MIDI files as input, --loop and --tail. */
#include "support/perform.h"
#include "support/shell.h"

/* A bar of 4/4 at 120, then 6/8 at 60. The last note is never ended. */
#define SONG                                                                                       \
    "1, 0, Start_track\n1, 0, Tempo, 500000\n1, 1920, Tempo, 1000000\n1, 1920, Time_signature, "   \
    "6, 3, 24, 8\n"                                                                                \
    "1, 1920, End_track\n2, 0, Start_track\n2, 0, System_exclusive, 2, 1, 247\n2, 240, "           \
    "Note_on_c, 0, 60, 127\n"                                                                      \
    "2, 480, Note_on_c, 0, 60, 0\n2, 480, Control_c, 0, 1, 127\n2, 2400, Note_on_c, 5, 72, "       \
    "127\n2, 3360, End_track\n"

#define SHOW                                                                                       \
    "basin: 1\ncontrols: {c: {value: 0, cc: 1, glide: 0}}\nsends: {a: {note: midi.note, gate: "    \
    "midi.gate}}\n"                                                                                \
    "outputs: {key: midi.gate * midi.note, bpm: bpm, beat: beat, bar: bar, c: c}\n"

static int set_up(void** state)
{
    const int status = enter_scratch(state);
    write_song("song.mid", 2, SONG);
    write_file("show.yaml", SHOW);
    return status;
}

#define RENDERED(...)                                                                              \
    (OK(BASIN("render", __VA_ARGS__, "-r", "1000", "-o", "out.wav")), sound_read("out.wav"))

static void write_bytes(const char* path, const char* bytes, size_t size)
{
    FILE* file = fopen(path, "wb");
    require(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

TEST(a_file_plays_with_its_tempo_map)
{
    const Sound sound = RENDERED("show.yaml", "-i", "song.mid");
    const Signal* out = sound.channel;
    assert_int_equal(out->frames, 5000);
    assert_true(at(out[0], 0.249) == 0 && at(out[0], 0.25) == 60 && at(out[0], 0.5) == 0);
    assert_true(at(out[0], 2.999) == 0 && at(out[0], 3) == 72 && at(out[4], 0.5) == 1);
    assert_true(at(out[1], 1.999) == 120 && at(out[1], 2) == 60);
    assert_near(at(out[2], 3.5), 5.5, 1e-6);
    assert_near(at(out[3], 3.5), 1.5, 1e-6);
    assert_true(sound_equal(RENDERED("show.yaml", "-i", "song.mid", "--block", "1"), sound));
    assert_int_equal(RENDERED("show.yaml", "-i", "song.mid", "--bpm", "240").channel[0].frames,
                     1750);
}

TEST(a_file_that_is_written_keeps_that_map)
{
    OK(BASIN("render", "show.yaml", "-i", "song.mid", "-o", "again.mid"));
    const Sound again = RENDERED("show.yaml", "-i", "again.mid"),
                first = RENDERED("show.yaml", "-i", "song.mid");
    for (int i = 0; i < 4; i++)
        assert_below(difference_db(again.channel[i], first.channel[i]), -120);
}

TEST(a_loop_repeats_each_input_and_the_beat_runs_on)
{
    const Sound sound = RENDERED("show.yaml", "-i", "song.mid", "--loop", "-d", "12");
    assert_memory_equal(sound.channel[0].samples, sound.channel[0].samples + 5000,
                        7000 * sizeof(float));
    assert_near(at(sound.channel[2], 11), 16, 1e-5);
    assert_near(at(sound.channel[3], 11), 4.5, 1e-5);

    const Sound noise = white_noise(1, 0.5, 0.37, 1000);
    sound_write("noise.wav", noise);
    const Signal looped =
        RENDERED("delay", "--set", "time=0", "-i", "noise.wav", "--loop", "-d", "9").channel[0];
    assert_int_equal(looped.frames, 9000);
    for (size_t n = 0; n < looped.frames; n++)
        require(looped.samples[n] == noise.channel[0].samples[n % 370]);
    assert_int_equal(BASIN("render", "delay", "-i", "noise.wav", "--loop", "-o", "out.wav").status,
                     2);
}

TEST(a_tail_waits_for_an_echo_and_ends_with_the_sound)
{
    const Sound noise = white_noise(2, 0.5, 0.1, 1000);
    sound_write("noise.wav", noise);
    const Sound echo =
        RENDERED("delay", "--set", "longest=20", "--set", "time=17", "-i", "noise.wav", "--tail");
    assert_int_equal(echo.channel[1].frames, 17100);
    assert_memory_equal(echo.channel[1].samples + 17000, noise.channel[1].samples,
                        100 * sizeof(float));

    write_file("ring.yaml", "basin: 1\nnodes: {s: {plugin: slew, in: midi.gate, fall: "
                            "0.1}}\noutputs: {out: s.out, level: 1}\ncv: [level]");
    assert_near((double)RENDERED("ring.yaml", "-i", "song.mid", "--tail").channel[0].frames,
                5000 + 100 * log(1e5), 2);
    assert_near(
        (double)RENDERED("ring.yaml", "-i", "song.mid", "--tail", "-d", "4").channel[0].frames,
        4000 + 100 * log(1e5), 2);
    assert_mentions(
        OK(BASIN("render", "noise", "-d", "1", "--tail", "-r", "100", "-o", "out.wav")).err,
        "had not died away");
    assert_int_equal(sound_read("out.wav").channel[0].frames, 3100);
}

#define HEAD "MThd\0\0\0\6\0\0\0\1"
#define BYTES(literal) literal, sizeof(literal) - 1

/* A note from 0.5 s to 1 s in each. */
TEST(files_of_every_dialect_play_alike)
{
    const struct {
        const char* bytes;
        size_t size;
    } files[] = {
        {BYTES(HEAD "\0\x60"
                    "XFIH\0\0\0\1x"
                    "MTrk\0\0\0\x10"
                    "\x60\x90\x3c\x7f"
                    "\0\xff\1\1x"
                    "\x60\x3c\0"
                    "\0\xff\x2f\0")},
        {BYTES(HEAD "\xe7\4"
                    "MTrk\0\0\0\x0c"
                    "\x32\x90\x3c\x7f"
                    "\0\xf7\1\xf8"
                    "\x32\x80\x3c\0"
                    "junk")},
        {BYTES("RIFF\0\0\0\0RMIDdata\0\0\0\0" HEAD "\0\x60"
               "MTrk\0\0\0\x08"
               "\x60\x90\x3c\x7f"
               "\x60\x80\x3c\0")},
    };
    for (size_t i = 0; i < COUNT(files); i++) {
        write_bytes("a.MID", files[i].bytes, files[i].size);
        const Signal key = RENDERED("show.yaml", "-i", "a.MID").channel[0];
        assert_true(key.frames == 1000 && at(key, 0.499) == 0 && mean(after(key, 0.5)) == 60);
    }
}

TEST(a_damaged_file_is_named_and_leaves_the_output_as_it_was)
{
    size_t size = 0;
    const char* whole = read_file("song.mid", &size);
    char* changed = lasting(size, 1);
    for (size_t i = 0; i < 2 * size; i++) {
        memcpy(changed, whole, size);
        changed[i < size ? i : i - size] = (char)(i < size ? changed[i] : changed[i - size] ^ 0x80);
        write_bytes("bad.mid", changed, i < size ? i : size);
        write_file("out.csv", "older");
        const Result result = BASIN("render", "show.yaml", "-i", "bad.mid", "-d", "0.1", "-r",
                                    "100", "-o", "out.csv");
        if (i >= size && result.status == 0) /* another song */
            continue;
        assert_int_equal(result.status, 1);
        assert_int_equal(line_count(result.err), 1);
        assert_mentions(result.err, "'bad.mid'");
        assert_string_equal(read_file("out.csv", NULL), "older");
    }
    assert_mentions(BASIN("render", "show.yaml", "-i", "song.mid", "-o", "song.mid").err,
                    "is an input");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_file_plays_with_its_tempo_map),
        cmocka_unit_test(a_file_that_is_written_keeps_that_map),
        cmocka_unit_test(a_loop_repeats_each_input_and_the_beat_runs_on),
        cmocka_unit_test(a_tail_waits_for_an_echo_and_ends_with_the_sound),
        cmocka_unit_test(files_of_every_dialect_play_alike),
        cmocka_unit_test(a_damaged_file_is_named_and_leaves_the_output_as_it_was),
    };
    return cmocka_run_group_tests(tests, set_up, leave_scratch);
}
