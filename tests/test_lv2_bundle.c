/* What `basin lv2` writes, as LV2's own tools read it. */
#include "support/shell.h"

#include <glob.h>
#include <sys/stat.h>
#include <unistd.h>

static const char plain[] = "basin: 1\ninputs: [in]\noutputs: {out: in}\n";

static int set_up(void** state)
{
    const int status = enter_scratch(state);
    setenv("LV2_PATH", text("%s/out", getcwd(lasting(4096, 1), 4096)), 1);
    return status;
}

static void assert_valid(const char* bundle)
{
    const Result result =
        OK(RUN("lv2_validate", text("%s/manifest.ttl", bundle), text("%s/plugin.ttl", bundle)));
    assert_mentions(result.out, "Found 0 errors");
    assert_false(strstr(result.err, bundle) || strstr(result.err, "error"));
}

static void assert_refused(Result result, int status, const char* cause)
{
    assert_int_equal(result.status, status);
    assert_mentions(result.err, cause);
}

static const char* listing(const char* folder)
{
    return OK(RUN("env", "LC_ALL=C", "ls", "-A", folder)).out;
}

TEST(the_shipped_patches_are_valid_and_effects_come_in_stereo_too)
{
    const char* uris = OK(RUN("env", "LV2_PATH=" BUILD_DIR "/lv2", "lv2ls")).out;
    glob_t found;
    require(glob(SOURCE_DIR "/patches/*.yaml", 0, NULL, &found) == 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char* file = strrchr(found.gl_pathv[i], '/') + 1;
        const char* name = text("%.*s", (int)strcspn(file, "."), file);
        assert_mentions(uris, text("urn:basin:%s\n", name));
        assert_valid(text(BUILD_DIR "/lv2/%s.lv2", name));
        if (strstr(read_file(found.gl_pathv[i], NULL), "inputs: [in]"))
            assert_mentions(uris, text("urn:basin:%s-stereo\n", name));
    }
    globfree(&found);
    assert_valid(BUILD_DIR "/lv2/chaos-filter-stereo.lv2");
}

TEST(each_library_exports_one_symbol_and_needs_no_sound_library)
{
    assert_string_equal(OK(BASIN("lv2", "filter", "-o", "out/")).out,
                        "out/filter.lv2: urn:basin:filter\n");
    const char* const libraries[][2] = {{"out/filter.lv2/basin-lv2.so", " lv2_descriptor\n"},
                                        {"out/filter.lv2/filter.so", " basin_plugin\n"}};
    for (size_t i = 0; i < COUNT(libraries); i++) {
        const char* symbols = OK(RUN("nm", "-D", "--defined-only", libraries[i][0])).out;
        assert_mentions(symbols, libraries[i][1]);
        assert_int_equal(line_count(symbols), strstr(symbols, "__odr_asan") ? 2 : 1);
        const char* needed = OK(RUN("ldd", libraries[i][0])).out;
        assert_false(strstr(needed, "libjack") || strstr(needed, "libsndfile"));
    }
    const char* info = OK(RUN("lv2info", "urn:basin:filter")).out;
    assert_mentions(info, "Symbol:      cutoff\n");
    assert_mentions(info, "hardRTCapable");
    assert_null(strstr(info, "Required Features"));
}

TEST(any_name_and_text_stay_text)
{
    const char* file = "a \"b\" <ü>#%\xff.v2.yaml";
    write_file(file, "basin: 1\nabout: \"\\\"\\\"\\\" .\\n<x> \\\\ \\t ü 🎵\"\ninputs: [events]\n"
                     "controls:\n"
                     "  latency: {value: 1e300, unit: '%n \"', about: '] ; \\', cc: 1}\n"
                     "  tiny: {value: 1e-9, max: 3e10, unit: Hz}\n"
                     "outputs: {latency: events * bpm, tiny: 0}\ncv: [tiny]\n");
    OK(BASIN("lv2", file, "-o", "out"));
    const char* bundle = "out/a \"b\" <ü>#%\xff.v2.lv2";
    assert_mentions(
        OK(RUN("serdi", "-o", "turtle", "-s", read_file(text("%s/plugin.ttl", bundle), NULL))).out,
        "ü 🎵");
    require(rename(bundle, "out/odd.lv2") == 0);
    assert_valid("out/odd.lv2");
    const char* info = OK(RUN("lv2info", "urn:basin:a%20%22b%22%20%3C%C3%BC%3E%23%25%FF.v2")).out;
    const char* const symbols[] = {"events", "latency_2", "tiny_2",  "latency",
                                   "tiny",   "latency_3", "events_2"};
    for (size_t i = 0; i < COUNT(symbols); i++) {
        info = strstr(info, text("Symbol:      %s\n", symbols[i]));
        require(info);
    }
}

