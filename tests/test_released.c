/* Plugins that users wrote for a release keep working: see released/README.md. */
#include "released/lists.h"
#include "support/play.h"

#include <unistd.h>

#define KIT(name) BUILD_DIR "/tests/released/kit_" name ".so"
#define ECHO "./echo.so"
#define LEAK "./leak.so"

static void need_binaries(void)
{
#ifndef __x86_64__
    print_message("# skipping: the released binaries are for x86-64\n");
    skip();
#endif
    const char* const copies[][2] = {{RELEASED "/echo-x86_64.bin", ECHO},
                                     {RELEASED "/12e295c/leak-x86_64.bin", LEAK}};
    for (size_t i = 0; i < COUNT(copies); i++)
        if (access(copies[i][1], F_OK) != 0)
            OK(RUN("cp", copies[i][0], copies[i][1]));
}

TEST(the_binary_gets_its_settings_its_ports_and_the_expression_service)
{
    need_binaries();
    const Job job = {
        ECHO, "in=t|level=5|delay=10|offset=0.5|sign=minus|gains=1,3|curve=x^2 + rate / 1000",
        "a,b", .seconds = 1, .rate = 1000};
    Built built = build(job);
    assert_int_equal(engine_info(built.engine)->latency_frames, 10);
    const Sound sound = run_for(&built, job);
    for (int n = 0; n < 1000; n++) {
        const double late = pow(2 * fmax(0, n - 10) / 1000, 2) + 1;
        assert_near(sound.channel[0].samples[n], 0.5 - late, 1e-5);
        assert_near(sound.channel[1].samples[n], 0.5 - 3 * late, 1e-5);
    }
    engine_reset(built.engine);
    assert_true(sound_equal(sound, run_for(&built, job)));
    unbuild(&built);
    assert_mentions(refusal((Job){ECHO, .set = "gains=1,2,3,4"}), "too many gains");
    assert_mentions(refusal((Job){ECHO, .set = "curve=2*(x"}), "expected ')'");
}

TEST(the_binary_copies_its_state)
{
    need_binaries();
    const Job job = {ECHO, "in=0.5|delay=100", .seconds = 0.1};
    Built original = build(job), copy = build(job);
    run_for(&original, job);
    const EngineNode* node = engine_node(copy.engine, 0);
    node->plugin->copy_state(node->instance, engine_node(original.engine, 0)->instance);
    assert_near(at(run_for(&copy, job).channel[0], 0), 0.5, 0);
    unbuild(&original);
    unbuild(&copy);
}

TEST(the_commands_describe_the_binary_and_use_its_extension)
{
    need_binaries();
    const json_t* info = BASIN_JSON("info", ECHO, "--set", "gains=1,2,3");
    assert_string_equal(json_string_value(item(info, "inputs.1.kind")), "stepped");
    assert_string_equal(json_string_value(item(info, "outputs.2.name")), "c");
    assert_near(number(info, "inputs.1.max"), 2, 0);
    assert_near(number(info, "settings.0.max"), 1000, 0);
    const json_t* tuning = BASIN_JSON("analyze", "tuning", ECHO);
    assert_string_equal(json_string_value(item(tuning, "axis")), "push");
    assert_near(number(tuning, "rates_hz.0.150"), 150, 1e-6);
    assert_near(number(tuning, "rates_hz.1.0"), 7, 0);
}

/* It would find abort() there. A key in another case makes the host ask about names. */
TEST(the_host_reads_nothing_beyond_an_older_descriptor)
{
    need_binaries();
    assert_near(number(BASIN_JSON("info", LEAK, "--set", "Tau=2"), "outputs.0.offset"), 2, 0);
}

TEST(the_second_binary_gets_its_config_and_its_flags)
{
    need_binaries();
    Job job = {LEAK, "tau=0.5|clear=t>1.5", "x,seed,block,steady", .seconds = 2, .seed = 1};
    const Sound sound = play(job);
    assert_near(at(sound.channel[0], 1), 1 - exp(-2), 1e-4);
    assert_near(at(sound.channel[0], 1.9), 0, 0);
    assert_near(mean(sound.channel[2]), 1, 0);
    assert_near(mean(sound.channel[3]), 1, 0);
    job.set = "in=t";
    job.seed = 2;
    const Sound other = play(job);
    assert_true(at(other.channel[1], 0) != at(sound.channel[1], 0));
    assert_near(mean(other.channel[3]), 0, 0);
}

