/* Patches as people save and type them. */
#include "support/play.h"
#include "support/shell.h"

#include "session/save.h"

#define HEAD "basin: 1\n"
#define TAIL "outputs: {out: 1}\n"
#define PROBE(values) HEAD "nodes:\n  p: {plugin: probe, " values "}\noutputs: {out: p.out}\n"

/* The node gives -0.5 + 1 + 2 = 2.5, and the output twice that. */
static const char clean[] = "# For later\n"
                            "basin: 1\n"
                            "controls:\n"
                            "  gain: {value: 2, max: 4} # loud\n"
                            "nodes:\n"
                            "  p:\n"
                            "    plugin: probe\n"
                            "    text: |\n"
                            "      x\n"
                            "    list:\n"
                            "      - 1\n"
                            "      - 2\n"
                            "    in: -5e-1\n"
                            "outputs: {out: \"gain * max(p.out, pi)/pi * 2.5 * (p.out == 2.5)\"}\n";

static const char* with(const char* whole, const char* from, const char* to)
{
    char *result = lasting(strlen(whole) + 1, strlen(to) + 1), *end = result;
    require(strstr(whole, from));
    for (const char* at; (at = strstr(whole, from)); whole = at + strlen(from))
        end = stpcpy(mempcpy(end, whole, (size_t)(at - whole)), to);
    memcpy(end, whole, strlen(whole) + 1);
    return result;
}

static double value_of(const char* patch, const char* set)
{
    return FIRST(patch, set, .seconds = 0.001).samples[0];
}

static const char* warning_of(const char* patch, const char* set)
{
    Built built = build((Job){patch, set});
    const char* warning = engine_next_warning(built.engine);
    warning = text("%s", warning ? warning : "");
    unbuild(&built);
    return warning;
}

TEST(each_way_of_typing_gives_the_clean_files_result)
{
    const char* const changes[][2] = {
        {"# For", "\ufeff# For"},
        {"basin", "\ufeffbasin"},
        {"\n", "\r\n"},
        {"\n", "\r"},
        {"\n", " \t \n"},
        {"\n", "\u00a0\n"},
        {"\n", "\n\t\n"},
        {"For later", "F\xfcr sp\xe4ter \x85\x96"},
        {"loud", "\x93loud\x94"},
        {"  ", "\t"},
        {"    ", "\t"},
        {": ", ":\t"},
        {"- ", "-\t"},
        {" ", "\u00a0"},
        {": ", ":\u202f"},
        {"gain", "\u200bga\u200bin\u200b"},
        {"-", "\u2212"},
        {"-", "\u2013"},
        {"*", "\u00d7"},
        {"\"", "\u201d"},
        {"\"", "\u2019"},
        {"probe", "\u201eprobe\u201c"},
        {"# For later", "```yaml"},
        {"2.5)\"}\n", "2.5)\"}\n```\n"},
        {"2.5)\"}\n", "2.5)\"}\n---\n\x1a"},
        {"basin", "BASIN"},
        {"nodes", "Nodes"},
        {"value", "Value"},
        {"plugin: probe", "Plugin: Probe"},
        {"list", "LIST"},
        {" in:", " In:"},
        {"gain *", "Gain *"},
        {"max(p.out, pi)", "MAX(P.Out, Pi)"},
        {"plugin: probe", "<<: [{plugin: probe, in: 7}, {plugin: none}]"},
        {"value: 2", "value: !!float 02"},
        {"text: |\n", "text: |\n            \n"},
        {"controls:\n", "controls:\n  unit2: 2\u00a0# more\n"},
        {"nodes:", "inputs: ~\nnodes:"},
    };
    assert_near(value_of(clean, NULL), 5, 1e-6);
    for (size_t i = 0; i < COUNT(changes); i++) {
        const char* patch = with(clean, changes[i][0], changes[i][1]);
        assert_near(value_of(patch, NULL), 5, 1e-6);
        assert_string_equal(warning_of(patch, NULL), "");
    }
    assert_near(value_of(clean, "GAIN = \u201c\u22121\u201d\u00a0"), -2.5, 1e-6);
    assert_near(value_of(PROBE("in: 1"), "P.IN=2|p.in=3|p.IN=4"), 4, 0);
}

TEST(another_case_or_sign_leaves_a_networks_samples_as_they_are)
{
    const char* patch =
        HEAD "nodes:\n  d:\n    plugin: dynamics\n    neurons: 50\n    model: rate\n"
             "    equations: x' = u - x\n    u: 1\noutputs: {out: d.x}\n";
    const Sound wanted = PLAY(patch, .seconds = 0.1);
    const char* const changes[][2] = {
        {"neurons", "Neurons"}, {"rate", "RATE"}, {"equations", "Equations"},
        {" u:", " U:"},         {"d.x", "D.X"},   {"' = u -", "\u2019 = u \u2212"},
    };
    for (size_t i = 0; i < COUNT(changes); i++)
        assert_true(
            sound_equal(PLAY(with(patch, changes[i][0], changes[i][1]), .seconds = 0.1), wanted));
    Built built = build((Job){patch, .out = "OUT,D.X"});
    assert_string_equal(engine_info(built.engine)->outputs[0].name, "out");
    assert_string_equal(engine_info(built.engine)->outputs[1].name, "d.x");
    unbuild(&built);
}

