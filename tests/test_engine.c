#include "support/play.h"

#include "util/denormals.h"

#include <float.h>

#define HEAD "basin: 1\n"

TEST(a_node_is_run_after_those_that_it_reads)
{
    const Signal out = FIRST(HEAD "nodes:\n  late: {plugin: probe, in: 2 * early.out}\n"
                                  "  early: {plugin: probe, in: t + 1}\noutputs: {out: late.out}",
                             .seconds = 1, .rate = 1000);
    assert_near(at(out, 0), 2, 0);
    assert_near(at(out, 0.5), 3, 0);
}

TEST(a_cycle_reads_the_previous_sample_at_any_block_size)
{
    const char* patch =
        HEAD "nodes:\n  a: {plugin: probe, in: b.out + 1}\n"
             "  b: {plugin: probe, in: a.out + 1}\n  c: {plugin: probe, in: c.out + b.out}\n"
             "outputs: {a: a.out, b: b.out, c: c.out}";
    const size_t blocks[] = {1, 7, 256, 4096};
    for (size_t k = 0; k < COUNT(blocks); k++) {
        const Sound sound = PLAY(patch, .seconds = 1, .rate = 1000, .block = blocks[k]);
        for (int n = 0; n < 1000; n++) {
            assert_near(sound.channel[0].samples[n], 2 * n + 1, 0);
            assert_near(sound.channel[1].samples[n], 2 * n + 2, 0);
            assert_near(sound.channel[2].samples[n], (n + 1) * (n + 2), 0);
        }
    }
}

TEST(each_channel_is_what_it_would_be_alone)
{
    const Sound input = white_noise(3, 0.5, 0.2, 48000);
    const Sound together = PLAY("chaos-filter", "wander.neurons=200", .input = &input);
    assert_int_equal(together.channels, 3);
    for (unsigned i = 0; i < 3; i++) {
        const Sound alone = {.channel = {input.channel[i]}, .channels = 1};
        assert_true(sound_equal(PLAY("chaos-filter", "wander.neurons=200", .input = &alone),
                                (Sound){.channel = {together.channel[i]}, .channels = 1}));
    }
}

TEST(a_nodes_draw_depends_on_its_name_and_the_seed_alone)
{
#define NODE(name, more) "  " name ": {plugin: lorenz, neurons: 64" more "}\n"
    const char* one = HEAD "nodes:\n" NODE("a", "") "outputs: {out: a.x}";
    const char* two = HEAD "nodes:\n" NODE("b", "") NODE("a", "") "outputs: {out: a.x}";
    const Sound a = PLAY(one, .seconds = 0.1);
    assert_true(sound_equal(a, PLAY(two, .seconds = 0.1)));
    assert_false(sound_equal(a, PLAY(two, .out = "b.x", .seconds = 0.1)));
    assert_false(sound_equal(a, PLAY(one, .seconds = 0.1, .seed = 2)));
    assert_true(sound_equal(PLAY(two, "a.seed=7", .seconds = 0.1),
                            PLAY(two, "b.seed=7", "b.x", .seconds = 0.1, .seed = 2)));
}

TEST(a_constant_input_is_flagged)
{
    assert_near(mean(FIRST("probe", "in=2*pi", "constant", .seconds = 0.1)), 1, 0);
    assert_near(mean(FIRST("probe", "in=t", "constant", .seconds = 0.1)), 0, 0);
    /* Only the second block moves, and it ends as it began. */
    const Signal flag =
        FIRST("probe", "in=abs(t-0.3)<0.01", "constant", .seconds = 1, .rate = 1000);
    for (size_t n = 0; n < flag.frames; n++)
        assert_near(flag.samples[n], n / ENGINE_BLOCK_FRAMES != 1, 0);
}

