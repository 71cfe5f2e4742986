/* The decoders against a plain dense solve in double precision, and the parts of the solver. */
#include "support/check.h"

#include "solve/decoders.h"
#include "solve/direct.h"
#include "solve/gram.h"
#include "solve/iterative.h"
#include "solve/order.h"

#include <basin/nef.h>
#include <cblas.h>
#include <lapacke.h>

enum { TERMS = 3 };

typedef struct Case {
    size_t neurons, points;
    uint32_t dimensions;
    double deviation;
} Case;

typedef struct Bench {
    NefSolver solver;
    BasinError error;
    NefNeurons neurons;
    NefFit fit;
    size_t count;
} Bench;

static float* table(size_t count)
{
    char* room = lasting(count + NEF_LANES, sizeof(float));
    return (float*)(room + -(uintptr_t)room % (NEF_LANES * sizeof(float)));
}

static void draw_neurons(const NefNeurons* neurons, size_t count, NefRandom* random)
{
    const size_t rows = 1 + neurons->dimensions;
    double* direction = lasting(rows, sizeof(double));
    for (size_t i = 0; i < count; i++) {
        const double intercept = nef_uniform(random, -1, 0.95);
        const double gain = nef_uniform(random, 2, 6) / (1 - intercept);
        nef_direction(random, neurons->dimensions, direction);
        neurons->encoders[nef_table_index(rows, i, 0)] = (float)(1 - gain * intercept);
        for (size_t d = 1; d < rows; d++)
            neurons->encoders[nef_table_index(rows, i, d)] = (float)(gain * direction[d - 1]);
    }
}

/* The terms are a value, a product and a jump, at points in the unit ball. */
static Bench* bench_for(Case c)
{
    Bench* bench = lasting(1, sizeof *bench);
    bench->solver.error = &bench->error;
    bench->solver.kernel = nef_kernel_choose(&bench->error);
    require(bench->solver.kernel);
    const size_t blocks = (c.neurons + NEF_LANES - 1) / NEF_LANES, count = blocks * NEF_LANES;
    bench->count = count;
    bench->neurons = (NefNeurons){.blocks = blocks,
                                  .membrane_steps = NEF_MEMBRANE_STEPS,
                                  .refractory_steps = 1,
                                  .dimensions = c.dimensions,
                                  .terms = TERMS,
                                  .encoders = table(count * (1 + c.dimensions)),
                                  .decoders = table(count * TERMS),
                                  .activity = table(count)};
    NefRandom random = {c.neurons};
    draw_neurons(&bench->neurons, c.neurons, &random);

    float* x = lasting(c.points * c.dimensions, sizeof(float));
    double* targets = lasting(c.points * TERMS, sizeof(double));
    double* point = lasting(c.dimensions, sizeof(double));
    for (size_t k = 0; k < c.points; k++) {
        const double length = pow(nef_uniform(&random, 0, 1), 1.0 / c.dimensions);
        nef_direction(&random, c.dimensions, point);
        for (size_t d = 0; d < c.dimensions; d++)
            x[k * c.dimensions + d] = (float)(point[d] *= length);
        targets[k] = point[0];
        targets[c.points + k] = point[0] * point[c.dimensions - 1];
        targets[2 * c.points + k] = point[0] > 0.2;
    }
    bench->fit = (NefFit){c.points, x, targets, c.deviation};
    return bench;
}

static void solve(Bench* bench)
{
    require(nef_solve_decoders(&bench->solver, &bench->neurons, &bench->fit));
}

/* Neurons by points, column-major. */
static double* all_rates(const Bench* bench)
{
    double* rates = lasting(bench->count * bench->fit.points, sizeof(double));
    for (size_t k = 0; k < bench->fit.points; k++) {
        bench->solver.kernel->rate(&bench->neurons, bench->fit.x + k * bench->neurons.dimensions);
        for (size_t i = 0; i < bench->count; i++)
            rates[k * bench->count + i] = bench->neurons.activity[i];
    }
    return rates;
}

/* By QR: the least squares of A' D = F, with sqrt(r) D = 0 below it; or, among the points, the
   shortest solution of A' D + sqrt(r) E = F. Gives a column of D for each term. */
