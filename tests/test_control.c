/* The prompt, MIDI, OSC and the transport, each from a real peer. */
#include "support/play.h"
#include "support/stage.h"

#include <arpa/inet.h>
#include <lo/lo.h>
#include <signal.h>
#include <unistd.h>

#define W (2 * M_PI * 440 / 48000)

static Child tone(const char* option, const char* value)
{
    write_file("tone.yaml", "basin: 1\ncontrols:\n  gain: {value: 0.2, min: 0, max: 1, cc: 7}\n"
                            "  spare: 3\noutputs: {out: gain * sin(2 * pi * 440 * t)}\n");
    return PLAYING("tone.yaml", "--record", "tone.wav", option, value);
}

/* The tone went from 0.2 to `gain`, and left a steady sine by less than -60 dB at any sample. */
static void assert_glided_to(Child basin, double gain)
{
    record_more("tone.wav", 0.2, 1);
    const Signal out = quit(basin, "tone.wav").channel[0];
    assert_near(out.samples[1], 0.2 * sin(W), 1e-3);
    assert_near(tone_at(after(out, (double)out.frames / 48000 - 0.05), 440).amplitude, gain, 1e-4);
    for (size_t i = 2; i < out.frames; i++)
        assert_near(out.samples[i] + out.samples[i - 2], 2 * cos(W) * out.samples[i - 1], 1e-3);
}

TEST(a_prompt_line_changes_the_sound_and_wrong_ones_only_get_a_message)
{
    const Child basin = tone(NULL, NULL);
    const char* const wrong[][2] = {
        {"sit gain 1", "did you mean 'set'"},    {"set gian 1", "did you mean 'gain'"},
        {"set gain", "needs a value"},           {"set gain 0,5", "must be a number"},
        {"set gain 1/0", "must be a number"},    {"set gain 7", "between 0 and 1, not 7"},
        {"learn", "learn takes NAME"},           {"quit now", "quit takes nothing"},
        {"set no.de 1", "unknown node 'no'"},    {"\033[2J", "unknown command '?[2J'"},
        {text("%9000s", "quit"), "line of over"}};
    for (size_t i = 0; i < COUNT(wrong); i++) {
        const unsigned before = occurrences(basin.err_path, wrong[i][1]);
        type(basin, text("%s\n", wrong[i][0]));
        assert_near(ask(basin, "gain"), 0.2, 0);
        assert_int_equal(occurrences(basin.err_path, wrong[i][1]), before + 1);
    }
    type(basin, "\ufeff# a comment\n\n  Set GAIN  1.6 / 2 \r\nhelp\nlist\n");
    assert_near(ask(basin, "Gain"), 0.8, 0);
    assert_mentions(read_file(basin.out_path, NULL), "learn NAME");
    assert_mentions(read_file(basin.out_path, NULL), "0 to 1         cc 7");
    assert_glided_to(basin, 0.8);
}

TEST(the_end_of_the_input_ends_the_last_line_and_not_the_playing)
{
    const Child basin = tone(NULL, NULL);
    type(basin, "set gain=0.5");
    end_input(basin);
    record_more("tone.wav", 0.4, 1);
    OK(stop(basin, SIGINT));
    const Signal out = sound_read("tone.wav").channel[0];
    assert_near(tone_at(after(out, (double)out.frames / 48000 - 0.05), 440).amplitude, 0.5, 1e-4);
}

TEST(a_controller_changes_the_sound_and_another_can_be_learnt)
{
    const Child basin = tone(NULL, NULL);
    PLAY_MIDI({0, 3, {0xb3, 7, 127}}, {10, 2, {0xb0, 7}}, {20, 3, {0xb0, 7, 200}}, {30, 1, {7}},
              {40, 1, {0xf8}}, {50, 2, {0xc0, 7}}, {60, 3, {0xb0, 8, 0}},
              /* System Exclusive in pieces is no fault. */
              {70, 3, {0xf0, 1, 2}}, {71, 1, {0xf8}}, {72, 3, {3, 4, 5}}, {73, 2, {6, 0xf7}});
    assert_near(ask(basin, "gain"), 1, 0);
    EVENTUALLY(occurrences(basin.err_path, "MIDI message ignored") == 3)
    type(basin, "learn gain\n");
    ask(basin, "gain");
    PLAY_MIDI({0, 3, {0xb0, 123, 0}}, {100, 3, {0xb0, 20, 64}}, {200, 3, {0xb0, 7, 0}});
    EVENTUALLY(HAS_SAID(basin, "gain follows MIDI controller 20"))
    assert_glided_to(basin, 64 / 127.0);
}

