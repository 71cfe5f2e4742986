/* A live recording, when the process is killed or the disk is slow or full. */
#include "support/stage.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

static int set_up(void** state)
{
    const int status = enter_stage(state);
    write_file("ramp.yaml", "basin: 1\ncontrols: {c: {value: 0}}\noutputs: {out: t / 100 + c}\n");
    return status;
}

/* The WAV recording starts last, so the others have played for at least as long. A compressor
 takes longest to fill its buffers with silence. */
TEST(after_kill_9_each_format_plays_up_to_its_last_second)
{
    const char* const names[] = {"take.flac", "take.aiff", "take.csv", "take.ogg", "take.wav"};
    Child takes[COUNT(names)];
    const char* name = text("%s-kill", getenv("JACK_DEFAULT_SERVER"));
    const Child server = start_server(name, PACE_FREE);
    write_file("tone.yaml", "basin: 1\noutputs: {out: 0.5 * sin(3000 * t * t) * (t < 0.2)}\n");
    for (size_t i = 0; i < COUNT(names); i++)
        takes[i] = PLAYING("tone.yaml", "--server", name, "--name", names[i], "--record", names[i]);
    record_more("take.wav", 2, 1);
    for (size_t i = 0; i < COUNT(names); i++)
        kill(takes[i].pid, SIGKILL);
    for (size_t i = 0; i < COUNT(names); i++) {
        finish(takes[i]);
        const double frames = number(BASIN_JSON("analyze", "trace", names[i]), "frames");
        assert_above(frames, 1.5 * 48000);
        if (strcmp(names[i], "take.csv") == 0)
            continue;
        OK(RUN("sox", names[i], "sox.wav"));
        OK(RUN("ffmpeg", "-y", "-i", names[i], "ffmpeg.wav"));
        assert_above((double)sound_read("sox.wav").channel[0].frames, frames - 4096);
        assert_above((double)sound_read("ffmpeg.wav").channel[0].frames, frames - 4096);
        assert_near(strtod(OK(RUN("soxi", "-s", names[i])).out, NULL), frames, 4096);
    }
    EVENTUALLY(!strstr(RUN("jack_lsp", "-s", name).out, "take"))
    stop(server, SIGTERM);
}

TEST(a_recording_on_standard_output_has_a_renders_dither_and_no_answers)
{
    const Result result = OK(RUN(
        "sh", "-c", "echo get c | \"$0\" run ramp.yaml -d 0.3 --bits 16 --record - | cat >live.wav",
        BASIN_BINARY));
    assert_mentions(result.err, "c = 0");
    OK(BASIN("render", "ramp.yaml", "-d", "0.3", "--bits", "16", "-o", "offline.wav"));
    assert_true(sound_equal(sound_read("live.wav"), sound_read("offline.wav")));
}

TEST(a_stalled_disk_holds_up_no_answer_and_its_gap_is_reported_to_the_frame)
{
    require(mkfifo("slow.wav", 0666) == 0);
    const int unread = open("slow.wav", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    require(unread >= 0);
    const Child basin = PLAYING("ramp.yaml", "--record", "slow.wav");
    EVENTUALLY(HAS_SAID(basin, "does not keep up"))
    assert_near(ask(basin, "c"), 0, 0);
    const Child reader = START("cp", "slow.wav", "got.wav");
    EVENTUALLY(HAS_SAID(basin, "are missing"))
    const Result result = OK(stop(basin, SIGINT));
    OK(finish(reader));
    close(unread);

    const Signal got = sound_read("got.wav").channel[0];
    size_t jump = 1;
    while (jump < got.frames && got.samples[jump] - got.samples[jump - 1] < 1e-6)
        jump++;
    require(jump < got.frames);
    const long lost = lround(got.samples[jump] * 100.0 * 48000) - (long)jump;
    assert_mentions(result.err, text("%ld frames (%.3f s) are missing at %.3f s", lost,
                                     (double)lost / 48000, (double)jump / 48000));
    assert_mentions(result.err, text("lacks %ld frames", lost));
}

TEST(a_full_disk_ends_the_recording_playably_and_not_the_sound)
{
    const Child basin = once_playing(START_PIPED("prlimit", "--fsize=100000", BASIN_BINARY, "run",
                                                 "ramp.yaml", "--record", "full.wav"));
    EVENTUALLY(HAS_SAID(basin, "playing on without recording"))
    assert_near(ask(basin, "c"), 0, 0);
    assert_int_equal(stop(basin, SIGINT).status, 1);
    const Signal got = sound_read("full.wav").channel[0];
    assert_between((double)got.frames, 12500, 25000); /* up to the last batch that fitted */
    assert_below(largest_step(got), 1e-6);

    write_file("hiss.yaml", "basin: 1\noutputs: {out: 0.9 * sin(1e9 * t * t)}\n");
    const char* const names[] = {"full.flac", "full.csv", "full.aiff"};
    for (size_t i = 0; i < COUNT(names); i++) {
        const Child next = once_playing(START_PIPED("prlimit", "--fsize=300000", BASIN_BINARY,
                                                    "run", "hiss.yaml", "--record", names[i]));
        EVENTUALLY(HAS_SAID(next, "playing on without recording"))
        stop(next, SIGINT);
        assert_above(number(BASIN_JSON("analyze", "trace", names[i]), "frames"), 2000);
    }
}

TEST(a_run_that_fails_to_start_leaves_the_old_file)
{
    write_file("old.flac", "precious");
    write_file("bad.yaml", "basin: 1\noutputs: {out: nothing}\n");
    assert_int_equal(BASIN("run", "bad.yaml", "--record", "old.flac").status, 1);
    assert_mentions(BASIN("run", "filter", "--channels", "9", "--record", "old.flac").err,
                    "cannot hold 9 channels");
    assert_string_equal(read_file("old.flac", NULL), "precious");
    assert_false(has_litter());
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(after_kill_9_each_format_plays_up_to_its_last_second),
        cmocka_unit_test(a_recording_on_standard_output_has_a_renders_dither_and_no_answers),
        cmocka_unit_test(a_stalled_disk_holds_up_no_answer_and_its_gap_is_reported_to_the_frame),
        cmocka_unit_test(a_full_disk_ends_the_recording_playably_and_not_the_sound),
        cmocka_unit_test(a_run_that_fails_to_start_leaves_the_old_file),
    };
    return cmocka_run_group_tests(tests, set_up, leave_scratch);
}
