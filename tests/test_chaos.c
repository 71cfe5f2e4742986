#include "support/play.h"
#include "support/shell.h"

#include "analysis/titration.h"

#include <basin/nef.h>

static const json_t* chaos(Sound sound)
{
    sound_write("signal.wav", sound);
    return BASIN_JSON("analyze", "chaos", "signal.wav");
}

static bool is(const json_t* result, const char* field)
{
    return json_is_true(item(result, field));
}

/* x' = 1 - a x^2 + b x_before: the Henon map, or with b = 0 the logistic map, where a = 2 is r = 4.
 */
static Sound quadratic_map(double a, double b, size_t frames, double rate, unsigned seed)
{
    const Sound sound = sound_new(1, frames, rate);
    double x = 0.1 + 0.3 * fabs(sin(seed)), before = 0;
    for (size_t i = 0; i < frames + 100; i++) {
        const double next = 1 - a * x * x + b * before;
        before = x;
        x = next;
        if (i >= 100)
            sound.channel[0].samples[i - 100] = (float)x;
    }
    return sound;
}

static Sound rossler(size_t frames, int steps_per_frame, unsigned seed)
{
    const Sound sound = sound_new(1, frames, 1);
    const double dt = 0.001;
    double x = 5 + sin(seed), y = 0, z = 0;
    for (size_t i = 0; i < frames; i++) {
        for (int step = 0; step < steps_per_frame; step++) {
            x += dt * (-y - z);
            y += dt * (x + 0.2 * y);
            z += dt * (0.2 + z * (x - 5.7));
        }
        sound.channel[0].samples[i] = (float)x;
    }
    return sound;
}

static Sound lorenz(const char* set, double seconds, double rate, unsigned seed)
{
    return PLAY("lorenz", text("units=model|%s", set), "x", .seconds = seconds, .rate = rate,
                .seed = seed);
}

TEST(maps_are_nonlinear_and_have_their_known_exponents_at_any_rate)
{
    EACH_SEED {
        const json_t* logistic = chaos(quadratic_map(2, 0, 3000, 48000, seed));
        assert_true(is(logistic, "nonlinear"));
        assert_below(number(logistic, "p"), 1e-15);
        assert_within_percent(number(logistic, "interval_s"), 1.0 / 48000, 0.001);
        assert_within_percent(number(logistic, "lyapunov_per_s"), M_LN2 * 48000, 5);
        const json_t* henon = chaos(quadratic_map(1.4, 0.3, 3000, 1, seed));
        assert_true(is(henon, "nonlinear"));
        assert_within_percent(number(henon, "lyapunov_per_s"), 0.419, 10);
        assert_true(is(chaos(quadratic_map(2, 0, 200, 100, seed)), "nonlinear"));
    }
}

TEST(rossler_is_no_cycle_however_regular_and_however_sampled)
{
    EACH_SEED {
        assert_true(is(chaos(rossler(500, 1200, seed)), "nonlinear"));
        assert_true(is(chaos(rossler(60000, 10, seed)), "nonlinear"));
    }
}

static Sound ideal(const char* equations, double period, double turns)
{
    return PLAY("dynamics", text("model=ideal|timescale=%g|equations=%s", period * 20, equations),
                .seconds = turns / 20, .rate = 1000);
}

TEST(chaos_in_a_thin_band_is_no_cycle_but_a_doubled_period_is)
{
    const json_t* sprott = chaos(
        ideal("x' = -0.2y; y' = x + z; z' = x + y^2 - z; x(0) = -0.06; y(0) = -0.5", 10.9, 300));
    const json_t* chemical =
        chaos(ideal("x' = 0.29786 (2.5 + z) - x y^2 - x; 0.013 y' = x y^2 + x - y; z' = y - z;"
                    "x(0) = 0.514; y(0) = 1; z(0) = 1.006",
                    0.73, 300));
    assert_true(is(sprott, "nonlinear") && !is(sprott, "periodic"));
    assert_true(is(chemical, "nonlinear") && !is(chemical, "periodic"));
    assert_above(number(chemical, "noise_limit_percent"), 1);
    const json_t* doubled =
        chaos(ideal("x' = -y - z; y' = x + 0.2y; z' = 0.2 + z (x - 4); x(0) = 5", 5.8, 600));
    assert_true(is(doubled, "periodic") && !is(doubled, "nonlinear"));
}

