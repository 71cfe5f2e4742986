/* The rate models: autapse, pair, ratering and eye. */
#include "support/play.h"

#include <basin/plugin.h>

enum { MAX_INPUTS = 16, RING = 100 };

typedef struct Pace {
    double rate, speed;
} Pace;

static const Pace paces[] = {{100, 1}, {1000, 1}, {44100, 20}, {8000, 250}};

/* In model units, and with the signals' rate counted in model time. */
static Sound run(const char* plugin, const char* set, const char* out, double model_s, Pace pace)
{
    Sound sound = PLAY(plugin, text("units=model|speed=%g|%s", pace.speed, set), out,
                       .seconds = (model_s + 0.1) / pace.speed, .rate = pace.rate);
    for (unsigned i = 0; i < sound.channels; i++)
        sound.channel[i].rate /= pace.speed;
    return sound;
}

static Signal first(const char* plugin, const char* set, double model_s, Pace pace)
{
    return run(plugin, set, NULL, model_s, pace).channel[0];
}

/* A plugin's extensions, with its inputs at their defaults. */
typedef struct Inside {
    Built built;
    void* instance;
    const BasinPlugin* plugin;
    const BasinFlow* flow;
    double in[MAX_INPUTS];
} Inside;

static Inside look_inside(Job job)
{
    Inside inside = {build(job)};
    const EngineNode* node = engine_node(inside.built.engine, 0);
    inside.instance = node->instance;
    inside.plugin = node->plugin;
    inside.flow = node->plugin->extension(node->instance, BASIN_EXTENSION_FLOW);
    require(inside.flow);
    for (uint32_t i = 0; i < node->plugin->ports.input_count; i++)
        inside.in[i] = node->plugin->ports.inputs[i].fallback;
    return inside;
}

static void set_input(Inside* inside, const char* name, double value)
{
    uint32_t i = 0;
    while (strcmp(inside->plugin->ports.inputs[i].name, name) != 0)
        require(++i < inside->plugin->ports.input_count);
    inside->in[i] = value;
}

/* That (x, y) is a fixed point within the bounds, with these real eigenvalues. In one dimension y
   is ignored and `smaller` is the eigenvalue. */
static void check_fixed_point(const Inside* inside, double x, double y, double larger,
                              double smaller)
{
    const BasinFlow* flow = inside->flow;
    const double point[] = {x, y}, h = 1e-6;
    double low[2], high[2], here[2], j[2][2] = {{0}};
    const uint32_t dimensions = flow->dimensions;
    require(dimensions <= 2);
    flow->bounds(inside->instance, inside->in, low, high);
    flow->slope(inside->instance, inside->in, point, here);
    for (uint32_t d = 0; d < dimensions; d++) {
        assert_between(point[d], low[d], high[d]);
        assert_near(here[d], 0, 1e-3);
        double moved[] = {x, y}, there[2];
        moved[d] += h;
        flow->slope(inside->instance, inside->in, moved, there);
        for (uint32_t i = 0; i < dimensions; i++)
            j[i][d] = (there[i] - here[i]) / h;
    }
    assert_near(j[0][0] + j[1][1], larger + smaller, 1e-3);
    assert_near(j[0][0] * j[1][1] - j[0][1] * j[1][0], larger * smaller, 1e-2);
}

TEST(the_autapse_has_two_stable_points_around_an_unstable_one)
{
    Inside inside = look_inside((Job){"autapse"});
    const double stable = -1 + 3 / pow(cosh(0.05 * 0.3059 - 3), 2);
    check_fixed_point(&inside, 0.3059, 0, 0, stable);
    check_fixed_point(&inside, 60, 0, 0, 2);
    check_fixed_point(&inside, 119.6941, 0, 0, stable);
    unbuild(&inside.built);
    for (const Pace* pace = paces; pace < paces + COUNT(paces); pace++) {
        assert_near(at(first("autapse", "start=59.99", 25, *pace), 25), 0.3059, 1e-4);
        assert_near(at(first("autapse", "start=60.01", 25, *pace), 25), 119.6941, 1e-4);
        assert_near(at(first("autapse", "start=60", 2, *pace), 2), 60, 1e-3);
        assert_near(at(first("autapse", "w=0|in=0", 1, *pace), 1), 60 * (1 - exp(-1)), 1e-3);
    }
}

