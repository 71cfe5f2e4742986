#include "support/play.h"

#include "analysis/neurons.h"

#define SQUARE "patterns=XXXXXXXX........"

/* At 100 Hz, a trial takes ten samples. */
#define EACH_TRIAL "(t+0.005)%0.1<0.05"

static const char* const updates[] = {"async", "sync", "continuous"};

/* Over 40 sets of patterns, each with 25 trials of 22 sweeps. */
static double share_recalled(const char* rule, int count, unsigned seed)
{
    int recalled = 0;
    for (unsigned set = 0; set < 40; set++) {
        const Signal overlap =
            FIRST("hopfield",
                  text("rule=%s|count=%d|corrupt=6/64|speed=250|cue=floor(10*t+0.05)%%%d|gate=%s",
                       rule, count, count, EACH_TRIAL),
                  "overlap", .seconds = 2.5, .rate = 100, .seed = 100 * seed + set);
        for (size_t n = 9; n < overlap.frames; n += 10)
            recalled += overlap.samples[n] == 1;
    }
    return recalled / 1000.0;
}

/* The shares are those of a separate simulation. */
TEST(recall_falls_with_the_load_and_later_under_storkeys_rule)
{
    const int counts[] = {4, 6, 8, 12, 16, 22};
    const double hebb[] = {1, 0.98, 0.9, 0.51, 0.16, 0.02}, storkey[] = {1, 1, 1, 1, 0.97, 0.83};
    EACH_SEED
        for (size_t i = 0; i < COUNT(counts); i++) {
            assert_near(share_recalled("hebb", counts[i], seed), hebb[i], 0.12);
            assert_near(share_recalled("storkey", counts[i], seed), storkey[i], 0.12);
        }
}

static double endings(Signal overlap, size_t sample, float value)
{
    int count = 0;
    for (size_t n = sample; n < overlap.frames; n += 10)
        count += overlap.samples[n] == value;
    return count;
}

/* The slack is four binomial deviations. */
TEST(patterns_and_their_inverses_share_the_random_starts_evenly)
{
    const char* const sets[] = {"single.update=async|both.update=async", NULL};
    EACH_SEED
        for (size_t i = 0; i < COUNT(sets); i++) {
            const Sound sound =
                PLAY("paper/hopfield-basins", sets[i], .seconds = 100, .rate = 100, .seed = seed);
            assert_near(endings(sound.channel[0], 9, 1) + endings(sound.channel[0], 9, -1), 1000,
                        5);
            for (int sign = -1; sign <= 1; sign += 2) {
                assert_near(endings(sound.channel[0], 9, (float)sign), 500, 64);
                assert_near(endings(sound.channel[1], 8, (float)sign), 250, 55);
                assert_near(endings(sound.channel[1], 9, (float)sign), 250, 55);
            }
        }
}

TEST(every_update_mends_a_pattern_and_match_names_it)
{
    EACH_SEED
        for (size_t i = 0; i < COUNT(updates); i++) {
            const Sound sound = PLAY(
                "hopfield",
                text("update=%s|rule=storkey|cue=floor(t/4)|gate=t%%4<3|corrupt=0.125", updates[i]),
                "overlap,match", .seconds = 16, .rate = 100, .seed = seed);
            for (int cue = 0; cue < 4; cue++) {
                assert_near(at(sound.channel[0], 4 * cue), 0.75, 0);
                assert_near(at(sound.channel[0], 4 * cue + 3.9), 1, 0);
                assert_near(at(sound.channel[1], 4 * cue + 3.9), cue, 0);
            }
        }
}

TEST(each_update_takes_its_model_time_at_any_sample_rate)
{
    for (int rate = 500; rate <= 50000; rate *= 10) {
        Signal overlap[3];
        for (size_t i = 0; i < COUNT(updates); i++)
            overlap[i] =
                FIRST("hopfield",
                      text("update=%s|count=1|neurons=200|gate=1|corrupt=0.3|speed=2", updates[i]),
                      "overlap", .seconds = 0.6, .rate = rate);
        assert_near(at(overlap[0], 0.25), 0.7, 0.12);
        assert_near(at(overlap[0], 0.504), 1, 0);
        assert_near(at(overlap[1], 0.496), 0.4, 1e-6);
        assert_near(at(overlap[1], 0.504), 1, 0);
        assert_near(at(overlap[2], M_LN2 / 2 - 0.01), 0.4, 1e-6);
        assert_near(at(overlap[2], M_LN2 / 2 + 0.01), 1, 0);
    }
}

