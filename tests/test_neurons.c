/* The extensions activity, tuning and weights, and the analyses that show them. */
#include "support/shell.h"
#include "support/variants.h"

#include "analysis/neurons.h"

enum { WINDOWS = 20, WINDOW_STEPS = 50, SUBSTEPS = 10, MOST = 400 };

typedef double Counts[WINDOWS][MOST];

/* The factored form: the plugin's own spikes. */
static void count_spikes(const Built* built, Counts counts)
{
    Spikes spikes;
    Error error;
    const Group group = {&(Member){engine_node(built->engine, 0), .neurons = MOST}, 1, MOST};
    require(neurons_record_spikes(&(Watch){built->engine, .frames = WINDOWS * WINDOW_STEPS - 1},
                                  &group, 0, &spikes, &error));
    for (size_t i = 0; i < spikes.count; i++)
        counts[(size_t)(spikes.rows[i][0] * 1000 + 0.5) / WINDOW_STEPS]
              [(size_t)spikes.rows[i][1]]++;
    free(spikes.rows);
}

static double lif_current(double rate_hz)
{
    return 1 / (1 - exp((0.001 - 1 / rate_hz) / 0.010));
}

static double dot(const double* a, const double* b, size_t n)
{
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += a[i] * b[i];
    return sum;
}

/* The same network, neuron to neuron, with nothing of the kit: each neuron has a synapse of its
   own, and spikes reach it through the low-pass that cancels their lead. */
static void simulate(size_t n, const double* weights, const double* bias, const double* rates_hz,
                     const double* start, double lead, Counts counts)
{
    const double dt = 0.001 / SUBSTEPS, tau = 0.1;
    double current[MOST], smooth_hz[MOST], voltage[MOST], resting[MOST] = {0};
    for (size_t i = 0; i < n; i++) {
        smooth_hz[i] = rates_hz[i];
        current[i] = start[i];
        voltage[i] = fmod(0.618034 * (double)i, 1);
    }
    for (int step = 0; step < WINDOWS * WINDOW_STEPS * SUBSTEPS; step++) {
        for (size_t i = 0; i < n; i++)
            current[i] += dt / tau * (bias[i] + dot(weights + i * n, smooth_hz, n) - current[i]);
        for (size_t i = 0; i < n; i++) {
            const double awake = fmin(fmax(dt - resting[i], 0), dt), was = voltage[i];
            resting[i] -= dt;
            voltage[i] = fmax(0, was + (current[i] - was) * -expm1(-awake / 0.010));
            smooth_hz[i] -= dt / lead * smooth_hz[i];
            if (voltage[i] <= 1)
                continue;
            resting[i] = 0.001 - awake * (voltage[i] - 1) / (voltage[i] - was);
            voltage[i] = 0;
            smooth_hz[i] += 1 / lead;
            counts[step / SUBSTEPS / WINDOW_STEPS][i]++;
        }
    }
}

/* How much of the variation in one set of counts, about each neuron's mean, the other misses. */
static double unexplained(Counts a, Counts b, size_t n)
{
    double missed = 0, total = 0;
    for (size_t i = 0; i < n; i++) {
        double usual = 0;
        for (int w = 0; w < WINDOWS; w++)
            usual += a[w][i] / WINDOWS;
        for (int w = 0; w < WINDOWS; w++) {
            missed += pow(a[w][i] - b[w][i], 2);
            total += pow(a[w][i] - usual, 2);
        }
    }
    return missed / total;
}

static void keep_first_rates(void* data, uint32_t first, uint32_t count, const float* activity)
{
    for (uint32_t i = 0; i < count; i++)
        ((double*)data)[first + i] = 1000 * activity[i];
}

/* The rates of the first step, from the same neurons without spikes. */
static const double* starting_rates(Job job, const char* more)
{
    job.set = text("%s|model=rate|speed=0|%s", job.set, more);
    Built built = build(job);
    const EngineNode* node = engine_node(built.engine, 0);
    double* rates_hz = lasting(MOST, sizeof(double));
    ((const BasinActivity*)node_extension(node, BASIN_EXTENSION_ACTIVITY))
        ->watch(node->instance, keep_first_rates, rates_hz);
    run_for(&built, (Job){.seconds = 0.001});
    unbuild(&built);
    return rates_hz;
}