TEST(a_uri_is_checked_and_overrides_the_name)
{
    write_file("own.yaml", text("%suri: https://example.org/own#1\n", plain));
    OK(BASIN("lv2", "own.yaml", "-o", "out"));
    OK(BASIN("lv2", "own.yaml", "-o", "out", "--name", "second", "--uri", "urn:me:2"));
    assert_mentions(OK(RUN("lv2ls")).out, "https://example.org/own#1\n");
    assert_mentions(OK(RUN("lv2info", "urn:me:2")).out, "second.lv2");

    const char* const wrong[] = {"", "own", "urn:a b", "urn:a>", "urn:%4", text("urn:%02000d", 0)};
    for (size_t i = 0; i < COUNT(wrong); i++) {
        write_file("wrong.yaml", text("%suri: '%s'\n", plain, wrong[i]));
        assert_refused(BASIN("lv2", "wrong.yaml", "-o", "never"), 1, "wrong.yaml: the uri");
    }
    assert_refused(BASIN("lv2", "own.yaml"), 2, "-o");
    assert_refused(BASIN("lv2", "own.yaml", "-o", "never", "--name", "../up"), 2, "slash");
    assert_refused(BASIN("lv2", "lorenz", "-o", "never", "--channels", "2"), 1, "one input");
    assert_int_not_equal(access("never", F_OK), 0);
}

TEST(an_earlier_bundle_is_replaced_and_what_others_put_there_is_kept)
{
    write_file("mine.yaml", "basin: 1\nnodes: {p: {plugin: probe}}\noutputs: {out: p.out}\n");
    OK(BASIN("lv2", "mine.yaml", "-o", "deep/er"));
    require(mkdir("deep/er/mine.lv2/presets", 0777) == 0);
    write_file("deep/er/mine.lv2/presets/one.ttl", "kept");
    write_file("deep/er/mine.lv2/mine.yml", plain);
    OK(BASIN("lv2", "deep/er/mine.lv2/mine.yml", "-o", "deep/er"));
    assert_string_equal(listing("deep/er"), "mine.lv2\n");
    assert_string_equal(listing("deep/er/mine.lv2"),
                        "2-mine.yml\nbasin-lv2.so\nmanifest.ttl\n"
                        "mine.yml\nplugin.ttl\npresets\nrecipe.yaml\n");
    assert_string_equal(read_file("deep/er/mine.lv2/presets/one.ttl", NULL), "kept");

    /* The bundle's own copy of the patch can be the source as well. */
    OK(BASIN("lv2", "mine.yaml", "-o", "deep/er"));
    OK(BASIN("lv2", "deep/er/mine.lv2/mine.yaml", "-o", "deep/er"));
    assert_true(same_bytes("mine.yaml", "deep/er/mine.lv2/mine.yaml"));
    assert_string_equal(read_file("deep/er/mine.lv2/mine.yml", NULL), plain);
}

TEST(a_failure_leaves_all_as_it_was)
{
    require(mkdir("full", 0777) == 0 && mkdir("full/theirs.lv2", 0777) == 0);
    write_file("full/theirs.lv2/theirs.yaml", plain);
    assert_refused(BASIN("lv2", "full/theirs.lv2/theirs.yaml", "-o", "full"), 1, "in the way");
    assert_string_equal(listing("full/theirs.lv2"), "theirs.yaml\n");

    write_file("ours.yaml", plain);
    OK(BASIN("lv2", "ours.yaml", "-o", "full"));
    write_file("ours.yaml", "basin: 1\noutputs: {out: 1}\n");
    assert_refused(RUN("sh", "-c", "trap '' XFSZ; ulimit -f 20; exec \"$0\" lv2 ours.yaml -o full",
                       BASIN_BINARY),
                   1, "cannot write 'full/ours.lv2'");
    assert_string_equal(read_file("full/ours.lv2/ours.yaml", NULL), plain);
    assert_string_equal(listing("full"), "ours.lv2\ntheirs.lv2\n");
    assert_refused(BASIN("lv2", "ours.yaml", "-o", "ours.yaml"), 1, "Not a directory");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_shipped_patches_are_valid_and_effects_come_in_stereo_too),
        cmocka_unit_test(each_library_exports_one_symbol_and_needs_no_sound_library),
        cmocka_unit_test(any_name_and_text_stay_text),
        cmocka_unit_test(a_uri_is_checked_and_overrides_the_name),
        cmocka_unit_test(an_earlier_bundle_is_replaced_and_what_others_put_there_is_kept),
        cmocka_unit_test(a_failure_leaves_all_as_it_was),
    };
    return cmocka_run_group_tests(tests, set_up, leave_scratch);
}
