/* The examples in the docs work as they are printed. */
#include "support/install.h"
#include "support/shell.h"
#include "support/sound.h"

static const char* example(const char* page, const char* language, int index)
{
    const char *at = read_file(text("%s/%s", SOURCE_DIR, page), NULL),
               *fence = text("```%s\n", language);
    for (; index >= 0; index--) {
        at = strstr(at, fence);
        require(at);
        at += strlen(fence);
    }
    const char* end = strstr(at, "```");
    require(end);
    return text("%.*s", (int)(end - at), at);
}

/* Saves an example of docs/plugins.md, and runs the commands below it on an installed basin. */
static void follow(const char* file, int index)
{
    write_file(file, example("docs/plugins.md", "c", index));
    assert_string_equal(OK(as_user(staged(), example("docs/plugins.md", "sh", index))).err, "");
}

TEST(the_patches_build)
{
    const char* const pages[] = {"README.md", "docs/patches.md"};
    for (size_t i = 0; i < COUNT(pages); i++) {
        write_file("example.yaml", example(pages[i], "yaml", 0));
        OK(BASIN("check", "example.yaml", "--set", "wander.neurons=50"));
    }
}

TEST(the_plugin_on_the_bare_abi_saturates)
{
    const Sound in = sine_wave(100, 0.25, 0.1, 8000);
    sound_write("yours.wav", in);
    follow("saturate.c", 0);
    const Signal out = sound_read("out.wav").channel[0];
    assert_int_equal(out.frames, in.channel[0].frames);
    for (size_t i = 0; i < out.frames; i++)
        assert_near(out.samples[i], tanh(8.0 * in.channel[0].samples[i]), 1e-6);
}

TEST(the_plugin_on_the_kit_switches_with_its_spikes)
{
    follow("switch.c", 1);
    assert_between(line_count(read_file("switch.c", NULL)), 25, 35);
    const Signal out = sound_read("switch.wav").channel[0];
    assert_near(mean(between(out, 4, 6)), 1, 0.05);
    assert_near(mean(between(out, 13, 15)), -1, 0.05);

    OK(as_user(staged(), "mkdir -p ~/.local/lib/basin; cp switch.so ~/.local/lib/basin"));
    const json_t* raster = parsed(OK(as_user(staged(), "basin analyze raster switch -d 1 --json")));
    assert_above((double)json_array_size(item(raster, "spikes")), 1000);
}

TEST(a_plugin_on_the_kit_exports_one_symbol_and_loads_the_serial_blas)
{
    write_file("switch.c",
               text("%s\nint careless(void) { return 1; }\n", example("docs/plugins.md", "c", 1)));
    OK(as_user(staged(), example("docs/plugins.md", "sh", 1)));
    assert_string_equal(OK(RUN("nm", "-Dj", "--defined-only", "switch.so")).out, "basin_plugin\n");
    assert_string_equal(blas_of("./switch.so"), blas_of(BASIN_BINARY));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_patches_build),
        cmocka_unit_test(the_plugin_on_the_bare_abi_saturates),
        cmocka_unit_test(the_plugin_on_the_kit_switches_with_its_spikes),
        cmocka_unit_test(a_plugin_on_the_kit_exports_one_symbol_and_loads_the_serial_blas),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
