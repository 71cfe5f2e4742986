#include "support/play.h"

#define TAPS "t1,t2,t3,t4,t5,t6,t7,t8"

enum { SEGMENTS = 100 };

static Sound swim(const char* settings, double hz, double cycles, unsigned seed)
{
    return PLAY("lamprey", text("units=model|rate=%g|%s", hz, settings), TAPS,
                .seconds = cycles / fabs(hz), .rate = fmax(100, 100 * fabs(hz)), .seed = seed);
}

/* From `from_s` on, tap k is -2 sin(pi z) cos(wt - pi z) at z = (k + 1/2) / 8. */
static void assert_swims(Sound sound, double hz, double from_s)
{
    const double measured = frequency(after(sound.channel[3], from_s));
    assert_within_percent(measured, fabs(hz), 1.5);
    Tone last = {0};
    for (int k = 0; k < 8; k++) {
        const Tone tone = tone_at(after(sound.channel[k], from_s), measured);
        assert_within_percent(tone.amplitude, 2 * sin(M_PI * (k + 0.5) / 8), 4);
        if (k > 0)
            assert_near(remainder(last.phase_deg - tone.phase_deg, 360), copysign(22.5, hz), 2);
        last = tone;
    }
}

/* What is left after a filter with its zeros on the wave's frequency. */
static double hiss_db(const char* settings, int tap, unsigned seed)
{
    const Signal out = swim(settings, 1, 3, seed).channel[tap];
    const double gain = 2 * cos(2 * M_PI / out.rate);
    double power = 0;
    for (size_t n = 2; n < out.frames; n++)
        power += pow(out.samples[n] - gain * out.samples[n - 1] + out.samples[n - 2], 2);
    return 10 * log10(power);
}

static const BasinView* view_named(const Built* built, const char* name)
{
    const EngineNode* node = engine_node(built->engine, 0);
    const BasinViews* views = node->plugin->extension(node->instance, BASIN_EXTENSION_VIEWS);
    require(views);
    for (uint32_t i = 0; i < views->count; i++)
        if (strcmp(views->views[i].name, name) == 0)
            return &views->views[i];
    check_failed(__FILE__, __LINE__, "no view is named %s", name);
}

TEST(the_ideal_model_is_the_papers_equation_22)
{
    const Sound sound = swim("model=ideal", 3, 4, 1);
    for (int k = 0; k < 8; k++)
        for (size_t n = 0; n < sound.channel[k].frames; n++) {
            const double wt = 2 * M_PI * 3 * (double)n / sound.channel[k].rate;
            assert_near(sound.channel[k].samples[n], sin(wt - 2 * M_PI * (k + 0.5) / 8) - sin(wt),
                        0.02);
        }
}

TEST(it_swims_both_ways_from_a_fiftieth_to_100_hz)
{
    const double rates[] = {0.02, 0.1, -0.7, 2, 20, -100};
    EACH_SEED
        for (size_t i = 0; i < COUNT(rates); i++)
            assert_swims(swim("spiking=middle", rates[i], 4, seed), rates[i], 0);
}

TEST(it_swims_as_well_when_every_segment_spikes)
{
    const double rates[] = {0.1, -1, 20};
    EACH_SEED
        for (size_t i = 0; i < COUNT(rates); i++)
            assert_swims(swim("spiking=all", rates[i], 3.2, seed), rates[i], 0);
}

TEST(no_ripple_grows_on_a_fast_wave)
{
    const char* const settings[] = {"neurons=50", "neurons=50|tau=10", "neurons=50|model=rate"};
    EACH_SEED
        for (size_t i = 0; i < COUNT(settings); i++)
            assert_swims(swim(text("spiking=all|%s", settings[i]), 10, 60, seed), 10, 5);
}

TEST(it_holds_its_amplitude_for_ten_minutes_of_noise)
{
    assert_swims(swim("noise=0.1|tau=0.005", 1, 600, 1), 1, 590);
}

