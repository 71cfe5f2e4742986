/* Patches in patches, `let`, and controls with scales, steps and presets. */
#include "support/perform.h"
#include "support/shell.h"

#include "patch/write.h"

#include <sys/stat.h>

#define GAIN                                                                                       \
    "basin: 1\ninputs: [in]\ncontrols: {gain: {value: 2, min: 0, max: 4}, "                        \
    "step: {value: 0, min: 0, max: 1, steps: 3}}\npresets: {loud: {gain: 4}}\n"                    \
    "nodes: {p: {plugin: slew, in: gain * in, rise: 0}}\noutputs: {out: p.out + step}\n"

static const char* with_gain(const char* values)
{
    write_file("gain.yaml", GAIN);
    return text("basin: 1\nnodes: {g: {patch: gain.yaml, %s}}\noutputs: {out: g.out}", values);
}

static double last(Job job)
{
    job.seconds = 1;
    job.rate = 100;
    return play(job).channel[0].samples[99];
}

TEST(a_let_is_as_if_it_were_written_out)
{
    const Job plain = {"basin: 1\nnodes: {f: {plugin: filter, in: sin(2 * pi * (1e4 * t + 1e6)) + "
                       "0.5 * f.high}}\noutputs: {out: 2 * f.out}",
                       .seconds = 0.1};
    Job named = {"basin: 1\nlet: {wave: sin(2 * pi * turns), turns: 1e4 * t + 1e6, back: 0.5 * "
                 "f.high, out: 2 * f.out}\n"
                 "nodes: {f: {plugin: filter, in: wave + back}}\noutputs: {out: out}",
                 .seconds = 0.1};
    assert_true(sound_equal(play(named), play(plain)));
    named.out = "turns";
    assert_near(play(named).channel[0].samples[0], 1e6, 0);
    assert_near(last((Job){"basin: 1\ncontrols: {Bar: 7}\noutputs: {out: bar}"}), 7, 0);
    assert_near(last((Job){"basin: 1\noutputs: {out: bar}"}), 0.495, 1e-6);
}

