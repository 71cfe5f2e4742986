/* Several voices: which key each gets, what they share, and that a silent one sleeps. */
#include "support/perform.h"
#include "support/shell.h"

/* Each of three voices has an output of its own for the value. */
static Built apart(const char* value)
{
    return build(
        (Job){text("basin: 1\nvoices: 3\nlet: {v: %s}\noutputs: {a: v * (midi.voice == 0), "
                   "b: v * (midi.voice == 1), c: v * (midi.voice == 2)}",
                   value),
              .rate = 1000});
}

static const char* voices_at(Take take, size_t frame)
{
    const Signal* channel = take.sound.channel;
    return text("%.3g %.3g %.3g", channel[0].samples[frame], channel[1].samples[frame],
                channel[2].samples[frame]);
}

TEST(a_key_takes_the_voice_that_has_been_free_longest_or_else_the_oldest)
{
    Built built = apart("midi.gate * midi.note");
    const Take take = PERFORM(&built, 700, 64, {10, {0x90, 60, 99}}, {20, {0x80, 60, 0}},
                              {30, {0x90, 62, 99}}, {40, {0x90, 64, 99}}, {50, {0x90, 65, 99}},
                              {600, {0x90, 67, 99}}, {650, {0x90, 62, 0}});
    assert_string_equal(voices_at(take, 9), "0 0 0");
    assert_string_equal(voices_at(take, 10), "60 0 0");
    assert_string_equal(voices_at(take, 30), "0 62 0");
    assert_string_equal(voices_at(take, 50), "65 62 64");
    assert_string_equal(voices_at(take, 600), "65 0 64"); /* so that its gate rises */
    assert_string_equal(voices_at(take, 601), "65 67 64");
    assert_string_equal(voices_at(take, 699), "65 67 64");
    unbuild(&built);
}

TEST(the_pedal_holds_its_channels_notes_which_are_stolen_first)
{
    Built built = apart("midi.gate * midi.note");
    const Take take = PERFORM(&built, 100, 64, {0, {0x90, 60, 99}}, {1, {0x90, 62, 99}},
                              {2, {0x91, 64, 99}}, {10, {0xb0, 64, 127}}, {20, {0x80, 62, 0}},
                              {20, {0x81, 64, 0}}, {30, {0x91, 65, 99}}, {40, {0x90, 67, 99}},
                              {50, {0xb0, 123, 0}}, {60, {0xb0, 64, 0}});
    assert_string_equal(voices_at(take, 25), "60 62 0");
    assert_string_equal(voices_at(take, 55), "60 67 65");
    assert_string_equal(voices_at(take, 60), "0 0 65");
    unbuild(&built);
}

TEST(an_mpe_keyboard_bends_and_presses_each_note_and_its_master_all)
{
    Built built = apart("midi.gate * (10 + midi.bend + 100 * midi.pressure)");
    const Take take = PERFORM(&built, 400, 64, {0, {0xe2, 0, 32}}, {1, {0x91, 60, 99}},
                              {1, {0x92, 60, 99}}, {50, {0xd1, 127}}, {100, {0xe0, 0, 48}},
                              {200, {0xb0, 64, 127}}, {210, {0x81, 60, 0}}, {300, {0xb0, 64, 0}});
    assert_string_equal(voices_at(take, 1), "10 9.5 0");
    assert_string_equal(voices_at(take, 99), "110 9.5 0");
    assert_string_equal(voices_at(take, 299), "110 9.25 0");
    assert_string_equal(voices_at(take, 300), "0 9.25 0");
    unbuild(&built);
}

TEST(what_no_key_moves_counts_once_and_a_silent_voice_sleeps)
{
    Built built = build(
        (Job){"basin: 1\nvoices: 8\nnodes: {once: {plugin: slew, in: 1, rise: 0}, "
              "each: {plugin: integrator, model: ideal, in: 0.01 + 0 * midi.note}}\n"
              "outputs: {once: once.out, all: midi.gate * once.out, run: midi.gate * each.out}"});
    const Take take =
        PERFORM(&built, 100000, 256, {96000, {0x90, 60, 99}}, {96000, {0x90, 61, 99}});
    assert_near(at(take.sound.channel[0], 2.01), 1, 0);
    assert_near(at(take.sound.channel[1], 2.01), 2, 0);
    assert_between(at(take.sound.channel[2], 2) / 2 / 0.01, 0.005,
                   0.02); /* seconds that each has run */
    unbuild(&built);
}

TEST(a_voice_wakes_without_a_key_and_waits_for_its_echo)
{
    Built built = build(
        (Job){"basin: 1\nvoices: 2\nnodes: {echo: {plugin: delay, in: midi.gate, time: 1.5}}\n"
              "outputs: {echo: echo.out, late: (t > 8) * (1 + midi.gate)}",
              .rate = 8000});
    const Take take = PERFORM(&built, 72000, 100, {8000, {0x90, 60, 99}}, {8080, {0x80, 60, 0}});
    assert_near(at(take.sound.channel[0], 2.505), 1, 0);
    assert_near(mean(after(take.sound.channel[1], 8.04)), 2, 0);
    unbuild(&built);
}