/* Set A of the Santa Fe competition, recorded by U. Hübner and colleagues. */
TEST(a_real_laser_is_chaotic)
{
    const json_t* laser = BASIN_JSON("analyze", "chaos", public_recording("../tables/laser.csv"));
    assert_true(is(laser, "nonlinear") && !is(laser, "periodic"));
    assert_above(number(laser, "noise_limit_percent"), 1);
}

TEST(the_lorenz_exponent_and_the_interval_scale_with_speed)
{
    for (int speed = 1; speed <= 100; speed *= 10) {
        const json_t* result =
            chaos(lorenz(text("model=ideal|speed=%d", speed), 300.0 / speed, 4000, 1));
        assert_true(is(result, "nonlinear"));
        assert_within_percent(number(result, "lyapunov_per_s"), 0.906 * speed, 15);
        assert_between(number(result, "interval_s") * speed, 0.05, 0.2);
    }
}

TEST(five_seconds_of_lorenz_are_enough)
{
    assert_true(is(chaos(lorenz("model=ideal", 5, 48000, 1)), "nonlinear"));
}

TEST(the_spiking_lorenz_network_is_chaotic_but_not_at_rest_or_on_its_cycle)
{
    EACH_SEED {
        const json_t* result = chaos(lorenz("speed=1", 40, 1000, seed));
        assert_below(number(result, "p"), 1e-15);
        assert_above(number(result, "noise_limit_percent"), 20);
        assert_false(is(chaos(lorenz("rho=10", 10, 1000, seed)), "nonlinear"));
        assert_false(is(chaos(lorenz("rho=300", 10, 1000, seed)), "nonlinear"));
    }
}

/* With so short a synapse, an odd network settles on a figure of eight instead. */
TEST(with_the_papers_noise_most_lorenz_networks_are_chaotic_and_the_rest_cycle)
{
    unsigned chaotic = 0;
    EACH_SEED {
        const json_t* result = chaos(lorenz("noise=0.1|tau=0.005", 40, 1000, seed));
        assert_below(number(result, "p"), 1e-15);
        assert_true(is(result, "nonlinear") != is(result, "periodic"));
        chaotic += is(result, "nonlinear");
    }
    assert_above(chaotic, 0.6 * seed_count());
}

TEST(noise_in_the_signal_uses_up_the_noise_limit)
{
    const Sound sound = quadratic_map(2, 0, 5000, 1000, 1);
    const double limit = number(chaos(sound), "noise_limit_percent") / 100;
    assert_near(number(chaos(sound), "noise_limit_percent") / 100, limit, 1e-9);
    const double level = 0.4, scale = deviation(sound.channel[0]);
    NefRandom random = {1};
    for (size_t i = 0; i < 5000; i++)
        sound.channel[0].samples[i] += (float)(level * scale * nef_normal(&random));
    /* Powers add, and the limit is relative to the new deviation. */
    assert_within_percent(number(chaos(sound), "noise_limit_percent") / 100,
                          sqrt((limit * limit - level * level) / (1 + level * level)), 15);
}

typedef enum Kind {
    GAUSSIAN,
    UNIFORM,
    LOW_PASS,
    RESONANT,
    PURE_SINE,
    NOISY_SINE,
    HARMONICS,
    VAN_DER_POL,
    SETTLING,
    KINDS
} Kind;

static void fill(Kind kind, float* samples, size_t frames, NefRandom* random)
{
    const double w = exp(nef_uniform(random, log(100.0 / (double)frames), 0));
    const double level = exp(nef_uniform(random, log(0.003), log(0.3)));
    double x = kind == LOW_PASS || kind == RESONANT ? 0 : 2, y = 0;
    for (size_t i = 0; i < frames; i++) {
        const double noise = nef_normal(random), phase = w * (double)i;
        double value = noise;
        if (kind == UNIFORM)
            value = nef_uniform(random, -1, 1);
        else if (kind == LOW_PASS)
            value = x += w * (nef_uniform(random, -1, 1) - x);
        else if (kind == RESONANT || kind == SETTLING) {
            y += w * (level * noise / 10 - x - 0.1 * y);
            value = x += w * y;
        } else if (kind == PURE_SINE || kind == NOISY_SINE)
            value = sin(phase) + (kind == NOISY_SINE) * level * noise;
        else if (kind == HARMONICS)
            value = tanh(3 * sin(phase)) + 0.4 * sin(2 * phase + 1) + level * noise;
        else if (kind == VAN_DER_POL) { /* driven by noise, so that its phase wanders */
            for (int step = 0; step < 20; step++) {
                y += w / 20 * (2 * (1 - x * x) * y - x) +
                     level / 2 * sqrt(w / 20) * nef_normal(random);
                x += w / 20 * y;
            }
            value = x;
        }
        samples[i] = (float)value;
    }
}

