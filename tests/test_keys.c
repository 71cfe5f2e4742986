/* Pedals, channels and knobs, as MIDI 1.0 specifies them. */
#include "support/play.h"

static Built built;

static void begin(const char* patch)
{
    unbuild(&built);
    built = build((Job){text("basin: 1\n%s", patch)});
}

static int end(void** state)
{
    (void)state;
    unbuild(&built);
    return 0;
}

/* Plays messages of three bytes in hexadecimal, and gives the output after them. */
static double after_midi(const char* messages)
{
    for (char* rest = NULL; *messages; messages = rest) {
        const unsigned long all = strtoul(messages, &rest, 16);
        const uint8_t bytes[] = {(uint8_t)(all >> 16), (uint8_t)(all >> 8), (uint8_t)all};
        require(apply(built.engine, event_midi(0, bytes, 3)));
    }
    return at(run_for(&built, (Job){.seconds = 0.2}).channel[0], 0.19);
}

static const char* const voicings[] = {"", "voices: 4\n"};

TEST(after_all_notes_off_the_pedal_still_holds_but_not_after_all_sound_off)
{
    for (size_t i = 0; i < COUNT(voicings); i++) {
        begin(text("%soutputs: {out: midi.gate}", voicings[i]));
        assert_near(after_midi("903c64 b0407f b07b00"), 1, 0);
        assert_near(after_midi("b14000"), 1, 0);
        assert_near(after_midi("b04000"), 0, 0);
        assert_near(after_midi("903c64 b0407f b07800"), 0, 0);
        assert_near(after_midi("903c64 803c00"), 1, 0);
        assert_near(after_midi("b07900"), 0, 0);
    }
}

TEST(a_message_for_one_channel_leaves_the_others_alone)
{
    for (size_t i = 0; i < COUNT(voicings); i++) {
        begin(text("%soutputs: {out: midi.gate * (1 + midi.bend)}", voicings[i]));
        assert_near(after_midi("903c64 913c64 803c00"), 1, 0);
        assert_near(after_midi("b07b00 b27800 b37900 e20000"), 1, 0);
        assert_near(after_midi("e10020"), 0.5, 0);
        assert_near(after_midi("b2407f 813c00"), 0, 0);
    }
}

static void learn(void)
{
    begin("controls: {a: {value: 0, min: 0, max: 16383}}\noutputs: {out: a}");
    apply(built.engine, event_binding(0, 0, CC_LEARN));
}

TEST(learning_takes_the_knob_at_its_full_resolution)
{
    learn();
    assert_near(after_midi("b06301 b06205 b00610 b02603"), 16 * 128 + 3, 0.01);
    assert_near(after_midi("b06301 b06206 b0067f b0267f"), 16 * 128 + 3, 0.01);
    assert_near(after_midi("b06301 b06205 b00620 b02601 b06000"), 32 * 128 + 2, 0.01);
    learn();
    assert_near(after_midi("b00110 b02103 b00111 b02105"), 17 * 128 + 5, 0.01);
    learn();
    assert_near(after_midi("b00002 b02001 b06500 b06400 b00602"), 0, 0);
    assert_near(after_midi("b04a7f"), 16383, 0);
}

TEST(a_patch_can_name_an_nrpn)
{
    begin("controls: {a: {value: 0, min: 0, max: 16383, nrpn: 133}}\noutputs: {out: a}");
    assert_near(after_midi("b06301 b06205 b00610 b02603"), 16 * 128 + 3, 0.01);
}

TEST(the_middle_of_a_knob_is_the_middle_of_a_range_around_zero)
{
    begin("controls: {a: {value: 1, min: -1, max: 1, cc: 20}}\noutputs: {out: a}");
    assert_near(after_midi("b01440"), 0, 0);
    assert_near(after_midi("b01400"), -1, 0);
    assert_near(after_midi("b0147f"), 1, 0);
    assert_near(after_midi("b01440 b03400"), 0, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(after_all_notes_off_the_pedal_still_holds_but_not_after_all_sound_off),
        cmocka_unit_test(a_message_for_one_channel_leaves_the_others_alone),
        cmocka_unit_test(learning_takes_the_knob_at_its_full_resolution),
        cmocka_unit_test(a_patch_can_name_an_nrpn),
        cmocka_unit_test(the_middle_of_a_knob_is_the_middle_of_a_range_around_zero),
    };
    return cmocka_run_group_tests(tests, NULL, end);
}