static bool ends_on(const char* plugin, const char* start, double in)
{
    const char* set = text("start=%s|in=%g|speed=250", start, in);
    return at(FIRST(plugin, set, .seconds = 1, .rate = 100), 0.9) > 0;
}

TEST(both_switches_keep_their_state_up_to_their_folds)
{
    assert_false(ends_on("autapse", "0", -1.6967 - 0.002));
    assert_true(ends_on("autapse", "0", -1.6967 + 0.002));
    assert_true(ends_on("autapse", "120", -4.3033 + 0.002));
    assert_false(ends_on("autapse", "120", -4.3033 - 0.002));
    assert_false(ends_on("pair", "0,0", -3.943 - 0.005));
    assert_true(ends_on("pair", "0,0", -3.943 + 0.005));
    assert_true(ends_on("pair", "50,50", -16.057 + 0.005));
    assert_false(ends_on("pair", "50,50", -16.057 - 0.005));
}

/* Without feedback it is an Ornstein-Uhlenbeck process. */
TEST(noise_gives_a_deviation_of_sigma_over_root_two)
{
    EACH_SEED {
        const Signal r = FIRST("autapse", "units=model|w=0|in=0|start=60|noise=5|speed=250",
                               .seconds = 10, .rate = 300 * seed, .seed = seed);
        assert_within_percent(deviation(r), 5 / sqrt(2), 6);
        assert_near(mean(r), 60, 0.4);
    }
}

TEST(the_pair_has_a_saddle_between_two_stable_points)
{
    Inside inside = look_inside((Job){"pair"});
    const double gain = 0.4 * 0.00227;
    check_fixed_point(&inside, 0.00227, 0.00227, -1 + gain, -1 - gain);
    check_fixed_point(&inside, 25, 25, 4, -6);
    check_fixed_point(&inside, 49.9977, 49.9977, -1 + gain, -1 - gain);
    unbuild(&inside.built);
    for (const Pace* pace = paces; pace < paces + COUNT(paces); pace++) {
        assert_near(at(first("pair", "start=10,39", 25, *pace), 25), 0.00227, 1e-5);
        assert_near(at(first("pair", "start=10,41", 25, *pace), 25), 49.9977, 1e-4);
    }
}

TEST(w1_leads_from_x_to_y)
{
    const Sound sound = run("pair", "in=0|w1=0.04|w2=0", "x,y", 20, paces[0]);
    assert_near(at(sound.channel[0], 20), 25, 1e-4);
    assert_near(at(sound.channel[1], 20), 50 / (1 + exp(-1)), 1e-4);
}

TEST(a_bump_forms_on_the_ring_and_the_gate_moves_it)
{
    for (const Pace* pace = paces; pace < paces + COUNT(paces); pace++) {
        const char* gate = text("target=0.305|gate=abs(t*%g-20.2)<0.1", pace->speed);
        const Sound sound = run("ratering", gate, "x,y,angle", 30, *pace);
        assert_near(hypot(at(sound.channel[0], 20), at(sound.channel[1], 20)), 127.34, 0.01);
        assert_near(at(sound.channel[2], 30), 0.305, 0.0051);
    }
}

TEST(the_ring_rests_where_the_bump_crosses_zero_between_neurons)
{
    Inside inside = look_inside((Job){"ratering"});
    const double angle = M_PI / RING, amplitude = 127.3446;
    const double sideways = -1 + 8 * pow(cos(angle) / cosh(amplitude * sin(angle)), 2);
    check_fixed_point(&inside, amplitude * cos(angle), amplitude * sin(angle), sideways, -1);
    check_fixed_point(&inside, 0, 0, RING - 1, RING - 1);
    unbuild(&inside.built);
}

static void keep(void* data, uint32_t from, uint32_t count, const float* activity)
{
    memcpy((float*)data + from, activity, count * sizeof *activity);
}

