/* What a patch sends as MIDI and OSC, from the engine and into a file. */
#include "support/perform.h"
#include "support/shell.h"

static const char* sending(const char* sends)
{
    return text("basin: 1\nsends: {%s}", sends);
}

static const char* sent(const char* sends, uint32_t frames)
{
    Built built = build((Job){sending(sends), .rate = 1000});
    const char* all = perform(&built, frames, 64, NULL, 0).sent;
    assert_string_equal(warnings_from(&built), "");
    engine_reset(built.engine);
    assert_string_equal(perform(&built, frames, 1, NULL, 0).sent, all);
    unbuild(&built);
    return all;
}

TEST(a_gate_starts_the_nearest_note_and_ends_that_very_one)
{
    assert_string_equal(
        sent("a: {note: 59.6 + 10 * t, gate: t % 0.25 < 0.0995, velocity: 0.5, channel: 3}", 400),
        "0 92 60 64\n100 82 60 0\n250 92 62 64\n350 82 62 0\n");
    assert_string_equal(
        sent("a: {note: 1, gate: t < 0.1, velocity: 0, channel: 1 + 15 * (t > 0)}", 200),
        "0 90 1 1\n100 80 1 0\n");
}

TEST(within_a_frame_notes_start_last)
{
    assert_string_equal(
        sent(
            "a: {note: 60, gate: t >= 0.1, velocity: 1}, b: {note: 60, gate: t < 0.1, velocity: 1},"
            "c: {cc: 7, value: t >= 0.1}",
            200),
        "0 b0 7 0\n0 90 60 127\n100 80 60 0\n100 b0 7 127\n100 90 60 127\n");
}

TEST(a_value_goes_out_at_the_start_and_when_it_changes)
{
    assert_string_equal(
        sent("a: {bend: (t >= 0.1) - 2 * (t >= 0.2), channel: 16}, b: {osc: /a/b, value: 1000.5}",
             300),
        "0 ef 0 64\n0 /a/b 1000.5\n100 ef 127 127\n200 ef 0 0\n");
    const char* fast = sent("a: {osc: /a, value: \"min(t, 0.9985)\"}", 1500);
    assert_int_equal(line_count(fast), 201);
    assert_mentions(fast, "\n995 /a 0.995\n1000 /a 0.9985\n");
}

TEST(a_moving_value_is_clamped_with_one_warning)
{
    Built built = build((Job){sending("knob: {cc: 1, value: 2 * (t % 0.2 >= 0.1)}"), .rate = 1000});
    assert_string_equal(perform(&built, 150, 64, NULL, 0).sent, "0 b0 1 0\n100 b0 1 127\n");
    assert_mentions(warnings_from(&built), "send knob: 'value' has left the range of 0 to 1");
    perform(&built, 500, 64, NULL, 0);
    assert_string_equal(warnings_from(&built), "");
    unbuild(&built);
}

TEST(a_mistake_is_named_and_leaves_the_output_as_it_was)
{
    const char* const cases[][2] = {
        {"a: {note: 128, gate: 1}", "note must lie between 0 and 127, not 128"},
        {"a: {note: 60, gate: 1, velocity: 100}", "velocity must lie between 0 and 1"},
        {"a: {note: 60, gate: 1, channel: 0}", "channel must lie between 1 and 16"},
        {"a: {note: 60, gate: 1, channel: 1.5}", "channel must be a whole number"},
        {"a: {note: 60}", "needs a 'gate'"},
        {"a: {cc: 128, value: 0}", "cc must lie between 0 and 127"},
        {"a: {cc: 1, value: 64}", "value must lie between 0 and 1"},
        {"a: {cc: 1, value: 0, bend: 0}", "a cc send has no input or setting 'bend'"},
        {"a: {bend: -2}", "bend must lie between -1 and 1"},
        {"a: {osc: lamp, value: 0}", "an OSC address is such as"},
        {"a: {osc: /lamp, value: 0, host: example}", "has no input or setting 'host'"},
        {"a: {osc: /lamp, value: 0}", "sends no MIDI"},
        {"a: 1", "needs one of the keys"},
    };
    write_file("out.mid", "older");
    for (size_t i = 0; i < COUNT(cases); i++) {
        write_file("wrong.yaml", sending(cases[i][0]));
        const Result result = BASIN("render", "wrong.yaml", "-d", "1", "-o", "out.mid");
        assert_int_equal(result.status, 1);
        assert_mentions(result.err, cases[i][1]);
    }
    assert_string_equal(read_file("out.mid", NULL), "older");
    assert_mentions(BASIN("render", "chaos-cc", "-d", "1", "-o", "out.wav").err, "to a .mid file");
    assert_false(has_litter());
}

