/* The examples in the docs work as they are printed, and the links lead somewhere. */
#include "support/install.h"
#include "support/shell.h"
#include "support/sound.h"

#include <ctype.h>
#include <glob.h>
#include <libgen.h>
#include <unistd.h>

static const char* page(const char* path)
{
    return read_file(text("%s/%s", SOURCE_DIR, path), NULL);
}

/* The contents of a fenced block in some Markdown, counting those of that language from 0. */
static const char* example(const char* markdown, const char* language, int index)
{
    const char *at = markdown, *fence = text("```%s\n", language);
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
    write_file(file, example(page("docs/plugins.md"), "c", index));
    assert_string_equal(OK(as_user(staged(), example(page("docs/plugins.md"), "sh", index))).err,
                        "");
}

/* Runs the commands below a heading of the tutorial, with the scratch folder as the home. */
static void follow_tutorial(const char* heading)
{
    const char* step = strstr(page("docs/tutorial.md"), heading);
    require(step);
    OK(RUN("bash", "-ec", text("HOME=$PWD PATH=$0:$PATH\n%s", example(step, "sh", 0)), BUILD_DIR));
}

/* The level of the tutorial's 110 Hz sawtooth at one harmonic, over 11 of its periods. */
static double harmonic(Signal signal, double from_s, int number)
{
    return tone_at(between(signal, from_s, from_s + 0.1), 110.0 * number).amplitude;
}

static bool is_picture(const char* path)
{
    return strncmp(read_file(path, NULL), "\x89PNG", 4) == 0;
}

TEST(the_tutorial_draws_a_network_that_moves)
{
    follow_tutorial("## 1.");
    assert_between(deviation(sound_read("x.wav").channel[0]), 0.1, 1);
    require(is_picture("x.png") && is_picture("spikes.png"));
}

TEST(the_tutorial_filters_a_sawtooth)
{
    follow_tutorial("## 2.");
    const Signal still = sound_read("still.wav").channel[0];
    /* Harmonic n of a sawtooth is 1/n of its height over pi. Two poles at 800 Hz pass the first,
       and take 28 dB from the one at 3960 Hz. */
    assert_within_percent(harmonic(still, 1, 1), 0.4 / M_PI, 3);
    assert_near(20 * log10(harmonic(still, 1, 36) / (0.4 / M_PI / 36)), -28, 1);
    require(is_picture("still.png"));
}

TEST(the_tutorial_sweeps_the_filter_and_exports_it)
{
    follow_tutorial("## 3.");
    const Signal swept = sound_read("swept.wav").channel[0];
    double darkest = HUGE_VAL, brightest = 0;
    for (int tenth = 1; tenth < 99; tenth++) {
        const double level = harmonic(swept, tenth / 10.0, 36);
        darkest = fmin(darkest, level);
        brightest = fmax(brightest, level);
    }
    assert_above(brightest / darkest, 4); /* an octave, at 12 dB for each */
    require(is_picture("swept.png"));

    follow_tutorial("## 5.");
    const char* turtle = read_file(".lv2/drone.lv2/plugin.ttl", NULL);
    assert_mentions(turtle, "<urn:basin:drone>");
    assert_mentions(turtle, "\"depth\"");
}

TEST(the_patches_build)
{
    const char* const pages[] = {"README.md", "docs/patches.md"};
    for (size_t i = 0; i < COUNT(pages); i++) {
        write_file("example.yaml", example(page(pages[i]), "yaml", 0));
        OK(BASIN("check", "example.yaml", "--set", "wander.neurons=50"));
    }
}

