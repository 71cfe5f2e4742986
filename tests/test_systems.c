/* Systems from textbooks in spiking neurons: as printed, with parameters that move, and with the
 * check that a network makes of itself. Expected values are from SciPy's solve_ivp, or exact. */
#include "support/play.h"
#include "support/shell.h"

#include <glob.h>

#define MORRIS_LECAR                                                                               \
    "I = 100; m = 0.5 (1 + tanh((V + 1.2)/18));"                                                   \
    "20 dV/dt = I - 2 (V + 60) - 4.4 m (V - 120) - 8 w (V + 84);"                                  \
    "dw/dt = 0.04 (0.5 (1 + tanh((V - 2)/30)) - w) cosh((V - 2)/60); V(0) = -60; w(0) = 0.01"
#define VAN_DER_POL "mu = 3; x'' = mu (1 - x^2) x' - x; x(0) = 2"

typedef struct Played {
    Sound sound;
    const char* warnings;
    uint32_t neurons;
} Played;

static Played played(Job job)
{
    Built built = build(job);
    Played result = {run_for(&built, job), ""};
    for (const char* warning; (warning = engine_next_warning(built.engine));)
        result.warnings = text("%s%s\n", result.warnings, warning);
    const BasinActivity* activity =
        node_extension(engine_node(built.engine, 0), BASIN_EXTENSION_ACTIVITY);
    result.neurons = activity ? activity->neurons : 0;
    unbuild(&built);
    return result;
}

/* For that long in model time, with no warning. */
static Sound quietly(const char* equations, const char* outputs, double seconds, unsigned seed)
{
    const Played result = played((Job){"dynamics", text("units=model|equations=%s", equations),
                                       outputs, .seconds = seconds, .rate = 100, .seed = seed});
    assert_string_equal(result.warnings, "");
    return result.sound;
}

static double highest(Signal signal, double sign)
{
    double most = -HUGE_VAL;
    for (size_t n = 0; n < signal.frames; n++)
        most = fmax(most, sign * signal.samples[n]);
    return sign * most;
}

static void assert_cycle(Signal x, double period, double low, double high)
{
    assert_within_percent(1 / frequency(x), period, 2);
    assert_near(highest(x, -1), low, 0.02 * (high - low));
    assert_near(highest(x, 1), high, 0.02 * (high - low));
}

TEST(cycles_go_in_as_they_are_printed)
{
    const struct {
        const char* equations;
        double period, low, high;
    } cycles[] = {
        {VAN_DER_POL, 8.86, -2.02, 2.02},
        {"x' = y; y' = mu*(1 - x^2)*y - x|inputs=mu|mu=3", 8.86, -2.02, 2.02},
        {MORRIS_LECAR, 85.3, -50.3, 33.3},
        {"x'' + 0.3 x' - x + x^3 = 0.2 cos(1.2 t); x(0) = 1", 5.236, 0.385, 1.347},
        {"r(v) = v/(1 - e^(-v/10));"
         "V' = 10 - 120 m^3 h (V - 50) - 36 n^4 (V + 77) - 0.3 (V + 54.387);"
         "m' = 0.1 r(V + 40) (1 - m) - 4 e^(-(V + 65)/18) m;"
         "h' = 0.07 e^(-(V + 65)/20) (1 - h) - h/(1 + e^(-(V + 35)/10));"
         "n' = 0.01 r(V + 55) (1 - n) - 0.125 e^(-(V + 65)/80) n;"
         "V(0) = -65; m(0) = 0.05; h(0) = 0.6; n(0) = 0.32",
         14.64, -74.9, 30.4},
    };
    EACH_SEED
        for (size_t i = 0; i < COUNT(cycles); i++)
            assert_cycle(
                after(quietly(cycles[i].equations, NULL, 24 * cycles[i].period, seed).channel[0],
                      8 * cycles[i].period),
                cycles[i].period, cycles[i].low, cycles[i].high);
}