TEST(a_file_has_each_event_at_its_frame_and_ends_its_notes)
{
    const char* patch =
        sending("a: {note: 60 + 12 * sin(t), gate: sin(40 * t) > 0}, b: {bend: sin(9 * t)}");
    write_file("tune.yaml", patch);
    Built built = build((Job){patch});
    const char* all = text("%s48000 80 70 0\n", perform(&built, 48000, 256, NULL, 0).sent);
    unbuild(&built);
    const char* const tempos[] = {"120", "90", "177.7"};
    for (size_t i = 0; i < COUNT(tempos); i++) {
        OK(BASIN("render", "tune.yaml", "-d", "1", "--bpm", tempos[i], "--block", "100", "-o",
                 "tune.mid"));
        assert_string_equal(read_song("tune.mid", 48000), all);
    }
}

TEST(a_gate_that_follows_the_song_is_closed_while_that_is_stopped)
{
    Built built =
        build((Job){sending("a: {note: 60, gate: bar % 1 < 0.5, velocity: 1}"), .rate = 1000});
    assert_string_equal(perform(&built, 10, 64, NULL, 0).sent, "0 90 60 127\n");
    apply(built.engine, event_transport(0, (TransportPosition){.bpm = 120}));
    assert_string_equal(perform(&built, 10, 64, NULL, 0).sent, "0 80 60 0\n");
    apply(built.engine,
          event_transport(0, (TransportPosition){.bpm = 120, .speed = 1, .metre.bar_beats = 3}));
    assert_string_equal(perform(&built, 1000, 64, NULL, 0).sent, "0 90 60 127\n750 80 60 0\n");
    unbuild(&built);
}

TEST(an_edit_neither_repeats_a_note_nor_leaves_one_hanging)
{
    const char* const cases[][2] = {
        {"a: {note: 60, gate: t < 0.5, velocity: 1}, b: {cc: 1, value: 0}",
         "0 b0 1 0\n400 80 60 0\n"},
        {"a: {note: 72, gate: t < 0.3, channel: 2}", "200 80 60 0\n"},
        {"b: {note: 60, gate: t < 0.5, velocity: 1}", "0 80 60 0\n0 90 60 127\n400 80 60 0\n"},
        {"a: {cc: 1, value: 1}", "0 80 60 0\n0 b0 1 127\n"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        Built first = build((Job){sending("a: {note: 60, gate: t < 0.5, velocity: 1}"),
                                  .rate = 1000, .live = true});
        perform(&first, 100, 64, NULL, 0);
        Built second = edited(&first, sending(cases[i][0]));
        assert_string_equal(perform(&second, 600, 64, NULL, 0).sent, cases[i][1]);
        unbuild(&first);
        unbuild(&second);
    }
}

TEST(the_melody_keeps_to_its_scale_and_a_take_can_be_repeated)
{
    OK(BASIN("render", "chaos-melody", "-d", "16", "-r", "1000", "--set", "root=62", "--set",
             "repeat=2", "-o", "tune.mid"));
    int notes[64] = {0}, kinds = 0;
    bool seen[128] = {false};
    for (const char* line = read_song("tune.mid", 1000); *line; line = strchr(line, '\n') + 1) {
        char* rest = NULL;
        const long frame = strtol(line, &rest, 10), status = strtol(rest, &rest, 16),
                   note = strtol(rest, NULL, 10);
        if (status != 0x90)
            continue;
        assert_int_equal(frame % 250, 0);
        assert_true(strchr("\1\4\6\10\13", (int)(note - 2) % 12 + 1));
        notes[frame / 250] = (int)note;
        kinds += !seen[note];
        seen[note] = true;
    }
    assert_above(kinds, 4);
    assert_memory_equal(notes, notes + 16, 48 * sizeof *notes);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_gate_starts_the_nearest_note_and_ends_that_very_one),
        cmocka_unit_test(within_a_frame_notes_start_last),
        cmocka_unit_test(a_value_goes_out_at_the_start_and_when_it_changes),
        cmocka_unit_test(a_moving_value_is_clamped_with_one_warning),
        cmocka_unit_test(a_mistake_is_named_and_leaves_the_output_as_it_was),
        cmocka_unit_test(a_file_has_each_event_at_its_frame_and_ends_its_notes),
        cmocka_unit_test(a_gate_that_follows_the_song_is_closed_while_that_is_stopped),
        cmocka_unit_test(an_edit_neither_repeats_a_note_nor_leaves_one_hanging),
        cmocka_unit_test(the_melody_keeps_to_its_scale_and_a_take_can_be_repeated),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
