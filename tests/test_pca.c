#include "support/play.h"
#include "support/shell.h"

TEST(two_mixed_tones_give_their_directions_and_their_shares)
{
    /* Powers of 9 and 1, along (0.6, 0.8, 0) and (0, 0, 1). */
    sound_write(
        "mix.wav",
        PLAY("basin: 1\noutputs: {a: 5 + 1.8*sin(2*pi*t), b: 2.4*sin(2*pi*t), c: cos(6*pi*t)}",
             .seconds = 4, .rate = 500));
    const json_t* result = BASIN_JSON("analyze", "pca", "mix.wav", "--plot=pca.png");
    const struct {
        const char* path;
        double value;
    } expected[] = {
        {"explained.0", 0.9},    {"explained.1", 0.1},    {"explained.2", 0},
        {"components.0.0", 0.6}, {"components.0.1", 0.8}, {"components.1.2", 1},
        {"projection.125.0", 3},
    };
    for (size_t i = 0; i < COUNT(expected); i++)
        assert_near(number(result, expected[i].path), expected[i].value, 1e-5);
    assert_memory_equal(read_file("pca.png", NULL), "\x89PNG", 4);
}

TEST(the_spikes_of_an_oscillator_lie_mostly_in_a_plane)
{
    const json_t* result = BASIN_JSON("analyze", "pca", "oscillator", "--set=circuit=joint",
                                      "--set=neurons=200", "-d5");
    assert_between(number(result, "explained.0"), 0.35, 0.6);
    assert_between(number(result, "explained.1"), 0.3, 0.5);
    assert_below(number(result, "explained.2"), 0.1);
    assert_int_equal(json_array_size(item(result, "components.0")), 200);
}

TEST(the_rate_rings_end_states_have_two_components_of_about_half_each)
{
    const json_t* result = BASIN_JSON("analyze", "pca", "ratering", "--trials=200", "-d2", "-r100");
    assert_near(number(result, "observations"), 200, 0);
    assert_between(number(result, "explained.0"), 0.5, 0.62);
    assert_above(number(result, "explained.0") + number(result, "explained.1"), 0.999);
}

TEST(what_has_no_components_gets_a_message)
{
    sound_write("flat.wav", sound_new(2, 100, 8000));
    assert_mentions(BASIN("analyze", "pca", "flat.wav").err, "nothing varies");
    assert_mentions(BASIN("analyze", "pca", "flat.wav", "--trials=5").err, "is a file");
    assert_mentions(BASIN("analyze", "pca", "probe").err, "offers no activity");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_mixed_tones_give_their_directions_and_their_shares),
        cmocka_unit_test(the_spikes_of_an_oscillator_lie_mostly_in_a_plane),
        cmocka_unit_test(the_rate_rings_end_states_have_two_components_of_about_half_each),
        cmocka_unit_test(what_has_no_components_gets_a_message),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