TEST(under_async_only_a_load_raises_the_energy)
{
    EACH_SEED
        for (int storkey = 0; storkey < 2; storkey++) {
            const Signal energy = FIRST("hopfield",
                                        text("rule=%s|count=20|corrupt=0.4|gate=t%%1<0.5|speed=7",
                                             storkey ? "storkey" : "hebb"),
                                        "energy", .seconds = 30, .rate = 1000, .seed = seed);
            for (size_t n = 1; n < energy.frames; n++)
                assert_true(energy.samples[n] <= energy.samples[n - 1] || n % 1000 == 0);
            assert_below(at(energy, 0.999), at(energy, 0) - 0.5);
        }
}

TEST(a_load_flips_an_exact_number_of_bits_and_the_energy_follows)
{
    const double shares[] = {0, 0.04, 0.1, 0.35, 0.5, 1};
    const int flips[] = {0, 2, 5, 18, 25, 50};
    for (size_t i = 0; i < COUNT(shares); i++) {
        const Sound sound = PLAY("hopfield",
                                 text("neurons=50|count=1|units=model|speed=0|corrupt=%g|gate="
                                      "%s",
                                      shares[i], EACH_TRIAL),
                                 "overlap,energy", .seconds = 1, .rate = 100);
        const double dot = 50 - 2 * flips[i];
        for (size_t n = 0; n < 100; n++) {
            assert_near(sound.channel[0].samples[n], dot / 50, 1e-6);
            assert_near(sound.channel[1].samples[n], -(dot * dot - 50) / 100, 1e-5);
        }
    }
}

TEST(each_load_flips_other_bits_and_any_as_often)
{
    /* One scan a second, with four samples to a bit. */
    const Signal out = FIRST("hopfield", SQUARE "|speed=0|corrupt=0.25|gate=t%1<0.5|pitch=2",
                             .seconds = 1000, .rate = 128);
    for (size_t bit = 0; bit < 16; bit++) {
        int flipped = 0;
        for (size_t n = 64 + 4 * bit + 2; n < out.frames; n += 128)
            flipped += (out.samples[n] > 0) != (bit < 8);
        assert_near(flipped, 250, 55);
    }
}

TEST(sync_can_cycle_where_async_settles)
{
    const Signal sync = FIRST("hopfield", "patterns=XX|update=sync|gate=1|corrupt=0.5|units=model",
                              "energy", .seconds = 9, .rate = 100);
    assert_near(mean(sync), 0.5, 1e-6);
    const Signal async = FIRST("hopfield", "patterns=XX|gate=1|corrupt=0.5|units=model", "energy",
                               .seconds = 2, .rate = 100);
    assert_near(at(async, 1), -0.5, 0);
}

static const void* extension(const Built* built, const char* name)
{
    return node_extension(engine_node(built->engine, 0), name);
}

TEST(the_weights_are_those_of_the_rules)
{
    enum { N = 7, PATTERNS = 5 };
    for (int storkey = 0; storkey < 2; storkey++) {
        Built built = build((Job){"hopfield", text("neurons=%d|count=%d|rule=%s", N, PATTERNS,
                                                   storkey ? "storkey" : "hebb")});
        const BasinViews* views = extension(&built, BASIN_EXTENSION_VIEWS);
        const BasinWeights* weights = extension(&built, BASIN_EXTENSION_WEIGHTS);
        assert_string_equal(views->views[0].name, "patterns");
        double found[N * N], bias[N], w[N][N] = {0};
        for (size_t m = 0; m < PATTERNS; m++) {
            const double* p = views->views[0].values + m * N;
            double h[N][N] = {0};
            for (int i = 0; i < N * N; i++)
                for (int k = 0; storkey && k < N; k++)
                    h[i / N][i % N] += k != i / N && k != i % N ? w[i / N][k] * p[k] : 0;
            for (int i = 0; i < N; i++)
                for (int j = 0; j < N; j++)
                    w[i][j] += i != j ? (p[i] * p[j] - p[i] * h[j][i] - h[i][j] * p[j]) / N : 0;
        }
        require(
            weights->fill(engine_node(built.engine, 0)->instance, (double[16]){0}, found, bias));
        for (int i = 0; i < N * N; i++)
            assert_near(found[i], w[i / N][i % N], 1e-6);
        unbuild(&built);
    }
}

