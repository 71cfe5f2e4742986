/* list, info, check and help, and how the built files meet the system. */
#include "support/play.h"
#include "support/shell.h"

#include <locale.h>
#include <unistd.h>

TEST(list_names_what_there_is_and_goes_on_past_a_broken_plugin)
{
    const Result result = OK(BASIN("list"));
    const char* const names[] = {"filter",       "oscillator", "lorenz",
                                 "chaos-filter", "auto-wah",   "probe"};
    for (size_t i = 0; i < COUNT(names); i++)
        assert_mentions(result.out, text("\n  %s ", names[i]));
    assert_mentions(result.err, "no_symbol.so");
    assert_mentions(json_string_value(item(BASIN_JSON("list"), "patches.0.path")), ".yaml");
}

TEST(the_binary_finds_its_plugins_and_patches_beside_itself)
{
    assert_string_equal(OK(RUN("env", "-u", "BASIN_PATH", BASIN_BINARY, "check", "tremolo")).out,
                        "tremolo: ok\n");
}

TEST(basin_path_comes_first)
{
    OK(RUN("mkdir", "mine"));
    OK(RUN("cp", text("%s/tests/probe.so", BUILD_DIR), "mine/filter.so"));
    assert_mentions(OK(RUN("env", "BASIN_PATH=nowhere::mine", BASIN_BINARY, "info", "filter")).out,
                    "probe:");
    write_file("mine/own.yaml",
               "basin: 1\nnodes: {a: {plugin: filter.so}}\noutputs: {out: a.constant}");
    OK(BASIN("check", "mine/own.yaml"));
}

TEST(info_shows_ports_settings_scales_and_controls)
{
    const char* filter = OK(BASIN("info", "filter", "-r", "96000")).out;
    assert_mentions(filter, "5..43200 Hz");
    assert_mentions(filter, "clean|joint");
    assert_mentions(OK(BASIN("info", "lorenz", "--set", "model=ideal")).out, "offset 24.64");
    const json_t* patch = BASIN_JSON("info", "tremolo");
    assert_string_equal(json_string_value(item(patch, "controls.1.name")), "depth");
    assert_near(number(patch, "controls.1.default"), 0.7, 0);
}

TEST(check_reports_a_mistake_with_its_place)
{
    write_file("bad.yaml", "basin: 1\noutputs:\n  out: 1 + x\n");
    const Result result = BASIN("check", "bad.yaml");
    assert_int_equal(result.status, 1);
    assert_mentions(result.err, "bad.yaml:3:12: unknown name 'x'");
}

TEST(help_is_a_result_and_wrong_usage_is_status_2)
{
    assert_mentions(OK(BASIN("--help")).out, "analyze spectrum");
    assert_mentions(OK(BASIN("run", "--help")).out, "--record FILE");
    assert_int_equal(RUN(BASIN_BINARY).status, 2);
    assert_int_equal(BASIN("info").status, 2);
    assert_mentions(BASIN("rendre").err, "did you mean 'render'?");
    assert_mentions(BASIN("spectrum").err, "basin analyze spectrum");
    assert_mentions(BASIN("run", "filter", "--block", "5").err, "unknown option");
}

TEST(numbers_keep_their_point_in_a_german_locale)
{
    OK(RUN("localedef", "-i", "de_DE", "-f", "UTF-8", "./de_DE.UTF-8"));
    setenv("LOCPATH", getcwd(lasting(4096, 1), 4096), 1);
    OK(RUN("env", "LC_ALL=de_DE.UTF-8", BASIN_BINARY, "render", "probe", "--set", "in=0.5", "-d",
           "0.01", "-r", "100", "-o", "de.csv"));
    assert_string_equal(read_file("de.csv", NULL), "t,out\n0,0.5\n");

    require(setlocale(LC_NUMERIC, "de_DE.UTF-8")); /* as a program that embeds the engine might */
    assert_string_equal(text("%.1f", 0.5), "0,5");
    const double value = at(FIRST("probe", "in=0.5|list=0.25", .seconds = 0.01), 0);
    setlocale(LC_NUMERIC, "C");
    unsetenv("LOCPATH");
    assert_near(value, 0.75, 0);
}

TEST(each_plugin_exports_one_symbol)
{
    const char* script = "nm -D --defined-only -j \"$0\"/plugins/*.so | grep -v asan | sort -u";
    const Result result = OK(RUN("sh", "-c", script, BUILD_DIR));
    assert_string_equal(result.out, "basin_plugin\n");
}

TEST(a_processor_without_avx_runs_the_portable_kernel)
{
#if defined(__x86_64__) && !defined(__SANITIZE_ADDRESS__)
    /* Where OpenBLAS is pinned to the real processor's code, no decoders can be solved here. */
    const char* circuit = getenv("OPENBLAS_CORETYPE") ? "circuit=clean" : "circuit=joint";
    OK(RUN("qemu-x86_64", "-cpu", "Nehalem", BASIN_BINARY, "render", "oscillator", "--set", circuit,
           "--set", "neurons=200", "-d", "4", "-r", "1000", "-o", "old.wav"));
    assert_within_percent(frequency(sound_read("old.wav").channel[0]), 1, 10);
    OK(RUN("qemu-x86_64", "-cpu", "Nehalem", BASIN_BINARY, "render", "decision", "-d", "0.2", "-r",
           "1000", "-o", "old.wav"));
    assert_above(peak(sound_read("old.wav").channel[0]), 0);
#else
    skip();
#endif
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(list_names_what_there_is_and_goes_on_past_a_broken_plugin),
        cmocka_unit_test(the_binary_finds_its_plugins_and_patches_beside_itself),
        cmocka_unit_test(basin_path_comes_first),
        cmocka_unit_test(info_shows_ports_settings_scales_and_controls),
        cmocka_unit_test(check_reports_a_mistake_with_its_place),
        cmocka_unit_test(help_is_a_result_and_wrong_usage_is_status_2),
        cmocka_unit_test(numbers_keep_their_point_in_a_german_locale),
        cmocka_unit_test(each_plugin_exports_one_symbol),
        FULL_ONLY(a_processor_without_avx_runs_the_portable_kernel),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
