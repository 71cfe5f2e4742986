/* The patches of each release keep working, and those that ship keep their names: see
   released/README.md. */
#include "released/lists.h"
#include "support/sound.h"

#include <unistd.h>

/* The sound feeds each input. A patch without one gets only its rate and its length. */
static Sound render(const char* path, Sound input)
{
    const Signal first = input.channel[0];
    sound_write("in.wav", input);
    const bool has_inputs = strstr(read_file(path, NULL), "\ninputs:");
    const Result result = OK(BASIN(
        "render", path, "-d", text("%g", (double)first.frames / first.rate), "-r",
        text("%g", first.rate), "-j", "1", "-o", "out.wav", has_inputs ? "--input=in.wav" : NULL));
    if (result.err[0])
        check_failed(__FILE__, __LINE__, "%s: %s", path, result.err);
    return sound_read("out.wav");
}

TEST(format_1_means_what_it_did)
{
    const char* path = RELEASED "/format-1.yaml";
    const Sound input = white_noise(2, 0.5, 0.1, 48000);
    const Sound sound = render(path, input);
    const double sum = at(input.channel[0], 0.05) - 2 * at(input.channel[1], 0.05);
    const double expected[] = {67.25, 543, sum, 513, 19, 19, 0.05};
    assert_int_equal(sound.channels, COUNT(expected));
    for (size_t i = 0; i < COUNT(expected); i++)
        assert_near(at(sound.channel[i], 0.05), expected[i], 1e-6);
    const json_t* info = BASIN_JSON("info", path);
    assert_near(number(info, "controls.1.cc"), 74, 0);
    assert_true(json_is_true(item(info, "outputs.6.cv")));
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
    const Sound input = sine_wave(220, 0.5, 8, 16000);
    for (size_t i = 0; i < COUNT(levels); i++) {
        const char* path = text(RELEASED "/patches/%s.yaml", levels[i].name);
        const Signal out = render(path, input).channel[0];
        check_between(__FILE__, __LINE__, path, hypot(mean(out), deviation(out)),
                      levels[i].rms * (1 - levels[i].percent / 100),
                      levels[i].rms * (1 + levels[i].percent / 100));
    }
}

TEST(the_patches_of_later_releases_run_without_a_warning)
{
    const Sound input = sine_wave(220, 0.5, 0.1, 16000);
    for (const char** path = released_files("*/patches/{,*/}*.yaml"); *path; path++)
        assert_int_equal(render(*path, input).channel[0].frames, 1600);
}

/* A patch's inputs and outputs are channels of a file, so each keeps its number. */
static void check_patch(const Record* record, const char* target, Facts facts)
{
    const char* options = record->head + strcspn(record->head, " ");
    const char** words = split(text("basin info TARGET --json%s", options));
    words[0] = BASIN_BINARY;
    words[2] = target;
    const json_t* info = parsed(OK(finish(start(words))));
    Cursor cursor = {0};
    for (size_t i = 0; i < record->count; i++) {
        check_item(target, info, record->lines[i], facts, &cursor);
        if ((is(cursor.part, "inputs") || is(cursor.part, "outputs")) && cursor.now != cursor.then)
            check_failed(__FILE__, __LINE__, "%s: another channel for %s", target,
                         record->lines[i]);
    }
}

static char* name_of(const Record* record)
{
    return text("%.*s", (int)strcspn(record->head, " "), record->head);
}

/* The release's own copy, or else that of the latest release before it, which was the same. */
static const char* released_patch(const Record* record)
{
    const char** folders = split(text("%s", read_file(RELEASED "/releases.txt", NULL)));
    const char* path = text(RELEASED "/patches/%s.yaml", name_of(record));
    for (; *folders; folders++) {
        const char* later = text(RELEASED "/%s/patches/%s.yaml", *folders, name_of(record));
        if (access(later, F_OK) == 0)
            path = later;
        if (is(record->file, text(RELEASED "/%s/patches.txt", *folders)))
            return path;
    }
    check_failed(__FILE__, __LINE__, "releases.txt lacks the folder of %s", record->file);
}

TEST(a_released_patch_has_the_parts_that_it_had_and_the_one_that_ships_has_their_names)
{
    for (const Record* record = records("*/patches.txt"); record; record = record->next) {
        const char *released = released_patch(record), *name = name_of(record);
        if (same_bytes(released, text(BUILD_DIR "/patches/%s.yaml", name))) {
            check_patch(record, name, ALL_FACTS);
        } else {
            check_patch(record, released, ALL_FACTS);
            check_patch(record, name, NAME_ONLY);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(format_1_means_what_it_did),
        cmocka_unit_test(the_released_patches_run_without_a_warning_at_the_level_that_they_had),
        cmocka_unit_test(the_patches_of_later_releases_run_without_a_warning),
        cmocka_unit_test(
            a_released_patch_has_the_parts_that_it_had_and_the_one_that_ships_has_their_names),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
