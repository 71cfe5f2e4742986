/* The statistics are those of the equations, integrated finely and for long. */
#include "support/play.h"

/* In model units, a hundred frames to the model second. */
static Sound model_seconds(double seconds, const char* set, unsigned seed)
{
    Sound sound = PLAY("lorenz", text("units=model|speed=100|%s", set), "x,y,z",
                       .seconds = seconds / 100, .rate = 10000, .seed = seed);
    for (int i = 0; i < 3; i++)
        sound.channel[i].rate = 100;
    return sound;
}

static void assert_chaotic(Sound sound)
{
    const Signal x = sound.channel[0];
    assert_within_percent(deviation(x), 7.92, 5);
    assert_within_percent(deviation(sound.channel[1]), 9.01, 5);
    assert_within_percent(deviation(sound.channel[2]), 8.6, 8);
    assert_within_percent(mean(sound.channel[2]), 23.55, 5);
    assert_between(share_above(x, 0), 0.35, 0.65);
    for (size_t from = 0; from + 50 <= x.frames / 100; from += 50)
        assert_between(share_above(between(x, (double)from, (double)from + 50), 0), 0.01, 0.99);
}

TEST(at_rho_28_it_has_the_statistics_of_the_attractor_for_ten_minutes)
{
    EACH_SEED
        assert_chaotic(model_seconds(600, "rho=28", seed));
}

TEST(so_have_the_rate_and_the_ideal_model)
{
    assert_chaotic(model_seconds(300, "model=rate|neurons=1000", 1));
    assert_chaotic(model_seconds(600, "model=ideal", 1));
}

TEST(rho_moves_it_from_rest_to_chaos_to_a_cycle)
{
    EACH_SEED {
        const Sound sound = model_seconds(110, "rho=10 + 18*(t>0.3) + 272*(t>0.8)", seed);
        const Signal x = sound.channel[0], y = sound.channel[1], z = sound.channel[2];
        assert_near(fabs(mean(between(x, 20, 30))), sqrt(8.0 / 3 * 9), 0.15);
        assert_near(mean(between(z, 20, 30)), 9, 0.27);
        assert_below(deviation(between(x, 20, 30)), 0.1);
        assert_between(share_above(between(x, 40, 80), 0), 0.05, 0.95);
        assert_within_percent(deviation(after(x, 90)), 27.8, 5);
        assert_within_percent(deviation(after(y, 90)), 55.1, 5);
        assert_within_percent(deviation(after(z, 90)), 45.6, 10);
    }
}

TEST(even_a_small_population_climbs_out_of_the_centre_of_a_wing)
{
    for (unsigned seed = 1; seed <= 6 * seed_count(); seed++) {
        const Signal x = model_seconds(80, "neurons=400|rho=20 + 8*(t>0.3)", seed).channel[0];
        assert_between(share_above(after(x, 30), 0), 0.02, 0.98);
    }
}

TEST(audio_units_are_model_units_by_the_declared_scale_and_offset)
{
    const Job job = {"lorenz", "speed=20", "x,y,z", .seconds = 2, .rate = 2000};
    Built built = build(job);
    const Sound audio = run_for(&built, job);
    const Sound model = PLAY("lorenz", "speed=20|units=model", "x,y,z", .seconds = 2, .rate = 2000);
    for (int i = 0; i < 3; i++) {
        const BasinPort* port = &engine_node(built.engine, 0)->ports->outputs[i];
        assert_between(peak(audio.channel[i]), 0.6, 1);
        for (size_t n = 0; n < audio.channel[i].frames; n++)
            assert_near(audio.channel[i].samples[n],
                        (model.channel[i].samples[n] - port->offset) * port->scale, 1e-4);
    }
    unbuild(&built);
}

TEST(an_hour_at_the_extremes_stays_within_one_and_moving)
{
    const Sound sound = PLAY("lorenz", "neurons=100|noise=0.1|speed=1000|rho=1000*sin(3*t)",
                             "x,y,z", .seconds = 14.4, .rate = 8000);
    for (int i = 0; i < 3; i++) {
        assert_below(peak(sound.channel[i]), 1);
        assert_above(deviation(after(sound.channel[i], 12)), 0.05);
    }
}

TEST(it_takes_the_same_course_at_any_sample_rate)
{
    const Signal slow = FIRST("lorenz", "neurons=300|speed=10", .seconds = 3, .rate = 44100);
    const Signal fast = FIRST("lorenz", "neurons=300|speed=10", .seconds = 3, .rate = 96000);
    for (int hundredths = 0; hundredths < 300; hundredths++)
        assert_near(at(slow, hundredths / 100.0), at(fast, hundredths / 100.0), 1e-4);
}

TEST(the_noise_at_rest_falls_as_neurons_are_added)
{
    const int sizes[] = {200, 800, 3200};
    double noise[COUNT(sizes)] = {0};
    EACH_SEED
        for (size_t i = 0; i < COUNT(sizes); i++)
            noise[i] += deviation(
                after(model_seconds(40, text("rho=10|neurons=%d", sizes[i]), seed).channel[0], 20));
    assert_below(noise[1], 0.7 * noise[0]);
    assert_below(noise[2], 0.7 * noise[1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(at_rho_28_it_has_the_statistics_of_the_attractor_for_ten_minutes),
        cmocka_unit_test(so_have_the_rate_and_the_ideal_model),
        cmocka_unit_test(rho_moves_it_from_rest_to_chaos_to_a_cycle),
        cmocka_unit_test(even_a_small_population_climbs_out_of_the_centre_of_a_wing),
        cmocka_unit_test(audio_units_are_model_units_by_the_declared_scale_and_offset),
        cmocka_unit_test(an_hour_at_the_extremes_stays_within_one_and_moving),
        cmocka_unit_test(it_takes_the_same_course_at_any_sample_rate),
        cmocka_unit_test(the_noise_at_rest_falls_as_neurons_are_added),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
