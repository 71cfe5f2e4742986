#include "support/play.h"

#define VAN_DER_POL "equations=x'=y; y'=(1-x^2)*y-x"
#define MODEL(set, ...) PLAY("dynamics", text("units=model|%s", set), __VA_ARGS__)

static double highest(Signal signal)
{
    double most = -HUGE_VAL;
    for (size_t n = 0; n < signal.frames; n++)
        most = fmax(most, signal.samples[n]);
    return most;
}

static const char* refused(const char* set)
{
    return refusal((Job){"dynamics", set});
}

/* Periods and peaks are from SciPy's solve_ivp, or exact. */
static const struct {
    const char* set;
    double period_s, middle, top;
} cycles[] = {
    {VAN_DER_POL "|start=2,0", 6.663, 0, 2.009},
    {VAN_DER_POL, 6.663, 0, 2.009},
    {"equations=x'=y; y'=5*(1-x^2)*y-x|start=2,0", 11.612, 0, 2.022},
    {"equations=x'=y; y'=(1-(x-1000)^2)*y-(x-1000)|start=1002,0", 6.663, 1000, 1002.009},
    {"equations=x'=4*pi*y; y'=-4*pi*x|start=1,0", 0.5, 0, 1},
    {"equations=x'=200*pi*y; y'=-200*pi*x|start=1,0", 0.01, 0, 1},
    {"equations=x'=pi/50*y; y'=-pi/50*x|start=1,0", 100, 0, 1},
    {"equations=x'=1+x^2*y-4*x; y'=3*x-x^2*y|start=1,1", 7.157, 0, 3.752},
    {"equations=x'=x-x^3/3-w+0.5; w'=0.08*(x+0.7-0.8*w)", 39.474, 0, 1.852},
    {"equations=x'=1.1*x-0.4*x*y; y'=0.1*x*y-0.4*y|start=10,10", 14.344, 0, 29.067},
    {"equations=x'=-x+0.08*y+x^2*y; y'=0.6-0.08*y-x^2*y|start=1,1", 9.623, 0, 1.518},
};

static void check_cycle(size_t i, const char* more, unsigned seed, double percent)
{
    const double period_s = cycles[i].period_s;
    const Signal x = after(MODEL(text("%s|%s", cycles[i].set, more), "x", .seconds = 15 * period_s,
                                 .rate = fmax(100, 200 / period_s), .seed = seed)
                               .channel[0],
                           8 * period_s);
    assert_within_percent(1 / frequency(x), period_s, percent);
    assert_within_percent(highest(x) - cycles[i].middle, cycles[i].top - cycles[i].middle, percent);
}

TEST(textbook_cycles_have_their_period_and_amplitude_with_no_radius_given)
{
    EACH_SEED
        for (size_t i = 0; i < COUNT(cycles); i++)
            check_cycle(i, "model=spiking", seed, 5);
}

TEST(the_ideal_model_is_accurate_and_the_rate_model_close)
{
    for (size_t i = 0; i < COUNT(cycles); i++)
        check_cycle(i, "model=ideal", 1, 0.2);
    check_cycle(0, "model=rate", 1, 1);
}

TEST(one_population_of_lif_neurons_keeps_these_cycles_too)
{
    static const size_t some[] = {0, 2, 7, 8, 9};
    EACH_SEED
        for (size_t i = 0; i < COUNT(some); i++)
            check_cycle(some[i], "circuit=joint", seed, 5);
}

TEST(it_finds_the_cycle_from_far_off_and_from_the_unstable_fixed_point)
{
    const char* const starts[] = {"10,0", "0,0"};
    EACH_SEED
        for (size_t i = 0; i < COUNT(starts); i++) {
            const Signal x = MODEL(text(VAN_DER_POL "|start=%s", starts[i]), .seconds = 150,
                                   .rate = 100, .seed = seed)
                                 .channel[0];
            assert_near(at(x, 0), strtod(starts[i], NULL), 0);
            assert_within_percent(1 / frequency(after(x, 90)), 6.663, 5);
            assert_within_percent(peak(after(x, 90)), 2.009, 5);
        }
}

