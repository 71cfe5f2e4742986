/* Staggered neurons are stepped a spike at a time. Here they are stepped the plain way too. */
#include "support/play.h"

#include "nef/tiers.h"

#include <basin/nef.h>

enum { SIZE = 7 };

/* Charges each neuron, and counts those that reach the threshold. */
static int64_t step_each(int64_t* voltages, int64_t drive)
{
    const int64_t threshold = SIZE * (int64_t)NEF_SPACING;
    int64_t spikes = 0;
    for (int i = 0; i < SIZE; i++)
        for (voltages[i] += drive; voltages[i] >= threshold; voltages[i] -= threshold)
            spikes++;
    return spikes;
}

TEST(the_spikes_are_those_of_stepping_each_voltage)
{
    NefRandom random = {1};
    NefTiers tiers = {
        .finer = SIZE, .gain = SIZE * NEF_SPACING, .most = 0x1p50, .quantum = pow(SIZE, -4)};
    int64_t voltages[NEF_MOST_TIERS][2][SIZE];
    for (int tier = 0; tier < NEF_MOST_TIERS; tier++) {
        tiers.on[tier] = (uint32_t)nef_uniform(&random, 0, NEF_SPACING);
        tiers.off[tier] = (uint32_t)nef_uniform(&random, 0, NEF_SPACING);
        for (int i = 0; i < SIZE; i++) {
            voltages[tier][0][i] = i * (int64_t)NEF_SPACING + tiers.on[tier];
            voltages[tier][1][i] = i * (int64_t)NEF_SPACING + ~tiers.off[tier];
        }
    }
    for (int step = 0; step < 100000; step++) {
        const double x = nef_uniform(&random, -3, 3) * pow(0.01, step % 4);
        int64_t spikes[NEF_MOST_TIERS], drive = llrint(x * tiers.gain), sum = 0;
        const double decoded = nef_tiers_fire(&tiers, NEF_MOST_TIERS, x, spikes);
        for (int tier = 0; tier < NEF_MOST_TIERS; tier++) {
            const int64_t plain = step_each(voltages[tier][0], drive > 0 ? drive : 0) -
                                  step_each(voltages[tier][1], drive < 0 ? -drive : 0);
            require(spikes[tier] == plain);
            drive = (drive - plain * (int64_t)NEF_SPACING) * SIZE;
            sum = sum * SIZE + plain;
        }
        assert_near(decoded, tiers.quantum * (double)sum, 0);
        assert_near(decoded, x, 1.001 * tiers.quantum);
    }
}

typedef struct Tally {
    double spikes[8 * SIZE], decoded[1000];
    size_t steps;
} Tally;

static void tally(void* data, uint32_t first, uint32_t count, const float* activity)
{
    Tally* sums = data;
    for (uint32_t i = first; i < first + count; i++) {
        const uint32_t group = i / SIZE, tier = group / 2;
        sums->spikes[i] += activity[i - first];
        sums->decoded[sums->steps] +=
            (double)activity[i - first] * (group % 2 ? -2 : 2) / pow(SIZE, 1 + tier);
    }
    sums->steps++;
}

TEST(a_filters_sound_is_its_watched_spikes_which_come_in_turn)
{
    const Job job = {"filter", text("neurons=%d|in=sin(999*t)", 8 * SIZE), .seconds = 1,
                     .rate = 1000};
    Built built = build(job);
    const EngineNode* node = engine_node(built.engine, 0);
    Tally* sums = lasting(1, sizeof *sums);
    ((const BasinActivity*)node_extension(node, BASIN_EXTENSION_ACTIVITY))
        ->watch(node->instance, tally, sums);
    const Sound sound = run_for(&built, job);
    unbuild(&built);
    assert_true(sound_equal(sound, play(job)));
    assert_above(deviation(sound.channel[0]), 0.3);
    for (size_t i = 1; i < sums->steps; i++)
        assert_near(sound.channel[0].samples[i], (sums->decoded[i - 1] + sums->decoded[i]) / 2,
                    1e-6);
    for (size_t i = 0; i < COUNT(sums->spikes); i++)
        assert_near(sums->spikes[i], sums->spikes[i - i % SIZE], 1);
}

TEST(channels_that_run_together_give_what_each_gives_alone)
{
    const char* const sets[] = {"cutoff=300",
                                "poles=2|cutoff=900+800*sin(40*t)",
                                "noise=0.01",
                                "reset=in>0.499|variation=3",
                                "in=in*(t<0.05)+1e5*(t>0.15)",
                                "cutoff=50",
                                "neurons=4000|cutoff=20000"};
    const Sound input = white_noise(7, 0.5, 0.2, 48000);
    for (size_t k = 0; k < COUNT(sets); k++) {
        const char* out = k % 2 ? "band" : "high";
        const Sound all = PLAY("filter", sets[k], out, .input = &input);
        for (size_t c = 0; c < 7; c++) {
            const Sound one = sound_new(1, input.channel[c].frames, 48000);
            memcpy(one.channel[0].samples, input.channel[c].samples,
                   one.channel[0].frames * sizeof(float));
            assert_memory_equal(FIRST("filter", sets[k], out, .input = &one).samples,
                                all.channel[c].samples, one.channel[0].frames * sizeof(float));
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_spikes_are_those_of_stepping_each_voltage),
        cmocka_unit_test(a_filters_sound_is_its_watched_spikes_which_come_in_turn),
        cmocka_unit_test(channels_that_run_together_give_what_each_gives_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
