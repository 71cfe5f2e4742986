/* The plugin `population`: its neurons, its settings, its wiring and its learning. */
#include "support/perform.h"
#include "support/shell.h"

static const char* patch(const char* nodes, const char* out)
{
    return text("basin: 1\nnodes: {%s}\noutputs: {out: %s}", nodes, out);
}

TEST(it_decodes_functions_of_a_vector_in_their_own_units)
{
    EACH_SEED {
        const Sound sound = PLAY("population",
                                 "inputs=a, b|decode=product = a*b; a = a; far = max(a, b) + 100|"
                                 "radius=15|neurons=600|a=7|b=-9",
                                 "product,a,far", .seconds = 1, .rate = 1000, .seed = seed);
        assert_near(mean(after(sound.channel[0], 0.1)), -63, 2);
        assert_near(mean(after(sound.channel[1], 0.1)), 7, 0.15);
        assert_near(mean(after(sound.channel[2], 0.1)), 107, 1);
    }
}

TEST(it_encodes_64_inputs)
{
    const char* names = "x0";
    for (int i = 1; i < 64; i++)
        names = text("%s x%d", names, i);
    const Sound sound = PLAY("population", text("inputs=%s|neurons=1500|x7=0.6|x63=-0.7", names),
                             "x7,x63,x8", .seconds = 0.3, .rate = 1000);
    assert_near(mean(after(sound.channel[0], 0.1)), 0.6, 0.05);
    assert_near(mean(after(sound.channel[1], 0.1)), -0.7, 0.05);
    assert_near(mean(after(sound.channel[2], 0.1)), 0, 0.05);
}

TEST(a_neuron_fires_at_the_rate_of_the_lif_equation_for_any_time_constants)
{
    const double cells[][3] = {
        {0.02, 0.002, 300}, {0.005, 0, 700}, {0.1, 0.0073, 100}, {0.01, 0.0004, 40}};
    for (size_t i = 0; i < COUNT(cells); i++) {
        const double membrane = cells[i][0], refractory = cells[i][1], top = cells[i][2];
        const double current = 1 + 0.5 / expm1((1 / top - refractory) / membrane); /* halfway up */
        const json_t* raster =
            BASIN_JSON("analyze", "raster", "population", "-d20", "-r1000", "--set=neurons=1",
                       "--set=encoders=-1", "--set=intercepts=-0.2", "--set=in=-0.4",
                       text("--set=membrane=%g", membrane), text("--set=refractory=%g", refractory),
                       text("--set=rates=%g", top));
        assert_near(number(raster, "mean_hz"), 1 / (refractory - membrane * log1p(-1 / current)),
                    0.1);
    }
}

TEST(inhibition_silences_every_neuron_whatever_it_encodes)
{
    const json_t* raster = BASIN_JSON("analyze", "raster", "population", "-d0.5", "--from=0.003",
                                      "--set=inhibit=1", "--set=in=50*sin(30*t)");
    assert_near(number(raster, "mean_hz"), 0, 0);
    for (int ideal = 0; ideal < 2; ideal++) {
        const Signal out =
            FIRST("population", text("model=%s|in=0.7|inhibit=t<0.2", ideal ? "ideal" : "rate"),
                  .seconds = 0.4);
        assert_near(at(out, 0.19), 0, 1e-6);
        assert_near(at(out, 0.39), 0.7, 0.01);
    }
}

static const double rates[] = {1000, 2500, 22050, 48000};

TEST(loops_behave_alike_at_any_sample_rate)
{
    const char* sum = patch(
        "p: {plugin: population, neurons: 400, tau: 0.1, in: p.out + 0.1 * (t < 0.8)}", "p.out");
    const char* cycle = patch("p: {plugin: population, model: ideal, inputs: x y, tau: 0.1, "
                              "x: p.x - pi * p.y + (t < 0.02), y: p.y + pi * p.x}",
                              "p.x");
    double size = 0;
    for (size_t i = 0; i < COUNT(rates); i++) {
        const Signal held = FIRST(sum, .seconds = 1.8, .rate = rates[i]);
        assert_near(at(held, 0.85), 0.8, 0.02);
        assert_near(at(held, 1.79), 0.8, 0.03);
        const Signal wave = after(FIRST(cycle, .seconds = 1.1, .rate = rates[i]), 0.1);
        assert_within_percent(frequency(wave), 5, 1);
        size = i ? size : deviation(wave);
        assert_within_percent(deviation(wave), size, 5);
    }
}