TEST(end_states_of_the_ring_fill_a_circle_in_two_dimensions)
{
    enum { TRIALS = 200 };
    double total = 0, cosines = 0, sines = 0;
    for (unsigned seed = 1; seed <= TRIALS; seed++) {
        const Job job = {"ratering", "speed=100", .seconds = 0.1, .rate = 100, .seed = seed};
        Inside inside = look_inside(job);
        const BasinActivity* activity =
            inside.plugin->extension(inside.instance, BASIN_EXTENSION_ACTIVITY);
        require(activity && activity->neurons == RING && !activity->spiking);
        float x[RING] = {0};
        activity->watch(inside.instance, keep, x);
        run_for(&inside.built, job);
        unbuild(&inside.built);
        double c = 0, s = 0;
        for (int i = 0; i < RING; i++) {
            total += pow(x[i], 2);
            c += x[i] * cos(2 * M_PI * i / RING);
            s += x[i] * sin(2 * M_PI * i / RING);
        }
        cosines += c * c * 2 / RING;
        sines += s * s * 2 / RING;
    }
    assert_near((cosines + sines) / total, 1, 1e-6);
    assert_near(cosines / total, 0.5, 0.1);
}

static const double* weights_of(const char* plugin, const char* input, double value)
{
    Inside inside = look_inside((Job){plugin});
    set_input(&inside, input, value);
    const BasinWeights* table = inside.plugin->extension(inside.instance, BASIN_EXTENSION_WEIGHTS);
    require(table);
    double* weights = lasting((size_t)table->neurons * table->neurons, sizeof(double));
    require(table->fill(inside.instance, inside.in, weights, lasting(RING, sizeof(double))));
    unbuild(&inside.built);
    return weights;
}

TEST(the_weights_are_those_of_the_equations)
{
    assert_near(weights_of("autapse", "w", 0.3)[0], 0.3, 1e-12);
    const double *pair = weights_of("pair", "w1", 0.1), *eye = weights_of("eye", "detune", 0.2);
    assert_near(pair[1], 0.4, 1e-12);
    assert_near(pair[2], 0.1, 1e-12);
    assert_near(eye[0] - eye[1], 1.2, 1e-12);
    const double* ring = weights_of("ratering", "gate", 0);
    for (int i = 0; i < RING; i++)
        for (int j = 0; j < RING; j++)
            assert_near(ring[i * RING + j], 2 * cos(2 * M_PI * (i - j) / RING), 1e-12);
}

TEST(the_eye_has_a_line_of_fixed_points_only_when_tuned)
{
    Inside inside = look_inside((Job){"eye"});
    for (int left = 5; left < 90; left += 20)
        check_fixed_point(&inside, left, 90 - left, 0, -20);
    set_input(&inside, "detune", -0.01);
    check_fixed_point(&inside, 45, 45, -0.1, -20);
    set_input(&inside, "detune", 0.01);
    set_input(&inside, "bias", 2);
    check_fixed_point(&inside, 45 - 100, 45 + 100, 0.1, -20);
    unbuild(&inside.built);
}

TEST(the_eye_holds_decays_runs_away_and_drifts)
{
    for (const Pace* pace = paces; pace < paces + COUNT(paces); pace++) {
        assert_near(at(first("eye", "saccade=20", 100, *pace), 100), 20, 1e-6);
        assert_within_percent(at(first("eye", "saccade=20|detune=-0.01", 10, *pace), 10),
                              20 * exp(-1), 0.3);
        const Signal away = first("eye", "back=20|detune=0.01", 30, *pace);
        assert_within_percent(at(away, 10), -20 * exp(1), 0.3);
        assert_near(at(away, 30), -90, 1e-4);
        assert_within_percent(at(first("eye", "bias=0.1", 10, *pace), 10), 10, 0.3);
        assert_within_percent(at(first("eye", "in=-3|tau=0.5", 10, *pace), 10), -30, 0.3);
    }
}

TEST(saccades_add_up_however_short_their_pulses)
{
    const double rates[] = {100, 1000, 48000};
    for (size_t i = 0; i < COUNT(rates); i++) {
        const char* set = text("saccade=7*((t*%g+0.5)%%%g<1)", rates[i], rates[i] / 2);
        const Sound sound = run("eye", set, "angle,left,right", 2, (Pace){rates[i], 1});
        assert_near(at(sound.channel[0], 1.9), 28, 1e-4);
        assert_near(at(sound.channel[1], 1.9), 45 + 14, 1e-4);
        assert_near(at(sound.channel[2], 1.9), 45 - 14, 1e-4);
    }
}

