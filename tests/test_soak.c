/* scripts/soak, briefly: it passes what is sound, and can fail. */
#include "support/shell.h"

static Result soak(const char* path)
{
    const char* script = SOURCE_DIR "/scripts/soak";
    return RUN(script, "--basin", BASIN_BINARY, "--minutes", "0", path);
}

TEST(a_sound_patch_passes)
{
    assert_mentions(OK(soak(SOURCE_DIR "/patches/tremolo.yaml")).out, "9 reloads, 3 periods");
}

TEST(nan_fails)
{
    write_file("nan.yaml", "basin: 1\noutputs: {out: sqrt(-t)}\n");
    const Result result = soak("nan.yaml");
    assert_int_equal(result.status, 1);
    assert_mentions(result.err, "NaN");
}

TEST(a_leak_fails)
{
    write_file("leak.yaml", "basin: 1\nnodes: {s: {plugin: sieve}}\noutputs: {out: s.out}\n");
    const Result result = soak("leak.yaml");
    assert_int_equal(result.status, 1);
    assert_mentions(result.err, "memory grew");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sound_patch_passes),
        cmocka_unit_test(nan_fails),
        cmocka_unit_test(a_leak_fails),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