TEST(a_wrong_let_is_named_even_if_nothing_reads_it)
{
    const char* doubling = "a0: t";
    for (int i = 1; i < 40; i++)
        doubling = text("%s, a%d: a%d + a%d", doubling, i, i - 1, i - 1);
    const char* const cases[][2] = {
        {"a: b, b: a + 1", "'a' is defined by itself"},
        {"a: nothing", "2:10: unknown name 'nothing'"},
        {"level: 1", "already a control"},
        {doubling, "the expression is too large"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_mentions(
            refusal((Job){
                text("basin: 1\nlet: {%s}\ncontrols: {level: 1}\noutputs: {out: 0}", cases[i][0])}),
            cases[i][1]);
}

TEST(a_patchs_inputs_and_controls_take_expressions)
{
    assert_near(last((Job){with_gain("in: 3")}), 6, 0);
    assert_near(last((Job){with_gain("IN: 3, preset: loud")}), 12, 0);
    assert_near(last((Job){with_gain("in: 3, gain: 100 * t, step: 0.7 * t")}), 12.5, 0);
    assert_near(last((Job){with_gain("in: 3, preset: loud, gain: 1"), "g.Gain=3"}), 9, 0);
    assert_near(last((Job){with_gain("in: 3"), "g.p.in=gain + in"}), 5, 0);
    assert_near(last((Job){with_gain("in: 3, step: 1"), .out = "g.p.out"}), 6, 0);

    const Sound noise = white_noise(2, 0.5, 0.2, 48000);
    assert_true(sound_equal(PLAY("basin: 1\ninputs: [x]\nnodes: {a: {patch: tremolo, in: x, depth: "
                                 "0.2, lfo.seed: 5}}\noutputs: {out: a.out}",
                                 .input = &noise),
                            PLAY("tremolo", "depth=0.2|lfo.seed=5", .input = &noise)));
}

TEST(a_network_within_covers_the_range_that_reaches_it)
{
    write_file(
        "decay.yaml",
        "basin: 1\ncontrols: {k: {value: 1, min: 0, max: 100}}\nlet: {twice: 2 * k}\nnodes:\n"
        "  d: {plugin: dynamics, units: model, equations: \"k = 1; x' = 8 - k x^3\", k: "
        "twice}\noutputs: {x: d.x}");
    Built built = build((Job){"basin: 1\ncontrols: {c: {value: 8, min: 1, max: 8}}\nnodes: {a: "
                              "{patch: decay, k: 4 * c}}\noutputs: {x: a.x}",
                              .rate = 100});
    assert_within_percent(at(perform(&built, 200, 64, NULL, 0).sound.channel[0], 1.9), 0.5, 1);
    assert_string_equal(warnings_from(&built), "");
    unbuild(&built);
}

TEST(what_cannot_be_included_is_named_and_leaves_the_output_as_it_was)
{
    write_file("there.yaml", "basin: 1\nnodes: {a: {patch: outer}}");
    write_file("broken.yaml", "basin: 1\noutputs: {out: nothing}");
    for (int i = 0; i < 13; i++)
        write_file(
            text("twice%d.yaml", i),
            text("basin: 1\nnodes: {a: {patch: twice%d}, b: {patch: twice%d}}", i + 1, i + 1));
    write_file("twice13.yaml", GAIN);
    write_file("gain.yaml", GAIN);
    const char* const cases[][2] = {
        {"patch: lost.yaml", "outer.yaml:2:20: cannot find the patch 'lost.yaml'"},
        {"patch: tremelo", "did you mean 'tremolo'?"},
        {"patch: outer.yaml", "'outer.yaml' includes itself"},
        {"patch: there", "there.yaml:2:20: the patch 'outer.yaml' includes itself"},
        {"patch: broken", "broken.yaml:2:16: unknown name 'nothing'"},
        {"patch: twice0", "at most 4096 nodes"},
        {"patch: gain, gian: 1", "no input or control 'gian'; did you mean 'gain'?"},
        {"patch: gain, gain: 5", "gain must lie between 0 and 4, not 5"},
        {"patch: gain, preset: soft", "unknown preset 'soft'"},
        {"patch: gain, q.in: 1", "no node for 'q.in'"},
    };
    write_file("out.wav", "older");
    for (size_t i = 0; i < COUNT(cases); i++) {
        write_file("outer.yaml",
                   text("basin: 1\nnodes: {g: {%s}}\noutputs: {out: 0}", cases[i][0]));
        assert_mentions(BASIN("render", "outer.yaml", "-d", "1", "-o", "out.wav").err, cases[i][1]);
    }
    assert_string_equal(read_file("out.wav", NULL), "older");
}

TEST(a_path_counts_from_the_patch_which_may_wrap_a_shipped_one_of_its_name)
{
    require(mkdir("mine", 0700) == 0);
    write_file("mine/tremolo.yaml", "basin: 1\nnodes: {a: {patch: tremolo, in: 1, depth: 0}, b: "
                                    "{patch: near}}\noutputs: {out: a.out + b.out}");
    write_file("mine/near.yaml", "basin: 1\noutputs: {out: 2}");
    OK(BASIN("render", "mine/tremolo.yaml", "-d", "0.01", "-o", "out.wav"));
    assert_near(mean(sound_read("out.wav").channel[0]), 3, 0);
}

TEST(the_users_own_names_hide_those_that_are_new)
{
    OK(RUN("mkdir", "-p", "home/.local/lib/basin"));
    const char* const names[] = {"delay", "chaos-poly", "tremolo", "filter"};
    for (size_t i = 0; i < COUNT(names); i++) {
        OK(RUN("cp", BUILD_DIR "/tests/counter.so", text("home/.local/lib/basin/%s.so", names[i])));
        const char* out =
            OK(RUN("env", "-u", "BASIN_PATH", "HOME=home", BASIN_BINARY, "info", names[i])).out;
        assert_int_equal(strncmp(out, "counter:", 8) == 0, i < 2);
    }
}

#define KNOBS                                                                                      \
    "basin: 1\nvoices: 2\ncontrols:\n  hz: {value: 100, min: 20, max: 20000, scale: log, cc: 1, "  \
    "label: \"Cut: off\"}\n"                                                                       \
    "  on: {value: 0, steps: 2, cc: 2, index: 5}\n  wave: {value: 1, labels: [saw, \"sine, "       \
    "soft\", 3], cc: 3}\n"                                                                         \
    "presets: {\"my own\": {HZ: 440, on: 1}, none: {}}\nlet: {twice: 2 * hz}\nsends: {a: {cc: 1, " \
    "value: on}}\n"                                                                                \
    "outputs: {hz: twice / 2, on: on, wave: wave}\n"

TEST(a_knob_follows_the_scale_and_the_steps)
{
    Built built = build((Job){KNOBS, .rate = 1000});
    const Sound sound = PERFORM(&built, 400, 64, {10, {0xb0, 1, 64}}, {10, {0xb0, 2, 63}},
                                {10, {0xb0, 3, 100}}, {20, {0xb0, 2, 64}})
                            .sound;
    assert_within_percent(at(sound.channel[0], 0.3), 20 * pow(1000, 64.0 / 127), 1e-4);
    assert_true(sound.channel[1].samples[19] == 0 && sound.channel[1].samples[20] == 1 &&
                sound.channel[2].samples[10] == 2);
    apply(built.engine, event_control(0, 2, 0.6));
    assert_near(engine_control(built.engine, 2), 1, 0);
    unbuild(&built);

    const char* const cases[][2] = {
        {"scale: log, min: 0, max: 1", "a log scale needs a min above 0"},
        {"scale: exp", "'linear' or 'log'"},
        {"steps: 1", "whole number from 2"},
        {"steps: 3, min: 0", "need a min, and a max"},
        {"steps: 3, labels: [a, b]", "a text for each step"},
        {"max: 1}}\npresets: {a: {c: 2}, b: {", "c must lie between"},
        {"max: 1}}\npresets: {a: {d: 2}, b: {", "unknown control 'd'"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_mentions(
            refusal((Job){
                text("basin: 1\noutputs: {out: c}\ncontrols: {c: {value: 1, %s}}", cases[i][0])}),
            cases[i][1]);
}

TEST(a_preset_comes_before_what_is_set)
{
    write_file("knobs.yaml", KNOBS);
    OK(BASIN("render", "knobs.yaml", "--set", "on=0", "--preset", "My own", "-d", "0.01", "-o",
             "out.wav"));
    const Sound sound = sound_read("out.wav");
    assert_true(mean(sound.channel[0]) == 440 && mean(sound.channel[1]) == 0);
    assert_mentions(BASIN("check", "knobs.yaml", "--preset", "mine").err, "unknown preset 'mine'");
}

TEST(a_patch_that_is_written_afresh_loses_nothing)
{
    write_file("knobs.yaml", text("%snodes: {g: {patch: tremolo, lfo.seed: 1}}\n", KNOBS));
    const json_t* before = BASIN_JSON("info", "knobs.yaml");
    assert_string_equal(json_string_value(item(before, "controls.2.labels.1")), "sine, soft");
    Built built = build((Job){read_file("knobs.yaml", NULL)});
    char* written = patch_write(built.patch);
    write_file("knobs.yaml", written);
    free(written);
    unbuild(&built);
    assert_true(json_equal(BASIN_JSON("info", "knobs.yaml"), before));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_let_is_as_if_it_were_written_out),
        cmocka_unit_test(a_wrong_let_is_named_even_if_nothing_reads_it),
        cmocka_unit_test(a_patchs_inputs_and_controls_take_expressions),
        cmocka_unit_test(a_network_within_covers_the_range_that_reaches_it),
        cmocka_unit_test(what_cannot_be_included_is_named_and_leaves_the_output_as_it_was),
        cmocka_unit_test(a_path_counts_from_the_patch_which_may_wrap_a_shipped_one_of_its_name),
        cmocka_unit_test(the_users_own_names_hide_those_that_are_new),
        cmocka_unit_test(a_knob_follows_the_scale_and_the_steps),
        cmocka_unit_test(a_preset_comes_before_what_is_set),
        cmocka_unit_test(a_patch_that_is_written_afresh_loses_nothing),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