TEST(a_kick_fades_from_the_readout_and_lasts_in_the_memory)
{
    const Sound sound = PLAY("paper/rates-eye-kicks", .seconds = 1, .rate = 1000);
    assert_near(peak(sound.channel[0]), 10, 0.01);
    assert_near(at(sound.channel[0], 0.9), 0, 1e-4);
    assert_near(at(sound.channel[1], 0.9), 10, 1e-4);
}

TEST(a_rippled_eye_slips_to_its_nearest_fixed_point)
{
    const Signal angle = PLAY("paper/rates-eye-failures", .seconds = 20, .rate = 1000).channel[4];
    assert_near(at(angle, 9.9), 0, 0.01);
    assert_near(at(angle, 19.9), 30, 0.01);
}

TEST(the_noise_gate_passes_a_middling_level_only_after_a_loud_one)
{
    const Sound input = PLAY("basin: 1\noutputs: {out: sin(2000*pi*t) * (0.022 + 0.2*(t>1)*(t<2) - "
                             "0.018*(t>3))}",
                             .seconds = 4, .rate = 16000);
    const Signal out = FIRST("noise-gate", .input = &input);
    assert_below(peak(between(out, 0, 1)), 1e-6);
    assert_near(peak(between(out, 2.5, 3)), 0.022, 1e-4);
    assert_below(peak(after(out, 3.5)), 1e-6);
}

TEST(a_wrong_start_is_refused)
{
    assert_mentions(refusal((Job){"autapse", "start=1,2"}), "needs 1 number,");
    assert_mentions(refusal((Job){"pair", "start=1"}), "needs 2 numbers");
    assert_mentions(refusal((Job){"ratering", "start=1,2"}), "needs 100 numbers");
    assert_mentions(refusal((Job){"eye", "start=100,0"}), "from 0 to 90");
}

TEST(extreme_inputs_leave_them_bounded)
{
    const char* const sets[][2] = {
        {"autapse", "in=1e38*sin(99*t)|w=1e38*sin(70*t)"},
        {"pair", "in=1e38*sin(99*t)|w1=1e38|w2=-1e38"},
        {"ratering", "target=1e38*sin(99*t)|gate=sin(70*t)"},
        {"eye", "in=1e38*sin(99*t)|detune=9|tau=0.005|saccade=1e38*sin(70*t)|kick=1e38*sin(50*t)"},
    };
    for (size_t i = 0; i < COUNT(sets); i++) {
        const char* set = text("speed=250|%s", sets[i][1]);
        const Signal out = FIRST(sets[i][0], set, .seconds = 0.5, .rate = 1000);
        assert_between(peak(after(out, 0.4)), 0.1, 1.01);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_autapse_has_two_stable_points_around_an_unstable_one),
        cmocka_unit_test(both_switches_keep_their_state_up_to_their_folds),
        cmocka_unit_test(noise_gives_a_deviation_of_sigma_over_root_two),
        cmocka_unit_test(the_pair_has_a_saddle_between_two_stable_points),
        cmocka_unit_test(w1_leads_from_x_to_y),
        cmocka_unit_test(a_bump_forms_on_the_ring_and_the_gate_moves_it),
        cmocka_unit_test(the_ring_rests_where_the_bump_crosses_zero_between_neurons),
        cmocka_unit_test(end_states_of_the_ring_fill_a_circle_in_two_dimensions),
        cmocka_unit_test(the_weights_are_those_of_the_equations),
        cmocka_unit_test(the_eye_has_a_line_of_fixed_points_only_when_tuned),
        cmocka_unit_test(the_eye_holds_decays_runs_away_and_drifts),
        cmocka_unit_test(saccades_add_up_however_short_their_pulses),
        cmocka_unit_test(a_kick_fades_from_the_readout_and_lasts_in_the_memory),
        cmocka_unit_test(a_rippled_eye_slips_to_its_nearest_fixed_point),
        cmocka_unit_test(the_noise_gate_passes_a_middling_level_only_after_a_loud_one),
        cmocka_unit_test(a_wrong_start_is_refused),
        cmocka_unit_test(extreme_inputs_leave_them_bounded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
