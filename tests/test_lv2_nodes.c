/* Installed LV2 plugins as nodes: Debian's mda-lv2, swh-lv2, x42-plugins and lv2-examples. */
#include "support/perform.h"
#include "support/shell.h"

#include <unistd.h>

#define MDA "http://drobilla.net/plugins/mda/"
#define SWH "http://plugin.org.uk/swh-plugins/"
#define X42 "http://gareus.org/oss/lv2/"
#define EXAMPLE "http://lv2plug.in/plugins/eg-"

static int set_up(void** state)
{
    const int status = enter_scratch(state);
    setenv("LV2_PATH", text("/usr/lib/lv2:%s", getcwd(lasting(4096, 1), 4096)), 1);
    return status;
}

static const char* patch_of(const char* uri, const char* values, const char* output)
{
    return text("basin: 1\nnodes:\n  n: {lv2: \"%s\", %s}\noutputs: {out: n.%s}\n", uri, values,
                output);
}

TEST(with_constant_controls_it_gives_the_samples_of_lv2apply)
{
    const struct {
        const char *uri, *control, *value;
        unsigned channels;
    } cases[] = {
        {MDA "Leslie", "speed", "0.8", 2},
        {MDA "Ambience", "size", "0.3", 2},
        {SWH "plate", "time", "2", 1},
        {SWH "delay_n", "max_delay", "0.05", 1},
        {SWH "lowpass_iir", "cutoff", "900", 1},
        {SWH "foldover", NULL, NULL, 1},
        {SWH "fastLookaheadLimiter", "limit", "-12", 2},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        sound_write("in.wav", white_noise(cases[i].channels, 0.5, 0.3, 44100));
        const char *uri = cases[i].uri, *control = cases[i].control, *value = cases[i].value;
        OK(RUN("lv2apply", "-i", "in.wav", "-o", "theirs.wav", control ? "-c" : uri, control, value,
               uri));
        OK(BASIN("render", uri, "-i", "in.wav", "-o", "ours.wav", control ? "--set" : NULL,
                 control ? text("%s=%s", control, value) : NULL));
        if (!sound_equal(sound_read("ours.wav"), sound_read("theirs.wav")))
            fail_msg("%s differs", uri);
    }
}

TEST(nearly_all_installed_plugins_load_and_render)
{
    const json_t* all = item(BASIN_JSON("list", "--lv2"), "lv2");
    size_t tried = 0, failed = 0;
    for (size_t i = 0; i < json_array_size(all); i++) {
        const char* uri = json_string_value(item(json_array_get(all, i), "uri"));
        if (!strstr(uri, MDA) && !strstr(uri, SWH) && !strstr(uri, X42))
            continue;
        const Result result = BASIN("render", uri, "-d", "0.02", "-o", "out.wav");
        tried++;
        failed += result.status || strstr(result.err, "NaN");
        if (result.status)
            assert_mentions(result.err, uri);
    }
    assert_above((double)tried, 200);
    assert_below((double)failed, 0.05 * (double)tried);
}

TEST(moving_controls_and_notes_give_the_same_samples_at_any_block_size)
{
    const char* const blocks[] = {"", "lv2_block: 64,"};
    size_t onsets[2] = {0};
    for (size_t i = 0; i < COUNT(blocks); i++) {
        Built built = build((Job){patch_of(
            MDA "DX10", text("%s mod_thru: (1 + sin(30 * t)) / 2", blocks[i]), "left_out")});
        Built again = build((Job){built.patch->source});
        const Sound sound = PERFORM(&built, 9000, 256, {1001, {0x90, 69, 100}}).sound;
        assert_true(sound_equal(PERFORM(&again, 9000, 7, {1001, {0x90, 69, 100}}).sound, sound));
        while (onsets[i] < 9000 && sound.channel[0].samples[onsets[i]] == 0)
            onsets[i]++;
        assert_int_equal(onsets[i], 1001 + engine_info(built.engine)->latency_frames);
        unbuild(&built);
        unbuild(&again);
    }
    assert_int_equal(onsets[1] - onsets[0], 63);
}

