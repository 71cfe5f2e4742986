/* Past a limit comes a refusal, and up to it a patch builds: both in 1 GB of address space. */
#include "support/shell.h"

#ifdef __SANITIZE_ADDRESS__ /* which reserves terabytes */
#define CAPPED "exec \"$@\""
#else
#define CAPPED "ulimit -v 1000000 && exec \"$@\""
#endif
#define BASIN_CAPPED(...) RUN("sh", "-c", CAPPED, "sh", BASIN_BINARY, __VA_ARGS__)

#define HEAD "basin: 1\n"
#define TAIL "outputs: {out: 1}\n"

/* In the piece, @ stands for its number and $ for the next. */
static const char* repeat(const char* piece, unsigned count)
{
    char *whole = lasting(count + 1, strlen(piece) + 24), *end = whole;
    for (unsigned i = 0; i < count; i++)
        for (const char* at = piece; *at; at++)
            if (*at == '@' || *at == '$')
                end += snprintf(end, 12, "%u", i + (*at == '$'));
            else
                *end++ = *at;
    return whole;
}

static Result check(const char* patch)
{
    write_file("big.yaml", patch);
    return BASIN_CAPPED("check", "big.yaml");
}

static void assert_refused(Result result, const char* cause)
{
    assert_mentions(result.err, cause);
    assert_int_equal(result.status, 1);
}

TEST(too_much_text_is_refused)
{
    assert_refused(BASIN_CAPPED("check", "/dev/zero"), "the limit is 4 MiB");
    assert_refused(check(text(HEAD TAIL "%s", repeat("# padding\n", 420000))), "4 MiB");
    assert_refused(check(text(HEAD "about: %s", repeat("[", 1000000))), "more than 32 levels");
    assert_refused(check(text(HEAD "%s", repeat("k@: 1\n", 20000))), "more than 16384 items");
    assert_refused(check(text("%s---\n" HEAD, repeat("%TAG !t@! x\n", 100000))), "directives");
    assert_refused(check(text(HEAD "about: [%s]", repeat(text("[%s],", repeat("1,", 999)), 2000))),
                   "1000000 keys and values");
    assert_refused(check(text(HEAD "outputs:\n  out: %s1", repeat("(", 1000000))), "200 levels");
}

TEST(aliases_count_as_if_they_were_written_out)
{
    const char* cause = "with any aliases written out";
    assert_refused(check(text("a0: &a0 ha\n%s", repeat("a$: &a$ [*a@, *a@, *a@]\n", 99))), cause);
    assert_refused(check(text("a0: &a0 {k: 1}\n%s", repeat("a$: &a$ {<<: [*a@, *a@]}\n", 99))),
                   cause);
    assert_refused(check(text(HEAD TAIL "nodes:\n  a: &a {%s plugin: probe}\n%s",
                              repeat("k@: 1,", 16000), repeat("  n@: *a\n", 4095))),
                   cause);
    assert_refused(check(text(HEAD TAIL "nodes:\n  a: &a {plugin: probe, in: %s1}\n%s",
                              repeat("t+", 500000), repeat("  n@: *a\n", 4095))),
                   cause);
    OK(check(text(HEAD TAIL "nodes:\n  a0: &a0 {plugin: probe}\n%s",
                  repeat("  a$: &a$ {plugin: probe, <<: *a0, in: &i@ a@.out}\n", 4095))));
}

TEST(too_many_parts_are_refused)
{
    assert_refused(check(text(HEAD TAIL "nodes:\n%s", repeat("  n@: {plugin: filter}\n", 4097))),
                   "at most 4096 nodes");
    assert_refused(check(text(HEAD TAIL "controls:\n%s", repeat("  c@: 1\n", 1025))),
                   "at most 1024 controls");
    assert_refused(check(text(HEAD "outputs:\n%s", repeat("  o@: 1\n", 1025))),
                   "at most 1024 outputs");
    assert_refused(BASIN_CAPPED("check", "filter", "--set", "neurons=1000001"), "1000000");
}

/* Any of these would take minutes, or all the memory, if its nodes were built first. */
TEST(a_patch_that_is_too_large_as_a_whole_is_refused_before_it_is_built)
{
    const char* heavy = "  n@: {plugin: lorenz, Neurons: 1000000}\n";
    assert_refused(check(text(HEAD TAIL "nodes:\n%s", repeat(heavy, 51))),
                   "51000000 neurons in all nodes");
    assert_refused(
        check(text(HEAD "nodes:\n%soutputs:\n  out: %s", repeat(heavy, 20), repeat("(", 201))),
        "200 levels");
    const struct {
        const char *nodes, *cause;
    } cases[] = {
        {repeat("  n@: {plugin: probe, in: in}\n", 257), "263168 nodes over all channels"},
        {"  n: {plugin: filter, in: in, neurons: 500000}\n", "neurons over all channels"},
        {text("  n: {plugin: probe, in: %s1}\n", repeat("in+", 20000)), "names in expressions"},
#ifndef __SANITIZE_ADDRESS__
        {repeat("  n@: {plugin: filter, model: ideal, in: in}\n", 256), "MB of memory"},
#endif
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        write_file("wide.yaml", text(HEAD TAIL "inputs: [in]\nnodes:\n%s", cases[i].nodes));
        assert_refused(BASIN_CAPPED("lv2", "wide.yaml", "--channels", "1024", "-o", "wide.lv2"),
                       cases[i].cause);
    }
    /* Before the node is built, which would fail. */
    write_file(
        "wide.yaml", HEAD
        "inputs: [in]\nnodes: {n: {plugin: dynamics, equations: x}}\noutputs: {a: in, b: in}\n");
    assert_refused(BASIN_CAPPED("lv2", "wide.yaml", "--channels", "513", "-o", "wide.lv2"),
                   "1026 output channels");
}

TEST(the_largest_patches_build_and_give_the_right_value)
{
    const char* const patches[] = {
        text(HEAD "nodes:\n%s  n4095: {plugin: probe, in: 1}\noutputs: {out: n0.out}",
             repeat("  n@: {plugin: probe, in: n$.out + 1}\n", 4095)),
        text(HEAD "nodes:\n  n0: {plugin: probe, in: 1 + 0 * n4095.out}\n%s"
                  "outputs: {out: n4095.out}",
             repeat("  n$: {plugin: probe, in: n@.out + 1}\n", 4095)),
        text(HEAD "nodes:\n%soutputs: {out: %s0}", repeat("  n@: {plugin: probe, in: 1}\n", 4096),
             repeat("n@.out + ", 4096)),
        text(HEAD "controls:\n%soutputs: {out: %s0}", repeat("  c@: 4\n", 1024),
             repeat("c@ + ", 1024)),
    };
    for (size_t i = 0; i < COUNT(patches); i++) {
        write_file("big.yaml", patches[i]);
        OK(BASIN_CAPPED("render", "big.yaml", "-d", "0.001", "-o", "big.csv"));
        assert_mentions(read_file("big.csv", NULL), ",4096\n");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(too_much_text_is_refused),
        cmocka_unit_test(aliases_count_as_if_they_were_written_out),
        cmocka_unit_test(too_many_parts_are_refused),
        cmocka_unit_test(a_patch_that_is_too_large_as_a_whole_is_refused_before_it_is_built),
        cmocka_unit_test(the_largest_patches_build_and_give_the_right_value),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