TEST(midi_that_jack_has_no_room_for_is_reported)
{
    enum { FLOOD = 5000 };
    MidiEvent* events = lasting(FLOOD, sizeof *events);
    for (size_t i = 0; i < FLOOD; i++)
        events[i] = (MidiEvent){0, 3, {0xb0, 7, 127}};
    const Child basin = tone(NULL, NULL);
    play_midi(events, FLOOD);
    EVENTUALLY(HAS_SAID(basin, "MIDI messages were lost"))
    assert_glided_to(basin, 1);
}

TEST(midi_is_accurate_to_the_sample)
{
    write_file("keys.yaml", "basin: 1\ninputs: [in]\ncontrols: {knob: {value: 0, cc: 1}}\n"
                            "outputs: {mark: in, gate: midi.gate, hz: midi.hz, knob_out: knob}\n");
    const Child basin = PLAYING("keys.yaml", "--record", "keys.wav");
    PLAY_MIDI({37, 3, {0x90, 57, 100}}, {38, 3, {0x90, 81, 100}}, {700, 3, {0x80, 81, 0}},
              {1023, 3, {0x90, 57, 0}}, {1111, 3, {0xb0, 1, 127}});
    const Sound sound = quit(basin, "keys.wav");
    size_t start = 0;
    while (start < sound.channel[0].frames && sound.channel[0].samples[start] == 0)
        start++;
    require(start >= 37 && start + 1100 < sound.channel[0].frames);
    for (size_t i = 0; i < 1130; i++) {
        const size_t frame = start - 37 + i;
        assert_near(sound.channel[1].samples[frame], i >= 37 && i < 1023, 0);
        assert_near(sound.channel[2].samples[frame],
                    i < 37               ? 440
                    : i >= 38 && i < 700 ? 880
                                         : 220,
                    0);
        assert_int_equal(sound.channel[3].samples[frame] > 0, i >= 1111);
    }
}

TEST(osc_changes_the_sound_and_wrong_messages_only_get_a_message)
{
    const int port = free_port();
    const char* number = text("%d", port);
    const Child basin = tone("--osc", number);
    const char* const wrong[][4] = {{"/basin/gian", "f", "1", "did you mean 'gain'"},
                                    {"/other/gain", "f", "1", "is not /basin/NAME"},
                                    {"/basin/gain", "s", "loud", "one finite number"},
                                    {"/basin/gain", "f", "nan", "one finite number"}};
    for (size_t i = 0; i < COUNT(wrong); i++) {
        OK(RUN("oscsend", "127.0.0.1", number, wrong[i][0], wrong[i][1], wrong[i][2]));
        EVENTUALLY(occurrences(basin.err_path, "OSC message ignored") == i + 1)
        assert_true(HAS_SAID(basin, wrong[i][3]));
    }
    const struct sockaddr_in to = {AF_INET, htons((uint16_t)port), {htonl(INADDR_LOOPBACK)}};
    const int fd = socket(AF_INET, SOCK_DGRAM, 0);
    require(sendto(fd, "/basin/gain\0,f\0\0", 16, 0, (const struct sockaddr*)&to, sizeof to) == 16);
    close(fd);
    EVENTUALLY(HAS_SAID(basin, "16 bytes is not valid OSC"))
    assert_near(ask(basin, "gain"), 0.2, 0);

    lo_address address = lo_address_new("127.0.0.1", number);
    lo_bundle bundle = lo_bundle_new(LO_TT_IMMEDIATE);
    lo_message high = lo_message_new(), fine = lo_message_new();
    require(lo_message_add_int32(high, 9) == 0 && lo_message_add_double(fine, -0.125) == 0);
    lo_bundle_add_message(bundle, "/basin/gain", high);
    lo_bundle_add_message(bundle, "/basin/spare", fine);
    require(lo_send_bundle(address, bundle) > 0);
    lo_bundle_free_recursive(bundle);
    lo_address_free(address);
    EVENTUALLY(ask(basin, "spare") == -0.125)
    assert_near(ask(basin, "gain"), 1, 0);

    OK(RUN("oscsend", "127.0.0.1", number, "/basin/gain", "f", "0.7"));
    EVENTUALLY(ask(basin, "gain") == 0.7)
    assert_glided_to(basin, 0.7);
}

