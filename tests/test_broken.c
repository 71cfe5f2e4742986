/* A broken plugin is named, with its fault, and takes nothing else down. */
#include "support/stage.h"

#include <sys/stat.h>
#include <unistd.h>

#define BROKEN BUILD_DIR "/tests/fixtures/broken"

static const struct {
    const char *name, *cause;
    bool listed; /* the fault shows only in building */
} faults[] = {
    {"no_symbol", "does not export 'basin_plugin'"},
    {"newer_abi", "ABI version 2"},
    {"short_struct", "struct_size of 16"},
    {"no_name", "lacks a name"},
    {"no_create", "lacks the callback 'create'"},
    {"no_destroy", "lacks the callback 'destroy'"},
    {"no_run", "lacks the callback 'run'"},
    {"no_dependency", "libbasin-absent.so.9"},
    {"no_function", "absent_function"},
    {"no_settings", "the name of a setting"},
    {"no_words", "the choices of a setting"},
    {"bad_type", "a known type"},
    {"no_ports", "a port without a valid name"},
    {"twin_ports", "a port without a valid name"},
    {"nan_default", "no finite default for its input 'other'"},
    {"only_text", "cannot be loaded"},
    {"empty", "cannot be loaded"},
    {"cut_off", "is cut off"},
    {"bad_default", "unknown mode 'third'", true},
    {"fails", "its table is missing", true},
    {"fails_silently", "gave no reason", true},
    {"no_own_ports", "a port without a valid name", true},
    {"no_output", "has no output", true},
};

static void write_start_of(const char* from, const char* to, size_t size)
{
    FILE* file = fopen(to, "wb");
    require(file && fwrite(read_file(from, NULL), 1, size, file) == size && fclose(file) == 0);
}

static int enter(void** state)
{
    const int status = enter_stage(state);
    write_file("only_text.so", text("%200s\n", "This is no library."));
    write_file("empty.so", "");
    write_start_of(BROKEN "/sound.so", "cut_off.so", 5000);
    return status || setenv("BASIN_PATH", text("%s:.:%s", BROKEN, getenv("BASIN_PATH")), 1);
}

TEST(render_and_check_name_the_plugin_and_its_fault_and_write_nothing)
{
    for (size_t i = 0; i < COUNT(faults); i++) {
        const Result results[] = {BASIN("render", faults[i].name, "-d", "0.1", "-o", "out.wav"),
                                  BASIN("check", faults[i].name)};
        for (size_t k = 0; k < COUNT(results); k++) {
            assert_int_equal(results[k].status, 1);
            assert_mentions(results[k].err, faults[i].name);
            assert_mentions(results[k].err, faults[i].cause);
        }
        assert_true(access("out.wav", F_OK) != 0 && !has_litter());
    }
}

TEST(a_library_may_be_cut_off_anywhere)
{
    size_t size = 0;
    read_file(BROKEN "/sound.so", &size);
    assert_int_equal(mkdir("cuts", 0700), 0);
    for (size_t cut = 1; cut < size; cut += cut < 1000 ? 61 : 509)
        write_start_of(BROKEN "/sound.so", text("cuts/at_%zu.so", cut), cut);
    const Result result = OK(RUN("env", "BASIN_PATH=cuts", BASIN_BINARY, "list"));
    assert_mentions(result.err, "at_62.so");
    assert_mentions(result.err, "is cut off");
    assert_mentions(result.out, "\n  lorenz ");
}

TEST(a_pipe_or_a_folder_is_no_plugin)
{
    require(mkdir("odd", 0700) == 0 && mkdir("odd/folder.so", 0700) == 0);
    require(mkfifo("odd/pipe.so", 0600) == 0);
    assert_mentions(BASIN("check", "odd/pipe.so").err, "not a regular file");
    assert_mentions(BASIN("check", "odd/folder.so").err, "not a regular file");
}

TEST(the_list_goes_on_past_them)
{
    const Result result = OK(BASIN("list"));
    for (size_t i = 0; i < COUNT(faults); i++)
        if (faults[i].listed)
            assert_mentions(result.out, text("\n  %s ", faults[i].name));
        else
            assert_mentions(result.err, text("%s.so", faults[i].name));
    assert_mentions(result.out, "\n  sound ");
}

TEST(text_that_is_not_utf_8_hides_nothing)
{
    assert_mentions(OK(BASIN("list", "--json")).out, "Na?ve.");
    assert_string_equal(json_string_value(item(BASIN_JSON("info", "latin_1"), "inputs.0.unit")),
                        "?V");
}

TEST(the_other_nodes_go_on_beside_one_that_gives_nan_and_in_a_cycle_with_it)
{
    write_file("nan.yaml", "basin: 1\nnodes:\n  bad: {plugin: gives_nan, in: sum.out}\n"
                           "  sum: {plugin: sound, in: sum.out + bad.out + 1}\n"
                           "  alone: {plugin: gives_nan}\n"
                           "  later: {plugin: sound, in: alone.out + 0.5}\n"
                           "outputs: {sum: sum.out, later: later.out}\n");
    const Result result = OK(BASIN("render", "nan.yaml", "-d", "0.1", "-o", "nan.wav"));
    assert_mentions(result.err, "'bad' gave NaN");
    assert_mentions(result.err, "'alone' gave NaN");
    const Sound sound = sound_read("nan.wav");
    for (int n = 0; n < 4800; n++) {
        assert_near(sound.channel[0].samples[n], n + 1, 0);
        assert_near(sound.channel[1].samples[n], 0.5, 0);
    }
}

static void save_with(const char* plugin)
{
    write_file("new", text("basin: 1\nnodes:\n  tone: {plugin: sound, in: sin(2 * pi * 440 * t)}\n"
                           "  extra: {plugin: %s}\noutputs: {out: tone.out / 2 + extra.out}\n",
                           plugin));
    require(rename("new", "live.yaml") == 0);
}

TEST(a_live_patch_plays_on_when_an_edit_brings_one_in)
{
    save_with("sound");
    const Child basin = PLAYING("live.yaml", "--record", "live.wav");
    for (size_t i = 0; i < COUNT(faults); i++) {
        const unsigned before = occurrences(basin.err_path, faults[i].cause);
        save_with(faults[i].name);
        EVENTUALLY(occurrences(basin.err_path, faults[i].cause) > before)
    }
    save_with("gives_nan");
    EVENTUALLY(HAS_SAID(basin, "'extra' gave NaN"))
    record_more("live.wav", 0.2, 1);
    const Tone tone = tone_at(quit(basin, "live.wav").channel[0], 440);
    assert_near(tone.amplitude, 0.5, 1e-4);
    assert_above(tone.sinad_db, 100);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(render_and_check_name_the_plugin_and_its_fault_and_write_nothing),
        cmocka_unit_test(a_library_may_be_cut_off_anywhere),
        cmocka_unit_test(a_pipe_or_a_folder_is_no_plugin),
        cmocka_unit_test(the_list_goes_on_past_them),
        cmocka_unit_test(text_that_is_not_utf_8_hides_nothing),
        cmocka_unit_test(the_other_nodes_go_on_beside_one_that_gives_nan_and_in_a_cycle_with_it),
        cmocka_unit_test(a_live_patch_plays_on_when_an_edit_brings_one_in),
    };
    return cmocka_run_group_tests(tests, enter, leave_scratch);
}
