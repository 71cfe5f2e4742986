/* Editing a patch while it plays on a real server. */
#include "support/stage.h"

#include <signal.h>
#include <unistd.h>

#define W (2 * M_PI * 440 / 48000)

static void wait_for_reloads(Child basin, unsigned count)
{
    EVENTUALLY(occurrences(basin.err_path, "reloaded") >= count)
}

/* Editors write in place, or rename a new file over the old. */
static void edit(Child basin, const char* path, const char* content)
{
    const unsigned before = occurrences(basin.err_path, "reloaded");
    write_file(before % 2 ? path : "new", content);
    require(before % 2 || rename("new", path) == 0);
    wait_for_reloads(basin, before + 1);
}

static double resident_kib(Child child)
{
    const char* status = read_file(text("/proc/%d/status", (int)child.pid), NULL);
    return strtod(strstr(status, "VmRSS:") + strlen("VmRSS:"), NULL);
}

/* In turn a gain, an input and a setting change, and a node comes and goes. */
static const char* version(unsigned n)
{
    return text("basin: 1\ninputs: [in]\nnodes:\n  chaos: {plugin: lorenz, neurons: 100}\n"
                "  tone: {plugin: filter, in: in, cutoff: %u, poles: %u}\n%s"
                "outputs: {out: %g * tone.out}\n",
                2000 + 1500 * (n / 2 % 2), 1 + n / 4 % 2,
                n % 5 ? "" : "  extra: {plugin: oscillator}\n", n % 2 ? 0.6 : 1);
}

TEST(fifty_reloads_leave_no_gap_no_click_and_no_memory_behind)
{
    write_file("tone.yaml", "basin: 1\noutputs: {out: 0.8 * sin(2 * pi * 440 * t)}\n");
    write_file("live.yaml", version(0));
    const Child source = PLAYING("tone.yaml", "--name", "source");
    const Child basin = PLAYING("live.yaml", "--record", "live.wav");
    OK(RUN("jack_connect", "source:out", "basin:in"));
    record_more("live.wav", 0.3, 1);
    double early_kib = 0;
    for (unsigned n = 1; n <= 50; n++) {
        edit(basin, "live.yaml", version(n));
        early_kib = n == 10 ? resident_kib(basin) : early_kib;
    }
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__) /* which keep what is freed */
    assert_below(resident_kib(basin) - early_kib, 500);
#endif
    Signal out = quit(basin, "live.wav").channel[0];
    OK(stop(source, SIGTERM));

    size_t onset = 0;
    while (onset < out.frames && fabsf(out.samples[onset]) < 0.1f)
        onset++;
    out = after(out, (double)onset / 48000 + 0.05);
    assert_above((double)out.frames, 50 * 2400);
    double click = 0; /* what a steady sine does not explain */
    for (size_t i = 2; i < out.frames; i++)
        click = fmax(click,
                     fabs(out.samples[i] + out.samples[i - 2] - 2 * cos(W) * out.samples[i - 1]));
    print_message("# largest click: %.1f dB\n", 20 * log10(click));
    assert_below(20 * log10(click), -60);
    for (size_t i = 0; i + 110 < out.frames; i += 55)
        assert_above(peak((Signal){out.samples + i, 110, 48000}), 0.4);
}

TEST(reloading_the_same_patch_changes_no_sample)
{
    const char* const options[] = {"chaos-cv", "chaos.neurons=200", "chaos.speed=5"};
    const Child basin =
        PLAYING(options[0], "--set", options[1], "--set", options[2], "--record", "live.wav");
    type(basin, "reload\nreload\nreload\n");
    wait_for_reloads(basin, 3);
    const Sound live = quit(basin, "live.wav");
    OK(BASIN("render", options[0], "--set", options[1], "--set", options[2], "-o", "offline.wav",
             "-d", text("%.9f", (double)live.channel[0].frames / 48000)));
    assert_true(sound_equal(live, sound_read("offline.wav")));
}

