/* Plugins at any sample rate, and for a long time.
 *
 * BASIN_TEST_FULL=1 runs the long tests at their full length, which takes minutes. */
#include "support/play.h"

static bool at_full_length(void)
{
    return getenv("BASIN_TEST_FULL") != NULL;
}

static const double rates[] = {22050, 44100, 96000, 192000};

TEST(pitch_and_speed_are_the_same_at_any_rate)
{
    static const struct {
        Job job;
        double hz;
    } sources[] = {
        {{"oscillator", "rate=440", "x", .seconds = 0.2}, 440},
        {{"lamprey", "rate=20", "t4", .seconds = 0.5}, 20},
        {{"ring", "velocity=0.5|speed=20|neurons=400", "x", .seconds = 0.5}, 10},
        {{"hopfield", "patterns=XXXXXXXX........|gate=1|corrupt=0|pitch=300", "out",
          .seconds = 0.2},
         300},
        {{"dynamics", "equations=x' = y; y' = -x|speed=40*pi", "x", .seconds = 0.5}, 20},
    };
    for (size_t i = 0; i < COUNT(sources); i++) {
        double first_hz = 0;
        for (size_t r = 0; r < COUNT(rates); r++) {
            Job job = sources[i].job;
            job.rate = rates[r];
            const double hz = frequency(play(job).channel[0]);
            first_hz = r ? first_hz : hz;
            assert_within_percent(hz, sources[i].hz, 5);
            assert_within_percent(hz, first_hz, 0.05);
        }
    }
}

TEST(a_network_takes_the_same_course_at_any_rate)
{
    static const char* const jobs[][2] = {
        {"autapse", "in=0"},
        {"decision", "gate=1|coherence=50"},
        {"eye", "in=100"},
        {"integrator", "in=1"},
        {"lorenz", "neurons=200|speed=5"},
        {"memory", "neurons=200|gate=1|target=0.5"},
        {"pair", "in=0"},
        {"ratering", "speed=20"},
    };
    for (size_t i = 0; i < COUNT(jobs); i++) {
        Job job = {jobs[i][0], jobs[i][1], .seconds = 0.5};
        const Signal usual = play(job).channel[0];
        assert_above(deviation(usual), 0.01);
        for (size_t r = 0; r < COUNT(rates); r++) {
            job.rate = rates[r];
            const Signal out = play(job).channel[0];
            for (int k = 1; k < 25; k++) /* times that are frames at every rate */
                assert_near(at(out, k * 0.02), at(usual, k * 0.02), 1e-4);
        }
    }
}

TEST(the_cutoff_is_the_same_at_any_rate)
{
    for (size_t r = 0; r < COUNT(rates); r++)
        for (int poles = 1; poles <= 2; poles++) {
            const Sound input = sine_wave(5000, 0.5, 0.05, rates[r]);
            const Signal out =
                FIRST("filter", text("cutoff=5000|poles=%d", poles), .input = &input);
            assert_within_percent(tone_at(after(out, 0.02), 5000).amplitude, 0.5 * M_SQRT1_2, 0.1);
        }
}

/* Leaves the latest samples in `sound`, so that hours take no more memory than it has. */
static void run_on(const Built* built, Sound sound)
{
    float* outputs[MAX_CHANNELS];
    for (unsigned i = 0; i < sound.channels; i++)
        outputs[i] = sound.channel[i].samples;
    engine_run(built->engine, NULL, outputs, sound.channel[0].frames);
}

/* The inputs jump between the ends of their ranges and beyond, out of step with each other. Each
   minute ends with 6 s of the usual chaos. In the short form these times are 100 times shorter. */
