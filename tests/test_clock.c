/* How the kit carries each kind of port between the sample rate and model time. */
#include "support/play.h"

static const double rates[] = {300, 44100, 96000};

TEST(a_pulse_of_one_sample_keeps_its_area)
{
    for (size_t i = 0; i < COUNT(rates); i++) {
        const Signal area = FIRST("tally", "in=(t==0)+(t==0.1)", .seconds = 0.2, .rate = rates[i]);
        assert_within_percent(at(area, 0.19), 2 / rates[i], 0.001);
    }
}

TEST(no_edge_is_missed_and_high_at_the_start_is_one)
{
    const Signal edges =
        FIRST("tally", "gate=(t*12000 % 1 < 0.4) * (t < 0.00999)", "edges", .seconds = 0.1);
    assert_near(at(edges, 0.09), 120, 0);
    assert_near(at(FIRST("tally", "gate=1", "edges", .seconds = 0.1), 0.09), 1, 0);
}

TEST(stepped_ports_are_never_blended)
{
    const Signal cue = FIRST("tally", "cue=7*(t>0.01053)", "cue", .seconds = 0.02);
    assert_near(largest_step(cue), 7, 0);
    assert_near(peak(cue), 7, 0);
}

TEST(model_time_follows_speed_and_a_cyclic_output_wraps)
{
    for (size_t i = 0; i < COUNT(rates); i++) {
        const Signal time = FIRST("tally", "speed=7.3", "time", .seconds = 1, .rate = rates[i]);
        for (size_t n = 0; n < time.frames; n++) {
            assert_near(remainder(time.samples[n] - 7.3 * (double)n / rates[i], 1), 0, 1e-6);
            assert_true(time.samples[n] >= 0 && time.samples[n] < 1);
        }
    }
}

TEST(speed_zero_freezes)
{
    const Signal area = FIRST("tally", "in=1|speed=t<0.05", .seconds = 0.1);
    assert_near(deviation(after(area, 0.051)), 0, 0);
    assert_near(at(area, 0.06), 0.05, 0.0011);
}

/* In blocks of one frame, only an input without `t` is flagged as constant. */
TEST(the_samples_depend_neither_on_the_flags_nor_on_the_blocks)
{
    const char* const cases[][3] = {
        {"tally", "in=floor(t*37)%3-1|gate=t*23%1<0.5|cue=floor(t*11)", "area,edges,cue,time"},
        {"tally", "in=(t==0.1)-(t==0.3)|gate=t==0.2|speed=t*9%1>0.3", "area,edges,cue,time"},
        {"tally", "in=t>0.2|gate=1|speed=0.02+(t>0.4)*150", "area,edges,cue,time"},
        {"lorenz", "model=ideal|rho=28+30*floor(t*7)|speed=48*(t>0.1)", "x,y,z"},
        {"oscillator", "model=ideal|rate=5+400*(t*6%1>0.5)|reset=t*5%1>0.6", "x,phase"},
    };
    const size_t blocks[] = {2, 7, 48, 256};
    for (size_t i = 0; i < COUNT(cases); i++) {
        Job job = {cases[i][0], cases[i][1], cases[i][2], .seconds = 0.6, .block = 1};
        const Sound expected = play(job);
        assert_above(deviation(expected.channel[0]), 0);
        for (size_t k = 0; k < COUNT(blocks); k++) {
            job.block = blocks[k];
            assert_true(sound_equal(play(job), expected));
        }
    }
}

TEST(many_steps_a_sample_give_the_outputs_of_few)
{
    const Signal slow = FIRST("lorenz", "model=ideal", .seconds = 2, .rate = 4000);
    const Signal fast = FIRST("lorenz", "model=ideal|speed=5.25", .seconds = 0.3, .rate = 1000);
    for (size_t n = 0; n < fast.frames; n++)
        assert_near(fast.samples[n], slow.samples[21 * n], 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pulse_of_one_sample_keeps_its_area),
        cmocka_unit_test(no_edge_is_missed_and_high_at_the_start_is_one),
        cmocka_unit_test(stepped_ports_are_never_blended),
        cmocka_unit_test(model_time_follows_speed_and_a_cyclic_output_wraps),
        cmocka_unit_test(speed_zero_freezes),
        cmocka_unit_test(the_samples_depend_neither_on_the_flags_nor_on_the_blocks),
        cmocka_unit_test(many_steps_a_sample_give_the_outputs_of_few),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