TEST(a_broken_edit_is_reported_and_the_old_patch_plays_on)
{
    write_file("p.yaml", "basin: 1\noutputs: {out: 0.25}\n");
    const Child basin = PLAYING("p.yaml", "--record", "p.wav");
    const char* const broken[][2] = {
        {"basin: 1\noutputs: {out: 0.5 * gian}\n", "p.yaml:2:22: unknown name"},
        {"basin: 1\noutputs: {out: [\n", "not valid YAML"},
        {"", "the file is empty"}};
    for (size_t i = 0; i < COUNT(broken); i++) {
        write_file("p.yaml", broken[i][0]);
        EVENTUALLY(HAS_SAID(basin, broken[i][1]))
    }
    require(remove("p.yaml") == 0);
    type(basin, "reload\n");
    EVENTUALLY(HAS_SAID(basin, "cannot read the patch"))
    edit(basin, "p.yaml", "basin: 1\noutputs: {out: 0.75}\n");
    record_more("p.wav", 0.05, 1);
    const Signal out = quit(basin, "p.wav").channel[0];
    assert_near(out.samples[0], 0.25, 0);
    assert_near(out.samples[out.frames - 1], 0.75, 0);
    assert_below(largest_step(out), 0.0005);
}

TEST(ports_come_and_go_and_connections_stay)
{
    write_file("p.yaml", "basin: 1\ninputs: [in]\noutputs: {a: 0.5, b: 0.25}\n");
    const Child basin = PLAYING("p.yaml", "--record", "p.wav");
    OK(RUN("jack_connect", "basin:b", "system:playback_1"));
    OK(RUN("jack_connect", "system:capture_2", "basin:in"));
    edit(basin, "p.yaml", "basin: 1\ninputs: [side, in]\noutputs: {b: 0.25, c: 1}\n");
    const char* ports = OK(RUN("jack_lsp", "-c", "basin")).out;
    assert_mentions(ports, "basin:in\n   system:capture_2\n");
    assert_mentions(ports, "basin:b\n   system:playback_1\n");
    assert_mentions(ports, "basin:c\n");
    assert_mentions(ports, "basin:side\n");
    assert_null(strstr(ports, "basin:a\n"));
    assert_true(HAS_SAID(basin, "'a' has gone, so its channel of the recording is silent"));
    edit(basin, "p.yaml", "basin: 1\noutputs: {b: 0.25, c: 1, d: 1}\n");
    assert_true(HAS_SAID(basin, "no channel for the new output 'd'"));
    const Sound sound = quit(basin, "p.wav");
    assert_near(sound.channel[0].samples[sound.channel[0].frames - 1], 0, 0);
    assert_below(largest_step(sound.channel[0]), 0.0005);
    assert_near(deviation(sound.channel[1]), 0, 0);
}

TEST(an_input_and_an_output_can_swap_names_and_keep_them_if_the_edit_is_refused)
{
    write_file("p.yaml", "basin: 1\ninputs: [a]\noutputs: {b: a}\n");
    const Child basin = PLAYING("p.yaml");
    edit(basin, "p.yaml", "basin: 1\ninputs: [b]\noutputs: {a: b}\n");
    write_file("p.yaml", "basin: 1\ninputs: [a]\noutputs: {b: a, midi_in: 0}\n");
    EVENTUALLY(HAS_SAID(basin, "JACK refuses the port 'midi_in'"))
    const char* ports = OK(RUN("jack_lsp", "-p", "basin")).out;
    assert_mentions(ports, "basin:a\n\tproperties: output");
    assert_mentions(ports, "basin:b\n\tproperties: input");
    assert_int_equal(count_in(ports, "basin:"), 3);
    OK(stop(basin, SIGINT));
}

TEST(an_output_that_becomes_cv_leaves_the_speakers_and_comes_back)
{
    const char* sound = "basin: 1\noutputs: {out: 0}\n";
    write_file("p.yaml", sound);
    const Child basin = PLAYING("p.yaml", "--connect");
    edit(basin, "p.yaml", "basin: 1\noutputs: {out: 2}\ncv: [out]\n");
    assert_int_equal(count_in(OK(RUN("jack_lsp", "-c", "basin")).out, "playback"), 0);
    edit(basin, "p.yaml", sound);
    assert_int_equal(count_in(OK(RUN("jack_lsp", "-c", "basin")).out, "playback"), 2);
    OK(stop(basin, SIGINT));
}

/* The huge patch would take most of an hour, far longer than any wait here. */
TEST(a_slow_build_is_announced_and_gives_way_to_the_next_save_and_to_ctrl_c)
{
    const char* huge = "basin: 1\noutputs: {out: 0}\nnodes:\n";
    for (int i = 0; i < 500; i++)
        huge = text("%s  n%d: {plugin: lorenz, neurons: 100000}\n", huge, i);
    write_file("p.yaml", "basin: 1\noutputs: {out: 0}\n");
    const Child basin = PLAYING("p.yaml");
    write_file("p.yaml", huge);
    EVENTUALLY(HAS_SAID(basin, "still building"))
    edit(basin, "p.yaml", "basin: 1\ncontrols: {a: 7}\noutputs: {out: 0}\n");
    assert_near(ask(basin, "a"), 7, 0);
    write_file("p.yaml", huge);
    EVENTUALLY(occurrences(basin.err_path, "still building") == 2)
    assert_null(strstr(OK(stop(basin, SIGINT)).err, "abandoned"));
}

