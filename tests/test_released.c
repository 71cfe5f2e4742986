/* What users made for a released version keeps working: see released/README.md. */
#include "support/play.h"
#include "support/shell.h"

#include "util/text.h"

#include <unistd.h>

#define RELEASED SOURCE_DIR "/tests/released"
#define KIT(name) BUILD_DIR "/tests/released/kit_" name ".so"
#define ECHO "./echo.so"

static void need_echo(void)
{
#ifndef __x86_64__
    print_message("# skipping: the released binary is for x86-64\n");
    skip();
#endif
    const char* binary = RELEASED "/echo-x86_64.bin";
    if (access(ECHO, F_OK) != 0)
        OK(RUN("cp", binary, ECHO));
}

TEST(the_binary_gets_its_settings_its_ports_and_the_expression_service)
{
    need_echo();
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
    need_echo();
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
    need_echo();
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

TEST(format_1_means_what_it_did)
{
    const char* path = RELEASED "/format-1.yaml";
    const Sound input = white_noise(2, 0.5, 0.1, 48000);
    const Sound sound = PLAY(read_file(path, NULL), .input = &input);
    const double sum = at(input.channel[0], 0.05) - 2 * at(input.channel[1], 0.05);
    const double expected[] = {67.25, 543, sum, 513, 19, 19, 0.05};
    assert_int_equal(sound.channels, COUNT(expected));
    for (size_t i = 0; i < COUNT(expected); i++)
        assert_near(at(sound.channel[i], 0.05), expected[i], 1e-6);
    const json_t* info = BASIN_JSON("info", path);
    assert_near(number(info, "controls.1.cc"), 74, 0);
    assert_true(json_is_true(item(info, "outputs.6.cv")));
}

static const json_t* named(const json_t* items, const json_t* name)
{
    for (size_t i = 0; i < json_array_size(items); i++)
        if (json_equal(item(json_array_get(items, i), "name"), name))
            return json_array_get(items, i);
    return NULL;
}

TEST(every_port_and_setting_is_there_with_its_range_and_default)
{
    const char* described = "";
    const json_t* info = NULL;
    char* rest = text("%s", read_file(RELEASED "/plugins.txt", NULL));
    for (char* line; (line = strsep(&rest, "\n")) && line[0];) {
        const char *plugin = strsep(&line, " "), *part = strsep(&line, " ");
        if (!text_equal(plugin, described))
            info = BASIN_JSON("info", described = plugin);
        json_t *then = json_loads(line, 0, NULL), *value = NULL;
        const json_t* now = named(item(info, part), item(then, "name"));
        const char* key = NULL;
        json_object_foreach(then, key, value)
        {
            if (!json_equal(json_object_get(now, key), value))
                check_failed(__FILE__, __LINE__, "%s: another %s than in %s", plugin, key, line);
        }
        json_decref(then);
    }
    assert_string_equal(described, "ring");
}

/* The levels that they gave then, with a 220 Hz sine at each input. The bits may change with the
   arithmetic, so a chaotic patch is held only loosely. */
TEST(the_released_patches_run_without_a_warning_at_the_level_that_they_had)
{
    static const struct {
        const char* name;
        double rms, percent;
    } levels[] = {
        {"auto-wah", 0.2415, 5},     {"chaos-cv", 0.3811, 30},
        {"chaos-filter", 0.332, 30}, {"lorenz-drone", 0.1618, 30},
        {"noise-gate", 0.3533, 5},   {"nystagmus", 0.3347, 5},
        {"pick-louder", 0.3182, 5},  {"recall", 0.3305, 5},
        {"ring-panner", 0.2502, 5},  {"ring-wander", 0.3326, 5},
        {"rivals", 0.1952, 5},       {"sample-and-hold", 0.344, 30},
        {"staircase", 0.3256, 5},    {"travelling-tremolo", 0.2288, 5},
        {"tremolo", 0.2459, 5},      {"van-der-pol", 0.2073, 5},
    };
    for (size_t i = 0; i < COUNT(levels); i++) {
        const char* path = text(RELEASED "/patches/%s.yaml", levels[i].name);
        Built built = build((Job){read_file(path, NULL), .rate = 16000});
        Sound input = sine_wave(220, 0.5, 8, 16000);
        for (input.channels = 0; input.channels < engine_info(built.engine)->input_count;)
            input.channel[input.channels++] = input.channel[0];
        const Signal out = run_for(&built, (Job){.input = &input}).channel[0];
        assert_null(engine_next_warning(built.engine));
        unbuild(&built);
        check_between(__FILE__, __LINE__, path, hypot(mean(out), deviation(out)),
                      levels[i].rms * (1 - levels[i].percent / 100),
                      levels[i].rms * (1 + levels[i].percent / 100));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_binary_gets_its_settings_its_ports_and_the_expression_service),
        cmocka_unit_test(the_binary_copies_its_state),
        cmocka_unit_test(the_commands_describe_the_binary_and_use_its_extension),
        cmocka_unit_test(networks_written_for_the_released_kit_behave),
        cmocka_unit_test(format_1_means_what_it_did),
        cmocka_unit_test(every_port_and_setting_is_there_with_its_range_and_default),
        cmocka_unit_test(the_released_patches_run_without_a_warning_at_the_level_that_they_had),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
