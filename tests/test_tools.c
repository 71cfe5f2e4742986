/* delay, hold, slew and noise; and `reset` and `variation` on every network. */
#include "support/perform.h"
#include "support/variants.h"

#include <ctype.h>

static double gain_db(Signal impulse_response, double hz)
{
    double re = 0, im = 0;
    for (size_t n = 0; n < impulse_response.frames; n++) {
        re += impulse_response.samples[n] * cos(2 * M_PI * hz * (double)n / impulse_response.rate);
        im += impulse_response.samples[n] * sin(2 * M_PI * hz * (double)n / impulse_response.rate);
    }
    return 20 * log10(hypot(re, im));
}

TEST(a_delay_is_flat_at_any_fractional_time)
{
    for (int step = 0; step < 160; step++) {
        const double frames = step / 13.0;
        const Signal response =
            FIRST("delay", text("longest=0.001|in=t == 0|time=%.9g / 44100", frames),
                  .seconds = 0.001, .rate = 44100);
        for (int hz = 0; hz <= 22000; hz += 250)
            if (hz <= 15000)
                assert_near(gain_db(response, hz), 0, frames < 3 ? 0.5 : 0.15);
            else if (frames >= 2)
                assert_below(gain_db(response, hz), 0.15);
    }
}

TEST(a_whole_number_of_frames_is_exact_up_to_the_longest)
{
    const Sound noise = white_noise(1, 0.5, 0.5, 48000);
    const size_t delays[] = {0, 1, 7, 480, 4800};
    for (size_t i = 0; i < COUNT(delays); i++) {
        const Signal out =
            FIRST("delay", text("longest=0.1|time=%zu / 48000", delays[i]), .input = &noise);
        assert_memory_equal(out.samples + delays[i], noise.channel[0].samples,
                            (out.frames - delays[i]) * sizeof(float));
    }
    Built built = build((Job){"delay", "longest=0.1|time=t"});
    run_for(&built, (Job){.seconds = 0.2});
    assert_mentions(warnings_from(&built), "raise the setting `longest`");
    unbuild(&built);
}

TEST(a_time_that_moves_is_followed_exactly_and_one_that_jumps_does_not_click)
{
    const char* wobble = "0.01 + 0.001 * sin(2 * pi * 300 * t)";
    const Signal out =
        FIRST("delay", text("in=sin(2 * pi * 1000 * t)|time=%s", wobble), .seconds = 0.2);
    const Signal exact = FIRST(
        text("basin: 1\noutputs: {out: sin(2 * pi * 1000 * (t - (%s)))}", wobble), .seconds = 0.2);
    assert_below(difference_db(after(out, 0.05), after(exact, 0.05)), -70);

    const char* const jumps[] = {"0.1 + 0.0512 * (t > 0.3)", "0.1 + 0.00003 * (t > 0.3)",
                                 "0.1 + 0.0113 * floor(t * 150) % 0.1"};
    for (size_t i = 0; i < COUNT(jumps); i++)
        assert_below(
            largest_step(after(
                FIRST("delay", text("in=sin(2 * pi * 200 * t)|time=%s", jumps[i]), .seconds = 0.6),
                0.25)),
            1.15 * 2 * M_PI * 200 / 48000);
}

/* In blocks of one frame, no cycle can run ahead. */
TEST(a_cycle_through_delays_gives_the_same_bits_in_blocks_as_frame_by_frame)
{
    const char* const times[] = {"0.01", "0.0003", "0.002 + 0.002 * sin(90 * t)",
                                 "0.0002 + 0.008 * (t % 0.07 < 0.04)", "0.003 + 0.001 * tone.out"};
    for (size_t k = 0; k < COUNT(times); k++) {
        const char* patch = text(
            "basin: 1\nnodes:\n"
            "  tone: {plugin: filter, in: soft.out + b.out / 3, cutoff: 3000 + 999 * sin(50 * t)}\n"
            "  a: {plugin: delay, in: sin(3000 * t) * (t < 0.1) + 0.6 * tone.out, time: %s}\n"
            "  soft: {plugin: slew, in: tanh(a.out), rise: 0.0001, fall: 0.0002}\n"
            "  b: {plugin: delay, in: a.out - b.out / 2, time: 0.00123}\n"
            "outputs: {out: tone.out, other: b.out}",
            times[k]);
        const Sound single = PLAY(patch, .seconds = 0.3, .block = 1);
        assert_above(deviation(single.channel[0]), 0.1);
        for (size_t block = 37; block < 2000; block *= 37)
            assert_true(sound_equal(single, PLAY(patch, .seconds = 0.3, .block = block)));
    }
}

