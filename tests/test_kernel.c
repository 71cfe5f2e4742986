/* The kernel against the LIF equation, and every kernel against every other, bit for bit. */
#include "nef/random.h"
#include "support/shell.h"

#include "nef/packed_lif.h"
#include "solve/order.h"

enum { MOST = 13 };

/* Just enough of a network to own memory. */
static Nef* new_nef(void)
{
    static const NefNetwork network = {0};
    Nef* nef = malloc(sizeof *nef);
    require(nef);
    *nef = (Nef){.network = &network, .error = lasting(1, sizeof(BasinError))};
    nef->kernel = nef_kernel_choose(nef->error);
    require(nef->kernel);
    return nef;
}

static NefNeurons random_neurons(Nef* nef, size_t count, uint32_t dimensions, uint32_t terms)
{
    const NefNeurons neurons = {count / NEF_LANES,
                                dimensions,
                                terms,
                                nef_memory(nef, count * (1 + dimensions), sizeof(float)),
                                nef_memory(nef, count * terms, sizeof(float)),
                                nef_memory(nef, count, sizeof(float)),
                                NEF_MEMBRANE_STEPS,
                                1};
    NefRandom random = {dimensions};
    for (size_t i = 0; i < count * (1 + dimensions); i++)
        neurons.encoders[i] = (float)nef_uniform(&random, -3, 5);
    for (size_t i = 0; i < count * terms; i++)
        neurons.decoders[i] = (float)nef_uniform(&random, -1, 1);
    return neurons;
}

/* In an order that is not their own. */
static NefPacked* pack(Nef* nef, const NefNeurons* neurons)
{
    const uint32_t count = (uint32_t)neurons->blocks * NEF_LANES;
    uint32_t* order = lasting(count, sizeof *order);
    for (uint32_t i = 0; i < count; i++)
        order[i] = (count + 4 - i) % count;
    return nef_pack(nef, neurons, nef_round_encoders(neurons), order);
}

static double current_of(const NefNeurons* neurons, size_t neuron, const float* x)
{
    const size_t rows = 1 + neurons->dimensions;
    double current = neurons->encoders[nef_table_index(rows, neuron, 0)];
    for (size_t d = 1; d < rows; d++)
        current += (double)neurons->encoders[nef_table_index(rows, neuron, d)] * x[d - 1];
    return current;
}

/* The inputs are exact in 16 bits, and the second is so long that it has to be scaled. */
TEST(spikes_come_at_the_rate_that_the_lif_equation_gives)
{
    enum { NEURONS = 5 * NEF_LANES, STEPS = 10000 };
    const float inputs[][MOST] = {{0.5f, -0.25f, 0.125f, 0, 0.75f},
                                  {9, -11, 3.5f, 0.25f, 0, 0, -2}};
    for (uint32_t run = 0; run < 2 * 7; run++) {
        const float* x = inputs[run % 2];
        Nef* nef = new_nef();
        const NefNeurons neurons = random_neurons(nef, NEURONS, 1 + run / 2, 1);
        NefPacked* packed = pack(nef, &neurons);
        double spikes[NEURONS] = {0};
        for (int step = 0; step < STEPS; step++) {
            nef_packed_step(packed, x, &(float){0});
            nef_packed_activity(packed, &neurons);
            for (size_t i = 0; i < NEURONS; i++)
                spikes[i] += neurons.activity[i];
        }
        nef->kernel->rate(&neurons, x);
        for (size_t i = 0; i < NEURONS; i++) {
            const double current = current_of(&neurons, i, x);
            const double hz = current > 1 ? 1 / (0.001 - 0.010 * log(1 - 1 / current)) : 0;
            assert_near(spikes[i], hz * STEPS / 1000, 1.1);
            assert_near(1000 * neurons.activity[i], hz, 0.01);
        }
        nef_destroy(nef);
    }
}

static void assert_sums_of_decoders(size_t count, uint32_t dimensions, uint32_t terms, bool extreme)
{
    Nef* nef = new_nef();
    const NefNeurons neurons = random_neurons(nef, count, dimensions, terms);
    for (size_t i = 0; extreme && i < count; i++) {
        neurons.encoders[nef_table_index(1 + dimensions, i, 0)] = 100;
        neurons.decoders[nef_table_index(terms, i, 0)] = 1;
    }
    float* unrounded = memcpy(lasting(count * terms, sizeof(float)), neurons.decoders,
                              count * terms * sizeof(float));
    NefPacked* packed = pack(nef, &neurons);
    double all_spikes = 0;
    for (int step = 0; step < 20; step++) {
        float decoded[MOST], from_rates[MOST];
        nef_packed_step(packed, (const float[MOST]){0.3f, 0.1f * (float)step}, decoded);
        nef_packed_activity(packed, &neurons);
        nef->kernel->decode(&neurons, from_rates);
        for (size_t term = 0; term < terms; term++) {
            double sum = 0, spikes = 0;
            for (size_t i = 0; i < count; i++) {
                sum += neurons.activity[i] * unrounded[nef_table_index(terms, i, term)];
                spikes += neurons.activity[i];
            }
            assert_near(decoded[term], sum, spikes / 65000);
            assert_near(from_rates[term], sum, spikes / 60000);
            all_spikes += spikes;
        }
    }
    assert_above(all_spikes, (double)count);
    nef_destroy(nef);
}