TEST(a_hop_takes_at_most_a_step_beside_its_synapse)
{
    const char* nodes = "p0: {plugin: population, neurons: 300, in: 0.8 * sin(4 * pi * t)}";
    for (int i = 1; i < 10; i++)
        nodes = text("%s, p%d: {plugin: population, neurons: 300, in: p%d.out}", nodes, i, i - 1);
    for (size_t i = 0; i < COUNT(rates); i++) {
        const Tone tone =
            tone_at(after(FIRST(patch(nodes, "p9.out"), .seconds = 1.5, .rate = rates[i]), 0.5), 2);
        assert_near(-tone.phase_deg / 360 / 2 / 10, 0.005, 0.0011);
        assert_within_percent(tone.amplitude, 0.8, 7);
    }
}

static const char pupil[] =
    "basin: 1\nnodes:\n  p: {plugin: population, decode: out = 0, learn: out, "
    "in: %s, out_error: %s, speed: %s}\noutputs: {out: p.out}";

TEST(what_was_learnt_survives_an_edit_and_a_reset_forgets_it)
{
    Built first = build((Job){text(pupil, "0.5", "p.out + 0.6", "1"), .live = true, .rate = 2000});
    assert_near(mean(after(run_for(&first, (Job){.seconds = 2}).channel[0], 1.5)), -0.6, 0.01);
    Built second = edited(&first, text(pupil, "0.5 + 0 * t", "0", "1 + t"));
    assert_near(mean(after(perform(&second, 2000, 64, NULL, 0).sound.channel[0], 0.5)), -0.6, 0.03);
    unbuild(&first);
    engine_reset(second.engine);
    assert_near(peak(run_for(&second, (Job){.seconds = 0.2}).channel[0]), 0, 0);
    unbuild(&second);
}

static const char* warnings_of(Job job)
{
    Built built = build(job);
    assert_below(peak(run_for(&built, (Job){.seconds = 5}).channel[0]), 1e9);
    const char* said = warnings_from(&built);
    unbuild(&built);
    return said;
}

TEST(a_doubtful_result_gets_a_warning)
{
    assert_mentions(warnings_of((Job){text(pupil, "0.5", "1 - p.out", "20"), .rate = 1000}),
                    "run away");
    assert_mentions(warnings_of((Job){"population", "in=2", .rate = 1000}), "radius");
    assert_mentions(warnings_of((Job){"population", "learn=out", .rate = 1000}), "nothing drives");
    assert_mentions(warnings_of((Job){"population", "learning=2", .rate = 1000}), "no effect");
    assert_string_equal(warnings_of((Job){"population", "in=2|radius=2", .rate = 1000}), "");
}