TEST(the_analyses_use_the_second_binarys_extensions)
{
    need_binaries();
    const json_t* weights = BASIN_JSON("analyze", "weights", LEAK, "--set", "tau=2");
    assert_near(number(weights, "weights.0.0"), 0.5, 0);
    assert_near(number(weights, "bias.0"), 2, 0);
    const json_t* phase = BASIN_JSON("analyze", "phase", LEAK, "--set", "tau=2", "--neural");
    assert_near(number(phase, "fixed_points.0.state.1"), 4, 1e-4);
    assert_near(number(phase, "neural_fixed_points.0.state.1"), 2, 1e-4);
    const json_t* view = BASIN_JSON("analyze", "tuning", LEAK, "--view", "ramp");
    assert_near(number(view, "to"), 7, 0);
    assert_near(number(view, "values.0.2"), 5, 0);
    assert_int_equal(json_array_size(item(BASIN_JSON("analyze", "pca", LEAK), "explained")), 2);
    assert_mentions(OK(BASIN("render", LEAK, "-d", "0.01", "-o", "out.wav", "--stats")).err,
                    "kernel=abacus");
}

TEST(networks_written_for_the_released_kit_behave)
{
    /* With w = 0, r' = -r + 60. */
    assert_near(at(FIRST(KIT("autapse"), "w=0|in=0|units=model", .seconds = 2), 1),
                60 * (1 - exp(-1)), 0.01);
    const Signal sum = FIRST(KIT("integrator"), "in=t<0.5", .seconds = 2);
    assert_near(mean(after(sum, 1)), 0.5, 0.05);
    const Signal angle =
        FIRST(KIT("ring"), "gate=t<0.1|target=0.3|velocity=0.2*(t>1)", "angle", .seconds = 2.1);
    assert_near(at(angle, 0.9), 0.3, 0.02);
    assert_near(at(angle, 2), 0.5, 0.04);
}

/* One pole at its cutoff halves the power, and is 45 degrees late. */
TEST(the_released_filter_and_oscillator_behave)
{
    const Sound sine = sine_wave(500, 0.5, 0.2, 48000);
    const Tone tone = tone_at(after(FIRST(KIT("filter"), "cutoff=500", .input = &sine), 0.1), 500);
    assert_within_percent(tone.amplitude, 0.5 / sqrt(2), 1);
    assert_near(tone.phase_deg, -45, 1);
    assert_within_percent(frequency(FIRST(KIT("oscillator"), "rate=20", .seconds = 0.5)), 20, 1);
}

TEST(the_released_hopfield_network_recalls_and_offers_its_own_weights)
{
    const Signal overlap =
        FIRST(KIT("hopfield"), "gate=1|corrupt=0.2", "overlap", .seconds = 5, .rate = 1000);
    assert_below(at(overlap, 0.002), 0.9);
    assert_near(at(overlap, 4.9), 1, 1e-6);
    const char* plugin = KIT("hopfield");
    const json_t* hebb = BASIN_JSON("analyze", "weights", plugin, "--set", "patterns=XXXX....");
    assert_above(number(hebb, "weights.0.1"), 0.01);
    assert_near(number(hebb, "weights.0.7"), -number(hebb, "weights.0.1"), 0);
}

TEST(the_examples_of_the_released_manual_behave)
{
    assert_near(at(FIRST(KIT("saturate"), "in=0.1|drive=8", .seconds = 0.01), 0), tanh(0.8), 1e-6);
    const Signal out = FIRST(KIT("switch"), "in=(t<1)-(t>6)*(t<9)", .seconds = 15, .rate = 100);
    assert_near(mean(between(out, 4, 6)), 1, 0.05);
    assert_near(mean(between(out, 13, 15)), -1, 0.05);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_binary_gets_its_settings_its_ports_and_the_expression_service),
        cmocka_unit_test(the_binary_copies_its_state),
        cmocka_unit_test(the_commands_describe_the_binary_and_use_its_extension),
        cmocka_unit_test(the_host_reads_nothing_beyond_an_older_descriptor),
        cmocka_unit_test(the_second_binary_gets_its_config_and_its_flags),
        cmocka_unit_test(the_analyses_use_the_second_binarys_extensions),
        cmocka_unit_test(networks_written_for_the_released_kit_behave),
        cmocka_unit_test(the_released_filter_and_oscillator_behave),
        cmocka_unit_test(the_released_hopfield_network_recalls_and_offers_its_own_weights),
        cmocka_unit_test(the_examples_of_the_released_manual_behave),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