TEST(a_rate_of_zero_holds_and_a_reset_returns_to_the_start)
{
    const Signal out =
        FIRST("lamprey", "rate=t<0.25|reset=t>=5", "t4", .seconds = 5.1, .rate = 1000);
    assert_near(at(out, 4.9), (cos(2 * M_PI * 7 / 16) - 1) / 2, 0.02);
    assert_near(at(out, 5), at(out, 0), 0);
}

TEST(the_taps_share_one_audio_scale)
{
    const Sound sound = PLAY("lamprey", "rate=1|speed=5", TAPS, .seconds = 1, .rate = 1000);
    for (int k = 0; k < 8; k++)
        assert_within_percent(peak(sound.channel[k]), sin(M_PI * (k + 0.5) / 8), 1.5);
}

TEST(fewer_neurons_are_noisier_in_the_segments_that_spike)
{
    EACH_SEED {
        assert_above(hiss_db("spiking=all|neurons=24", 3, seed),
                     hiss_db("spiking=all|neurons=200", 3, seed) + 6);
        const char* const by_the_second_tap = "spiking=19,20|neurons=24";
        assert_above(hiss_db(by_the_second_tap, 1, seed), hiss_db(by_the_second_tap, 6, seed) + 10);
    }
}

TEST(segments_may_be_listed_in_any_way)
{
    const Sound commas = swim("spiking=7,50,100", 2, 1, 1);
    assert_true(sound_equal(commas, swim("spiking=100 middle, 7\n7\n", 2, 1, 1)));
    assert_false(sound_equal(commas, swim("spiking=7,50", 2, 1, 1)));
    const char* const patch = "basin: 1\nnodes: {n: {plugin: lamprey, spiking: [1, 2]}}\n"
                              "outputs: {out: n.t1}";
    assert_true(sound_equal(PLAY(patch, .seconds = 1, .rate = 100),
                            PLAY(patch, "n.spiking=1 2", .seconds = 1, .rate = 100)));
}

TEST(a_bad_segment_is_named)
{
    const char* const bad[] = {"0", "101", "-3", "2.5", "head", "4x", "99999999999999999999"};
    for (size_t i = 0; i < COUNT(bad); i++)
        assert_mentions(refusal((Job){"lamprey", text("spiking=5,%s", bad[i])}),
                        text("'%s', which is not a segment", bad[i]));
    assert_mentions(refusal((Job){"lamprey", "spiking=,"}), "names no segment");
}

TEST(the_weights_between_segments_are_mostly_local_and_asymmetric)
{
    Built built = build((Job){"lamprey"});
    const BasinView* view = view_named(&built, "segments");
    require(view->rows == SEGMENTS && view->columns == SEGMENTS && !view->axis);
    double all = 0, near = 0, squares = 0, odd_squares = 0;
    for (int i = 0; i < SEGMENTS; i++)
        for (int j = 0; j < SEGMENTS; j++) {
            const double weight = i == j ? 0 : view->values[i * SEGMENTS + j];
            all += fabs(weight);
            near += abs(i - j) <= 10 ? fabs(weight) : 0;
            squares += weight * weight;
            odd_squares += i == j ? 0 : pow((weight - view->values[j * SEGMENTS + i]) / 2, 2);
        }
    assert_above(near / all, 0.7); /* even weights would give 0.19 */
    assert_above(odd_squares / squares, 0.5);
    unbuild(&built);
}

TEST(each_segment_encodes_a_gaussian_around_its_own_place)
{
    Built built = build((Job){"lamprey"});
    const BasinView* view = view_named(&built, "encoders");
    require(view->rows == SEGMENTS && view->axis);
    for (uint32_t j = 0; j < SEGMENTS; j++)
        for (uint32_t i = 0; i < view->columns; i++) {
            const double away = SEGMENTS * i / (view->columns - 1.0) - (j + 0.5);
            assert_near(view->values[j * view->columns + i], exp(-away * away / 2), 1e-9);
        }
    unbuild(&built);
}