TEST(a_wrong_setting_is_named)
{
    const char* const cases[][2] = {
        {"inputs=a, a", "named twice"},
        {"inputs=2x", "no name"},
        {"inputs=speed", "cannot be called"},
        {"decode=y = z", "'z'"},
        {"decode=y = 1; y = 2", "decoded twice"},
        {"decode=y = sqrt(in)", "within the radius"},
        {"learn=y", "no output 'y'"},
        {"rates=400,200", "the lowest and the highest"},
        {"rates=600|refractory=0.002", "too high"},
        {"intercepts=0,1", "intercepts"},
        {"inputs=a b|radius=1,2,3", "each of the 2"},
        {"inputs=a b|encoders=1,1,1; 1", "2 numbers"},
        {"encoders=0", "no direction"},
        {"encoders=both", "'both'"},
        {"inputs=a b|c=1", "no input or setting 'c'"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_mentions(refusal((Job){"population", cases[i][0]}), cases[i][1]);
}

TEST(encoders_can_be_rows_and_an_input_can_hide_a_setting)
{
    const char* form =
        "p: {plugin: population, inputs: [tau, b], tau: 0.5, neural_tau: 0.01, encoders: %s}";
    const Sound rows =
        PLAY(patch(text(form, "[[1, 0], [-2, 0], [0, 1], [0, -1]]"), "p.tau"), .seconds = 0.3);
    assert_true(sound_equal(rows, PLAY(patch(text(form, "axes"), "p.tau"), .seconds = 0.3)));
    assert_near(mean(after(rows.channel[0], 0.1)), 0.5, 0.01);
}

/* The weights and the tuning curves are measured apart, and have to agree. */
TEST(the_weights_between_nodes_give_the_currents_that_the_neurons_fire_at)
{
    write_file("two.yaml", patch("a: {plugin: population, neurons: 60, in: 0.5}, "
                                 "b: {plugin: population, neurons: 20, in: 0.2 - 1.4 * a.out}",
                                 "b.out"));
    const json_t* weights = BASIN_JSON("analyze", "weights", "two.yaml", "--node", "a,b");
    const json_t* tuning = BASIN_JSON("analyze", "tuning", "two.yaml", "--node", "all");
    assert_int_equal(number(weights, "nodes.1.first"), 60);
    for (int i = 60; i < 80; i++) {
        double current = number(weights, text("bias.%d", i));
        for (int j = 0; j < 60; j++) /* at 0.5 */
            current += number(weights, text("weights.%d.%d", i, j)) *
                       number(tuning, text("rates_hz.%d.150", j));
        assert_near(current > 1 ? 1 / (0.001 - 0.02 * log1p(-1 / current)) : 0,
                    number(tuning, text("rates_hz.%d.50", i)), 12); /* at -0.5 */
        assert_near(number(weights, text("weights.%d.%d", i - 60, i)), 0, 0);
    }
}

TEST(the_analyses_take_an_input_and_several_nodes)
{
    sound_write("wave.wav", sine_wave(1, 0.9, 2, 1000));
    write_file("fed.yaml",
               "basin: 1\ninputs: [in]\nnodes:\n  a: {plugin: population, neurons: 30, in: in}\n"
               "  b: {plugin: population, neurons: 1, encoders: 1, intercepts: 0.3, in: a.out}\n"
               "outputs: {out: b.out}");
    const json_t* raster =
        BASIN_JSON("analyze", "raster", "fed.yaml", "-i", "wave.wav", "--node=b,a", "--plot=r.png");
    assert_int_equal(number(raster, "neurons"), 31);
    unsigned firsts = 0;
    for (size_t i = 0; i < json_array_size(item(raster, "spikes")); i++)
        if (number(raster, text("spikes.%zu.1", i)) == 0) {
            assert_between(fmod(number(raster, text("spikes.%zu.0", i)), 1), 0.04, 0.48);
            firsts++;
        }
    assert_above(firsts, 50);
    const json_t* pca = BASIN_JSON("analyze", "pca", "fed.yaml", "-i", "wave.wav", "--node=all");
    assert_int_equal(json_array_size(item(pca, "explained")), 31);
    assert_above(number(pca, "explained.0"), 0.7);
    OK(BASIN("analyze", "tuning", "population", "-i", "wave.wav", "--set=inputs=a,b",
             "--set=a=in"));
    assert_mentions(BASIN("analyze", "raster", "fed.yaml", "-d1", "--node=a,c").err,
                    "unknown node 'c'");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_decodes_functions_of_a_vector_in_their_own_units),
        cmocka_unit_test(it_encodes_64_inputs),
        cmocka_unit_test(a_neuron_fires_at_the_rate_of_the_lif_equation_for_any_time_constants),
        cmocka_unit_test(inhibition_silences_every_neuron_whatever_it_encodes),
        cmocka_unit_test(loops_behave_alike_at_any_sample_rate),
        cmocka_unit_test(a_hop_takes_at_most_a_step_beside_its_synapse),
        cmocka_unit_test(what_was_learnt_survives_an_edit_and_a_reset_forgets_it),
        cmocka_unit_test(a_doubtful_result_gets_a_warning),
        cmocka_unit_test(a_wrong_setting_is_named),
        cmocka_unit_test(encoders_can_be_rows_and_an_input_can_hide_a_setting),
        cmocka_unit_test(the_weights_between_nodes_give_the_currents_that_the_neurons_fire_at),
        cmocka_unit_test(the_analyses_take_an_input_and_several_nodes),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
