#include "support/play.h"
#include "support/shell.h"

#include "engine/build/loader.h"

/* Nine positions from -1 to 1 at each of three heights from 0.3 to 1, for 2 s each. */
#define TOUR "gate=t%2<0.01|target=floor(t/2)%9/4-1|level=0.3+0.35*floor(t/18)"

static double worst_of_tour(const char* settings, unsigned seed)
{
    const Sound sound = PLAY("memory", text("%s|%s", TOUR, settings), "position,height",
                             .seconds = 54, .rate = 200, .seed = seed);
    double worst = 0;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 9; column++) {
            const double end_s = 18 * row + 2 * column + 1.995;
            worst = fmax(worst, fabs(at(sound.channel[0], end_s) - (column / 4.0 - 1)));
            worst = fmax(worst, fabs(at(sound.channel[1], end_s) - (0.3 + 0.35 * row)));
        }
    return worst;
}

TEST(it_holds_any_position_and_height_within_a_tenth_for_two_seconds)
{
    EACH_SEED
        assert_below(worst_of_tour("model=spiking", seed), 0.1);
}

TEST(the_ideal_memory_is_exact_rates_do_as_well_as_spikes_and_few_neurons_do_worse)
{
    assert_below(worst_of_tour("model=ideal", 1), 1e-3);
    assert_below(worst_of_tour("model=rate", 1), 0.1);
    assert_between(worst_of_tour("neurons=40", 1), 0.1, 3);
}

TEST(it_starts_in_the_middle_and_ignores_its_inputs_while_the_gate_is_low)
{
    const Sound sound =
        PLAY("memory", "target=0.8|level=0.4", "position,height", .seconds = 1, .rate = 1000);
    assert_below(peak(sound.channel[0]), 0.03);
    assert_near(mean(sound.channel[1]), 1, 0.03);
}

TEST(a_gate_of_one_sample_loads_what_arrives_with_it)
{
    const Sound sound =
        PLAY("memory", "gate=t==0.0625|target=0.9-1.6*(t>=0.0625)*(t<0.066)|level=0.5",
             "position,height", .seconds = 0.2);
    assert_near(at(sound.channel[0], 0.06), 0, 0.01);
    assert_near(at(sound.channel[0], 0.08), -0.7, 0.01);
    assert_near(at(sound.channel[1], 0.08), 0.5, 0.01);
}

TEST(a_target_that_leaves_with_the_gate_is_kept)
{
    const double lengths_s[] = {0.0031, 0.0102, 0.0505};
    for (size_t i = 0; i < COUNT(lengths_s); i++) {
        const char* gate = text("(t>0.1004)*(t<0.1004+%g)", lengths_s[i]);
        const Signal position = FIRST(
            "memory", text("model=ideal|gate=%s|target=1.6*%s-1", gate, gate), .seconds = 0.3);
        assert_near(at(position, 0.29), 0.6, 0.002);
    }
}

TEST(it_tracks_while_the_gate_is_high_and_holds_where_the_gate_fell)
{
    const Signal position =
        FIRST("memory", "gate=t<1.5|target=t-1|speed=2", .seconds = 2, .rate = 1000);
    for (int ms = 20; ms < 2000; ms++)
        assert_near(at(position, ms / 1000.0), fmin(ms / 1000.0, 1.5) - 1, 0.02);
}

/* With the default settings, whose words are all the first choice. */
static void* create(Library* library, const char* name)
{
    Error error;
    require(library_open(library, name, &error));
    const BasinPlugin* plugin = &library->plugin;
    BasinValue* values = lasting(plugin->setting_count, sizeof *values);
    for (uint32_t i = 0; i < plugin->setting_count; i++) {
        const char* fallback = plugin->settings[i].fallback;
        values[i] =
            fallback
                ? (BasinValue){.number = strtod(fallback, NULL), .text = fallback, .present = true}
                : (BasinValue){.text = ""};
    }
    void* instance =
        plugin->create(&(BasinConfig){sizeof(BasinConfig), 64, 1000, 1, plugin, values},
                       &(BasinError){.setting = NULL});
    require(instance);
    return instance;
}

