/* The examples in the docs work as they are printed. */
#include "support/play.h"
#include "support/shell.h"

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

static const char* compile(const char* name, int index)
{
#ifdef __SANITIZE_ADDRESS__
    const char* flags = "-fsanitize=address,undefined"; /* as the kit was built */
#else
    const char* flags = "-O2";
#endif
    write_file("plugin.c", example("docs/plugins.md", "c", index));
    OK(RUN("cc", flags, "-shared", "-fPIC", "-fvisibility=hidden", text("-I%s/include", SOURCE_DIR),
           "plugin.c", text("%s/plugins/nef/libbasin-nef.a", BUILD_DIR), "-llapacke", "-lopenblas",
           "-lm", "-o", name));
    return name;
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
    assert_near(mean(FIRST(compile("./saturate.so", 0), "in=0.25", .seconds = 0.01)), tanh(0.5),
                1e-6);
}

TEST(the_plugin_on_the_kit_switches)
{
    const Signal out =
        FIRST(compile("./switch.so", 1), "in=(t<1)-(t>6)*(t<9)", .seconds = 15, .rate = 100);
    assert_near(at(out, 5.5), 1, 0.05);
    assert_near(at(out, 14), -1, 0.05);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_patches_build),
        cmocka_unit_test(the_plugin_on_the_bare_abi_saturates),
        cmocka_unit_test(the_plugin_on_the_kit_switches),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