/* The left side's spikes less the right side's, in each step. */
static void count_sides(void* data, uint32_t first, uint32_t count, const float* activity)
{
    Signal* excess = data;
    for (uint32_t i = 0; i < count; i++)
        excess->samples[excess->frames] += first + i < 100 ? activity[i] : -activity[i];
    excess->frames++;
}

TEST(the_sides_of_figure_8_burst_in_turn)
{
    char patch[4096] = "";
    FILE* file = fopen(SOURCE_DIR "/patches/paper/figure-8.yaml", "r");
    require(file);
    assert_between((double)fread(patch, 1, sizeof patch - 1, file), 1, sizeof patch - 2);
    fclose(file);
    EACH_SEED {
        const Job job = {patch, .seconds = 4, .rate = 1000, .seed = seed};
        Built built = build(job);
        const EngineNode* node = engine_node(built.engine, 0);
        const BasinActivity* activity =
            node->plugin->extension(node->instance, BASIN_EXTENSION_ACTIVITY);
        require(activity && activity->neurons == 200);
        Signal excess = {lasting(5000, sizeof(float)), 0, 1000};
        activity->watch(node->instance, count_sides, &excess);
        run_for(&built, job);
        /* In the middle T = -2 sin(wt). A spike a step from 100 neurons is 10 Hz from each. */
        const Tone tone = tone_at(excess, 1);
        assert_above(10 * tone.amplitude, 150);
        assert_near(remainder(tone.phase_deg - 180, 360), 0, 10);
        unbuild(&built);
    }
}

TEST(travelling_tremolo_passes_the_input_at_depth_zero)
{
    const Sound input = white_noise(1, 0.5, 0.3, 48000);
    assert_below(
        difference_db(FIRST("travelling-tremolo", "depth=0", .input = &input), input.channel[0]),
        -100);
}

/* The phase of the swell on a tone. */
static double swell_deg(double hz)
{
    const Sound input = sine_wave(hz, 1, 1, 48000);
    const Signal out = FIRST("travelling-tremolo", "rate=2", .input = &input);
    assert_between(peak(out), 0.7, 1.001);
    for (size_t n = 0; n < out.frames; n++)
        out.samples[n] *= out.samples[n];
    return tone_at(out, 2).phase_deg;
}

TEST(travelling_tremolo_swells_later_in_higher_bands)
{
    const double low = swell_deg(140), middle = swell_deg(800), high = swell_deg(4500);
    assert_between(remainder(low - middle, 360), 30, 70); /* 2.5 bands are 56 degrees */
    assert_between(remainder(middle - high, 360), 30, 70);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_ideal_model_is_the_papers_equation_22),
        cmocka_unit_test(it_swims_both_ways_from_a_fiftieth_to_100_hz),
        cmocka_unit_test(it_swims_as_well_when_every_segment_spikes),
        cmocka_unit_test(no_ripple_grows_on_a_fast_wave),
        cmocka_unit_test(it_holds_its_amplitude_for_ten_minutes_of_noise),
        cmocka_unit_test(a_rate_of_zero_holds_and_a_reset_returns_to_the_start),
        cmocka_unit_test(the_taps_share_one_audio_scale),
        cmocka_unit_test(fewer_neurons_are_noisier_in_the_segments_that_spike),
        cmocka_unit_test(segments_may_be_listed_in_any_way),
        cmocka_unit_test(a_bad_segment_is_named),
        cmocka_unit_test(the_weights_between_segments_are_mostly_local_and_asymmetric),
        cmocka_unit_test(each_segment_encodes_a_gaussian_around_its_own_place),
        cmocka_unit_test(the_sides_of_figure_8_burst_in_turn),
        cmocka_unit_test(travelling_tremolo_passes_the_input_at_depth_zero),
        cmocka_unit_test(travelling_tremolo_swells_later_in_higher_bands),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
