/* The commands of docs/cluster.md spread a patch over two JACK servers, on loopback. */
#include "support/stage.h"

#include <libgen.h>
#include <unistd.h>

enum { DELAY = 2 * 256, STRETCH = 1024 };

static const char* commands(int index)
{
    const char* at = strstr(read_file(SOURCE_DIR "/docs/cluster.md", NULL), "## A live patch");
    for (; index >= 0; index--) {
        require(at && (at = strstr(at, "```sh\n")));
        at += strlen("```sh\n");
    }
    require(strstr(at, "```"));
    return text("%.*s", (int)(strstr(at, "```") - at), at);
}

TEST(a_voice_comes_back_from_the_other_server_filtered_and_two_periods_late)
{
    const char* desk = text("basin-desk-%d", (int)getpid());
    const char* names =
        text("desk=%s rack=basin-rack-%d port=%d", desk, (int)getpid(), free_port());
    setenv("JACK_NO_START_SERVER", "1", 1);
    setenv("PATH", text("%s:%s", dirname(text("%s", BASIN_BINARY)), getenv("PATH")), 1);
    const Child shell = START_PIPED("bash", "-c",
                                    text("%s\nstop() {\n%s}\ntrap stop EXIT\n%s>wired; read -r",
                                         names, commands(2), commands(1)));
    EVENTUALLY(access("wired", F_OK) == 0)

    write_file("tap.yaml", "basin: 1\ninputs: [a, b]\noutputs: {sent: a, back: b}\n");
    const Child tap = PLAYING("tap.yaml", "--server", desk, "--record", "tap.wav");
    OK(RUN("jack_connect", "-s", desk, "voice:x", "basin:a"));
    OK(RUN("jack_connect", "-s", desk, "rack:from_slave_1", "basin:b"));
    record_more("tap.wav", 2, 2);
    const Sound both = quit(tap, "tap.wav");
    type(shell, "\n");
    OK(finish(shell));

    sound_write("sent.wav", (Sound){.channel = {both.channel[0]}, .channels = 1});
    OK(BASIN("render", "filter", "--set", "cutoff=500", "-i", "sent.wav", "-o", "expected.wav"));
    const Signal expected = sound_read("expected.wav").channel[0];
    /* A busy machine makes the desk drop cycles, so the best stretch counts. */
    double best_db = 0;
    for (size_t from = STRETCH; from + STRETCH <= expected.frames; from += STRETCH) {
        const Signal back = {both.channel[1].samples + from, STRETCH, 48000};
        const Signal earlier = {expected.samples + from - DELAY, STRETCH, 48000};
        if (deviation(earlier) > 0.05)
            best_db = fmin(best_db, difference_db(back, earlier));
    }
    assert_below(best_db, -90);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_voice_comes_back_from_the_other_server_filtered_and_two_periods_late),
    };
    return cmocka_run_group_tests(tests, enter_stage, leave_scratch);
}