static double* dense_decoders(const Bench* bench, const double* rates)
{
    const size_t n = bench->count, m = bench->fit.points, both = n + m;
    const size_t rows = n <= m ? both : m, columns = n <= m ? n : both;
    double* matrix = lasting(rows * columns, sizeof(double));
    for (size_t i = 0; i < n; i++)
        for (size_t k = 0; k < m; k++)
            matrix[i * rows + k] = rates[k * n + i];
    for (size_t i = 0; i < (n <= m ? n : m); i++)
        matrix[n <= m ? i * rows + m + i : (n + i) * rows + i] =
            sqrt((double)m) * bench->fit.deviation;
    double* right = lasting(both * TERMS, sizeof(double));
    for (size_t term = 0; term < TERMS; term++)
        memcpy(right + term * both, bench->fit.targets + term * m, m * sizeof(double));
    require(LAPACKE_dgels(LAPACK_COL_MAJOR, 'N', (int)rows, (int)columns, TERMS, matrix, (int)rows,
                          right, (int)both) == 0);
    for (size_t term = 1; term < TERMS; term++)
        memmove(right + term * n, right + term * both, n * sizeof(double));
    return right;
}

/* The mean square of the error, with that from the noise: what decoders are to make least. */
static double cost(const Bench* bench, const double* rates, const double* decoders, size_t term)
{
    const int n = (int)bench->count;
    const size_t points = bench->fit.points;
    double sum = 0;
    for (size_t k = 0; k < points; k++)
        sum += pow(cblas_ddot(n, rates + k * bench->count, 1, decoders, 1) -
                       bench->fit.targets[term * points + k],
                   2);
    return sum / (double)points + pow(bench->fit.deviation * cblas_dnrm2(n, decoders, 1), 2);
}

static double* decoders_of(const Bench* bench, size_t term)
{
    double* found = lasting(bench->count, sizeof(double));
    for (size_t i = 0; i < bench->count; i++)
        found[i] = bench->neurons.decoders[nef_table_index(TERMS, i, term)];
    return found;
}

static void check_against_dense(Case c)
{
    Bench* bench = bench_for(c);
    solve(bench);
    const double *rates = all_rates(bench), *best = dense_decoders(bench, rates);
    for (size_t term = 0; term < TERMS; term++) {
        const double* found = decoders_of(bench, term);
        const double least = cost(bench, rates, best + term * bench->count, term);
        assert_between(cost(bench, rates, found, term), (1 - 1e-9) * least, 1.005 * least);
        for (size_t i = c.neurons; i < bench->count; i++)
            require(found[i] == 0);
    }
}

