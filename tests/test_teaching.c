/* The patches of patches/nef/ show what they say. */
#include "support/play.h"

/* Over the last `tested_s`: the RMS of an output less the expression, which is 15 ms late. */
static double error_of(const char* name, double seconds, double tested_s, const char* expression,
                       unsigned seed)
{
    const Signal out =
        FIRST(text("nef/%s", name), .out = "out", .seconds = seconds, .rate = 1000, .seed = seed);
    const Signal wanted =
        FIRST(text("basin: 1\nlet: {s: t - 0.012}\noutputs: {out: \"%s\"}", expression),
              .seconds = seconds, .rate = 1000);
    double square = 0;
    for (size_t n = (size_t)(1000 * (seconds - tested_s)); n < out.frames; n++)
        square += pow(out.samples[n] - wanted.samples[n], 2);
    return sqrt(square / (1000 * tested_s));
}

TEST(each_computes_its_function)
{
    EACH_SEED {
        assert_between(error_of("one-neuron", 2, 1, "max(cos(2 * pi * s), 0)", seed), 0.1, 0.3);
        assert_below(error_of("two-neurons", 2, 1, "sin(2 * pi * s)", seed), 0.15);
        assert_below(error_of("channel", 4, 3.9, "0.9 * sin(pi * s)", seed), 0.02);
        assert_below(
            error_of("addition", 4, 3.9, "0.6 * sin(pi * s / 2) + 0.3 * sin(3 * pi * s)", seed),
            0.02);
        assert_below(error_of("squaring", 4, 3.9, "sin(pi * s)^2", seed), 0.025);
        assert_below(error_of("multiplication", 6, 5.9, "sin(s) * sin(5 * s)", seed), 0.03);
        assert_below(error_of("gating", 4, 3.9, "0.9 * sin(3 * pi * s) * (s % 2 < 1)", seed), 0.03);
        assert_below(error_of("integrator", 6, 6,
                              "0.8 * clamp(t - 0.2, 0, 1) - 1.5 * clamp(t - 2.5, 0, 1) + 0.9 * "
                              "clamp(t - 4, 0, 1)",
                              seed),
                     0.03);
        assert_below(error_of("oscillator", 4, 3.8, "0.787 * cos(2 * pi * (t - 0.05))", seed),
                     0.08);
    }
}

TEST(each_pupil_starts_from_nothing_and_keeps_what_it_has_learnt)
{
    const char* const tasks[] = {"nef/learn-channel", "nef/learn-square", "nef/learn-product"};
    EACH_SEED
        for (size_t i = 0; i < COUNT(tasks); i++) {
            const double end_s = i == 2 ? 35 : 15;
            const Sound sound = PLAY(tasks[i], .seconds = end_s, .rate = 1000, .seed = seed);
            assert_above(difference_db(between(sound.channel[1], 0, 0.05),
                                       between(sound.channel[0], 0, 0.05)),
                         -3);
            assert_below(difference_db(after(sound.channel[1], end_s - 5),
                                       after(sound.channel[0], end_s - 5)),
                         -12);
        }
}

TEST(the_distortion_grows_as_it_is_learnt)
{
    const Sound tone = sine_wave(110, 0.5, 8, 48000);
    const Signal pupil = FIRST("nef/learn-distortion", .input = &tone);
    const Signal teacher = FIRST("nef/learn-distortion", "listen=1", .input = &tone);
    const double third = tone_at(after(teacher, 7), 330).amplitude;
    assert_above(third, 0.1);
    assert_below(tone_at(between(pupil, 0, 0.1), 330).amplitude, 0.1 * third);
    assert_within_percent(tone_at(after(pupil, 7), 330).amplitude, third, 15);
    assert_below(difference_db(after(pupil, 7), after(teacher, 7)), -20);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_computes_its_function),
        cmocka_unit_test(each_pupil_starts_from_nothing_and_keeps_what_it_has_learnt),
        cmocka_unit_test(the_distortion_grows_as_it_is_learnt),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