TEST(names_that_differ_only_in_case_stay_apart)
{
    const char* patch = HEAD "controls: {gain: 1, Gain: 2, T: 3}\n"
                             "outputs: {out: gain + 10 * Gain + 100 * T + t}";
    assert_near(value_of(patch, NULL), 321, 0);
    assert_mentions(warning_of(patch, NULL), "2:21: 'Gain' differs from 'gain' in line 2");
    assert_mentions(refusal((Job){with(patch, "* Gain", "* GAIN")}), "only in letter case");

    const char* derived = HEAD "nodes:\n  d: {plugin: dynamics, model: ideal, units: model, "
                               "inputs: [Tau, a, A], equations: x' = Tau + A - a, tau: 0.1, "
                               "Tau: 3, a: 1, radius: 9}\noutputs: {out: d.x}";
    assert_near(at(FIRST(derived, "d.A=2", .seconds = 0.6), 0.5), 4 * 0.5, 0.02);
}

TEST(the_inside_of_a_text_stays_as_it_is)
{
    const char* const texts[][2] = {
        {"Attention\u00a0:\u00a0n\u00b0\u00a0#5 \u2013 a", NULL},
        {"\u201cA\u201d or \u201cB\u201d", NULL},
        {"it's [a\tb", NULL},
        {"\"say \u201chi\u201d # \\\"\"", "say \u201chi\u201d # \""},
        {"|-\n  \u201ca\u201d\n  \t```\u00a0", "\u201ca\u201d\n\t```\u00a0"},
        {"a\n  \t\u201cb\u201d\n  \u2013 c", "a \u201cb\u201d \u2013 c"},
    };
    for (size_t i = 0; i < COUNT(texts); i++) {
        Built built = build((Job){text(HEAD "about: %s\n" TAIL, texts[i][0])});
        assert_string_equal(built.patch->about, texts[i][texts[i][1] != NULL]);
        unbuild(&built);
    }
}

