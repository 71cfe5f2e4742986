/* The 16-bit cells of `decision`, against their equations in double precision. */
#include "support/check.h"

#include "../plugins/decision/poisson.h"

#include <basin/nef.h>

enum { STEPS = 20000, SETTLED = 400 };

static const CellType types[] = {{500, 25, 20, 2.1f, 0.05f, 0.165f, 1.3f},
                                 {200, 20, 10, 1.62f, 0.04f, 0.13f, 1.0f}};
static const CellLoops* const loops = &cell_loops_portable;

static void bombard(Cells* cells, const Pool* pool, double mean, NefRandom* random)
{
    const Train train = poisson_train(mean);
    loops->bombard(cells, pool, &train, (uint32_t)nef_uniform(random, 0, UINT32_MAX));
}

static double gating(const Cells* cells, size_t cell)
{
    return cells->external[cell] * 32.0 / 32768;
}

/* Campbell's theorem, for steps that keep 0.95. */
TEST(the_input_from_outside_is_poisson_and_each_cell_has_its_own)
{
    static Cells cells;
    const Pool halves[] = {{0, 800, types, true}, {800, 800, types, true}};
    const double expected = 0.24 / 0.05, variance = 0.24 / (1 - 0.95 * 0.95);
    const double samples = 1600.0 * (STEPS - SETTLED);
    double sum = 0, squares = 0, neighbours = 0, across = 0, of_totals = 0;
    NefRandom random = {1};
    for (int step = 0; step < STEPS; step++) {
        NefRandom same = random;
        bombard(&cells, &halves[0], 0.24, &same);
        bombard(&cells, &halves[1], 0.24, &random);
        double total = 0;
        for (size_t i = 0; step >= SETTLED && i < 1600; i++) {
            const double off = gating(&cells, i) - expected;
            total += off;
            squares += off * off;
            neighbours += off * (gating(&cells, (i + 1) % 1600) - expected);
            across += off * (gating(&cells, (i + 800) % 1600) - expected);
        }
        sum += total;
        of_totals += total * total;
    }
    assert_near(sum / samples, 0, 0.002 * expected);
    assert_within_percent(squares / samples, variance, 1);
    assert_near(neighbours / samples, 0, 0.01 * variance);
    assert_near(across / samples, 0, 0.01 * variance);
    assert_within_percent(of_totals / samples, variance, 20);
}

static double rise_mv(const CellType* type, Gating input, double outside, double v)
{
    const double down = type->leak + type->gaba * input.gaba;
    const double up = type->external * outside + type->ampa * input.ampa +
                      type->nmda * input.nmda / (1 + exp(-0.062 * v) / 3.57);
    return -0.1 * (down * (v + 70) + up * v) / type->capacitance;
}

/* Both get the very same input. 1% in rate is about 0.01 mV in the mean voltage. */
TEST(cells_fire_as_often_as_the_equations_from_a_loser_to_far_above_a_winner)
{
    const Gating inputs[] = {{8, 220, 16}, {20, 400, 23}, {20, 520, 23}, {250, 1500, 100}};
    for (size_t n = 0; n < COUNT(types) * COUNT(inputs); n++) {
        const Pool pool = {GROUP, 2 * GROUP, &types[n % 2], true};
        Cells cells = {0};
        double v[3 * GROUP], spikes = 0, exact_spikes = 0;
        for (size_t i = GROUP; i < COUNT(v); i++) {
            v[i] = -70;
            cells.v[i] = stored_voltage(-70);
            cells.open[i] = OPEN;
        }
        NefRandom random = {n};
        for (int step = 0; step < STEPS; step++) {
            bombard(&cells, &pool, 0.24, &random);
            uint16_t fired[NEURONS];
            const uint32_t count = loops->charge(&cells, &pool, &inputs[n / 2], fired);
            for (uint32_t i = 0; i < count; i++)
                cells.v[fired[i]] = stored_voltage(-55);
            spikes += count;
            for (size_t i = GROUP; i < COUNT(v); i++) {
                v[i] += rise_mv(pool.type, inputs[n / 2], gating(&cells, i), v[i]);
                exact_spikes += v[i] > -50;
                v[i] = v[i] > -50 ? -55 : v[i];
            }
        }
        assert_above(exact_spikes, 100);
        assert_near(spikes, exact_spikes, 0.01 * exact_spikes + 3);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_input_from_outside_is_poisson_and_each_cell_has_its_own),
        cmocka_unit_test(cells_fire_as_often_as_the_equations_from_a_loser_to_far_above_a_winner),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
