/* Gives each fuzz target its seeds, and every input that once broke it. */
#include "fuzz.h"

#include "../support/check.h"

#include <glob.h>
#include <sys/stat.h>
#include <unistd.h>

typedef bool (*Target)(const uint8_t* bytes, size_t size);

static bool accepts(Target target, const char* path)
{
    fprintf(stderr, "%s\n", path); /* a broken promise aborts */
    struct stat status;
    FILE* file = fopen(path, "rbe");
    require(file && fstat(fileno(file), &status) == 0 && status.st_size > 0);
    const size_t size = (size_t)status.st_size;
    uint8_t* bytes = malloc(size);
    require(bytes && fread(bytes, 1, size, file) == size);
    fclose(file);
    const bool accepted = target(bytes, size);
    free(bytes);
    return accepted;
}

static void replay(const char* name, Target target)
{
    glob_t found;
    require(glob(text("seeds/%s/*", name), 0, NULL, &found) == 0);
    const size_t seeds = found.gl_pathc;
    const int status = glob(text("findings/%s/*", name), GLOB_APPEND, NULL, &found);
    require(status == 0 || status == GLOB_NOMATCH);
    for (size_t i = 0; i < found.gl_pathc; i++)
        if (!accepts(target, found.gl_pathv[i]) && i < seeds)
            check_failed(__FILE__, __LINE__, "the seed %s is refused", found.gl_pathv[i]);
    globfree(&found);
}

TEST(patches_are_written_without_loss_and_play_alike_at_any_block_size)
{
    replay("patch", fuzz_patch);
}

TEST(expressions_give_the_same_bits_singly_and_in_blocks)
{
    replay("expr", fuzz_expr);
}

TEST(equations_are_refused_or_taken_apart_without_loss)
{
    replay("equations", fuzz_equations);
}

TEST(the_patch_plays_on_whatever_is_typed)
{
    replay("prompt", fuzz_prompt);
}

TEST(osc_sets_only_what_a_packet_spells_out)
{
    replay("osc", fuzz_osc);
}

static int enter_folder(void** state)
{
    (void)state;
    return chdir(SOURCE_DIR "/tests/fuzz");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(patches_are_written_without_loss_and_play_alike_at_any_block_size),
        cmocka_unit_test(expressions_give_the_same_bits_singly_and_in_blocks),
        cmocka_unit_test(equations_are_refused_or_taken_apart_without_loss),
        cmocka_unit_test(the_patch_plays_on_whatever_is_typed),
        cmocka_unit_test(osc_sets_only_what_a_packet_spells_out),
    };
    return cmocka_run_group_tests(tests, enter_folder, NULL);
}