TEST(what_is_ambiguous_is_refused_with_its_place_and_cause)
{
    const char* const cases[][3] = {
        {HEAD "outputs:\n  out: 0,5", "3:9", "decimals with a point"},
        {PROBE("in: -0,5"), "3:26", "decimals with a point"},
        {HEAD "controls:\n  a: 0,5\n" TAIL, "3:7", "decimals with a point"},
        {HEAD "controls: {a: {value: 1, max: 1,5}}\n" TAIL, "2:31", "decimals with a point"},
        {HEAD "outputs:\n  out: sin(0,5)", "3:8", "decimals with a point"},
        {HEAD "outputs:\n  out: clamp(t, 0, 0,5)", "3:8", "decimals with a point"},
        {PROBE("list: [0,5; 1,5]"), "3:32", "decimals with a point"},
        {HEAD "nodes:\n  d: {plugin: dynamics, equations: x' = -x, start: [0,5]}\n" TAIL, "3:52",
         "decimals with a point"},
        {PROBE("in: 1, In: 2"), "3:29", "'In' is given twice; the first is 'in' in line 3"},
        {PROBE("Plugin: probe"), "3:22", "given twice"},
        {HEAD TAIL "Outputs: {a: 1}", "3:1", "given twice"},
        {HEAD "controls: {a: {value: 1, VALUE: 2}}\n" TAIL, "2:26", "given twice"},
        {HEAD "outputs:\n    a: 1\n\tb: 1", "4:1", "line 3 mix tabs and spaces"},
        {HEAD "nodes:\n  p:\n\tplugin: probe\n\tin: oops\n" TAIL, "5:6", "'oops'"},
        {HEAD "about: caf\xe9\n" TAIL, "2:11", "code page"},
        {PROBE("in: yes"), "3:26", "1 for yes"},
        {PROBE("in: ~"), "3:26", "no numbers"},
        {PROBE("in: null"), "3:26", "unknown name 'null'"},
        {PROBE("in: .inf"), "3:26", "no numbers"},
        {PROBE("in: 1_000"), "3:27", "without separators"},
        {PROBE("in:1"), "3:22", "space after the colon"},
        {PROBE("<<: 1"), "3:22", "takes a map"},
        {"\ufeffbasin: 1\routputs:\r\t\u200bout:\u00a0\u22121 \u00d7 oops", "3:13", "'oops'"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const char* message = refusal((Job){cases[i][0]});
        assert_mentions(message, cases[i][2]);
        assert_mentions(message, text("test.yaml:%s: ", cases[i][1]));
    }
    assert_mentions(refusal((Job){clean, "gain=0,5"}), "decimals with a point");
    assert_mentions(refusal((Job){clean, "p.in=0,5"}), "decimals with a point");
    Error error;
    PatchControl control = {.name = "at the prompt", .max = 9};
    assert_false(patch_control_put(&control, &(Tree){.text = "min(1, 0,5)"}, &error));
    assert_mentions(error.message, "decimals with a point");
}

TEST(what_is_valid_but_doubtful_keeps_its_value_and_gets_a_warning)
{
    const struct {
        const char *patch, *set;
        double value;
        const char* warning;
    } cases[] = {
        {PROBE("in: \"max(1, 0,5)\""), NULL, 5, "3:35: a comma between digits"},
        {PROBE("list: [0,5, 1,5]"), NULL, 11, "3:30: a comma between digits"},
        {PROBE("list: '0,5'"), NULL, 5, "a comma between digits"},
        {PROBE("in: 0"), "p.in=max(1, 0,5)", 5, "a comma between digits"},
        {PROBE("in: \"max\\t\u00a0(1, 0,5)\""), NULL, 5, "a comma between digits"},
        {HEAD "outputs:\n  unit: max(1, 0,5)\n", NULL, 5, "a comma between digits"},
        {PROBE("in: !half 4"), NULL, 4, "tag '!half'"},
        {PROBE("list: [0,5]"), NULL, 5, NULL},
        {PROBE("in: 0"), "p.list=1,2", 3, NULL},
        {PROBE("in: \"clamp(max(0,5),0,9)\""), NULL, 5, NULL},
        {PROBE("list: [010, 1e3]"), NULL, 1010, NULL},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        assert_near(value_of(cases[i].patch, cases[i].set), cases[i].value, 0);
        if (cases[i].warning)
            assert_mentions(warning_of(cases[i].patch, cases[i].set), cases[i].warning);
        else
            assert_string_equal(warning_of(cases[i].patch, cases[i].set), "");
    }
}

static void write_as(const char* path, const char* content, const char* encoding)
{
    write_file("plain", content);
    OK(RUN("iconv", "-f", "UTF-8", "-t", encoding, "-o", path, "plain"));
}

TEST(a_file_in_any_encoding_is_read_and_saved_in_it)
{
    const char* typed =
        "# F\u00fcr\nbasin: 1\nControls:\n\tgain:\u00a0{about: a, Value: 2} # \u2026\n"
        "nodes:\n\to: &base {plugin: probe, latency: 1}\n\tp:\n\t\t<<: *base\n"
        "\t\tIn: \u201c1\u201d\noutputs: {out: gain * p.out}";
    const char* changed = with(with(typed, "2}", "3}"), "\u201c1\u201d", "4\n\t\tlatency: 2");
    const char* const forms[][3] = {
        {"UTF-8", "\ufeff", "\r"},    {"UTF-16LE", "\ufeff", "\r\n"}, {"UTF-16BE", "\ufeff", "\n"},
        {"UTF-16LE", "", "\n"},       {"UTF-16BE", "", "\r\n"},       {"UTF-32LE", "\ufeff", "\n"},
        {"WINDOWS-1252", "", "\r\n"},
    };
    for (size_t i = 0; i < COUNT(forms); i++) {
        const char* versions[] = {typed, changed};
        for (size_t k = 0; k < 2; k++) {
            const char* content = text("%s%s", forms[i][1], with(versions[k], "\n", forms[i][2]));
            if (forms[i][0][0] == 'W') /* only its comments may be more than ASCII */
                content = with(k ? content : with(content, "\u201c1\u201d", "1"), "\u00a0", " ");
            write_as(k ? "wanted.yaml" : "mine.yaml", content, forms[i][0]);
        }
        Error error = {""};
        Patch* patch = patch_read("mine.yaml", &error);
        const bool set = patch && patch_set(patch, "gain=3", &error) &&
                         patch_set(patch, "p.in=4", &error) &&
                         patch_set(patch, "p.latency=2", &error);
        Engine* engine = set ? engine_new(patch, &(EngineOptions){.rate_hz = 48000}, &error) : NULL;
        if (!engine || !save_patch(patch, engine, "mine.yaml", &error))
            check_failed(__FILE__, __LINE__, "%s: %s", forms[i][0], error.message);
        assert_true(same_bytes("mine.yaml", "wanted.yaml"));
        engine_free(engine);
        patch_free(patch);
    }
    Error error;
    assert_null(patch_parse("cut", "a\0\n\0b", 5, &error));
    assert_mentions(error.message, "cut:2:1: the file starts as UTF-16LE, but is cut short");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_way_of_typing_gives_the_clean_files_result),
        cmocka_unit_test(another_case_or_sign_leaves_a_networks_samples_as_they_are),
        cmocka_unit_test(names_that_differ_only_in_case_stay_apart),
        cmocka_unit_test(the_inside_of_a_text_stays_as_it_is),
        cmocka_unit_test(what_is_ambiguous_is_refused_with_its_place_and_cause),
        cmocka_unit_test(what_is_valid_but_doubtful_keeps_its_value_and_gets_a_warning),
        cmocka_unit_test(a_file_in_any_encoding_is_read_and_saved_in_it),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