/* I + S - (gamma/beta) ln S is conserved, and I peaks where S is gamma/beta. */
TEST(an_epidemic_peaks_and_ends_however_small_it_starts)
{
    EACH_SEED
        for (int decades = 2; decades <= 8; decades += 2) {
            const Signal ill =
                quietly(text("β = 0.3; γ = 0.1; dS/dt = -β S I; dI/dt = β S I - γ I; dR/dt = γ I;"
                             "S(0) = 0.99; I(0) = 1e-%d",
                             decades),
                        "I", 400, seed)
                    .channel[0];
            assert_within_percent(highest(ill, 1),
                                  pow(10, -decades) + 0.99 - (1 + log(3 * 0.99)) / 3, 2);
            assert_between(at(ill, 399), 0, 1e-5);
        }
}

TEST(phases_slip_and_a_delay_makes_chaos)
{
    EACH_SEED {
        const Sound angles =
            quietly("θ1' = 1 + 0.1 sin(θ2 - θ1); θ2' = 1.5 + 0.1 sin(θ1 - θ2)", "θ1,θ2", 400, seed);
        double slip = 0;
        for (size_t n = 1; n < angles.channel[0].frames; n++)
            for (int i = 0; i < 2; i++)
                slip += (2 * i - 1) *
                        remainder(angles.channel[i].samples[n] - angles.channel[i].samples[n - 1],
                                  2 * M_PI);
        assert_within_percent(slip / 400, sqrt(0.5 * 0.5 - 0.2 * 0.2), 1);

        const Signal x = after(
            quietly("x' = 0.2 x(t - 17)/(1 + x(t - 17)^10) - 0.1 x; x(0) = 1.2", NULL, 6000, seed)
                .channel[0],
            2000);
        assert_within_percent(mean(x), 0.930, 2);
        assert_within_percent(deviation(x), 0.226, 4);
    }
}

TEST(a_number_is_exact_whatever_the_span)
{
    const char* const spans[] = {"", "|span=-10,10"};
    for (size_t i = 0; i < COUNT(spans); i++)
        assert_near(
            at(quietly(text("x' = u + 10 c x|inputs=u,c|u=1|c=-0.5%s", spans[i]), NULL, 1.5, 1)
                   .channel[0],
               1.4),
            0.2 * (1 - exp(-7)), 1e-3);
}

static const char* van_der_pol_patch(const char* controls, const char* more)
{
    return text("basin: 1\ncontrols: {%s}\nnodes:\n  v: {plugin: dynamics, units: model, "
                "equations: \"%s\", %s}\n"
                "outputs: {x: v.x}",
                controls, VAN_DER_POL, more);
}

TEST(the_neurons_cover_what_drives_a_constant_and_nothing_more)
{
    Job job = {van_der_pol_patch("m: {value: 2.5, min: 0.5, max: 2.5}", "mu: 2 * m"),
               .seconds = 200, .rate = 100};
    const Played wide = played(job);
    assert_cycle(after(wide.sound.channel[0], 50), 11.612, -2.022, 2.022);
    job.set = "m=0.5";
    assert_cycle(after(played(job).sound.channel[0], 50), 6.663, -2.009, 2.009);
    assert_string_equal(wide.warnings, "");

    const Job typed = {"dynamics", "equations=x'' = 5 (1 - x^2) x' - x; x(0) = 2", .seconds = 1};
    const Job set = {"dynamics", "equations=" VAN_DER_POL "|mu=5", .seconds = 1};
    assert_true(sound_equal(play(typed), play(set)));
    assert_int_equal(played(set).neurons, played(typed).neurons);
    assert_above(wide.neurons, played(set).neurons + 1);
}

TEST(an_input_that_leaves_its_range_is_named_once)
{
    const char* const sets[] = {"equations=k = 1 in [0.5, 2]; x' = 1 - k x^3|k=1 + t",
                                "equations=x' = 1 - k x^3|inputs=k|span=0.5,2|k=1 + t"};
    for (size_t i = 0; i < COUNT(sets); i++) {
        assert_string_equal(played((Job){"dynamics", sets[i], .seconds = 0.9}).warnings, "");
        const char* warnings = played((Job){"dynamics", sets[i], .seconds = 3}).warnings;
        assert_mentions(warnings, "'k' has left the range of 0.5 to 2");
        assert_int_equal(line_count(warnings), 1);
    }
}

