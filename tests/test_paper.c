/* The patches in patches/paper/ show what their figures claim. They are noisy by design, so the
   bounds are those of the claim, and not those of the plugin's best. */
#include "support/play.h"
#include "support/shell.h"

#include "util/catalog.h"

static Sound figure(const char* name, double seconds, const char* out)
{
    return PLAY(text("paper/%s", name), .out = out, .seconds = seconds, .rate = 1000, .seed = 1);
}

TEST(every_one_builds_and_is_listed)
{
    const char* listed = OK(BASIN("list")).out;
    Arena arena = {0};
    CatalogEntry* entry = NULL;
    int count = 0;
    require(catalog_list(CATALOG_PATCHES, &arena, &entry));
    for (; entry; entry = entry->next)
        if (strncmp(entry->name, "paper/", 6) == 0) {
            assert_mentions(listed, entry->name);
            assert_below(peak(FIRST(entry->name, .seconds = 0.02, .rate = 1000)), 1e4);
            count++;
        }
    assert_above(count, 17);
    arena_free(&arena);
}

static int by_value(const void* a, const void* b)
{
    return (*(const double*)a > *(const double*)b) - (*(const double*)a < *(const double*)b);
}

/* Of a measure of the output x, over ten seeds. */
static double median_of(const char* name, double (*measure)(Signal, double), double from_s)
{
    double values[10];
    for (unsigned i = 0; i < COUNT(values); i++)
        values[i] = measure(FIRST(text("paper/%s", name), .out = "x", .seconds = from_s + 0.5,
                                  .rate = 1000, .seed = i + 1),
                            from_s);
    qsort(values, COUNT(values), sizeof *values, by_value);
    return (values[4] + values[5]) / 2;
}

static double rise(Signal x, double from_s)
{
    return at(x, from_s + 0.105) - at(x, from_s);
}

static double drift(Signal x, double from_s)
{
    return fabs(at(x, from_s + 0.297) - at(x, from_s));
}

static double hertz(Signal x, double from_s)
{
    return frequency(between(x, from_s + 0.02, from_s + 0.5));
}

TEST(figure_4_integrates_and_holds)
{
    assert_near(median_of("figure-4", rise, 0.1), 0.6, 0.05);
    assert_near(median_of("figure-4", rise, 0.5), -1, 0.08);
    assert_below(median_of("figure-4", drift, 0.205), 0.08);
    assert_below(median_of("figure-4", drift, 0.605), 0.08);
}

TEST(figure_7_holds_both_bumps)
{
    const Sound sound = figure("figure-7", 1.05, "angle,position,height");
    assert_near(at(sound.channel[0], 1), 0.3, 0.06);
    assert_near(at(sound.channel[1], 1), 0.4, 0.1);
    assert_near(at(sound.channel[2], 1), 0.8, 0.1);
}

TEST(figure_10_is_nonlinear_by_titration)
{
    sound_write("ten.wav", figure("figure-10", 60, "x"));
    assert_below(number(BASIN_JSON("analyze", "chaos", "ten.wav"), "p"), 1e-10);
}

TEST(figure_12_holds_or_filters_as_its_control_says)
{
    const Signal x = figure("figure-12", 1.2, "x").channel[0];
    assert_near(at(x, 0.345), 0.8, 0.2);
    assert_near(at(x, 0.44), 0, 0.06);
    assert_near(at(x, 0.545), 30.0 / 60, 0.06);
    assert_near(at(x, 1) / at(x, 0.95), exp(-1), 0.08);
}

TEST(figure_13_follows_its_commands)
{
    const Signal angle = figure("figure-13", 3, "angle").channel[0];
    assert_near(at(angle, 1.25) - at(angle, 0.5), 0.6, 0.15);
    assert_near(at(angle, 2.5) - at(angle, 1.75), -0.6, 0.15);
}

TEST(figure_14_doubles_its_speed_and_returns)
{
    assert_within_percent(median_of("figure-14", hertz, 0), 8, 5);
    assert_within_percent(median_of("figure-14", hertz, 0.5), 16, 5);
    assert_within_percent(median_of("figure-14", hertz, 1), 8, 5);
}

TEST(figure_15_wanders_then_cycles_then_rests)
{
    const Signal x = figure("figure-15", 12, "x").channel[0];
    assert_between(deviation(between(x, 0, 6)), 5, 20);
    assert_between(frequency(between(x, 6.6, 8)), 2.4, 3);
    assert_above(deviation(between(x, 6.6, 8)), 25);
    assert_below(deviation(after(x, 9.5)), 5);
}

TEST(the_lectures_feedbacks_settle_where_its_equations_say)
{
    assert_near(at(figure("lecture-minus-x", 2, "tau_100ms").channel[0], 1.5), 0.5, 0.02);
    const Signal square = figure("lecture-square", 9, "tau_100ms").channel[0];
    assert_near(at(square, 2.9), (1 - sqrt(0.4)) / 2, 0.03);
    assert_above(at(square, 8.9), 1);
    const Sound climb = figure("lecture-plus-one", 1, "tau_100ms,tau_500ms");
    assert_near(at(climb.channel[0], 0.25), 0.5, 0.05);
    assert_near(at(climb.channel[1], 0.45), 0.5, 0.05);
}

TEST(the_lectures_systems_have_their_time_constants)
{
    const Sound low = figure("lecture-low-pass", 0.2, "tau_10ms,tau_100ms,tau_500ms");
    for (int i = 0; i < 3; i++)
        assert_near(at(low.channel[i], 0.151), 0.8 * (1 - exp(-1)), 0.04);
    assert_within_percent(frequency(after(figure("lecture-oscillator", 4, "x").channel[0], 0.2)), 2,
                          2);
    const Signal eye = figure("lecture-eye", 73, "eye").channel[0];
    assert_within_percent(at(eye, 72.1) / at(eye, 2.1), exp(-1), 15);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_one_builds_and_is_listed),
        cmocka_unit_test(figure_4_integrates_and_holds),
        cmocka_unit_test(figure_7_holds_both_bumps),
        cmocka_unit_test(figure_10_is_nonlinear_by_titration),
        cmocka_unit_test(figure_12_holds_or_filters_as_its_control_says),
        cmocka_unit_test(figure_13_follows_its_commands),
        cmocka_unit_test(figure_14_doubles_its_speed_and_returns),
        cmocka_unit_test(figure_15_wanders_then_cycles_then_rests),
        cmocka_unit_test(the_lectures_feedbacks_settle_where_its_equations_say),
        cmocka_unit_test(the_lectures_systems_have_their_time_constants),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