TEST(chaos_at_the_extremes_stays_in_range_and_moves)
{
    const double pace = at_full_length() ? 1 : 100;
    const char* stormy = text("(%g*t %% 60 < 54)", pace);
    const char* rho = text("28 + %s * 1e6 * (2 * (sin(%g*t) > 0) - 1)", stormy, 1.3 * pace);
    const char* speed = text("%g + %s * 1e6 * ((sin(%g*t) > 0.92) - (sin(%g*t) < 0))", 2 * pace,
                             stormy, 3.1 * pace, 3.1 * pace);
    Built built =
        build((Job){"lorenz", text("rho=%s|speed=%s", rho, speed), "x,y,z", .rate = 8000});
    const Sound minute = sound_new(3, (size_t)(60 * 8000 / pace), 8000);
    double highest = 0, stillest = HUGE_VAL;
    for (int n = 0; n < (at_full_length() ? 60 : 20); n++) {
        run_on(&built, minute);
        for (unsigned i = 0; i < minute.channels; i++) {
            highest = fmax(highest, peak(minute.channel[i]));
            stillest = fmin(stillest, deviation(after(minute.channel[i], 57 / pace)));
        }
    }
    print_message("# peak %.3f, least deviation %.3f\n", highest, stillest);
    assert_mentions(engine_next_warning(built.engine), "speed above 250");
    assert_null(engine_next_warning(built.engine));
    assert_below(highest, 4);
    assert_above(stillest, 0.05);
    unbuild(&built);
}

/* The short form has the ten hours at the lowest sample rate, and a slow LFO with few neurons. */
TEST(an_lfo_has_the_same_rate_after_ten_hours)
{
    const double rate = at_full_length() ? 48000 : 100, hz = at_full_length() ? 1 : 0.1;
    Built built = build(
        (Job){"oscillator", at_full_length() ? "rate=1" : "rate=1|speed=0.1", "x", .rate = rate});
    const Sound minute = sound_new(1, (size_t)(60 * rate), rate);
    run_on(&built, minute);
    const double first_hz = frequency(minute.channel[0]), level = deviation(minute.channel[0]);
    for (int n = 1; n < 600; n++)
        run_on(&built, minute);
    const double last_hz = frequency(minute.channel[0]);
    print_message("# %.8f Hz, then %.8f Hz\n", first_hz, last_hz);
    assert_within_percent(first_hz, hz, 0.1);
    assert_within_percent(last_hz, first_hz, 0.01);
    assert_within_percent(deviation(minute.channel[0]), level, 1);
    unbuild(&built);
}

/* A denormal would show in the output, where the exact filter decays through every magnitude. */
TEST(silence_after_sound_ends_in_zero_without_a_denormal)
{
    static const char* const sets[] = {"model=ideal", "model=rate", "model=spiking",
                                       "model=ideal|poles=2|resonance=0.9",
                                       "poles=2|resonance=0.9"};
    for (size_t i = 0; i < COUNT(sets); i++) {
        const Signal out =
            FIRST("filter", text("%s|in=sin(6000*t)*(t<0.05)", sets[i]), .seconds = 0.5);
        assert_above(peak(out), 0.5);
        for (size_t n = 0; n < out.frames; n++)
            assert_true(fpclassify(out.samples[n]) != FP_SUBNORMAL);
        assert_near(peak(after(out, 0.45)), 0, 0);
    }
}

TEST(one_huge_sample_is_soon_forgotten)
{
#define SPIKE "3e38*(abs(t-0.1)<1e-5)"
    const Signal sum = FIRST("integrator", "leak=20|in=" SPIKE, .seconds = 1);
    assert_between(peak(sum), 1, 2.5);
    assert_below(peak(after(sum, 0.6)), 0.05);
    const Signal low = FIRST("filter", "in=0.5+" SPIKE, .seconds = 0.2);
    assert_near(at(low, 0.11), 0.5, 1e-3);
    assert_near(peak(after(FIRST("dynamics", "speed=10|u=" SPIKE, .seconds = 3), 1.5)), 0.85, 0.2);
    const Signal exact = FIRST("dynamics",
                               "equations=x' = 1 - x^3 + u|model=ideal|units=model|"
                               "speed=10|u=" SPIKE,
                               .seconds = 1);
    assert_near(at(exact, 0.9), 1, 1e-3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pitch_and_speed_are_the_same_at_any_rate),
        cmocka_unit_test(a_network_takes_the_same_course_at_any_rate),
        cmocka_unit_test(the_cutoff_is_the_same_at_any_rate),
        cmocka_unit_test(chaos_at_the_extremes_stays_in_range_and_moves),
        cmocka_unit_test(an_lfo_has_the_same_rate_after_ten_hours),
        cmocka_unit_test(silence_after_sound_ends_in_zero_without_a_denormal),
        cmocka_unit_test(one_huge_sample_is_soon_forgotten),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
