/* An output appears whole or not at all, and what was there survives. */
#include "support/shell.h"
#include "support/sound.h"

#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

static int set_up(void** state)
{
    const int status = enter_scratch(state);
    sound_write("noise.wav", white_noise(2, 0.5, 1, 44100));
    write_file("pass.yaml", "basin: 1\ninputs: [in]\noutputs: {out: in}\n");
    return status;
}

static bool has_written_much(Child child)
{
    char line[64] = "";
    FILE* file = fopen(text("/proc/%d/io", (int)child.pid), "r");
    require(file);
    while (strncmp(line, "wchar:", 6) != 0)
        require(fgets(line, sizeof line, file));
    fclose(file);
    return strtod(line + 6, NULL) > 1e5;
}

TEST(ctrl_c_and_kill_9_leave_the_old_file_and_nothing_else)
{
    write_file("old.wav", "precious");
    const int signals[] = {SIGINT, SIGTERM, SIGKILL};
    for (size_t i = 0; i < COUNT(signals); i++) {
        const Child child = START(BASIN_BINARY, "render", "lorenz", "--set", "speed=250", "-d",
                                  "3000", "-o", "old.wav");
        EVENTUALLY(has_written_much(child))
        const bool nameless = !has_litter();
        assert_int_equal(stop(child, signals[i]).status, signals[i] == SIGKILL ? 128 + SIGKILL : 1);
        assert_string_equal(read_file("old.wav", NULL), "precious");
        assert_false(has_litter() && (nameless || signals[i] != SIGKILL));
    }
    if (has_litter()) /* this file system has no nameless files */
        OK(RUN("sh", "-c", "rm .basin-*"));
}

/* The last byte is written when the file is closed, where libsndfile checks least. */
TEST(a_write_that_fails_at_any_point_leaves_the_old_file)
{
    const char* const names[] = {"a.wav", "a.flac", "a.aiff", "a.ogg", "a.csv"};
    for (size_t i = 0; i < COUNT(names); i++) {
        OK(BASIN("render", "pass.yaml", "-i", "noise.wav", "-o", names[i]));
        size_t size = 0;
        read_file(names[i], &size);
        write_file(names[i], "precious");
        const size_t limits[] = {200, size / 2, size - 1};
        for (size_t k = 0; k < COUNT(limits); k++) {
            const Result result = RUN("prlimit", text("--fsize=%zu", limits[k]), BASIN_BINARY,
                                      "render", "pass.yaml", "-i", "noise.wav", "-o", names[i]);
            assert_int_equal(result.status, 1);
            assert_mentions(result.err, "File too large");
            assert_string_equal(read_file(names[i], NULL), "precious");
        }
    }
    assert_false(has_litter());
}

TEST(a_full_disk_leaves_old_renders_and_plots)
{
    require(mkdir("small", 0777) == 0);
    skip_unless(RUN("unshare", "-rm", "mount", "-t", "tmpfs", "none", "small").status == 0,
                "without user namespaces there is no small disk to fill");
    const char* const cases[][2] = {{"render pass.yaml -i noise.wav -o", "old.wav"},
                                    {"render pass.yaml -i noise.wav -o", "old.ogg"},
                                    {"analyze trace noise.wav --plot", "old.svg"},
                                    {"analyze trace noise.wav --plot", "old.png"}};
    const char* script = "mount -t tmpfs -o size=8k none small; printf precious >small/$2; "
                         "\"$0\" $1 small/$2 >&2; echo $? $(ls -A small) $(cat small/$2)";
    for (size_t i = 0; i < COUNT(cases); i++) {
        const Result result =
            RUN("unshare", "-rm", "sh", "-c", script, BASIN_BINARY, cases[i][0], cases[i][1]);
        assert_mentions(result.err, "No space left");
        assert_string_equal(result.out, text("1 %s precious\n", cases[i][1]));
    }
}

TEST(neither_an_input_nor_the_patch_is_overwritten)
{
    const Sound before = sound_read("noise.wav");
    require(symlink("noise.wav", "soft.wav") == 0 && link("noise.wav", "hard.wav") == 0);
    const char* const names[] = {"./noise.wav", "soft.wav", "hard.wav"};
    for (size_t i = 0; i < COUNT(names); i++)
        assert_mentions(BASIN("render", "filter", "-i", "noise.wav", "-o", names[i]).err,
                        "is an input");
    assert_true(sound_equal(before, sound_read("noise.wav")));
    require(symlink("pass.yaml", "patch.wav") == 0);
    assert_mentions(BASIN("render", "pass.yaml", "-d1", "-o", "patch.wav").err, "is the patch");
    assert_mentions(read_file("pass.yaml", NULL), "basin: 1");
}

TEST(a_link_is_written_through_even_if_it_dangles_and_permissions_stay)
{
    require(mkdir("folder", 0777) == 0 && symlink("real.wav", "folder/link.wav") == 0);
    OK(BASIN("render", "pass.yaml", "-d", "0.02", "-o", "folder/link.wav"));
    require(chmod("folder/real.wav", 0640) == 0 && link("folder/real.wav", "backup.wav") == 0);
    OK(BASIN("render", "pass.yaml", "-d", "0.01", "-o", "folder/link.wav"));
    struct stat status;
    require(stat("folder/real.wav", &status) == 0);
    assert_int_equal(status.st_mode & 0777, 0640);
    assert_int_equal(sound_read("folder/real.wav").channel[0].frames, 480);
    assert_int_equal(sound_read("backup.wav").channel[0].frames, 960);
}

TEST(a_read_only_file_or_folder_is_refused)
{
    /* In a user namespace of its own not even root may override permissions. */
    skip_unless(geteuid() != 0 || RUN("unshare", "-U", "true").status == 0,
                "without user namespaces nothing is read-only to root");
    require(mkdir("locked", 0777) == 0);
    const char* const names[] = {"locked/old.wav", "locked.wav"};
    write_file(names[0], "precious");
    write_file(names[1], "precious");
    require(chmod("locked", 0555) == 0 && chmod(names[1], 0444) == 0);
    for (size_t i = 0; i < COUNT(names); i++) {
        const Result result = RUN(geteuid() ? "env" : "unshare", geteuid() ? "--" : "-U",
                                  BASIN_BINARY, "render", "pass.yaml", "-d1", "-o", names[i]);
        assert_mentions(result.err, "Permission denied");
        assert_string_equal(read_file(names[i], NULL), "precious");
    }
    require(chmod("locked", 0755) == 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ctrl_c_and_kill_9_leave_the_old_file_and_nothing_else),
        cmocka_unit_test(a_write_that_fails_at_any_point_leaves_the_old_file),
        cmocka_unit_test(a_full_disk_leaves_old_renders_and_plots),
        cmocka_unit_test(neither_an_input_nor_the_patch_is_overwritten),
        cmocka_unit_test(a_link_is_written_through_even_if_it_dangles_and_permissions_stay),
        cmocka_unit_test(a_read_only_file_or_folder_is_refused),
    };
    return cmocka_run_group_tests(tests, set_up, leave_scratch);
}