TEST(osc_listens_on_loopback_unless_it_is_given_an_address)
{
    const int port = free_port();
    Child basin = tone("--osc", text("%d", port));
    assert_int_equal(occurrences("/proc/net/udp", text(" 0100007F:%04X 0", port)), 1);
    assert_int_equal(occurrences("/proc/net/udp", text(" 00000000:%04X 0", port)), 0);
    assert_mentions(BASIN("run", "tone.yaml", "--osc", text("%d", port)).err, "already in use");
    quit(basin, "tone.wav");
    basin = tone("--osc", text("127.0.0.2:%d", port));
    assert_int_equal(occurrences("/proc/net/udp", text(" 0200007F:%04X 0", port)), 1);
    quit(basin, "tone.wav");
    assert_int_equal(BASIN("run", "tone.yaml", "--osc", "70000").status, 2);
}

/* 90 beats a minute in bars of 3, with the ticks rounded down as a sequencer does. */
static void conduct(jack_transport_state_t rolling, jack_nframes_t frames, jack_position_t* at,
                    int moved, void* data)
{
    (void)rolling, (void)frames, (void)moved, (void)data;
    const int64_t ticks = (int64_t)at->frame * 90 * 960 / 60 / 48000;
    at->valid = JackPositionBBT;
    at->beats_per_minute = 90;
    at->beats_per_bar = 3;
    at->beat_type = 4;
    at->ticks_per_beat = 960;
    at->bar = (int32_t)(ticks / 960 / 3 + 1);
    at->beat = (int32_t)(ticks / 960 % 3 + 1);
    at->tick = (int32_t)(ticks % 960);
}

TEST(bpm_and_beat_follow_the_transport)
{
    write_file("song.yaml", "basin: 1\noutputs: {a: beat, b: bpm}\n");
    jack_client_t* master = jack_client_open("master", JackNoStartServer, NULL);
    require(master && jack_set_timebase_callback(master, 0, conduct, NULL) == 0 &&
            jack_activate(master) == 0 && jack_transport_locate(master, 7 * 32000) == 0);
    jack_position_t position;
    EVENTUALLY((jack_transport_query(master, &position), position.bar == 3))
    const Child basin = PLAYING("song.yaml", "--record", "song.wav");
    record_more("song.wav", 0.05, 2);
    jack_transport_start(master);
    record_more("song.wav", 1, 2);
    jack_transport_stop(master);
    record_more("song.wav", 0.1, 2);
    jack_transport_query(master, &position);
    assert_true(HAS_SAID(basin, "transport is stopped"));
    const Sound sound = quit(basin, "song.wav");
    jack_client_close(master);

    const Signal beat = sound.channel[0];
    assert_near(mean(sound.channel[1]), 90, 0);
    assert_near(at(beat, 0.04), 7, 0);
    assert_near(beat.samples[beat.frames - 1], position.frame / 32000.0, 1 / 960.0);
    for (size_t i = 1; i < beat.frames; i++) /* no steps from the ticks */
        if (beat.samples[i] > 7.01 && beat.samples[i] < 8.4)
            assert_within_percent(beat.samples[i] - beat.samples[i - 1], 1 / 32000.0, 5);
}

TEST(an_osc_bundle_waits_for_its_time_and_a_pattern_sets_all_that_it_matches)
{
    write_file("three.yaml", "basin: 1\ncontrols: {a: 0, b: 0, c: 0}\noutputs: {out: a + b + c}\n");
    const char* port = text("%d", free_port());
    const Child basin = PLAYING("three.yaml", "--osc", port);
    lo_timetag due, now;
    lo_timetag_now(&due);
    due.sec += 2;
    lo_address address = lo_address_new("127.0.0.1", port);
    lo_send_timestamped(address, due, "/basin/c", "f", 3.0);
    lo_send(address, "/basin/{a,b}", "f", 1.0);
    lo_address_free(address);
    EVENTUALLY(ask(basin, "a") == 1 && ask(basin, "b") == 1)
    EVENTUALLY(ask(basin, "c") == 3)
    lo_timetag_now(&now);
    assert_above(lo_timetag_diff(now, due), 0);
    OK(stop(basin, SIGTERM));
}

/* Two bars of 4/4 and then 6/8, with a quarter note every 6000 frames. */
static void change_metre(jack_transport_state_t rolling, jack_nframes_t frames, jack_position_t* at,
                         int moved, void* data)
{
    (void)rolling, (void)frames, (void)moved, (void)data;
    const bool late = at->frame >= 48000;
    const int32_t ticks = (int32_t)(late ? 2 * (at->frame - 48000) : at->frame),
                  beats = late ? 6 : 4;
    at->valid = JackPositionBBT;
    at->beats_per_minute = late ? 960 : 480;
    at->beats_per_bar = (float)beats;
    at->beat_type = late ? 8 : 4;
    at->ticks_per_beat = 6000;
    at->bar = ticks / 6000 / beats + (late ? 3 : 1);
    at->beat = ticks / 6000 % beats + 1;
    at->tick = ticks % 6000;
}