TEST(fewer_neurons_than_points_decode_as_well_as_by_a_dense_solve)
{
    const Case cases[] = {
        {16, 2400, 1, 0.002}, {17, 300, 2, 0.002},     {100, 2401, 3, 0.04},
        {304, 304, 1, 0.002}, {1000, 1500, 3, 0.0008}, {700, 1100, 16, 0.0008},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        check_against_dense(cases[i]);
}

TEST(more_neurons_than_points_decode_as_well_as_by_a_dense_solve)
{
    const Case cases[] = {
        {16, 1, 1, 0.002},      {305, 304, 2, 0.002},    {5000, 301, 1, 0.002},
        {3000, 700, 9, 0.0008}, {20000, 400, 2, 0.0008},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        check_against_dense(cases[i]);
}

TEST(a_large_population_comes_within_five_percent_of_the_least_cost_by_iterating)
{
    const Case cases[] = {
        {13001, 1000, 1, 0.002}, {16000, 1001, 3, 0.0008}, {13000, 1000, 8, 0.04}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        Bench *quick = bench_for(cases[i]), *exact = bench_for(cases[i]);
        require(nef_solve_iteratively(&quick->solver, &quick->neurons, &quick->fit) == NEF_SOLVED);
        NefDirect* direct = nef_direct_new(&exact->solver, &exact->neurons, &exact->fit);
        require(direct && nef_direct_solve(direct));
        nef_direct_free(direct);
        const double* rates = all_rates(exact);
        for (size_t term = 0; term < TERMS; term++)
            assert_between(cost(exact, rates, decoders_of(quick, term), term) /
                               cost(exact, rates, decoders_of(exact, term), term),
                           0.995, 1.05);
    }
}

TEST(decoders_that_allow_for_hardly_any_noise_are_as_exact_as_that_asks)
{
    check_against_dense((Case){300, 1000, 1, 1e-5});
    check_against_dense((Case){1000, 300, 2, 1e-5});
}

TEST(neurons_that_never_fire_get_no_decoders)
{
    for (size_t points = 50; points < 1000; points += 500) {
        Bench* bench = bench_for((Case){320, points, 1, 0.002});
        memset(bench->neurons.encoders, 0, bench->count * 2 * sizeof(float));
        for (size_t i = 0; i < bench->count * TERMS; i++)
            bench->neurons.decoders[i] = 1;
        solve(bench);
        for (size_t i = 0; i < bench->count * TERMS; i++)
            require(bench->neurons.decoders[i] == 0);
    }
}

TEST(the_same_problem_gives_the_same_bits)
{
    const Case c = {2000, 500, 3, 0.002};
    Bench *one = bench_for(c), *other = bench_for(c);
    solve(one);
    solve(other);
    assert_memory_equal(one->neurons.decoders, other->neurons.decoders,
                        one->count * TERMS * sizeof(float));
}

TEST(sums_of_products_are_exact_in_either_version_up_to_the_largest_numbers)
{
    enum { ROWS = 150, COLUMNS = NEF_GRAM_COLUMNS };
    NefRandom random = {1};
    float* values = lasting((size_t)ROWS * COLUMNS, sizeof(float));
    for (size_t i = 0; i < ROWS; i++)
        for (size_t k = 0; k < COLUMNS; k++) {
            const double drawn = floor(nef_uniform(&random, -1, 1) * NEF_GRAM_LARGEST);
            values[i * COLUMNS + k] = i < 3 ? NEF_GRAM_LARGEST : k < i ? 0 : (float)fmax(drawn, 0);
        }
    for (int variant = 0; variant < 4; variant++) {
        const size_t columns = variant < 2 ? COLUMNS : 77;
        double* sum = lasting((size_t)ROWS * ROWS, sizeof(double));
        NefGram* gram = nef_gram_new(
            ROWS, variant % 2 ? &nef_kernel_portable : nef_kernel_choose(&(BasinError){0}), NULL);
        require(gram);
        nef_gram_add(gram, &(NefGramFactor){values, columns, COLUMNS, 1}, 1, sum);
        nef_gram_add(gram, &(NefGramFactor){values, columns, COLUMNS, 1}, 0.5, sum);
        free(gram);
        for (size_t j = 0; j < ROWS; j++)
            for (size_t i = j; i < ROWS; i++) {
                double product = 0;
                for (size_t k = 0; k < columns; k++)
                    product += (double)values[i * COLUMNS + k] * values[j * COLUMNS + k];
                assert_near(sum[j * ROWS + i], 1.5 * product, 0);
            }
    }
}

TEST(ordering_gathers_most_zero_rates_into_blocks)
{
    enum { NEURONS = 1024, POINTS = 2048, BLOCK = 16 };
    const Bench* bench = bench_for((Case){NEURONS, POINTS, 2, 0.002});
    const double* rates = all_rates(bench);
    uint32_t* neuron = nef_order_neurons(bench->solver.kernel, &bench->neurons, &bench->fit);
    uint32_t* point = nef_order_points(bench->solver.kernel, &bench->neurons, &bench->fit);
    require(neuron && point);
    double zeros = 0, in_blocks = 0;
    for (size_t i = 0; i < NEURONS; i += 2)
        for (size_t first = 0; first < POINTS; first += BLOCK) {
            int here = 0;
            for (size_t k = first; k < first + BLOCK; k++)
                for (size_t n = i; n < i + 2; n++)
                    here += rates[(size_t)point[k] * NEURONS + neuron[n]] == 0;
            zeros += here;
            in_blocks += here == 2 * BLOCK ? here : 0;
        }
    free(neuron);
    free(point);
    assert_above(in_blocks / zeros, 0.6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fewer_neurons_than_points_decode_as_well_as_by_a_dense_solve),
        cmocka_unit_test(more_neurons_than_points_decode_as_well_as_by_a_dense_solve),
        cmocka_unit_test(
            a_large_population_comes_within_five_percent_of_the_least_cost_by_iterating),
        cmocka_unit_test(decoders_that_allow_for_hardly_any_noise_are_as_exact_as_that_asks),
        cmocka_unit_test(neurons_that_never_fire_get_no_decoders),
        cmocka_unit_test(the_same_problem_gives_the_same_bits),
        cmocka_unit_test(sums_of_products_are_exact_in_either_version_up_to_the_largest_numbers),
        cmocka_unit_test(ordering_gathers_most_zero_rates_into_blocks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
