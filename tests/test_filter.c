#include "support/play.h"

static Tone through(const char* set, const char* out, double hz, double amplitude, double rate,
                    unsigned seed)
{
    const double settle_s = 0.05 + 2 / hz;
    const Sound input = sine_wave(hz, amplitude, 2 * settle_s, rate);
    return tone_at(after(FIRST("filter", set, out, &input, .seed = seed), settle_s), hz);
}

static const double cutoffs[] = {30, 200, 1000, 4000, 10000};

TEST(the_gain_passes_minus_3_db_within_half_a_percent_of_the_cutoff_at_any_rate)
{
    const double rates[] = {22050, 44100, 48000, 96000, 192000};
    for (int poles = 1; poles <= 2; poles++)
        for (size_t r = 0; r < COUNT(rates); r++)
            for (size_t c = 0; c < COUNT(cutoffs); c++) {
                const double hz = fmin(cutoffs[c], 0.45 * rates[r]);
                const char* set = text("poles=%d|cutoff=%g", poles, hz);
                assert_above(through(set, "out", 0.995 * hz, 0.5, rates[r], 1).amplitude,
                             0.5 * M_SQRT1_2);
                assert_below(through(set, "out", 1.005 * hz, 0.5, rates[r], 1).amplitude,
                             0.5 * M_SQRT1_2);
            }
}

TEST(each_output_has_the_response_of_its_analogue_prototype)
{
    const double tones[] = {100, 1000, 6000};
    for (size_t i = 0; i < COUNT(tones); i++) {
        const double hz = tones[i], s = tan(M_PI * hz / 48000) / tan(M_PI * 1000 / 48000);
        const double one = hypot(1, s), two = hypot(1 - s * s, M_SQRT2 * s);
        const struct {
            const char *set, *out;
            double gain;
        } cases[] = {
            {"poles=1", "out", 1 / one},
            {"poles=1", "high", s / one},
            {"poles=1", "band", 2 * s / (one * one)},
            {"poles=2", "out", 1 / two},
            {"poles=2", "high", s * s / two},
            {"poles=2", "band", M_SQRT2 * s / two},
        };
        for (size_t k = 0; k < COUNT(cases); k++)
            assert_within_percent(through(cases[k].set, cases[k].out, hz, 1, 48000, 1).amplitude,
                                  cases[k].gain, 0.01);
    }
    assert_near(at(FIRST("filter", "in=0.7", .seconds = 0.1), 0.09), 0.7, 1e-5);
}

TEST(the_clean_circuit_has_120_db_sinad_from_30_hz_to_10_khz)
{
    EACH_SEED
        for (int poles = 1; poles <= 2; poles++)
            for (size_t c = 0; c < COUNT(cutoffs); c++) {
                const char* set = text("poles=%d|cutoff=%g", poles, cutoffs[c]);
                assert_above(through(set, "out", cutoffs[c] / 4, 0.5, 48000, seed).sinad_db, 120);
            }
}

TEST(full_scale_and_far_beyond_is_not_clipped)
{
    assert_above(through("cutoff=4000", "out", 100, 1, 48000, 1).sinad_db, 120);
    assert_above(through("cutoff=21000", "out", 19000, 30, 48000, 1).sinad_db, 120);
}

TEST(fewer_neurons_make_more_noise)
{
    double sinad_db = 10;
    for (int neurons = 25; neurons < 500; neurons *= 2) {
        const double better =
            through(text("neurons=%d", neurons), "out", 250, 0.5, 48000, 1).sinad_db;
        assert_between(better, sinad_db + 10, sinad_db + 35);
        sinad_db = better;
    }
    assert_between(through("noise=0.1", "out", 250, 0.5, 48000, 1).sinad_db, 10, 35);
}

TEST(the_joint_circuit_has_26_db_sinad_and_its_cutoff_in_place)
{
    EACH_SEED {
        const Tone tone = through("circuit=joint", "out", 250, 0.5, 48000, seed);
        assert_between(tone.sinad_db, 26, 60);
        assert_within_percent(tone.amplitude, 0.5 / hypot(1, 0.25), 3);
        assert_within_percent(
            through("circuit=joint|poles=2", "out", 1000, 0.5, 48000, seed).amplitude,
            0.5 * M_SQRT1_2, 10);
    }
    assert_above(through("circuit=joint|model=rate", "out", 250, 0.5, 48000, 1).sinad_db, 45);
    assert_above(through("circuit=joint|model=ideal", "out", 250, 0.5, 48000, 1).sinad_db, 130);
}

TEST(the_staged_circuit_filters_and_is_noisier_than_the_joint_one)
{
    EACH_SEED {
        const Tone staged = through("circuit=staged|neurons=1000", "out", 250, 0.5, 48000, seed);
        const Tone joint = through("circuit=joint|neurons=1000", "out", 250, 0.5, 48000, seed);
        assert_between(staged.sinad_db, 15, joint.sinad_db - 3);
        assert_within_percent(staged.amplitude, 0.5 / hypot(1, 0.25), 5);
        assert_within_percent(
            through("circuit=staged|neurons=1000", "out", 1000, 0.5, 48000, seed).amplitude,
            0.5 * M_SQRT1_2, 10);
    }
}