TEST(the_beat_runs_on_through_a_change_of_metre)
{
    write_file("song.yaml", "basin: 1\noutputs: {a: beat}\n");
    jack_client_t* master = jack_client_open("master", JackNoStartServer, NULL);
    require(master && jack_set_timebase_callback(master, 0, change_metre, NULL) == 0 &&
            jack_activate(master) == 0 && jack_transport_locate(master, 0) == 0);
    jack_position_t position;
    EVENTUALLY((jack_transport_query(master, &position),
                position.ticks_per_beat == 6000 && !position.frame))
    const Child basin = PLAYING("song.yaml", "--record", "song.wav");
    jack_transport_start(master);
    record_more("song.wav", 2, 1);
    const Signal beat = quit(basin, "song.wav").channel[0];
    jack_transport_stop(master);
    jack_client_close(master);
    assert_above(beat.samples[beat.frames - 1], 12);
    for (size_t i = 1; i < beat.frames; i++)
        if (beat.samples[i] > 1)
            assert_within_percent(beat.samples[i] - beat.samples[i - 1], 1 / 6000.0, 5);
}

TEST(with_its_own_tempo_it_plays_what_render_writes)
{
    write_file("song.yaml", "basin: 1\noutputs: {a: beat, b: bpm}\n");
    OK(BASIN("run", "song.yaml", "--bpm", "150", "-d", "0.5", "--record", "live.wav"));
    OK(BASIN("render", "song.yaml", "--bpm", "150", "-d", "0.5", "-o", "offline.wav"));
    assert_true(same_bytes("live.wav", "offline.wav"));
    assert_near(at(sound_read("live.wav").channel[0], 0.4), 1, 0);
}

TEST(save_keeps_the_text_and_puts_in_what_was_set_and_learnt)
{
    write_file("mine.yaml",
               "# Für später\nbasin: 1\ncontrols:\n  a: 1 # one\n"
               "  b: {about: über, value: '2', cc: 9}\n  c:\n    value: 3\n    max: 8\n"
               "nodes:\n  p:\n    plugin: probe # it\noutputs: {out: p.out}\n");
    const Child basin = PLAYING("mine.yaml", "--set", "c=4");
    type(basin, "set b 0.1\nset p.in clamp(a, 0, 1)\nlearn a\n");
    ask(basin, "a");
    PLAY_MIDI({0, 3, {0xb0, 9, 0}});
    write_file("take.wav", "RIFF");
    type(basin, "save take.wav\nsave \"a copy.yaml\"\nquit\n");
    assert_mentions(OK(finish(basin)).err, "'take.wav' exists and is no patch");
    assert_string_equal(read_file("take.wav", NULL), "RIFF");
    assert_string_equal(read_file("a copy.yaml", NULL),
                        "# Für später\nbasin: 1\ncontrols:\n  a: {value: 0, cc: 9} # one\n"
                        "  b: {about: über, value: 0.1}\n  c:\n    value: 4\n    max: 8\n"
                        "nodes:\n  p:\n    plugin: probe # it\n    in: \"clamp(a, 0, 1)\"\n"
                        "outputs: {out: p.out}\n");
}

TEST(save_keeps_what_a_knob_covers_and_replaces_a_value_of_several_lines)
{
    write_file("open.yaml", "basin: 1\ncontrols:\n  a: 5\n  b:\n    value: 440\n    cc: 74\n"
                            "nodes:\n  p:\n    plugin: probe\n    in: >\n      1 +\n      2\n\n# "
                            "kept\noutputs: {out: p.out}\n");
    const Child basin = PLAYING("open.yaml");
    type(basin, "set p.in 4\nlearn a\n");
    assert_near(ask(basin, "p.latency"), 0, 0); /* its default */
    assert_near(ask(basin, "P.In"), 4, 0);
    PLAY_MIDI({0, 3, {0xb0, 9, 127}}, {1, 3, {0xb0, 74, 0}});
    type(basin, "save saved.yaml\nquit\n");
    OK(finish(basin));
    assert_string_equal(
        read_file("saved.yaml", NULL),
        "basin: 1\ncontrols:\n  a: {value: 10, min: 0, max: 10, cc: 9}\n"
        "  b:\n    value: 0\n    cc: 74\n    min: 0\n    max: 880\n"
        "nodes:\n  p:\n    plugin: probe\n    in: 4\n\n# kept\noutputs: {out: p.out}\n");
}

