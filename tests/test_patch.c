#include "support/play.h"

#define HEAD "basin: 1\n"
#define TAIL "outputs: {out: 1}\n"

TEST(a_mistake_gets_its_place_its_cause_and_the_nearest_name)
{
    const struct {
        const char *patch, *place, *message;
    } cases[] = {
        {TAIL, "1:1", "starts with the line 'basin: 1'"},
        {"basin: 2\nnew: 1\n", "1:8", "format version 2"},
        {HEAD "ouputs: {out: 1}", "2:1", "unknown key 'ouputs'; did you mean 'outputs'?"},
        {HEAD "about: x\n", "1:1", "at least one entry under 'outputs'"},
        {HEAD "nodes:\n  f: {plugin: fliter}\n" TAIL, "3:15", "did you mean 'filter'?"},
        {HEAD "nodes:\n  f: {plugin: filter, cutof: 1}\n" TAIL, "3:23", "did you mean 'cutoff'?"},
        {HEAD "nodes:\n  f: {plugin: filter, poles: 3}\n" TAIL, "3:30", "between 1 and 2"},
        {HEAD "nodes:\n  f: {plugin: filter, neurons: 99.5}\n" TAIL, "3:32", "whole number"},
        {HEAD "nodes:\n  f: {plugin: filter, model: idael}\n" TAIL, "3:30",
         "did you mean 'ideal'?"},
        {HEAD "nodes:\n  f: {plugin: filter, in: [1]}\n" TAIL, "3:23",
         "needs a number or an expression"},
        {HEAD "nodes:\n  f: {cutoff: 1}\n" TAIL, "3:3", "needs the key 'plugin'"},
        {HEAD "nodes:\n  f: {plugin: filter}\noutputs:\n  out: 2 * f.low", "5:12", "f.out, f.high"},
        {HEAD "outputs:\n  out: \"1 + * 2\"", "3:13", "found '*'"},
        {HEAD "outputs: {out: clamp(t, 0, 1)}", "2:16", "put quotes around"},
        {HEAD "outputs: {out: 0,5}", "2:16", "decimals with a point"},
        {HEAD "outputs:\n  out: 1\n  out: 2", "4:3", "given twice; the first is in line 3"},
        {HEAD "outputs: {out: 1", "3:1", "not valid YAML"},
        {HEAD "outputs: {my out: 1}", "2:11", "cannot be a name"},
        {HEAD "inputs: in\n" TAIL, "2:9", "must be a list"},
        {HEAD "inputs: [a, a]\n" TAIL, "2:13", "given twice"},
        {HEAD "inputs: [a]\ncontrols: {a: 1}\n" TAIL, "3:12", "already an input"},
        {HEAD "controls: {a: {value: 5, max: 4}}\n" TAIL, "2:23", "must lie between"},
        {HEAD "controls: {a: {value: 1, cc: 128}}\n" TAIL, "2:30", "from 0 to 127"},
        {HEAD "controls: {a: {valeu: 1}}\n" TAIL, "2:16", "did you mean 'value'?"},
        {HEAD TAIL "cv: [otu]", "3:6", "did you mean 'out'?"},
        {HEAD TAIL "---\n" HEAD, "3:1", "second document"},
        {HEAD "about: \xff\n" TAIL, "2:8", "UTF-8"},
        {HEAD "nodes:\n  p: {plugin: probe, text: y}\n" TAIL, "3:28", "p: unknown name 'y'"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const char* message = refusal((Job){.target = cases[i].patch});
        assert_mentions(message, cases[i].message);
        assert_mentions(message, text("test.yaml:%s: ", cases[i].place));
    }
}

TEST(a_library_that_is_no_plugin_is_named)
{
    assert_mentions(refusal((Job){.target = "no_symbol"}), "no_symbol.so' is not a basin plugin");
    assert_mentions(refusal((Job){.target = "newer_abi"}), "ABI version 2");
    assert_mentions(refusal((Job){.target = "no_run"}), "lacks the callback 'run'");
}

TEST(set_reaches_controls_inputs_and_settings)
{
    const char* patch = HEAD "controls: {gain: {value: 1, min: 0, max: 4}}\n"
                             "nodes: {p: {plugin: probe, in: 1, list: [10, 20]}}\n"
                             "outputs: {out: gain * p.out}";
    assert_near(at(FIRST(patch, .seconds = 0.01), 0), 31, 0);
    assert_near(at(FIRST(patch, "gain=2|p.in=gain==2|p.list=1,2,3", .seconds = 0.01), 0), 14, 0);
    assert_mentions(refusal((Job){patch, .set = "gian=2"}), "did you mean 'gain'?");
    assert_mentions(refusal((Job){patch, .set = "gain=5"}), "between 0 and 4");
    assert_mentions(refusal((Job){patch, .set = "list=5"}), "did you mean 'p.list'?");
    assert_mentions(refusal((Job){patch, .set = "q.in=5"}), "unknown node 'q'");
    assert_mentions(refusal((Job){patch, .out = "p.oot"}), "did you mean 'p.out'?");
}

TEST(an_alias_repeats_its_anchor)
{
    const char* patch = HEAD "nodes:\n  a: &one {plugin: probe, in: 1}\n  b: *one\n"
                             "outputs: {out: a.out + b.out}";
    assert_near(at(FIRST(patch, "b.in=5", .seconds = 0.01), 0), 6, 0);
}

TEST(a_users_name_hides_a_built_in_one)
{
    const char* patch = HEAD "controls: {t: 5, pi: 3, sin: 2}\noutputs: {out: t * pi * sin}";
    assert_near(at(FIRST(patch, .seconds = 0.01), 0), 30, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_mistake_gets_its_place_its_cause_and_the_nearest_name),
        cmocka_unit_test(a_library_that_is_no_plugin_is_named),
        cmocka_unit_test(set_reaches_controls_inputs_and_settings),
        cmocka_unit_test(an_alias_repeats_its_anchor),
        cmocka_unit_test(a_users_name_hides_a_built_in_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
