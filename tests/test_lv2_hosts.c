/* Bundles in other people's hosts: lv2apply, and jalv on a jackd of the test's own. */
#include "support/stage.h"

#include <signal.h>
#include <unistd.h>

static int set_up(void** state)
{
    const int status = enter_stage(state);
    setenv("LV2_PATH", text("%s/out:%s/lv2", getcwd(lasting(4096, 1), 4096), BUILD_DIR), 1);
    sound_write("mono.wav", white_noise(1, 0.3, 0.5, 44100));
    sound_write("stereo.wav", white_noise(2, 0.3, 0.5, 96000));
    return status;
}

#define APPLY(input, ...) OK(RUN("lv2apply", "-i", input, "-o", "applied.wav", __VA_ARGS__))
#define RENDER(input, ...) OK(BASIN("render", "-i", input, "-o", "rendered.wav", __VA_ARGS__))

static void assert_same_samples(void)
{
    const Sound applied = sound_read("applied.wav");
    assert_above(deviation(applied.channel[0]), 1e-4);
    assert_true(sound_equal(applied, sound_read("rendered.wav")));
}

TEST(lv2apply_gives_the_samples_of_render)
{
    const char* const effects[] = {"chaos-filter", "auto-wah", "tremolo", "ring-panner"};
    for (size_t i = 0; i < COUNT(effects); i++) {
        APPLY("mono.wav", text("urn:basin:%s", effects[i]));
        RENDER("mono.wav", effects[i]);
        assert_same_samples();
    }
    APPLY("stereo.wav", "-c", "depth", "1.3", "urn:basin:chaos-filter-stereo");
    RENDER("stereo.wav", "chaos-filter", "--set", "depth=1.3");
    assert_same_samples();
}

/* The patch magnifies the last bits of its controls. */
TEST(a_control_is_the_double_that_was_meant_and_optional_ports_do_no_harm)
{
    write_file("exact.yaml", "basin: 1\ninputs: [in]\ncontrols: {a: {value: pi, cc: 1}, b: 0}\n"
                             "outputs: {side: beat, out: in * sin(1e12 * (a + b))}\ncv: [side]\n");
    OK(BASIN("lv2", "exact.yaml", "-o", "out"));
    APPLY("mono.wav", "-c", "b", "0.123", "urn:basin:exact");
    RENDER("mono.wav", "exact.yaml", "--set", "b=0.123", "--out", "out");
    assert_same_samples();
}

TEST(the_options_carry_into_the_bundle)
{
    OK(BASIN("lv2", "filter", "-o", "out", "--channels", "2", "--seed", "18446744073709551615",
             "--set", "neurons=90", "--set", "cutoff=700", "--set", "resonance=t"));
    APPLY("stereo.wav", "-c", "cutoff", "450.1", "urn:basin:filter");
    RENDER("stereo.wav", "filter", "--seed", "18446744073709551615", "--set", "neurons=90", "--set",
           "cutoff=450.1", "--set", "resonance=t");
    assert_same_samples();

    OK(BASIN("lv2", "tremolo", "-o", "out", "--name", "picked", "--out", "lfo.x,out"));
    APPLY("mono.wav", "urn:basin:picked");
    RENDER("mono.wav", "tremolo", "--out", "lfo.x,out");
    assert_same_samples();
}

TEST(a_moved_bundle_needs_nothing_outside_itself)
{
    OK(RUN("mkdir", "-p", "source/own", "decoys", "out"));
    OK(RUN("cp", BUILD_DIR "/tests/probe.so", "source/own/filter.so"));
    write_file("decoys/filter.so", "not a plugin");
    write_file("source/alone.yaml", "basin: 1\ninputs: [in]\nnodes:\n"
                                    "  a: {plugin: own/filter.so, in: in}\n"
                                    "  b: {plugin: filter, in: a.out}\noutputs: {out: b.out}\n");
    RENDER("mono.wav", "source/alone.yaml");
    OK(BASIN("lv2", "source/alone.yaml", "-o", "source"));
    require(rename("source/alone.lv2", "out/moved away.lv2") == 0);
    OK(RUN("rm", "-r", "source"));
    OK(RUN("env", "BASIN_PATH=decoys", "lv2apply", "-i", "mono.wav", "-o", "applied.wav",
           "urn:basin:alone"));
    assert_same_samples();
}

static Signal heard_in_jalv(const char* uri, const char* port)
{
    const Child jalv = START("jalv", "-i", "-n", "guest", uri);
    EVENTUALLY(RUN("jack_rec", "-f", "heard.wav", "-d", "1", "-b", "32", port).status == 0)
    stop(jalv, SIGTERM);
    EVENTUALLY(!strstr(RUN("jack_lsp").out, "guest"))
    return sound_read("heard.wav").channel[0];
}

TEST(generators_play_in_jalv)
{
    const Signal tone = heard_in_jalv("urn:basin:van-der-pol", "guest:out");
    OK(BASIN("render", "van-der-pol", "-d", "1", "-o", "rendered.wav"));
    assert_within_percent(frequency(after(tone, 0.2)),
                          frequency(after(sound_read("rendered.wav").channel[0], 0.2)), 2);
    assert_above(deviation(heard_in_jalv("urn:basin:chaos-cv", "guest:x")), 0.005);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lv2apply_gives_the_samples_of_render),
        cmocka_unit_test(a_control_is_the_double_that_was_meant_and_optional_ports_do_no_harm),
        cmocka_unit_test(the_options_carry_into_the_bundle),
        cmocka_unit_test(a_moved_bundle_needs_nothing_outside_itself),
        cmocka_unit_test(generators_play_in_jalv),
    };
    return cmocka_run_group_tests(tests, set_up, leave_scratch);
}
