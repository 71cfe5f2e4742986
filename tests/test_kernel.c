/* Each kernel against the LIF equation, and the fastest against the portable one. */
#include "support/check.h"

#include "kernel.h"

#include <basin/nef.h>

enum { NEURONS = 5 * NEF_LANES, MOST = 13 };

typedef struct Bench {
    _Alignas(64) float encoders[NEURONS * (1 + MOST)], decoders[NEURONS * MOST];
    _Alignas(64) float voltage[NEURONS], activity[NEURONS];
    NefNeurons neurons;
} Bench;

static void fill(Bench* bench, uint32_t dimensions, uint32_t terms)
{
    NefRandom random = {dimensions};
    for (size_t i = 0; i < COUNT(bench->encoders); i++)
        bench->encoders[i] = (float)nef_uniform(&random, -3, 5);
    for (size_t i = 0; i < COUNT(bench->decoders); i++)
        bench->decoders[i] = (float)nef_uniform(&random, -1, 1);
    memset(bench->voltage, 0, sizeof bench->voltage);
    bench->neurons = (NefNeurons){.blocks = NEURONS / NEF_LANES,
                                  .dimensions = dimensions,
                                  .terms = terms,
                                  .encoders = bench->encoders,
                                  .decoders = bench->decoders,
                                  .activity = bench->activity,
                                  .voltage = bench->voltage};
}

static const NefKernel* fastest(void)
{
    unsetenv("BASIN_KERNEL");
    const NefKernel* kernel = nef_kernel_choose(&(BasinError){0});
    require(kernel);
    return kernel;
}

static const NefKernel* vector_kernel(void)
{
    if (fastest() == &nef_kernel_portable)
        skip();
    return fastest();
}

TEST(spikes_come_at_the_rate_that_the_lif_equation_gives)
{
    const NefKernel* kernels[] = {&nef_kernel_portable, fastest()};
    for (size_t k = 0; k < COUNT(kernels); k++) {
        Bench bench;
        fill(&bench, 1, 1);
        double current[NEURONS], spikes[NEURONS] = {0};
        for (size_t i = 0; i < NEURONS; i++)
            current[i] = bench.encoders[nef_table_index(2, i, 0)] = 0.9f * powf(1.06f, (float)i);
        for (int step = 0; step < 20000; step++) {
            kernels[k]->spike(&bench.neurons, (const float[]){0});
            for (size_t i = 0; i < NEURONS; i++)
                spikes[i] += bench.activity[i];
        }
        kernels[k]->rate(&bench.neurons, (const float[]){0});
        for (size_t i = 0; i < NEURONS; i++) {
            const double hz = current[i] > 1 ? 1 / (0.001 - 0.010 * log(1 - 1 / current[i])) : 0;
            assert_near(spikes[i], 20 * hz, 1.1);
            assert_near(1000 * bench.activity[i], hz, 0.01);
        }
    }
}

TEST(the_vector_kernel_steps_lif_neurons_as_the_portable_one_does)
{
    const NefKernel* kernel = vector_kernel();
    NefRandom random = {1};
    for (uint32_t size = 1; size <= MOST; size++) {
        Bench plain, wide;
        fill(&plain, size, MOST + 1 - size);
        fill(&wide, size, MOST + 1 - size);
        double spikes = 0;
        for (int step = 0; step < 200; step++) {
            float x[MOST], plain_terms[MOST], wide_terms[MOST];
            for (uint32_t d = 0; d < size; d++)
                x[d] = (float)nef_uniform(&random, -0.5, 1);
            memcpy(wide.voltage, plain.voltage, sizeof wide.voltage);
            nef_kernel_portable.spike(&plain.neurons, x);
            kernel->spike(&wide.neurons, x);
            for (size_t i = 0; i < NEURONS; i++) {
                assert_near(wide.activity[i], plain.activity[i], 0);
                assert_near(wide.voltage[i], plain.voltage[i], 1e-4);
                spikes += plain.activity[i];
            }
            nef_kernel_portable.decode(&plain.neurons, plain_terms);
            kernel->decode(&wide.neurons, wide_terms);
            for (uint32_t term = 0; term < plain.neurons.terms; term++)
                assert_near(wide_terms[term], plain_terms[term], 1e-5);
        }
        assert_above(spikes, 500);
    }
}

TEST(the_vector_kernel_counts_exactly_as_the_portable_one_does)
{
    const NefKernel* kernel = vector_kernel();
    NefRandom random = {1};
    for (uint32_t neurons = 1; neurons < 70; neurons++) {
        uint32_t plain[70] = {0}, wide[70] = {0};
        for (uint32_t i = 0; i < 70; i++)
            plain[i] = wide[i] = (uint32_t)nef_uniform(&random, 0, 1 << NEF_IF_BITS);
        for (int step = 0; step < 50; step++) {
            const uint32_t drive = (uint32_t)exp2(nef_uniform(&random, 10, 30));
            assert_int_equal(kernel->count(wide, neurons, drive),
                             nef_kernel_portable.count(plain, neurons, drive));
        }
        assert_memory_equal(plain, wide, sizeof plain);
    }
}

TEST(the_environment_can_force_a_kernel)
{
    BasinError error = {0};
    setenv("BASIN_KERNEL", "portable", 1);
    assert_ptr_equal(nef_kernel_choose(&error), &nef_kernel_portable);
    setenv("BASIN_KERNEL", "abacus", 1);
    assert_null(nef_kernel_choose(&error));
    assert_mentions(error.message, "'abacus'");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spikes_come_at_the_rate_that_the_lif_equation_gives),
        cmocka_unit_test(the_vector_kernel_steps_lif_neurons_as_the_portable_one_does),
        cmocka_unit_test(the_vector_kernel_counts_exactly_as_the_portable_one_does),
        cmocka_unit_test(the_environment_can_force_a_kernel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