TEST(resonance_raises_the_peak_to_q_and_rings)
{
    assert_within_percent(through("poles=2|resonance=0.8", "out", 1000, 1, 48000, 1).amplitude,
                          M_SQRT1_2 / (1 - 0.99 * 0.8), 0.1);
    const Signal ring = FIRST("filter", "poles=2|resonance=1|in=t==0", .seconds = 0.1);
    assert_within_percent(frequency(between(ring, 0.02, 0.04)), 1000, 0.5);
    assert_between(peak(after(ring, 0.05)) / peak(ring), 0.05, 0.5);
}

TEST(silence_gives_exact_silence_and_so_does_the_end_of_a_sound)
{
    const char* const shapes[] = {"poles=1", "poles=2", "poles=2|resonance=0.9", "neurons=32"};
    EACH_SEED
        for (size_t k = 0; k < COUNT(shapes); k++)
            for (size_t c = 1; c < COUNT(cutoffs); c++) {
                const char* set =
                    text("%s|cutoff=%g|in=sin(3000*t)*(t>0.1)*(t<0.2)", shapes[k], cutoffs[c]);
                const Sound sound =
                    PLAY("filter", set, "out,high,band", .seconds = 1, .seed = seed);
                for (unsigned i = 0; i < 3; i++) {
                    assert_near(peak(between(sound.channel[i], 0, 0.1)), 0, 0);
                    assert_above(peak(sound.channel[i]), 0.001);
                    assert_near(peak(after(sound.channel[i], 0.8)), 0, 0);
                }
            }
}

/* In blocks of one frame, the filter cannot take many steps at once. */
TEST(a_steady_cutoff_gives_the_same_bits_in_long_blocks_as_frame_by_frame)
{
    const char* const shapes[] = {"neurons=384", "neurons=100", "noise=0.01", "circuit=joint"};
    const char* in = "in=sin(3000*t)*(t%0.05<0.02)*(1+1e20*(t>0.21))";
    for (size_t k = 0; k < COUNT(shapes); k++) {
        const char* set = text("%s|%s|cutoff=500+3000*(t>0.1)", shapes[k], in);
        const Sound single = PLAY("filter", set, "out,high", .seconds = 0.25, .block = 1);
        const Sound many = PLAY("filter", set, "out,high", .seconds = 0.25, .block = 1000);
        assert_above(peak(single.channel[0]), 0.1);
        assert_true(sound_equal(single, many));
    }
}

TEST(a_jump_of_the_cutoff_does_not_click)
{
    const Sound input = sine_wave(200, 0.5, 0.5, 48000);
    for (int poles = 1; poles <= 2; poles++) {
        const char* set = text("poles=%d|cutoff=100 + 7900 * (t * 11.3 %% 1 > 0.5)", poles);
        assert_below(largest_step(FIRST("filter", set, .input = &input)),
                     2.5 * largest_step(input.channel[0]));
    }
}

TEST(the_cutoff_can_move_at_audio_rate)
{
    const Sound noise = white_noise(1, 1, 0.5, 48000), tone = sine_wave(1000, 0.5, 0.2, 48000);
    const char* const sweeps[] = {"1000*2^(6*sin(2*pi*3000*t))", "30000*in", "2^(7+7*sin(700*t))"};
    for (size_t i = 0; i < COUNT(sweeps); i++) {
        assert_between(peak(FIRST("filter", text("cutoff=%s", sweeps[i]), .input = &noise)), 0.05,
                       2);
        assert_between(peak(FIRST("filter", text("poles=2|resonance=1|cutoff=%s", sweeps[i]),
                                  .input = &noise)),
                       0.05, 30);
    }
    const Signal moved = FIRST("filter", "cutoff=1000*2^sin(2*pi*700*t)", .input = &tone);
    assert_above(tone_at(after(moved, 0.1), 1700).amplitude, 0.03); /* a side band */
}

TEST(real_recordings_are_within_minus_60_db_of_the_ideal_filter)
{
    const char* const names[] = {"real_trumpet.ogg", "real_speech.ogg", "real_drum.flac"};
    const char* const sets[] = {"cutoff=30", "cutoff=1000", "cutoff=500|poles=2|resonance=0.7"};
    for (size_t n = 0; n < COUNT(names); n++) {
        const Sound input = sound_read(public_recording(names[n]));
        for (size_t s = 0; s < COUNT(sets); s++)
            assert_between(
                difference_db(FIRST("filter", sets[s], .input = &input),
                              FIRST("filter", text("%s|model=ideal", sets[s]), .input = &input)),
                -150, -60);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            the_gain_passes_minus_3_db_within_half_a_percent_of_the_cutoff_at_any_rate),
        cmocka_unit_test(each_output_has_the_response_of_its_analogue_prototype),
        cmocka_unit_test(the_clean_circuit_has_120_db_sinad_from_30_hz_to_10_khz),
        cmocka_unit_test(full_scale_and_far_beyond_is_not_clipped),
        cmocka_unit_test(fewer_neurons_make_more_noise),
        cmocka_unit_test(the_joint_circuit_has_26_db_sinad_and_its_cutoff_in_place),
        cmocka_unit_test(the_staged_circuit_filters_and_is_noisier_than_the_joint_one),
        cmocka_unit_test(resonance_raises_the_peak_to_q_and_rings),
        cmocka_unit_test(silence_gives_exact_silence_and_so_does_the_end_of_a_sound),
        cmocka_unit_test(a_steady_cutoff_gives_the_same_bits_in_long_blocks_as_frame_by_frame),
        cmocka_unit_test(a_jump_of_the_cutoff_does_not_click),
        cmocka_unit_test(the_cutoff_can_move_at_audio_rate),
        cmocka_unit_test(real_recordings_are_within_minus_60_db_of_the_ideal_filter),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