#define TUNE "sends: {tune: {note: 57, gate: t < 0.5}}\n"

TEST(an_instrument_hears_the_sends_and_nodes_that_it_names_and_no_keys)
{
    Built built = build((Job){"basin: 1\n" TUNE "nodes:\n  synth: {lv2: \"" MDA
                              "DX10\", midi: fifths, preset: sine bass}\n"
                              "  fifths: {lv2: \"" EXAMPLE
                              "fifths\", midi: [tune]}\noutputs: {out: synth.left_out}"});
    const Signal out =
        between(PERFORM(&built, 24000, 256, {0, {0x90, 72, 127}}).sound.channel[0], 0.1, 0.5);
    const double root = tone_at(out, 110).amplitude;
    assert_above(root, 0.02);
    assert_within_percent(tone_at(out, 110 * exp2(7 / 12.0)).amplitude, root, 20);
    assert_below(tone_at(out, 110 * exp2(15 / 12.0)).amplitude, root / 20);
    unbuild(&built);
}

TEST(it_has_the_tempo_a_worker_its_default_state_and_its_latency)
{
    write_file("metro.yaml", patch_of(EXAMPLE "metro", "", "out"));
    OK(BASIN("render", "metro.yaml", "--bpm", "90", "-d", "1.5", "-o", "out.wav"));
    const Signal clicks = sound_read("out.wav").channel[0];
    assert_true(peak(between(clicks, 0.2, 0.66)) == 0 && peak(between(clicks, 0.667, 0.7)) > 0.1);

    write_file("sampler.yaml", text("%s" TUNE, patch_of(EXAMPLE "sampler", "midi: tune", "out")));
    OK(BASIN("render", "sampler.yaml", "-d", "0.1", "-o", "out.wav"));
    assert_above(peak(sound_read("out.wav").channel[0]), 0.05);

    Built built = build((Job){patch_of(X42 "dpl#mono", "in: 0.1 * (t == 0)", "out")});
    const uint32_t latency = engine_info(built.engine)->latency_frames;
    assert_above(latency, 8);
    assert_near(perform(&built, 1000, 256, NULL, 0).sound.channel[0].samples[latency], 0.1, 0.01);
    unbuild(&built);
}

TEST(its_state_survives_an_edit_and_no_note_hangs_in_it)
{
    const char* patch = "basin: 1\nsends: {tune: {%s}}\nnodes:\n  n: {lv2: \"" MDA
                        "DX10\", midi: tune, decay: 1, release: 0.3}\n"
                        "  %s: {plugin: noise}\noutputs: {out: n.left_out}";
    const char* note = "note: 57, gate: 1";
    Built first = build((Job){text(patch, note, "a"), .live = true}),
          whole = build((Job){text(patch, note, "a")});
    perform(&first, 4800, 256, NULL, 0);
    Built second = edited(&first, text(patch, note, "b"));
    const Signal on = perform(&second, 4800, 256, NULL, 0).sound.channel[0];
    unbuild(&first);
    assert_above(peak(after(on, 0.06)), 0.05);
    assert_memory_equal(on.samples,
                        perform(&whole, 9600, 256, NULL, 0).sound.channel[0].samples + 4800,
                        4800 * sizeof(float));
    Built third = edited(&second, text(patch, "cc: 20, value: 0", "b"));
    assert_below(peak(after(perform(&third, 48000, 256, NULL, 0).sound.channel[0], 0.9)), 1e-3);
    unbuild(&whole);
    unbuild(&second);
    unbuild(&third);
}