TEST(only_the_continuous_network_has_a_flow)
{
    Built built = build((Job){"hopfield", "patterns=XX.|update=continuous"});
    const BasinFlow* flow = extension(&built, BASIN_EXTENSION_FLOW);
    double slope[3];
    flow->slope(engine_node(built.engine, 0)->instance, (double[16]){0},
                (double[]){0.5, -0.25, 0.5}, slope);
    assert_near(slope[0], -0.5 - 1, 1e-12);
    assert_near(slope[1], 0.25, 1e-12);
    assert_near(slope[2], -0.5 - 1, 1e-12);
    unbuild(&built);
    built = build((Job){"hopfield"});
    assert_null(extension(&built, BASIN_EXTENSION_FLOW));
    unbuild(&built);
}

static void add_squares(void* data, uint32_t first, uint32_t count, const float* activity)
{
    double* sums = data;
    for (uint32_t i = first; i < count; i++) {
        sums[0] += 1;
        sums[1] += (activity[i] - 1.0) * (activity[i] - 1.0);
    }
}

TEST(noise_spreads_the_rates_by_sigma_over_root_two)
{
    const Job job = {"hopfield",
                     "patterns=XXXXXXXXXXXXXXXX|update=continuous|gate=1|corrupt=0|"
                     "noise=0.4|speed=100",
                     .seconds = 5, .rate = 100};
    Built built = build(job);
    const BasinActivity* activity = extension(&built, BASIN_EXTENSION_ACTIVITY);
    double sums[2] = {0};
    activity->watch(engine_node(built.engine, 0)->instance, add_squares, sums);
    run_for(&built, job);
    assert_within_percent(sqrt(sums[1] / sums[0]), 0.4 / sqrt(2), 4);
    unbuild(&built);
}

TEST(a_stored_square_has_its_harmonics_in_tune_and_nothing_between_them)
{
    const int pitches[] = {110, 1237, 7001}, rates[] = {22050, 48000, 96000};
    for (size_t i = 0; i < 9; i++) {
        const int hz = pitches[i % 3], rate = rates[i / 3];
        const Signal out =
            after(FIRST("hopfield",
                        text(SQUARE "|units=model|gate=1|corrupt=0|speed=%zu|pitch=%d", 30 * i, hz),
                        .seconds = 1.1, .rate = rate),
                  0.1);
        const double first = tone_at(out, hz).amplitude;
        assert_within_percent(first, 4 / M_PI, hz < rate / 4 ? 0.1 : 5);
        if (hz < 2000)
            assert_within_percent(tone_at(out, 3 * hz).amplitude, 4 / M_PI / 3, 0.1);
        for (int k = 1; k * hz < rate / 2; k += 2) {
            const Tone tone = tone_at(out, k * hz);
            for (size_t n = 0; n < out.frames; n++)
                out.samples[n] -=
                    (float)(tone.amplitude * sin(2 * M_PI * k * hz * (double)n / rate +
                                                 tone.phase_deg * M_PI / 180));
        }
        assert_below(20 * log10(deviation(out) * sqrt(2) / first), -70);
    }
}

TEST(a_flip_glides)
{
    const Signal out = FIRST("hopfield", "patterns=XXXX,....|cue=t>0.07|gate=t%0.1<0.05|corrupt=0",
                             .seconds = 0.2);
    assert_near(at(out, 0.09), 0.5, 1e-6);
    assert_near(at(out, 0.19), -0.5, 1e-6);
    assert_below(largest_step(out), 0.01);
}