TEST(a_node_carries_on_through_an_edit_only_if_its_ranges_stay)
{
    const char* const edits[] = {"m: {value: 2, min: 1, max: 3, cc: 1}",
                                 "m: {value: 2, min: 1, max: 4}"};
    for (size_t i = 0; i < COUNT(edits); i++) {
        Job job = {van_der_pol_patch("m: {value: 2, min: 1, max: 3}", "mu: m, check: off"),
                   .seconds = 4, .rate = 100, .live = true};
        const Signal whole =
            play((Job){job.target, .seconds = 8, .rate = 100, .live = true}).channel[0];
        Built first = build(job);
        run_for(&first, job);
        job.target = van_der_pol_patch(edits[i], "mu: m, check: off");
        job.former = first.engine;
        Built second = build(job);
        engine_begin_crossfade(second.engine);
        const Signal x = run_for(&second, job).channel[0];
        assert_near(at(x, 0.5), at(whole, i ? 0.5 : 4.5), i ? 0.05 : 0);
        unbuild(&first);
        unbuild(&second);
    }
}

TEST(live_a_constant_without_a_range_is_no_control)
{
    Built built =
        build((Job){"dynamics", "equations=a = 1; b = 1 in [0, 2]; x' = b - a x^3", .live = true});
    assert_true(info_find_control(engine_info(built.engine), "a") < 0);
    assert_true(info_find_control(engine_info(built.engine), "b") >= 0);
    unbuild(&built);
}

#define LORENZ "equations=x' = 10 (y - x); y' = x (28 - z) - y; z' = x y - 8/3*z"

TEST(a_network_that_is_wrong_says_so_and_fidelity_agrees)
{
    EACH_SEED {
        const char* warnings = played((Job){"dynamics", LORENZ "|circuit=joint|neurons=24",
                                            .seconds = 0.1, .seed = seed})
                                   .warnings;
        assert_mentions(warnings, "the neurons do not follow the equations");
        assert_mentions(warnings, "more `neurons`");
    }
    assert_mentions(
        played((Job){"dynamics", "equations=" VAN_DER_POL "|radius=1", .seconds = 0.1}).warnings,
        "another `radius`");
    assert_string_equal(
        played((Job){"dynamics", LORENZ "|circuit=joint|neurons=24|check=off", .seconds = 0.001})
            .warnings,
        "");
    assert_true(
        json_is_false(item(BASIN_JSON("analyze", "fidelity", "dynamics", "--set", LORENZ, "--set",
                                      "circuit=joint", "--set", "neurons=24", "--set", "check=off"),
                           "faithful")));
}

TEST(it_tries_harder_until_it_is_right)
{
    unsigned warned = 0;
    for (unsigned seed = 1; seed <= 4; seed++) {
        Job job = {
            "dynamics",
            "equations=x'' = 8 (1 - x^2) x' - x; x(0) = 2|units=model|neurons=160|check=warn",
            .seconds = 200, .rate = 100, .seed = seed};
        warned += played(job).warnings[0] != '\0';
        job.set = "equations=x'' = 8 (1 - x^2) x' - x; x(0) = 2|units=model|neurons=160";
        const Played mended = played(job);
        assert_int_equal(mended.neurons, 160);
        warned -= mended.warnings[0] != '\0';
        if (!mended.warnings[0])
            assert_within_percent(1 / frequency(after(mended.sound.channel[0], 50)), 16.04, 5);
    }
    assert_between(warned, 1, 4);
}

TEST(fidelity_reports_and_draws_any_network_with_an_ideal_model)
{
    const json_t* result = BASIN_JSON("analyze", "fidelity", "lorenz", "--set", "units=model", "-d",
                                      "300", "--plot", "both.svg");
    assert_true(json_is_true(item(result, "faithful")));
    assert_string_equal(json_string_value(item(result, "outputs.2.name")), "z");
    assert_within_percent(number(result, "outputs.0.ideal_deviation"), 7.92, 3);
    assert_within_percent(number(result, "outputs.0.deviation"), 7.92, 5);
    assert_true(number(result, "outputs.0.mean") != number(result, "outputs.0.ideal_mean"));
    assert_mentions(read_file("both.svg", NULL), "neurons");
    assert_mentions(BASIN("analyze", "fidelity", "autapse").err, "has model=ideal");
    assert_mentions(OK(BASIN("analyze", "fidelity", "filter", "-d", "0.1")).err, "stand still");
}