TEST(a_neutral_cycle_keeps_its_conserved_quantity)
{
    EACH_SEED {
        const Sound sound = MODEL("equations=x'=x-x*y; y'=x*y-y|start=3,1", "x,y", .seconds = 700,
                                  .rate = 100, .seed = seed);
        const double x = at(sound.channel[0], 699), y = at(sound.channel[1], 699);
        assert_within_percent(x - log(x) + y - log(y), 4 - log(3), 3);
    }
}

TEST(the_lorenz_system_keeps_both_wings)
{
    EACH_SEED {
        const Sound sound = MODEL("equations=x'=10*(y-x); y'=x*(28-z)-y; z'=x*y-8/3*z|start=1,1,1",
                                  "x,z", .seconds = 200, .rate = 100, .seed = seed);
        const Signal x = after(sound.channel[0], 30);
        assert_within_percent(deviation(x), 7.92, 5);
        assert_within_percent(mean(after(sound.channel[1], 30)), 23.55, 5);
        assert_between(share_above(x, 0), 0.3, 0.7);
    }
}

TEST(the_rossler_system_has_its_size)
{
    EACH_SEED {
        const Sound sound = MODEL("equations=x'=-y-z; y'=x+0.2*y; z'=0.2+z*(x-5.7)|start=1,1,1",
                                  "x,z", .seconds = 600, .rate = 100, .seed = seed);
        assert_within_percent(highest(after(sound.channel[0], 50)), 11.43, 5);
        assert_within_percent(highest(after(sound.channel[1], 50)), 22.85, 5);
    }
}

TEST(transients_follow_their_exact_solutions)
{
    const struct {
        const char* set;
        double t, x;
    } cases[] = {
        {"equations=x'=-x+u|u=1", 2, 1 - exp(-2)},
        {"equations=x'=u|u=cos(t)", 8, sin(8)},
        {"equations=x'=x*(1-x)|start=0.01", 5, 1 / (1 + 99 * exp(-5))},
        {"equations=x'=-x*log(x)|start=0.05", 1, pow(0.05, exp(-1))},
        {"equations=x'=-sqrt(x)+0.1|start=1", 30, 0.01},
        {"equations=x'=a-(2+k)*x|inputs=a,k|a=1|k=-0.5", 1, (1 - exp(-1.5)) / 1.5},
        {"equations=x'=b-x^3|inputs=b|span=0,1000|b=512", 1, 8},
    };
    EACH_SEED
        for (size_t i = 0; i < COUNT(cases); i++) {
            const Signal x =
                MODEL(cases[i].set, .seconds = cases[i].t + 0.1, .rate = 1000, .seed = seed)
                    .channel[0];
            assert_near(at(x, cases[i].t), cases[i].x, 0.03 * peak(x));
        }
}

TEST(a_driven_duffing_oscillator_and_a_damped_pendulum_follow_the_ideal_model)
{
    const char* const sets[] = {"equations=x'=y; y'=-0.3*y-x-x^3+u|u=cos(1.2*t)",
                                "equations=x'=y\ny'=-sin(x)-0.2*y\n|start=2.5,0"};
    for (size_t i = 0; i < COUNT(sets); i++) {
        const Sound ideal = MODEL(text("%s|model=ideal", sets[i]), .seconds = 30, .rate = 200);
        EACH_SEED {
            const Sound sound = MODEL(sets[i], .seconds = 30, .rate = 200, .seed = seed);
            assert_below(difference_db(sound.channel[0], ideal.channel[0]), -26);
        }
    }
}

TEST(the_error_falls_as_neurons_are_added)
{
    const char* const set = VAN_DER_POL "|start=2,0";
    const Signal ideal = MODEL(text("%s|model=ideal", set), .seconds = 14, .rate = 100).channel[0];
    double gain_db = 0;
    for (unsigned seed = 1; seed <= 6; seed++) /* one small population can be lucky */
        for (int many = 0; many < 2; many++) {
            const Sound sound = MODEL(text("%s|neurons=%d", set, many ? 1500 : 30), .seconds = 14,
                                      .rate = 100, .seed = seed);
            gain_db += (many ? -1 : 1) * difference_db(sound.channel[0], ideal) / 6;
        }
    assert_above(gain_db, 10);
}