TEST(what_is_missing_or_wrong_is_named)
{
    OK(RUN("mkdir", "odd.lv2"));
    const char* plugin = "<urn:test:%s> a lv2:Plugin ; doap:name \"x\" ; lv2:binary <lost.so> ; %s"
                         "lv2:port [ a lv2:OutputPort , lv2:AudioPort ; lv2:index 0 ; lv2:symbol "
                         "\"out\" ; lv2:name \"o\" ] .\n";
    write_file("odd.lv2/manifest.ttl",
               text("@prefix lv2: <http://lv2plug.in/ns/lv2core#> .\n@prefix doap: "
                    "<http://usefulinc.com/ns/doap#> .\n%s%s",
                    text(plugin, "needy", "lv2:requiredFeature <urn:test:wings> ; "),
                    text(plugin, "lost", "")));
    const char *synth = MDA "DX10", *effect = SWH "plate";
    const char* const cases[][3] = {
        {"urn:test:needy", "", "'urn:test:needy' needs the feature 'urn:test:wings'"},
        {"urn:test:lost", "", "lost.so: cannot open"},
        {"urn:test:none", "", "no LV2 plugin 'urn:test:none' is installed"},
        {"dx10", "", text("did you mean '%s'?", synth)},
        {synth, "atack: 1", "mda/DX10 has no input or setting 'atack'; did you mean 'attack'?"},
        {synth, "preset: Harpsichrod", "has no preset 'Harpsichrod'"},
        {synth, "midi: tune", "no send or node that gives MIDI is named 'tune'"},
        {synth, "", "unknown output 'n.out' (choose from n.left_out, n.right_out)"},
        {effect, "midi: tune", "takes no MIDI"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_mentions(refusal((Job){patch_of(cases[i][0], cases[i][1], "out")}), cases[i][2]);
    OK(RUN("rm", "-r", "odd.lv2"));
}

TEST(info_shows_its_ports_and_presets)
{
    const char* uri = MDA "DX10";
    const json_t* info = BASIN_JSON("info", uri);
    assert_string_equal(json_string_value(item(info, "about")), "MDA DX10");
    assert_string_equal(json_string_value(item(info, "outputs.1.name")), "right_out");
    assert_string_equal(json_string_value(item(info, "presets.0.name")), "Bright E.Piano");
    assert_near(number(info, "inputs.1.default"), 0.65, 0);
    assert_true(number(BASIN_JSON("info", uri, "--preset", "Sine Bass"), "inputs.1.default") !=
                0.65);
}

/* basin hosts its own bundle, which has a patch within that hosts somebody else's plugins. */
TEST(a_bundle_carries_its_patches_and_hosts_plugins_itself)
{
    const char* const sets[] = {"--set", "melody.chaos.seed=1", "--set", "mood.seed=1"};
    OK(BASIN("lv2", "with-lv2/chaos-piano", "-o", ".", sets[0], sets[1], sets[2], sets[3]));
    OK(BASIN("render", "with-lv2/chaos-piano", "-d", "1", "-o", "own.wav", sets[0], sets[1],
             sets[2], sets[3]));
    OK(RUN("env", "BASIN_PATH=", BASIN_BINARY, "render", "urn:basin:chaos-piano", "-d", "1", "-o",
           "hosted.wav"));
    assert_above(peak(sound_read("own.wav").channel[0]), 0.05);
    assert_below(
        difference_db(sound_read("hosted.wav").channel[1], sound_read("own.wav").channel[1]), -100);
    assert_mentions(read_file("chaos-piano.lv2/chaos-melody.yaml", NULL), "sends:");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(with_constant_controls_it_gives_the_samples_of_lv2apply),
        FULL_ONLY(nearly_all_installed_plugins_load_and_render),
        cmocka_unit_test(moving_controls_and_notes_give_the_same_samples_at_any_block_size),
        cmocka_unit_test(an_instrument_hears_the_sends_and_nodes_that_it_names_and_no_keys),
        cmocka_unit_test(it_has_the_tempo_a_worker_its_default_state_and_its_latency),
        cmocka_unit_test(its_state_survives_an_edit_and_no_note_hangs_in_it),
        cmocka_unit_test(what_is_missing_or_wrong_is_named),
        cmocka_unit_test(info_shows_its_ports_and_presets),
        cmocka_unit_test(a_bundle_carries_its_patches_and_hosts_plugins_itself),
    };
    return cmocka_run_group_tests(tests, set_up, leave_scratch);
}