TEST(what_was_set_is_dropped_if_the_new_file_cannot_take_it)
{
    const char* form = "basin: 1\ncontrols: {%s: 1}\nnodes: {p: {plugin: probe, in: 5}, q: "
                       "{plugin: probe}}\noutputs: {out: p.out}\n";
    write_file("p.yaml", text(form, "b"));
    const Child basin = PLAYING("p.yaml", "--set", "q.in=b");
    type(basin, "set p.in 100*b\n");
    ask(basin, "b");
    edit(basin, "p.yaml", text(form, "c"));
    assert_true(HAS_SAID(basin, "warning: set p.in=100*b: unknown name 'b'"));
    assert_near(ask(basin, "p.in"), 5, 0);
    assert_near(ask(basin, "q.in"), 0, 0);
    OK(stop(basin, SIGINT));
}

TEST(what_was_set_stays_until_the_file_changes_that_value)
{
    const char* form =
        "basin: 1\ncontrols: {a: %d, b: %d, c: 1}\nnodes: {p: {plugin: probe, in: %d}}\n"
        "outputs: {out: p.out}\n";
    write_file("real.yaml", text(form, 1, 1, 1));
    require(symlink("real.yaml", "link.yaml") == 0);
    const Child basin = PLAYING("link.yaml", "--set", "a=5", "--set", "p.in=6");
    type(basin, "set b 7\nset c 8\n");
    ask(basin, "c");
    edit(basin, "real.yaml", text(form, 1, 2, 1));
    assert_near(ask(basin, "a"), 5, 0);
    assert_near(ask(basin, "b"), 2, 0);
    assert_near(ask(basin, "p.in"), 6, 0);
    edit(basin, "real.yaml", text(form, 3, 2, 4));
    assert_near(ask(basin, "a"), 3, 0);
    assert_near(ask(basin, "c"), 8, 0);
    assert_near(ask(basin, "p.in"), 4, 0);
    OK(stop(basin, SIGINT));
}

TEST(a_patch_that_is_too_heavy_says_so_and_names_its_heaviest_node)
{
    write_file("p.yaml", "basin: 1\ncontrols: {pace: {value: 0, glide: 0}}\nnodes:\n"
                         "  small: {plugin: lorenz, neurons: 100, speed: 5}\n"
                         "  sloth: {plugin: sleeper, in: pace + 0 * last.out}\n"
                         "  last: {plugin: filter, in: sloth.out}\noutputs: {out: last.out}\n");
    const Child basin = PLAYING("p.yaml", "--record", "p.wav");
    record_more("p.wav", 0.3, 1);
    assert_false(HAS_SAID(basin, "heaviest node is 'sloth'"));
    type(basin, "set pace 2\n");
    EVENTUALLY(HAS_SAID(basin, "heaviest node is 'sloth' (sleeper)"))
    assert_true(HAS_SAID(basin, "too heavy for this machine"));
    quit(basin, "p.wav");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fifty_reloads_leave_no_gap_no_click_and_no_memory_behind),
        cmocka_unit_test(reloading_the_same_patch_changes_no_sample),
        cmocka_unit_test(a_broken_edit_is_reported_and_the_old_patch_plays_on),
        cmocka_unit_test(ports_come_and_go_and_connections_stay),
        cmocka_unit_test(
            an_input_and_an_output_can_swap_names_and_keep_them_if_the_edit_is_refused),
        cmocka_unit_test(an_output_that_becomes_cv_leaves_the_speakers_and_comes_back),
        cmocka_unit_test(a_slow_build_is_announced_and_gives_way_to_the_next_save_and_to_ctrl_c),
        cmocka_unit_test(what_was_set_is_dropped_if_the_new_file_cannot_take_it),
        cmocka_unit_test(what_was_set_stays_until_the_file_changes_that_value),
        cmocka_unit_test(a_patch_that_is_too_heavy_says_so_and_names_its_heaviest_node),
    };
    return cmocka_run_group_tests(tests, enter_stage, leave_scratch);
}