TEST(the_terms_are_the_sums_of_the_decoders_of_the_neurons_that_fire)
{
    for (uint32_t dimensions = 1; dimensions <= 5; dimensions++)
        for (uint32_t terms = 1; terms <= MOST; terms++)
            assert_sums_of_decoders((size_t)NEF_LANES * (3 + terms), dimensions, terms, false);
}

TEST(the_sums_do_not_overflow_when_a_large_population_fires_at_once)
{
    assert_sums_of_decoders(200000, 1, 1, true);
}

static const NefKernel* real_kernel;
static double blocks_stepped;

static void counted_spike(const NefSpiking* neurons, const NefSweep* sweep, int32_t* sums)
{
    blocks_stepped += (double)sweep->count;
    real_kernel->spike(neurons, sweep, sums);
}

static uint32_t list_all(const NefSpiking* neurons, const NefSweep* sweep, const float* margins,
                         uint32_t* awake)
{
    (void)neurons, (void)margins;
    memcpy(awake, sweep->blocks, sweep->count * sizeof *awake);
    return (uint32_t)sweep->count;
}

/* The input drifts, and now and then rushes, leaps, or is too long for the usual scale. */
TEST(normals_in_bulk_are_those_that_come_one_by_one)
{
    const NefKernel* kernel = nef_kernel_choose(&(BasinError){0});
    _Alignas(64) NefNormals ahead = {0};
    NefRandom bulk = {1}, single = bulk;
    double values[300];
    for (uint32_t count = 1; count <= COUNT(values); count++) {
        if (count % 7 == 0)
            bulk = single = (NefRandom){count};
        nef_normals(kernel, &ahead, &bulk, 2, values, count);
        for (uint32_t i = 0; i < count; i++)
            assert_near(values[i] - 2 * nef_normal(&single), 0, 1e-4);
    }
}

TEST(blocks_sleep_and_that_changes_no_bit)
{
    enum { NEURONS = 65 * NEF_LANES, STEPS = 6000, POINTS = 200 };
    for (uint32_t dimensions = 1; dimensions <= 5; dimensions++) {
        Nef *nef = new_nef(), *sleepless = new_nef();
        real_kernel = nef->kernel;
        NefKernel counting = *real_kernel, waking = *real_kernel;
        counting.spike = counted_spike;
        waking.list_awake = list_all;
        nef->kernel = &counting;
        sleepless->kernel = &waking;

        NefRandom random = {dimensions};
        float points[POINTS * MOST], x[MOST] = {0};
        for (size_t i = 0; i < COUNT(points); i++)
            points[i] = (float)nef_uniform(&random, -1, 1);
        const NefNeurons neurons = random_neurons(nef, NEURONS, dimensions, 8);
        const double bit = nef_round_encoders(&neurons);
        uint32_t* order = nef_order_silent(&neurons, &(NefFit){POINTS, points}, NULL);
        NefPacked* both[] = {nef_pack(nef, &neurons, bit, order),
                             nef_pack(sleepless, &neurons, bit, order)};
        free(order);

        blocks_stepped = 0;
        for (int step = 0; step < STEPS; step++) {
            const double stride = step % 500 == 499 ? 1 : step % 500 > 450 ? 0.05 : 0.01;
            for (uint32_t d = 0; d < dimensions; d++)
                x[d] = (float)fmax(-1, fmin(x[d] + stride * nef_normal(&random), 1));
            x[0] *= step % 700 > 680 ? (float)(step % 700 - 680) * 9 : 1;
            float terms[2][8];
            for (int k = 0; k < 2; k++)
                nef_packed_step(both[k], x, terms[k]);
            assert_memory_equal(terms[0], terms[1], sizeof terms[0]);
            for (size_t i = 0; i < NEURONS; i++)
                assert_near(*nef_packed_voltage(both[0], i), *nef_packed_voltage(both[1], i), 0);
        }
        assert_below(blocks_stepped / STEPS / 33, dimensions < 3 ? 0.9 : 0.999);
        nef_destroy(nef);
        nef_destroy(sleepless);
    }
}

#define DIGEST BUILD_DIR "/tests/digest"

static const char* portable_hash(void)
{
    return strchr(OK(RUN("env", "BASIN_KERNEL=portable", DIGEST)).out, ' ');
}

#define NAME(kernel) #kernel,