static const Message chord[] = {
    {100, {0x90, 36, 90}},   {200, {0x90, 55, 90}},   {300, {0x90, 62, 90}}, {400, {0x90, 65, 90}},
    {500, {0x90, 70, 90}},   {600, {0x90, 73, 90}},   {700, {0x90, 80, 90}}, {800, {0x90, 95, 90}},
    {60000, {0xb0, 123, 0}}, {90000, {0x90, 60, 90}},
};

TEST(eight_keys_give_eight_pitches_at_any_block_size)
{
    Built built = build((Job){"chaos-poly", "brightness=0|drift=0|width=0|release=0.01"});
    const Sound sound = perform(&built, 96000, 256, chord, COUNT(chord)).sound;
    const Signal left = sound.channel[0];
    for (int i = 0; i < 8; i++) {
        const double hz = 440 * exp2((chord[i].bytes[1] - 69) / 12.0), cents = 1.0 / 1200;
        const Signal held = between(left, 0.1, 1.2);
        const double amplitude = tone_at(held, hz).amplitude;
        assert_within_percent(amplitude, 0.125 * (0.25 + 0.75 * 90 / 127), 3);
        assert_below(tone_at(held, hz * exp2(4 * cents)).amplitude, amplitude);
        assert_below(tone_at(held, hz * exp2(-4 * cents)).amplitude, amplitude);
    }
    assert_near(peak(between(left, 1.5, 1.87)), 0, 0);
    engine_reset(built.engine);
    assert_true(sound_equal(perform(&built, 96000, 37, chord, COUNT(chord)).sound, sound));
    unbuild(&built);
}

TEST(a_node_with_voices_reads_each_ones_key_and_the_patch_around_it_the_latest)
{
    write_file("voice.yaml", "basin: 1\ninputs: [in]\nnodes: {p: {plugin: slew, in: in, rise: 0, "
                             "fall: 0}}\noutputs: {out: p.out}");
    Built built =
        build((Job){"basin: 1\nnodes: {v: {patch: voice, voices: 4, in: midi.gate * midi.note}}\n"
                    "outputs: {sum: v.out, latest: midi.note}",
                    .rate = 1000});
    const Take take = PERFORM(&built, 10, 64, {0, {0x90, 60, 99}}, {0, {0x90, 7, 99}});
    assert_true(take.sound.channel[0].samples[0] == 67 && take.sound.channel[1].samples[0] == 7);
    unbuild(&built);

    const char* const cases[][2] = {
        {"v: {patch: voice, voices: 2, in: midi.gate + v.out}", "cannot pass through the sum"},
        {"v: {patch: voice, voices: 2, in: midi.gate}, w: {plugin: slew, in: v.p.out}",
         "each voice has its own 'v.p'"},
        {"v: {patch: voice, voices: 129}", "from 1 to 128"},
        {"v: {patch: voice, voices: 2}}\nvoices: 2\nlet: {", "within another that has voices"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_mentions(
            refusal((Job){text("basin: 1\noutputs: {out: v.out}\nnodes: {%s}", cases[i][0])}),
            cases[i][1]);
}

TEST(each_voice_has_its_own_send)
{
    Built built = build((Job){"basin: 1\nvoices: 2\nsends: {a: {note: midi.note + 7, gate: "
                              "midi.gate, velocity: 1, channel: 2 + midi.voice}}"});
    assert_string_equal(
        PERFORM(&built, 20, 64, {1, {0x90, 60, 99}}, {2, {0x90, 62, 99}}, {9, {0x90, 64, 99}}).sent,
        "1 91 67 127\n2 92 69 127\n9 81 67 0\n10 91 71 127\n");
    unbuild(&built);
}

TEST(held_keys_go_on_through_an_edit)
{
    const char* patch = "basin: 1\nvoices: %d\nnodes: {s: {plugin: slew, in: midi.gate * "
                        "midi.note, rise: 0.1}}\noutputs: {out: s.out}";
    const double sums[] = {60, 122, 122};
    for (int voices = 1; voices <= 3; voices++) {
        Built first = build((Job){text(patch, 2), .rate = 1000, .live = true});
        PERFORM(&first, 2000, 64, {0, {0x90, 60, 99}}, {0, {0x90, 62, 99}});
        Built second = edited(&first, text(patch, voices));
        assert_near(at(perform(&second, 100, 64, NULL, 0).sound.channel[0], 0.06), sums[voices - 1],
                    1e-3);
        unbuild(&first);
        unbuild(&second);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_key_takes_the_voice_that_has_been_free_longest_or_else_the_oldest),
        cmocka_unit_test(the_pedal_holds_its_channels_notes_which_are_stolen_first),
        cmocka_unit_test(an_mpe_keyboard_bends_and_presses_each_note_and_its_master_all),
        cmocka_unit_test(what_no_key_moves_counts_once_and_a_silent_voice_sleeps),
        cmocka_unit_test(a_voice_wakes_without_a_key_and_waits_for_its_echo),
        cmocka_unit_test(eight_keys_give_eight_pitches_at_any_block_size),
        cmocka_unit_test(a_node_with_voices_reads_each_ones_key_and_the_patch_around_it_the_latest),
        cmocka_unit_test(each_voice_has_its_own_send),
        cmocka_unit_test(held_keys_go_on_through_an_edit),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