TEST(hold_takes_its_input_at_a_rising_gate_and_snaps_it)
{
    const Signal held = FIRST("hold", "in=t|gate=t % 0.25 >= 0.125", .seconds = 1, .rate = 1000);
    assert_true(at(held, 0.1) == 0 && at(held, 0.37) == 0.125 && at(held, 0.6) == 0.375);
    const double cases[][2] = {{60.9, 60}, {61.6, 63}, {68.4, 67},
                               {71.1, 72}, {-1.2, -2}, {-0.9, 0}};
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_near(
            mean(FIRST("hold", text("in=%g|scale=0,3,5,7,10", cases[i][0]), .seconds = 0.01)),
            cases[i][1], 0);
}

TEST(the_block_size_changes_no_bit_and_a_reset_returns_to_the_start)
{
    const char* patch = "basin: 1\nnodes:\n  n: {plugin: noise}\n  h: {plugin: hold, in: n.out, "
                        "gate: sin(900 * t), scale: [0, 0.5]}\n"
                        "  s: {plugin: slew, in: h.out, rise: t}\n  d: {plugin: delay, in: n.out + "
                        "s.out, time: 0.01 + h.out / 200}\n"
                        "outputs: {out: d.out}";
    const Sound whole = PLAY(patch, .seconds = 0.2);
    Built built = build((Job){patch, .live = true});
    run_for(&built, (Job){.seconds = 0.1});
    engine_reset(built.engine);
    assert_memory_equal(perform(&built, 4800, 7, NULL, 0).sound.channel[0].samples,
                        whole.channel[0].samples, 4800 * sizeof(float));
    Built next = edited(&built, patch);
    assert_memory_equal(perform(&next, 4800, 1, NULL, 0).sound.channel[0].samples,
                        whole.channel[0].samples + 4800, 4800 * sizeof(float));
    unbuild(&built);
    unbuild(&next);
}

TEST(slew_rises_and_falls_by_its_time_constants)
{
    const Signal out = FIRST("slew", "in=t < 0.5|rise=0.02|fall=0.2", .seconds = 1);
    assert_near(at(out, 0.02), 1 - exp(-1), 1e-3);
    assert_near(at(out, 0.7), exp(-1), 1e-3);
}

TEST(noise_is_white_and_even)
{
    const Signal out = FIRST("noise", .seconds = 4);
    assert_near(mean(out), 0, 0.006);
    assert_within_percent(deviation(out), 1 / sqrt(3), 0.5);
    assert_near(share_above(out, 0.5), 0.25, 0.005);
    assert_below(peak(out), 1);
    for (size_t lag = 1; lag < 20;
         lag++) /* the difference of two that are unrelated has twice the power */
        assert_near(
            difference_db((Signal){out.samples + lag, 190000, 1}, (Signal){out.samples, 190000, 1}),
            3.01, 0.05);
}

/* Two takes of 0.125 s, with a reset between, in which `t` is the time within the take. */
static Sound two_takes(Job job, const char* variation)
{
    const char* set = "";
    for (const char* at = job.set; *at; at++) {
        const bool alone = *at == 't' && !isalpha(at[-1]) && !isalpha(at[1]);
        set = alone ? text("%s(t %% 0.125)", set) : text("%s%c", set, *at);
    }
    job.set = text("%s|reset=t >= 0.125|variation=%s", set, variation);
    job.seconds = 0.25;
    job.rate = 8192;
    return play(job);
}

static bool are_equal(Signal a, Signal b)
{
    return memcmp((const void*)a.samples, (const void*)b.samples, 1024 * sizeof(float)) == 0;
}

TEST(every_network_repeats_a_take_of_one_variation_and_varies_it_for_another)
{
    for (size_t i = 0; i < COUNT(variants); i++) {
        const Signal same = two_takes(variants[i], "5").channel[0];
        const Signal other = two_takes(variants[i], "5 + (t > 0.05)").channel[0];
        if (!are_equal(same, after(same, 0.125)) || !are_equal(same, other) ||
            are_equal(same, after(other, 0.125)))
            check_failed(__FILE__, __LINE__, "%s with %s", variants[i].target, variants[i].set);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_delay_is_flat_at_any_fractional_time),
        cmocka_unit_test(a_whole_number_of_frames_is_exact_up_to_the_longest),
        cmocka_unit_test(a_time_that_moves_is_followed_exactly_and_one_that_jumps_does_not_click),
        cmocka_unit_test(a_cycle_through_delays_gives_the_same_bits_in_blocks_as_frame_by_frame),
        cmocka_unit_test(hold_takes_its_input_at_a_rising_gate_and_snaps_it),
        cmocka_unit_test(the_block_size_changes_no_bit_and_a_reset_returns_to_the_start),
        cmocka_unit_test(slew_rises_and_falls_by_its_time_constants),
        cmocka_unit_test(noise_is_white_and_even),
        cmocka_unit_test(every_network_repeats_a_take_of_one_variation_and_varies_it_for_another),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