TEST(each_kernel_that_this_processor_runs_gives_the_same_bits)
{
    const char* const names[] = {NEF_EACH_KERNEL(NAME)};
    const char* fastest = NULL;
    for (size_t i = 0; i < COUNT(names); i++) {
        const Result result = RUN("env", text("BASIN_KERNEL=%s", names[i]), DIGEST);
        if (result.status != 0) {
            assert_mentions(result.err, "the kernels for this processor are: portable");
            print_message("# skipping the kernel %s: this processor lacks it\n", names[i]);
            continue;
        }
        assert_string_equal(result.out, text("%s%s", names[i], portable_hash()));
        fastest = result.out;
    }
    assert_string_equal(OK(RUN("env", "BASIN_KERNEL=", DIGEST)).out, fastest);
}

/* Builds the program `digest` anew. Each of `kernels` is a name, and then the flags for it. */
static void build_digest(const char* compiler, const char* kernels)
{
#ifdef __SANITIZE_ADDRESS__
    skip(); /* it would be the same build again */
#endif
    if (RUN("sh", "-c", "command -v \"$0\"", compiler).status != 0) {
        print_message("# skipping: there is no %s\n", compiler);
        skip();
    }
    OK(RUN(
        "sh", "-ec",
        "cc=$0 kit=$1/plugins root=$1; rm -f ./*.o\n"
        "c() { \"$cc\" -O1 -ffp-contract=off -I\"$root/include\" -I\"$kit\" \"$@\"; }\n"
        "printf %s \"$2\" | while read -r name flags; do\n"
        "  for file in kernel/float_lif kernel/lif kernel/multiply kernel/noise kernel/rectified "
        "kernel/table "
        "decision/cells\n"
        "  do c -c -DNEF_KERNEL=$name $flags \"$kit/$file.c\" -o ${file#*/}_$name.o; done\n"
        "done\n"
        "c -static \"$root/tests/fixtures/digest.c\" \"$kit/kernel/choose.c\" ./*.o -lm -o digest",
        compiler, SOURCE_DIR, kernels));
}

TEST(on_arm_neon_is_chosen_and_gives_the_same_bits)
{
    build_digest("aarch64-linux-gnu-gcc", "portable\nneon -DNEF_NEON\n");
    assert_string_equal(OK(RUN("env", "BASIN_KERNEL=", "qemu-aarch64", "./digest")).out,
                        text("neon%s", portable_hash()));
    assert_string_equal(OK(RUN("env", "BASIN_KERNEL=portable", "qemu-aarch64", "./digest")).out,
                        text("portable%s", portable_hash()));
}

/* For machines that lack AVX-512: apart from a few lines of simd.h, that kernel is this source. */
TEST(the_loops_give_the_same_bits_at_the_width_of_avx512)
{
    build_digest("x86_64-linux-gnu-gcc",
                 "portable -DNEF_PLAIN_C -DWIDTH=16\navx2 -O0\navx512 -O0\n");
    assert_string_equal(OK(RUN("env", "BASIN_KERNEL=portable", "./digest")).out,
                        text("portable%s", portable_hash()));
}

TEST(an_unknown_kernel_is_refused_and_stats_name_the_one_that_runs)
{
    const Result refused = RUN("env", "BASIN_KERNEL=abacus", BASIN_BINARY, "check", "tremolo");
    assert_int_equal(refused.status, 1);
    assert_mentions(refused.err, "BASIN_KERNEL is 'abacus'");
    assert_mentions(OK(RUN("env", "BASIN_KERNEL=portable", BASIN_BINARY, "render", "oscillator",
                           "-d", "0.01", "-o", "out.wav", "--stats"))
                        .err,
                    " kernel=portable");
}

TEST(clang_for_arm_gives_the_same_bits)
{
    write_file("clang-arm", "#!/bin/sh\nexec clang --target=aarch64-linux-gnu -Werror \"$@\"\n");
    OK(RUN("chmod", "+x", "clang-arm"));
    skip_unless(RUN("sh", "-c", "command -v clang && command -v aarch64-linux-gnu-gcc").status == 0,
                "there is no clang for aarch64");
    build_digest("./clang-arm", "portable\nneon -DNEF_NEON\n");
    assert_string_equal(OK(RUN("env", "BASIN_KERNEL=", "qemu-aarch64", "./digest")).out,
                        text("neon%s", portable_hash()));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spikes_come_at_the_rate_that_the_lif_equation_gives),
        cmocka_unit_test(the_terms_are_the_sums_of_the_decoders_of_the_neurons_that_fire),
        cmocka_unit_test(the_sums_do_not_overflow_when_a_large_population_fires_at_once),
        cmocka_unit_test(normals_in_bulk_are_those_that_come_one_by_one),
        cmocka_unit_test(blocks_sleep_and_that_changes_no_bit),
        cmocka_unit_test(each_kernel_that_this_processor_runs_gives_the_same_bits),
        cmocka_unit_test(on_arm_neon_is_chosen_and_gives_the_same_bits),
        cmocka_unit_test(the_loops_give_the_same_bits_at_the_width_of_avx512),
        cmocka_unit_test(an_unknown_kernel_is_refused_and_stats_name_the_one_that_runs),
        FULL_ONLY(clang_for_arm_gives_the_same_bits),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