TEST(the_full_weight_matrix_gives_the_dynamics_of_the_factored_form)
{
    /* The synapses start with what they would be fed if nothing moved: that is `still`. */
    const struct {
        Job job;
        size_t neurons;
        double lead, inputs[4], still_inputs[4];
        const char* still;
    } cases[] = {
        {{"integrator", "neurons=100|in=2|leak=2.5", .rate = 1000},
         100,
         0.0008,
         {2, 2.5, 0, 1},
         {0, 2.5, 0, 1},
         "in=0"},
        {{"oscillator", "circuit=joint|neurons=300|rate=1.5", .rate = 1000},
         300,
         0.0018,
         {1.5, 0, 1},
         {1.5, 0, 1},
         "rate=0"},
    };
    for (size_t k = 0; k < COUNT(cases); k++) {
        const size_t n = cases[k].neurons;
        Built built = build(cases[k].job);
        const EngineNode* node = engine_node(built.engine, 0);
        const BasinWeights* extension = node_extension(node, BASIN_EXTENSION_WEIGHTS);
        double *weights = lasting(n * n, sizeof(double)), *bias = lasting(n, sizeof(double)),
               *start = lasting(n, sizeof(double));
        require(extension && extension->neurons == n);
        require(extension->fill(node->instance, cases[k].still_inputs, weights, start));
        const double* still_hz = starting_rates(cases[k].job, cases[k].still);
        for (size_t i = 0; i < n; i++)
            start[i] += dot(weights + i * n, still_hz, n);
        require(extension->fill(node->instance, cases[k].inputs, weights, bias));

        Counts *factored = lasting(1, sizeof(Counts)), *full = lasting(1, sizeof(Counts));
        count_spikes(&built, *factored);
        simulate(n, weights, bias, starting_rates(cases[k].job, "noise=0"), start, cases[k].lead,
                 *full);
        assert_below(unexplained(*factored, *full, n), 0.1);
        unbuild(&built);
    }
}

TEST(every_plugin_offers_its_neurons_and_looking_changes_nothing)
{
    for (size_t k = 0; k < COUNT(variants); k++) {
        Job job = variants[k];
        job.seconds = 0.05;
        Built built = build(job);
        const EngineNode* node = engine_node(built.engine, 0);
        const BasinActivity* activity = node_extension(node, BASIN_EXTENSION_ACTIVITY);
        const BasinTuning* tuning = node_extension(node, BASIN_EXTENSION_TUNING);
        const BasinWeights* weights = node_extension(node, BASIN_EXTENSION_WEIGHTS);
        require(activity && weights && activity->neurons == weights->neurons);
        for (uint32_t i = 0; i < node->plugin->setting_count; i++) /* the mark of an NEF network */
            if (strcmp(node->plugin->settings[i].name, "model") == 0)
                require(tuning && tuning->neurons == activity->neurons);
        assert_null(node_extension(node, "telepathy"));

        const size_t n = activity->neurons;
        double *matrix = lasting(n * n, sizeof(double)), *row = lasting(n, sizeof(double)),
               squares = 0, inputs[16];
        for (uint32_t i = 0; i < node->ports->input_count; i++)
            inputs[i] = node->ports->inputs[i].fallback;
        require(weights->fill(node->instance, inputs, matrix, row));
        for (size_t i = 0; i < n * n; i++)
            squares += matrix[i] * matrix[i];
        if (!node_extension(node, BASIN_EXTENSION_WIRING)) /* whose wires are the patch's */
            assert_between(squares, 1e-12, 1e100);
        if (tuning)
            tuning->rates(node->instance, 0.5, row);
        activity->watch(node->instance, keep_first_rates, row);
        assert_true(sound_equal(run_for(&built, job), play(job)));
        unbuild(&built);
    }
}

TEST(the_neurons_flow_is_close_to_the_ideal_one_and_not_the_same)
{
    const struct {
        Job job;
        double inputs[4], x[3], slope[3];
    } cases[] = {
        {{"integrator"}, {0.5, 2, 0, 1}, {0.7}, {-0.9}},
        {{"oscillator", "circuit=joint"}, {1, 0, 1}, {0, 1}, {-2 * M_PI, 0}},
        {{"lorenz", "neurons=1000"}, {28, 1}, {5, 8, 18}, {30, 42, -8}},
        {{"dynamics"}, {0, 1}, {2, 0}, {0, -2}},
    };
    for (size_t k = 0; k < COUNT(cases); k++) {
        Built built = build(cases[k].job);
        const EngineNode* node = engine_node(built.engine, 0);
        const BasinFlow* flow = node_extension(node, BASIN_EXTENSION_FLOW);
        require(flow && flow->neural_slope);
        double ideal[3], neural[3], miss = 0, size = 0;
        flow->slope(node->instance, cases[k].inputs, cases[k].x, ideal);
        flow->neural_slope(node->instance, cases[k].inputs, cases[k].x, neural);
        for (uint32_t d = 0; d < flow->dimensions; d++) {
            assert_near(ideal[d], cases[k].slope[d], 1e-9);
            miss = hypot(miss, neural[d] - ideal[d]);
            size = hypot(size, ideal[d]);
        }
        assert_between(miss / size, 1e-5, 0.1);
        unbuild(&built);
    }
}

