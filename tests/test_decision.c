/* The expected values are from an independent simulation of Wang's network, with 200 trials at each
 * coherence. Tolerances are four or more standard errors, plus the spread of that reference. */
#include "support/play.h"

enum { A, B, CHOICE, NEURONS = 2000, TRIAL_S = 4 };

typedef struct Trials {
    double count, chose_a, chose_b;
    double rest_hz, winner_hz, loser_hz, later_hz, median_ms;
} Trials;

static int ascending(const void* a, const void* b)
{
    return (*(const double*)a > *(const double*)b) - (*(const double*)a < *(const double*)b);
}

/* In each trial the stimulus is on from 1 s to 3 s. */
static Trials try_at(double coherence, unsigned count)
{
    const Sound sound =
        PLAY("decision",
             text("units=model|coherence=%g|gate=(t%%4>=1)*(t%%4<3)|reset=t%%4<1", coherence),
             "a,b,choice", .seconds = TRIAL_S * count, .rate = 500, .seed = 200 + (int)coherence);
    Trials trials = {.count = count};
    double* ms = lasting(count, sizeof *ms);
    for (unsigned i = 0; i < count; i++) {
        const double start = TRIAL_S * i;
        const Signal choice = between(sound.channel[CHOICE], start + 1, start + 3);
        size_t frame = 0;
        while (frame + 1 < choice.frames && choice.samples[frame] == 0)
            frame++;
        ms[i] = 1000 * (double)frame / choice.rate;
        trials.chose_a += choice.samples[frame] == 1;
        trials.chose_b += choice.samples[frame] == -1;
        const int won = at(sound.channel[A], start + 3) > at(sound.channel[B], start + 3) ? A : B;
        const Signal winner = sound.channel[won], loser = sound.channel[won == A ? B : A];
        trials.rest_hz += mean(between(winner, start + 0.2, start + 1)) / count;
        trials.winner_hz += mean(between(winner, start + 2.8, start + 3)) / count;
        trials.loser_hz += mean(between(loser, start + 2.8, start + 3)) / count;
        trials.later_hz += mean(between(winner, start + 3.8, start + 3.99)) / count;
    }
    qsort(ms, count, sizeof *ms, ascending);
    trials.median_ms = (ms[(count - 1) / 2] + ms[count / 2]) / 2;
    return trials;
}

TEST(strong_evidence_wins_quickly_and_is_remembered)
{
    for (int side = -1; side <= 1; side += 2) {
        const Trials trials = try_at(51.2 * side, 3 * seed_count());
        const double error = 4 / sqrt(trials.count);
        assert_near(side > 0 ? trials.chose_a : trials.chose_b, trials.count, 0);
        assert_near(trials.median_ms, 442, 30 + 120 * error);
        assert_near(trials.rest_hz, 2.4, 0.1 + 0.4 * error);
        assert_near(trials.winner_hz, 33, 1 + 1.7 * error);
        assert_near(trials.loser_hz, 1.5, 0.3 + 0.3 * error);
        assert_near(trials.later_hz, 14, 1 + 4 * error);
    }
}

TEST(weak_evidence_gives_slower_and_less_certain_choices)
{
    const struct {
        double coherence, share, ms;
    } table[] = {{0, 0.5, 908}, {12.8, 0.92, 779}};
    for (size_t i = 0; i < COUNT(table); i++) {
        const Trials trials = try_at(table[i].coherence, 2 + 2 * seed_count() * seed_count());
        const double error = 4 / sqrt(trials.count), share = table[i].share;
        assert_near(trials.chose_a / trials.count, share,
                    error * sqrt(share * (1 - share)) + (share > 0.5) / trials.count);
        assert_near(trials.median_ms, table[i].ms, 50 + 370 * error);
    }
}

static void count_spikes(void* data, uint32_t first, uint32_t count, const float* activity)
{
    for (uint32_t i = 0; i < count; i++)
        ((float*)data)[first + i] += activity[i];
}

TEST(the_spikes_at_rest_have_the_resting_rates_and_make_the_outputs)
{
    EACH_SEED {
        const Job job = {"decision", "units=model", "a", .seconds = 3, .rate = 500, .seed = seed};
        Built built = build(job);
        const EngineNode* node = engine_node(built.engine, 0);
        const BasinActivity* activity =
            node->plugin->extension(node->instance, BASIN_EXTENSION_ACTIVITY);
        require(activity && activity->spiking && activity->neurons == NEURONS);
        const Signal spikes = {lasting(NEURONS, sizeof(float)), NEURONS, 1};
        activity->watch(node->instance, count_spikes, spikes.samples);
        const Signal a = run_for(&built, job).channel[0];
        assert_near(mean(between(spikes, 0, 240)) / 3, mean(a), 0.1);
        assert_near(mean(between(spikes, 480, 1600)) / 3, 2.4, 0.5);
        assert_near(mean(between(spikes, 1600, 2000)) / 3, 8.1, 0.9);
        unbuild(&built);
    }
}

TEST(a_reset_forgets_the_choice_and_brings_new_noise)
{
    const Sound sound = PLAY("decision", "coherence=-100|gate=1|reset=t>=1", "a,b,choice",
                             .seconds = 2, .rate = 500);
    assert_near(at(sound.channel[CHOICE], 0.99), -1, 0);
    assert_near(at(sound.channel[CHOICE], 1.01), 0, 0);
    assert_near(at(sound.channel[B], 1.002), 2.4 / 60, 0.01);
    assert_near(at(sound.channel[CHOICE], 1.99), -1, 0);
    assert_above(
        difference_db(between(sound.channel[B], 0, 0.5), between(sound.channel[B], 1, 1.5)), -45);
    assert_below(peak(sound.channel[B]), 1);
}

TEST(the_weights_favour_a_cells_own_pool)
{
    Built built = build((Job){"decision"});
    const EngineNode* node = engine_node(built.engine, 0);
    const BasinWeights* table = node->plugin->extension(node->instance, BASIN_EXTENSION_WEIGHTS);
    double *w = lasting((size_t)NEURONS * NEURONS, sizeof *w), bias[NEURONS];
    require(table && table->fill(node->instance, (double[]){0, 0, 0, 1}, w, bias));
    const double usual = w[(size_t)480 * NEURONS];
    assert_near(w[1] / usual, 1.7, 1e-5);
    assert_near(w[240] / usual, 0.8765, 1e-5);
    assert_near(w[1600], 1.3 * 0.005 * -15, 1e-5);
    assert_near(bias[0], 2400 * 2.1 * 0.002 * 55, 1e-3);
    unbuild(&built);
}

TEST(the_portable_loop_gives_the_same_samples_as_the_fastest)
{
    const Job job = {"decision", "gate=1|coherence=30", "a,b,choice", .seconds = 1, .rate = 500};
    const Sound fastest = play(job);
    setenv("BASIN_KERNEL", "portable", 1);
    const Sound portable = play(job);
    unsetenv("BASIN_KERNEL");
    assert_true(sound_equal(portable, fastest));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(strong_evidence_wins_quickly_and_is_remembered),
        cmocka_unit_test(weak_evidence_gives_slower_and_less_certain_choices),
        cmocka_unit_test(the_spikes_at_rest_have_the_resting_rates_and_make_the_outputs),
        cmocka_unit_test(a_reset_forgets_the_choice_and_brings_new_noise),
        cmocka_unit_test(the_weights_favour_a_cells_own_pool),
        cmocka_unit_test(the_portable_loop_gives_the_same_samples_as_the_fastest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
