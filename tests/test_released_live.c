/* What `basin run` offered in a release still answers: see released/README.md. */
#include "released/lists.h"
#include "support/stage.h"

static Child play_tremolo(const char* option, const char* value)
{
    write_file("tremolo.yaml", read_file(RELEASED "/patches/tremolo.yaml", NULL));
    return PLAYING("tremolo.yaml", option, value);
}

TEST(the_prompt_obeys_its_commands)
{
    const Child basin = play_tremolo("--name", "basin");
    type(basin, "set rate 7\n");
    assert_near(ask(basin, "rate"), 7, 0);
    type(basin, "get\nlist\nlearn depth\nsave saved.yaml\nhelp\nreload\nquit\n");
    const Result result = OK(finish(basin));
    assert_mentions(result.out, "depth = 0.7\n");
    assert_mentions(result.out, "node: oscillator\n");
    assert_mentions(result.out, "learn NAME");
    assert_near(number(BASIN_JSON("info", "saved.yaml"), "controls.0.default"), 7, 0);
    assert_false(strstr(result.err, "unknown command") || strstr(result.err, " takes "));
}

TEST(the_jack_ports_and_the_osc_addresses_have_their_names)
{
    const char* port = text("%d", free_port());
    const Child basin = play_tremolo("--osc", port);
    const char* ports = OK(RUN("jack_lsp")).out;
    assert_mentions(ports, "basin:in\n");
    assert_mentions(ports, "basin:out\n");
    assert_mentions(ports, "basin:midi_in\n");
    OK(RUN("oscsend", "127.0.0.1", port, "/basin/rate", "f", "3"));
    EVENTUALLY(ask(basin, "rate") == 3)
    type(basin, "quit\n");
    OK(finish(basin));
}

TEST(the_statistics_have_their_fields)
{
    const char* stats = OK(BASIN("run", "autapse", "-d", "0.05", "--stats")).err;
    const char* const fields[] = {
        "\nbuild_s=", " played_s=", " realtime_factor=", " kernel=", "\ncallback_us ", " mean=",
        " p99=",      " max=",      " period=",          " xruns=",
    };
    for (size_t i = 0; i < COUNT(fields); i++)
        assert_mentions(stats, fields[i]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_prompt_obeys_its_commands),
        cmocka_unit_test(the_jack_ports_and_the_osc_addresses_have_their_names),
        cmocka_unit_test(the_statistics_have_their_fields),
    };
    return cmocka_run_group_tests(tests, enter_stage, leave_scratch);
}