TEST(latency_adds_up_along_the_slowest_path)
{
    Built built = build((Job){.target = HEAD
                              "nodes:\n  a: {plugin: probe, latency: 10}\n"
                              "  b: {plugin: probe, latency: 5, in: a.out}\n"
                              "  c: {plugin: probe, latency: 12}\noutputs: {out: b.out + c.out}"});
    assert_int_equal(engine_info(built.engine)->latency_frames, 15);
    unbuild(&built);
}

static Signal play_with_one_warning(Job job, const char* warning)
{
    Built built = build(job);
    const Signal out = run_for(&built, job).channel[0];
    assert_mentions(engine_next_warning(built.engine), warning);
    assert_null(engine_next_warning(built.engine));
    unbuild(&built);
    return out;
}

TEST(what_is_not_finite_is_replaced_and_reported_once)
{
    const Sound clean = sine_wave(200, 0.5, 0.2, 48000), bad = sine_wave(200, 0.5, 0.2, 48000);
    bad.channel[0].samples[100] = NAN;
    bad.channel[0].samples[900] = INFINITY;
    const Signal out = play_with_one_warning((Job){"filter", .input = &bad}, "the input holds NaN");
    assert_below(difference_db(after(out, 0.025), after(FIRST("filter", .input = &clean), 0.025)),
                 -100);

    const Signal open =
        play_with_one_warning((Job){"filter", "cutoff=1/0", .input = &clean}, "'cutoff'");
    assert_near(tone_at(after(open, 0.1), 200).amplitude, 0.5, 0.001);
    assert_near(
        peak(play_with_one_warning((Job){"probe", "text=log(x)", .seconds = 0.1}, "the node")), 0,
        0);
    play_with_one_warning((Job){"filter", "cutoff=1", .seconds = 0.01}, "1 counts as 5");
}

TEST(denormals_are_flushed_and_the_callers_mode_is_restored)
{
    const uint32_t control_bits = FLOAT_MODE_GET() & FLOAT_MODE_FLUSH;
    const Signal out = FIRST(HEAD "outputs: {out: 1e-40}", .seconds = 0.01);
    assert_near(peak(out), 0, 0);
    assert_int_equal(FLOAT_MODE_GET() & FLOAT_MODE_FLUSH, control_bits);
    volatile float least = FLT_MIN;
    assert_true(least / 4 > 0);
}

TEST(an_output_may_share_its_buffer_with_an_input)
{
    Built built = build((Job){.target = HEAD "inputs: [a, b]\noutputs: {x: b, y: a}"});
    float first[] = {1, 2}, second[] = {3, 4};
    engine_run(built.engine, (const float*[]){first, second}, (float*[]){first, second}, 0);
    assert_near(first[0], 1, 0);
    engine_run(built.engine, (const float*[]){first, second}, (float*[]){first, second}, 2);
    assert_near(first[1], 4, 0);
    assert_near(second[1], 2, 0);
    unbuild(&built);
}

TEST(time_stays_exact_after_ten_hours)
{
    Built built = build((Job){HEAD "outputs: {out: sin(2 * pi * 10 * t)}", .rate = 100});
    run_for(&built, (Job){.seconds = 36000});
    assert_above(tone_at(run_for(&built, (Job){.seconds = 10}).channel[0], 10).sinad_db, 130);
    unbuild(&built);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_node_is_run_after_those_that_it_reads),
        cmocka_unit_test(a_cycle_reads_the_previous_sample_at_any_block_size),
        cmocka_unit_test(each_channel_is_what_it_would_be_alone),
        cmocka_unit_test(a_nodes_draw_depends_on_its_name_and_the_seed_alone),
        cmocka_unit_test(a_constant_input_is_flagged),
        cmocka_unit_test(latency_adds_up_along_the_slowest_path),
        cmocka_unit_test(what_is_not_finite_is_replaced_and_reported_once),
        cmocka_unit_test(denormals_are_flushed_and_the_callers_mode_is_restored),
        cmocka_unit_test(an_output_may_share_its_buffer_with_an_input),
        cmocka_unit_test(time_stays_exact_after_ten_hours),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