TEST(a_speed_beyond_the_limit_on_steps_is_named)
{
    const char* set = "equations=x'' = -1e6 x; x(0) = 1|speed=%d";
    assert_string_equal(played((Job){"dynamics", text(set, 2), .seconds = 0.01}).warnings, "");
    assert_mentions(played((Job){"dynamics", text(set, 20), .seconds = 0.01}).warnings,
                    "cannot keep up with a speed above 8");
}

/* What lies above 5 kHz, by a DFT of whole bins. */
static double hiss_db(Signal signal)
{
    enum { SIZE = 2400 };
    double high = 0, all = 0;
    for (int bin = 1; bin < SIZE / 2; bin++) {
        double re = 0, im = 0;
        for (int n = 0; n < SIZE; n++) {
            const double x = signal.samples[n] * pow(sin(M_PI * n / SIZE), 2),
                         phase = 2 * M_PI * bin * n / SIZE;
            re += x * cos(phase), im += x * sin(phase);
        }
        all += re * re + im * im;
        high += bin * signal.rate / SIZE > 5000 ? re * re + im * im : 0;
    }
    return 10 * log10(high / all);
}

TEST(the_van_der_pol_voice_is_in_tune_and_hardly_hisses)
{
    EACH_SEED {
        const Signal out = after(FIRST("van-der-pol", .seconds = 1, .seed = seed), 0.2);
        assert_near(1200 * log2(frequency(out) / 110), 0, 3);
        assert_below(hiss_db(out), -50);
    }
}

static void check_patch(const char* name, unsigned seed)
{
    Job job = {name, "rate=10", .seconds = 20, .rate = 1000, .seed = seed};
    Built built = build(job);
    const PatchControl* parameter = engine_info(built.engine)->controls;
    const double values[] = {parameter->value, parameter->min, parameter->max};
    for (size_t k = 0; k < COUNT(values); k++) {
        apply(built.engine, event_control(0, 0, values[k]));
        const Sound sound = run_for(&built, job);
        for (unsigned i = 0; i < sound.channels; i++) {
            assert_between(peak(after(sound.channel[i], 10)), 0.05, 1.15);
            assert_above(deviation(after(sound.channel[i], 10)), 0.005);
        }
    }
    const char* warning = engine_next_warning(built.engine);
    assert_string_equal(warning ? warning : "", "");
    unbuild(&built);
}

TEST(a_classic_attractor_keeps_moving_and_in_range_over_its_control)
{
    check_patch("systems/rossler", 1);
}

TEST(so_do_all_twelve)
{
    glob_t found;
    require(glob(SOURCE_DIR "/patches/systems/*.yaml", 0, NULL, &found) == 0 &&
            found.gl_pathc >= 12);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char* file = strrchr(found.gl_pathv[i], '/') + 1;
        check_patch(text("systems/%.*s", (int)strcspn(file, "."), file), 1);
        assert_mentions(read_file(SOURCE_DIR "/docs/systems.md", NULL), file);
    }
    globfree(&found);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cycles_go_in_as_they_are_printed),
        cmocka_unit_test(an_epidemic_peaks_and_ends_however_small_it_starts),
        cmocka_unit_test(phases_slip_and_a_delay_makes_chaos),
        cmocka_unit_test(a_number_is_exact_whatever_the_span),
        cmocka_unit_test(the_neurons_cover_what_drives_a_constant_and_nothing_more),
        cmocka_unit_test(an_input_that_leaves_its_range_is_named_once),
        cmocka_unit_test(a_node_carries_on_through_an_edit_only_if_its_ranges_stay),
        cmocka_unit_test(live_a_constant_without_a_range_is_no_control),
        cmocka_unit_test(a_network_that_is_wrong_says_so_and_fidelity_agrees),
        cmocka_unit_test(it_tries_harder_until_it_is_right),
        cmocka_unit_test(fidelity_reports_and_draws_any_network_with_an_ideal_model),
        cmocka_unit_test(a_speed_beyond_the_limit_on_steps_is_named),
        cmocka_unit_test(the_van_der_pol_voice_is_in_tune_and_hardly_hisses),
        cmocka_unit_test(a_classic_attractor_keeps_moving_and_in_range_over_its_control),
        FULL_ONLY(so_do_all_twelve),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