TEST(audio_units_put_the_attractor_between_minus_one_and_one)
{
    const Sound sound = PLAY("dynamics", cycles[3].set, "x,y", .seconds = 30, .rate = 200);
    for (int i = 0; i < 2; i++) {
        assert_near(peak(sound.channel[i]), 1, 0.03);
        assert_near(mean(between(sound.channel[i], 0, 4 * 6.663)), 0, 0.03);
    }
}

TEST(with_a_radius_a_diverging_system_saturates)
{
    const char* const sets[] = {"x'=x+1", "x'=x^2+0.5", "x'=x^2+0.5|model=ideal"};
    for (size_t i = 0; i < COUNT(sets); i++) {
        const Signal x =
            MODEL(text("radius=1|equations=%s", sets[i]), .seconds = 20, .rate = 100).channel[0];
        assert_between(mean(after(x, 15)), 1, 10);
        assert_below(deviation(after(x, 15)), 0.05);
    }
}

TEST(a_mistake_gets_a_message_that_points_at_it)
{
    const char* const cases[][2] = {
        {"equations=x'=y; y'=(1-x^2*y-x", "equation 2 (y'=(1-x^2*y-x), column 14: expected ')'"},
        {"equations=x'=sine(x)", "column 4: unknown function 'sine'"},
        {"equations=x'=-k*x", "column 5: unknown name 'k'"},
        {"equations=x=-x", "column 2: expected '"},
        {"equations= ; ", "no equation"},
        {"equations=tau'=-tau", "already uses the name 'tau'"},
        {"inputs=speed", "already uses the name 'speed'"},
        {"inputs=u,x", "'x' is also a state"},
        {"equations=x'=1; y'=1; x'=2", "'x' is given twice, first in equation 1"},
        {"equations=a'=0;b'=0;c'=0;d'=0;e'=0;f'=0;g'=0;h'=0;i'=0;j'=0;k'=0;l'=0;m'=0;n'=0;o'=0;"
         "p'=0;q'=0",
         "at most 16 states"},
        {"start=1,2,3", "start needs one number for each state: 2, not 3"},
        {"radius=1,2,3", "one for each: 2, not 3"},
        {"radius=1,0", "radius of y must be above 0"},
        {"equations=x'=log(x)|start=-1", "no finite value at the start"},
        {"equations=x'=-x; y'=y+1", "y grows without bound; give `radius`"},
        {"equations=x'=x^2|start=1", "x grows without bound"},
        {"equations=x'=1", "x grows without bound"},
        {"equations=x'=y; y'=0.1*y-x|start=1,0", "diverges"},
        {"equations=x'=-1e9*x|start=1", "too fast"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_mentions(refused(cases[i][0]), cases[i][1]);
}

TEST(the_van_der_pol_voice_is_at_its_pitch)
{
    EACH_SEED {
        const Signal out = FIRST("van-der-pol", "pitch=220", .seconds = 0.5, .seed = seed);
        assert_within_percent(frequency(after(out, 0.1)), 220, 2);
        assert_between(peak(out), 0.3, 0.6);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(textbook_cycles_have_their_period_and_amplitude_with_no_radius_given),
        cmocka_unit_test(the_ideal_model_is_accurate_and_the_rate_model_close),
        cmocka_unit_test(one_population_of_lif_neurons_keeps_these_cycles_too),
        cmocka_unit_test(it_finds_the_cycle_from_far_off_and_from_the_unstable_fixed_point),
        cmocka_unit_test(a_neutral_cycle_keeps_its_conserved_quantity),
        cmocka_unit_test(the_lorenz_system_keeps_both_wings),
        cmocka_unit_test(the_rossler_system_has_its_size),
        cmocka_unit_test(transients_follow_their_exact_solutions),
        cmocka_unit_test(a_driven_duffing_oscillator_and_a_damped_pendulum_follow_the_ideal_model),
        cmocka_unit_test(the_error_falls_as_neurons_are_added),
        cmocka_unit_test(audio_units_put_the_attractor_between_minus_one_and_one),
        cmocka_unit_test(with_a_radius_a_diverging_system_saturates),
        cmocka_unit_test(a_mistake_gets_a_message_that_points_at_it),
        cmocka_unit_test(the_van_der_pol_voice_is_at_its_pitch),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