TEST(extreme_inputs_leave_it_within_full_scale)
{
    for (size_t i = 0; i < COUNT(updates); i++) {
        const Sound sound =
            PLAY("hopfield",
                 text("update=%s|count=1|cue=1e30*sin(50*t)|gate=sin(99*t)|corrupt=9*sin(7*t)|"
                      "pitch=8000*sin(9*t)^9|noise=1e30|speed=1e30",
                      updates[i]),
                 "out,overlap,match", .seconds = 1, .rate = 16000);
        assert_between(peak(sound.channel[0]), 0.4, 1);
        assert_below(peak(sound.channel[1]), 1);
        assert_near(peak(sound.channel[2]), 0, 0);
    }
}

TEST(rows_may_be_a_list_or_be_parted_by_commas_semicolons_or_spaces)
{
    const Sound listed =
        PLAY("basin: 1\nnodes: {node: {plugin: hopfield, patterns: [XX..X, .X.X.]}}\n"
             "outputs: {out: node.out}",
             .seconds = 0.1);
    const char* const forms[] = {"XX..X,.X.X.", "XX..X; .X.X.;", " XX..X .X.X.", "[XX..X, .X.X.]",
                                 "XX..X,.X.X.|neurons=5|count=2"};
    for (size_t i = 0; i < COUNT(forms); i++)
        assert_true(sound_equal(
            listed, PLAY("hopfield", text("patterns=%s", forms[i]), "out", .seconds = 0.1)));
}

TEST(bad_patterns_are_refused_with_the_cause)
{
    const char* const cases[][2] = {
        {"patterns=XX..,X.X", "pattern 0 has 4 characters and pattern 1 has 3"},
        {"patterns=XX..,X.é.", "pattern 1 has 'é' as its character 3"},
        {"patterns=,", "empty"},
        {"patterns=X", "2 to 1024 characters, not 1"},
        {"patterns=XX..|neurons=64", "neurons is 64, but the length of the rows of patterns is 4"},
        {"patterns=XX..|count=3", "count is 3, but the number of rows of patterns is 1"},
        {"neurons=8|count=1000|rule=storkey", "diverge"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_mentions(refusal((Job){"hopfield", cases[i][0]}), cases[i][1]);
}

TEST(the_recall_patch_mends_its_notes_at_a_good_level)
{
    const Sound sound =
        PLAY("recall", .out = "left,a.overlap,b.overlap", .seconds = 8, .rate = 16000);
    assert_between(peak(sound.channel[0]), 0.3, 0.8);
    for (int note = 0; note < 4; note++)
        for (int side = 1; side <= 2; side++) {
            assert_below(at(sound.channel[side], 2 * note), 0.5);
            assert_above(at(sound.channel[side], 2 * note + 1.99), 0.95);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(recall_falls_with_the_load_and_later_under_storkeys_rule),
        FULL_ONLY(patterns_and_their_inverses_share_the_random_starts_evenly),
        cmocka_unit_test(every_update_mends_a_pattern_and_match_names_it),
        cmocka_unit_test(each_update_takes_its_model_time_at_any_sample_rate),
        cmocka_unit_test(under_async_only_a_load_raises_the_energy),
        cmocka_unit_test(a_load_flips_an_exact_number_of_bits_and_the_energy_follows),
        cmocka_unit_test(each_load_flips_other_bits_and_any_as_often),
        cmocka_unit_test(sync_can_cycle_where_async_settles),
        cmocka_unit_test(the_weights_are_those_of_the_rules),
        cmocka_unit_test(only_the_continuous_network_has_a_flow),
        cmocka_unit_test(noise_spreads_the_rates_by_sigma_over_root_two),
        cmocka_unit_test(a_stored_square_has_its_harmonics_in_tune_and_nothing_between_them),
        cmocka_unit_test(a_flip_glides),
        cmocka_unit_test(extreme_inputs_leave_it_within_full_scale),
        cmocka_unit_test(rows_may_be_a_list_or_be_parted_by_commas_semicolons_or_spaces),
        cmocka_unit_test(bad_patterns_are_refused_with_the_cause),
        cmocka_unit_test(the_recall_patch_mends_its_notes_at_a_good_level),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