static void assert_orthonormal(const BasinView* view)
{
    const size_t columns = view->columns;
    const double spacing = (view->to - view->from) / (double)(columns - 1);
    for (size_t a = 0; a < view->rows; a++)
        for (size_t b = 0; b <= a; b++) {
            double integral = 0;
            for (size_t k = 0; k < columns; k++)
                integral += view->values[a * columns + k] * view->values[b * columns + k] *
                            (k == 0 || k == columns - 1 ? spacing / 2 : spacing);
            assert_near(integral, a == b, 0.04);
        }
}

TEST(it_and_the_ring_have_orthonormal_bases_and_neurons_in_the_order_of_their_preferred_places)
{
    const struct {
        const char* name;
        uint32_t views;
        double stimulus, share; /* a place, and how far through the population it lies */
    } cases[] = {{"memory", 2, -0.3, 0.375}, {"ring", 1, 0.5, 0.25}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        Library library = {0};
        void* instance = create(&library, cases[i].name);
        const BasinViews* views = library.plugin.extension(instance, BASIN_EXTENSION_VIEWS);
        assert_int_equal(views->count, cases[i].views);
        assert_string_equal(views->views[0].name, "basis");
        assert_orthonormal(&views->views[0]);

        const BasinTuning* tuning = library.plugin.extension(instance, BASIN_EXTENSION_TUNING);
        double *rates = lasting(tuning->neurons, sizeof(double)), sum = 0, moment = 0;
        tuning->rates(instance, cases[i].stimulus, rates);
        for (uint32_t n = 0; n < tuning->neurons; n++) {
            sum += rates[n] * rates[n];
            moment += rates[n] * rates[n] * n / tuning->neurons;
        }
        assert_near(moment / sum, cases[i].share, 0.03);
        library.plugin.destroy(instance);
        library_close(&library);
    }
}

TEST(sample_and_hold_keeps_a_new_cutoff_from_each_beat_to_the_next)
{
    const Sound input = sine_wave(1000, 0.5, 4, 48000);
    const Sound sound =
        PLAY("sample-and-hold", .out = "out,hold.position,source.x", .input = &input);
    assert_above(deviation(sound.channel[1]), 0.15);
    for (int beat = 0; beat < 16; beat++) {
        const double from_s = beat / 4.0 + 0.05, to_s = from_s + 0.19;
        const Signal held = between(sound.channel[1], from_s, to_s);
        assert_below(deviation(held), 0.005);
        assert_near(mean(held), at(sound.channel[2], beat / 4.0 + 0.01), 0.05);
        const double cutoff = 1000 * exp2(3 * mean(held));
        const double gain = 1 / hypot(1, tan(M_PI * 1000 / 48000) / tan(M_PI * cutoff / 48000));
        assert_within_percent(tone_at(between(sound.channel[0], from_s, to_s), 1000).amplitude,
                              0.5 * gain, 2);
    }
}

TEST(in_figure_7_both_networks_hold_their_bumps_for_a_second)
{
    const Sound sound = PLAY(read_file(SOURCE_DIR "/patches/paper/figure-7.yaml", NULL),
                             .seconds = 1.05, .rate = 1000);
    assert_near(at(sound.channel[0], 1.04), 0.3, 0.07);
    assert_near(at(sound.channel[1], 1.04), 0.4, 0.05);
    assert_near(at(sound.channel[2], 1.04), 0.8, 0.1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_holds_any_position_and_height_within_a_tenth_for_two_seconds),
        cmocka_unit_test(
            the_ideal_memory_is_exact_rates_do_as_well_as_spikes_and_few_neurons_do_worse),
        cmocka_unit_test(it_starts_in_the_middle_and_ignores_its_inputs_while_the_gate_is_low),
        cmocka_unit_test(a_gate_of_one_sample_loads_what_arrives_with_it),
        cmocka_unit_test(a_target_that_leaves_with_the_gate_is_kept),
        cmocka_unit_test(it_tracks_while_the_gate_is_high_and_holds_where_the_gate_fell),
        cmocka_unit_test(
            it_and_the_ring_have_orthonormal_bases_and_neurons_in_the_order_of_their_preferred_places),
        cmocka_unit_test(sample_and_hold_keeps_a_new_cutoff_from_each_beat_to_the_next),
        cmocka_unit_test(in_figure_7_both_networks_hold_their_bumps_for_a_second),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