TEST(answers_that_nobody_takes_get_one_warning)
{
    const Result result = OK(
        RUN("sh", "-c", "printf 'help\\nquit\\n' | \"$0\" run tremolo >/dev/full", BASIN_BINARY));
    assert_int_equal(count_in(result.err, "cannot write the answers: No space left"), 1);
}

TEST(save_loses_neither_edits_nor_anchors)
{
    const char* source = "basin: 1\ncontrols: {a: &both 1, b: *both}\noutputs: {out: a + 10 * b}\n";
    write_file("twins.yaml", source);
    const Child basin = PLAYING("twins.yaml");
    type(basin, "set a 2\nsave twins.yaml\nsave apart.yaml\n");
    ask(basin, "a");
    assert_string_equal(read_file("twins.yaml", NULL), source);
    assert_near(FIRST(read_file("apart.yaml", NULL), .seconds = 0.01).samples[0], 12, 0);
    write_file("twins.yaml", "basin: 1\noutputs: {out: half an edit}\n");
    type(basin, "save twins.yaml\nquit\n");
    assert_mentions(OK(finish(basin)).err, "has edits that are not playing");
}

TEST(a_bare_plugins_inputs_are_controls_and_it_can_be_saved_as_a_patch)
{
    const Child basin = PLAYING("filter", "--set", "cutoff=300", "--set", "seed=4");
    assert_near(ask(basin, "cutoff"), 300, 0);
    type(basin,
         "set cutoff 2000\nset poles 2\nset resonance 0.5 * (t > 0)\nsave bare.yaml\nquit\n");
    OK(finish(basin));
    const Sound noise = white_noise(1, 0.3, 0.1, 48000);
    assert_true(sound_equal(
        PLAY(read_file("bare.yaml", NULL), .input = &noise),
        PLAY("filter", "seed=4|cutoff=2000|poles=2|resonance=0.5*(t>0)", .input = &noise)));
}

TEST(keys_tune_the_playable_patch)
{
    const Child basin = PLAYING("lorenz-keys", "--set", "drone=0", "--record", "keys.wav");
    PLAY_MIDI({0, 3, {0x90, 76, 127}});
    record_more("keys.wav", 1.2, 1);
    const Signal out = quit(basin, "keys.wav").channel[0];
    const Signal held = after(out, (double)out.frames / 48000 - 1);
    assert_below(peak(between(out, 0, 0.005)), 1e-3);
    assert_between(deviation(held), 0.2, 0.7);
    assert_within_percent(frequency(held), 659.26, 0.6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_prompt_line_changes_the_sound_and_wrong_ones_only_get_a_message),
        cmocka_unit_test(the_end_of_the_input_ends_the_last_line_and_not_the_playing),
        cmocka_unit_test(a_controller_changes_the_sound_and_another_can_be_learnt),
        cmocka_unit_test(midi_that_jack_has_no_room_for_is_reported),
        cmocka_unit_test(midi_is_accurate_to_the_sample),
        cmocka_unit_test(osc_changes_the_sound_and_wrong_messages_only_get_a_message),
        cmocka_unit_test(osc_listens_on_loopback_unless_it_is_given_an_address),
        cmocka_unit_test(bpm_and_beat_follow_the_transport),
        cmocka_unit_test(an_osc_bundle_waits_for_its_time_and_a_pattern_sets_all_that_it_matches),
        cmocka_unit_test(the_beat_runs_on_through_a_change_of_metre),
        cmocka_unit_test(with_its_own_tempo_it_plays_what_render_writes),
        cmocka_unit_test(save_keeps_the_text_and_puts_in_what_was_set_and_learnt),
        cmocka_unit_test(save_keeps_what_a_knob_covers_and_replaces_a_value_of_several_lines),
        cmocka_unit_test(answers_that_nobody_takes_get_one_warning),
        cmocka_unit_test(save_loses_neither_edits_nor_anchors),
        cmocka_unit_test(a_bare_plugins_inputs_are_controls_and_it_can_be_saved_as_a_patch),
        cmocka_unit_test(keys_tune_the_playable_patch),
    };
    return cmocka_run_group_tests(tests, enter_stage, leave_scratch);
}