TEST(the_patches_that_play_notes_build)
{
    const char* const examples[] = {example(page("docs/midi.md"), "yaml", 0),
                                    example(page("docs/midi.md"), "yaml", 1),
                                    example(page("docs/lv2-nodes.md"), "yaml", 0)};
    for (size_t i = 0; i < COUNT(examples); i++) {
        write_file("example.yaml", examples[i]);
        assert_string_equal(OK(BASIN("check", "example.yaml")).err, "");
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
    const Signal out = sound_read("switch.wav").channel[0];
    assert_near(mean(between(out, 4, 6)), 1, 0.05);
    assert_near(mean(between(out, 13, 15)), -1, 0.05);

    OK(as_user(staged(), "mkdir -p ~/.local/lib/basin; cp switch.so ~/.local/lib/basin"));
    const json_t* raster = parsed(OK(as_user(staged(), "basin analyze raster switch -d 1 --json")));
    assert_above((double)json_array_size(item(raster, "spikes")), 1000);
}

TEST(a_plugin_on_the_kit_exports_one_symbol_and_links_no_blas)
{
    write_file("switch.c", text("%s\nint careless(void) { return 1; }\n",
                                example(page("docs/plugins.md"), "c", 1)));
    OK(as_user(staged(), example(page("docs/plugins.md"), "sh", 1)));
    assert_string_equal(OK(RUN("nm", "-Dj", "--defined-only", "switch.so")).out, "basin_plugin\n");
    assert_null(strstr(OK(RUN("ldd", "./switch.so")).out, "blas"));
}

TEST(the_program_that_embeds_basin_needs_no_command_and_prints_what_it_would_render)
{
#ifdef __SANITIZE_ADDRESS__
    skip_unless(false, "a plain program cannot link to a library that has a sanitizer");
#endif
    write_file("wander.c", example(page("docs/embedding.md"), "c", 0));
    OK(as_user(staged(), "cp -a \"$1\" moved"));
    const Result run = OK(as_user("moved", text("rm \"$(command -v basin)\"\n%s",
                                                example(page("docs/embedding.md"), "sh", 0))));
    assert_string_equal(run.err, "");
    OK(BASIN("render", "lorenz", "--set", "neurons=500", "-r", "8000", "-d", "2", "--out", "x,y,z",
             "-o", "lorenz.wav"));
    const Sound expected = sound_read("lorenz.wav");
    assert_int_equal(line_count(run.out), 20);
    char* at = text("%s", run.out);
    for (size_t line = 0; line < 20; line++, at = strchr(at, '\n')) {
        for (int i = 0; i < 3; i++)
            assert_near(strtod(at, &at), expected.channel[i].samples[800 * line], 0.00051);
        assert_between(strtod(at, &at), 10, 400);
    }
}

/* A Markdown file without its fenced blocks, in which nothing is a heading or a link. */
static const char* prose_of(const char* path)
{
    char* prose = text("%s", read_file(path, NULL));
    for (char* from; (from = strstr(prose, "```"));) {
        const char* to = strstr(from + 3, "```");
        require(to);
        memset(from, ' ', (size_t)(to + 3 - from));
    }
    return prose;
}

/* A heading's anchor is its words in lower case, joined by hyphens, without punctuation. */
static bool has_anchor(const char* path, const char* anchor)
{
    for (const char* at = text("\n%s", prose_of(path)); (at = strstr(at, "\n#"));) {
        at += strspn(at, "\n# ");
        char *name = lasting(strcspn(at, "\n") + 1, 1), *end = name;
        for (; *at && *at != '\n'; at++) {
            if (*at == ' ' || *at == '-')
                *end++ = '-';
            else if (*at == '_' || isalnum((unsigned char)*at))
                *end++ = (char)tolower((unsigned char)*at);
        }
        if (strcmp(name, anchor) == 0)
            return true;
    }
    return false;
}

static bool resolves(const char* path, const char* link)
{
    const int length = (int)strcspn(link, "#");
    const char* target = length ? text("%s/%.*s", dirname(text("%s", path)), length, link) : path;
    return access(target, F_OK) == 0 && (!link[length] || has_anchor(target, link + length + 1));
}

/* Checks the relative links that stand between `opening` and `closing`, and counts them. */
static unsigned check_links(const char* path, const char* opening, const char* closing)
{
    unsigned count = 0;
    for (const char* at = prose_of(path); (at = strstr(at, opening));) {
        at += strlen(opening);
        const char* link = text("%.*s", (int)strcspn(at, closing), at);
        if (strstr(link, "://"))
            continue;
        if (!resolves(path, link))
            check_failed(__FILE__, __LINE__, "%s links to %s, which is not there", path, link);
        count++;
    }
    return count;
}

TEST(every_link_and_anchor_resolves)
{
    glob_t pages;
    require(glob(SOURCE_DIR "/*.md", 0, NULL, &pages) == 0);
    require(glob(SOURCE_DIR "/docs/*.md", GLOB_APPEND, NULL, &pages) == 0);
    unsigned links = 0;
    for (size_t i = 0; i < pages.gl_pathc; i++) {
        links += check_links(pages.gl_pathv[i], "](", ")");
        links += check_links(pages.gl_pathv[i], "src=\"", "\"");
    }
    assert_above(links, (double)pages.gl_pathc);
    globfree(&pages);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tutorial_draws_a_network_that_moves),
        cmocka_unit_test(the_tutorial_filters_a_sawtooth),
        cmocka_unit_test(the_tutorial_sweeps_the_filter_and_exports_it),
        cmocka_unit_test(the_patches_build),
        cmocka_unit_test(the_patches_that_play_notes_build),
        cmocka_unit_test(the_plugin_on_the_bare_abi_saturates),
        cmocka_unit_test(the_plugin_on_the_kit_switches_with_its_spikes),
        cmocka_unit_test(a_plugin_on_the_kit_exports_one_symbol_and_links_no_blas),
        cmocka_unit_test(
            the_program_that_embeds_basin_needs_no_command_and_prints_what_it_would_render),
        cmocka_unit_test(every_link_and_anchor_resolves),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