TEST(noise_tones_cycles_and_fixed_points_are_not_nonlinear)
{
    static float samples[20000];
    for (unsigned draw = 0; draw < 3 * seed_count(); draw++)
        for (Kind kind = 0; kind < KINDS; kind++) {
            NefRandom random = {draw * KINDS + kind};
            const size_t frames = (size_t)exp(nef_uniform(&random, log(200), log(20000)));
            fill(kind, samples, frames, &random);
            Series series;
            Titration titration;
            Error error;
            require(series_make(&series, &(Recording){samples, frames, 1, 1000}, &error));
            require(titration_measure(&series, &titration, &error));
            series_free(&series);
            if (titration.nonlinear || titration.noise_limit_percent > 0)
                check_failed(__FILE__, __LINE__, "kind %u, draw %u", kind, draw);
        }
}

TEST(a_sine_repeats_and_its_neighbours_never_part)
{
    const json_t* result = chaos(sine_wave(3.17, 0.5, 20, 8000));
    assert_false(is(result, "nonlinear"));
    assert_true(is(result, "periodic"));
    assert_near(number(result, "lyapunov_per_s"), 0, 0.01);
}

TEST(silence_and_a_constant_have_a_result_and_a_short_file_a_message)
{
    for (int level = 0; level <= 1; level++) {
        const json_t* result = chaos(
            PLAY(text("basin: 1\noutputs: {a: %g}", 0.3 * level), .seconds = 1, .rate = 8000));
        assert_false(is(result, "nonlinear"));
        assert_true(json_is_null(item(result, "lyapunov_per_s")));
        assert_mentions(OK(BASIN("analyze", "chaos", "signal.wav", "--plot=flat.png")).out,
                        "silent or constant");
    }
    const Result result = BASIN("analyze", "chaos", "signal.wav", "-d", "0.01");
    assert_int_equal(result.status, 1);
    assert_mentions(result.err, "at least 100 frames, and there are 80");
}

TEST(the_plot_shows_the_titration_and_the_divergence)
{
    sound_write("map.wav", quadratic_map(2, 0, 500, 1, 1));
    assert_mentions(OK(BASIN("analyze", "chaos", "map.wav", "--plot=map.svg")).out, "yes");
    assert_mentions(read_file("map.svg", NULL), "noise limit");
    assert_mentions(read_file("map.svg", NULL), "Lyapunov exponent");
    sound_write("noise.wav", white_noise(1, 0.5, 1, 1000));
    OK(BASIN("analyze", "chaos", "noise.wav", "--plot=noise.svg"));
    assert_mentions(read_file("noise.svg", NULL), "a linear predictor does as well");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(maps_are_nonlinear_and_have_their_known_exponents_at_any_rate),
        cmocka_unit_test(rossler_is_no_cycle_however_regular_and_however_sampled),
        cmocka_unit_test(chaos_in_a_thin_band_is_no_cycle_but_a_doubled_period_is),
        cmocka_unit_test(a_real_laser_is_chaotic),
        cmocka_unit_test(the_lorenz_exponent_and_the_interval_scale_with_speed),
        cmocka_unit_test(five_seconds_of_lorenz_are_enough),
        cmocka_unit_test(the_spiking_lorenz_network_is_chaotic_but_not_at_rest_or_on_its_cycle),
        cmocka_unit_test(with_the_papers_noise_most_lorenz_networks_are_chaotic_and_the_rest_cycle),
        cmocka_unit_test(noise_in_the_signal_uses_up_the_noise_limit),
        cmocka_unit_test(noise_tones_cycles_and_fixed_points_are_not_nonlinear),
        cmocka_unit_test(a_sine_repeats_and_its_neighbours_never_part),
        cmocka_unit_test(silence_and_a_constant_have_a_result_and_a_short_file_a_message),
        cmocka_unit_test(the_plot_shows_the_titration_and_the_divergence),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