TEST(a_held_value_makes_neurons_spike_as_their_tuning_curves_say)
{
#define HELD                                                                                       \
    "integrator", "--set=neurons=50", "--set=in=11", "--set=leak=20" /* half of the radius of 1.1  \
                                                                      */
    const json_t* tuning = BASIN_JSON("analyze", "tuning", HELD);
    const json_t* raster = BASIN_JSON("analyze", "raster", HELD, "--from=1", "-d2");
    double rates_hz[50] = {0};
    for (size_t i = 0; i < json_array_size(item(raster, "spikes")); i++) {
        const json_t* spike = json_array_get(item(raster, "spikes"), i);
        assert_between(number(spike, "0"), 1, 3);
        rates_hz[(size_t)number(spike, "1")] += 0.5;
    }
    assert_near(number(tuning, "stimulus.150"), 0.5, 1e-9);
    for (int i = 0; i < 50; i++) {
        const double top_hz = fmax(number(tuning, text("rates_hz.%d.0", i)),
                                   number(tuning, text("rates_hz.%d.200", i)));
        assert_between(top_hz, 199.9, 400.1);
        assert_near(rates_hz[i], number(tuning, text("rates_hz.%d.150", i)), 20);
    }
    /* Between its threshold and its top, a LIF neuron's current is a straight line. */
    const double a = number(tuning, "rates_hz.0.0") > 0 ? 0 : 198;
#define CURRENT(point) lif_current(number(tuning, text("rates_hz.0.%g", a + (point))))
    assert_near(CURRENT(0) + CURRENT(2), 2 * CURRENT(1), 1e-3);
}

TEST(the_clean_filters_spikes_are_silent_in_silence_and_follow_its_input)
{
    assert_int_equal(
        json_array_size(item(BASIN_JSON("analyze", "raster", "filter", "-d0.01"), "spikes")), 0);
    /* The 48 "on" neurons of the first tier fire once a step at 2, so at a quarter of that for 0.5.
     */
    const json_t* raster =
        BASIN_JSON("analyze", "raster", "filter", "--set=in=0.5", "--from=0.01", "-d0.01");
    assert_near(number(raster, "neurons"), 384, 0);
    double first_tier = 0;
    for (size_t i = 0; i < json_array_size(item(raster, "spikes")); i++)
        first_tier += number(json_array_get(item(raster, "spikes"), i), "1") < 48;
    assert_near(first_tier, 480 * 48 * 0.25, 2);
}

TEST(the_analyses_draw_and_say_what_they_cannot_do)
{
    OK(BASIN("analyze", "raster", "paper/figure-4", "-d1", "--sort", "--plot=a.png"));
    OK(BASIN("analyze", "tuning", "integrator", "--show=5", "--plot=b.svg"));
    OK(BASIN("analyze", "weights", "integrator", "--sort", "--plot=c.png"));
    OK(BASIN("analyze", "weights", "lamprey", "--view=segments", "--plot=d.png"));
    assert_mentions(read_file("b.svg", NULL), "rate (Hz)");
    assert_int_equal(
        json_array_size(
            item(BASIN_JSON("analyze", "weights", "integrator", "--set=neurons=33"), "weights.32")),
        33);

    assert_mentions(BASIN("analyze", "tuning", "integrator", "--set=model=ideal").err,
                    "with model=ideal it has no neurons");
    assert_mentions(BASIN("analyze", "raster", "integrator", "--set=model=rate", "-d1").err,
                    "no spikes");
    assert_mentions(BASIN("analyze", "weights", "probe").err, "offers no weights");
    assert_mentions(BASIN("analyze", "tuning", "tremolo", "--node=lof").err, "did you mean 'lfo'?");
    assert_mentions(BASIN("analyze", "weights", "lamprey", "--view=segment").err,
                    "did you mean 'segments'?");
    assert_int_equal(BASIN("analyze", "raster", "integrator").status, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_full_weight_matrix_gives_the_dynamics_of_the_factored_form),
        cmocka_unit_test(every_plugin_offers_its_neurons_and_looking_changes_nothing),
        cmocka_unit_test(the_neurons_flow_is_close_to_the_ideal_one_and_not_the_same),
        cmocka_unit_test(a_held_value_makes_neurons_spike_as_their_tuning_curves_say),
        cmocka_unit_test(the_clean_filters_spikes_are_silent_in_silence_and_follow_its_input),
        cmocka_unit_test(the_analyses_draw_and_say_what_they_cannot_do),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
