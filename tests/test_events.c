/* Controls, keys, the song and cross-fades, on an engine alone. */
#include "support/memory_backend.h"
#include "support/play.h"

static Sound more(const Built* built, double seconds, size_t block)
{
    return run_for(built, (Job){.seconds = seconds, .block = block});
}

static void send_midi(const Built* built, uint8_t status, uint8_t first, uint8_t second)
{
    assert_true(apply(built->engine, event_midi(0, (uint8_t[]){status, first, second}, 3)));
}

TEST(a_control_glides_in_its_time_alike_at_any_block_size)
{
    Sound sounds[2];
    for (size_t i = 0; i < 2; i++) {
        Built built =
            build((Job){"basin: 1\ncontrols: {a: {value: 0, max: 2}, b: {value: 0, glide: 0.1},"
                        " c: {value: 0, glide: 0}}\noutputs: {x: a, y: b, z: c}"});
        apply(built.engine, event_control(0, 0, 1));
        assert_near(more(&built, 0.01, 0).channel[0].samples[0], 1, 0);
        for (uint32_t control = 0; control < 3; control++)
            apply(built.engine, event_control(0, control, 5));
        apply(built.engine, event_control(0, 0, NAN));
        sounds[i] = more(&built, 0.4, i ? 7 : 4096);
        unbuild(&built);
    }
    assert_true(sound_equal(sounds[0], sounds[1]));
    assert_near(at(sounds[0].channel[0], 0.02), 1.99, 0.001);
    assert_near(at(sounds[0].channel[0], 0.07), 2, 0);
    assert_near(peak(sounds[0].channel[0]), 2, 0);
    assert_near(at(sounds[0].channel[1], 0.1), 4.95, 0.005);
    assert_near(sounds[0].channel[2].samples[0], 5, 0);
}

TEST(a_control_is_constant_again_once_it_has_arrived)
{
    Built built = build((Job){"basin: 1\ncontrols: {a: 0}\nnodes: {p: {plugin: probe, in: 2 * a}}\n"
                              "outputs: {x: p.constant}"});
    more(&built, 0.01, 0);
    apply(built.engine, event_control(0, 0, 1));
    const Signal constant = more(&built, 0.1, 0).channel[0];
    assert_near(at(constant, 0.01), 0, 0);
    assert_near(at(constant, 0.09), 1, 0);
    unbuild(&built);
}

TEST(a_trigger_gets_a_control_without_its_glide)
{
    const char* form = "basin: 1\ncontrols: {go: {value: 0, glide: %d}}\n"
                       "nodes: {sum: {plugin: integrator, neurons: 100, in: 1, reset: go}}\n"
                       "outputs: {x: sum.out}";
    Sound sounds[2];
    for (int i = 0; i < 2; i++) {
        Built built = build((Job){text(form, i)});
        more(&built, 0.5, 0);
        apply(built.engine, event_control(0, 0, 1));
        sounds[i] = more(&built, 0.1, 0);
        unbuild(&built);
    }
    assert_true(sound_equal(sounds[0], sounds[1]));
    assert_below(at(sounds[0].channel[0], 0.05), 0.2);
}

static void assert_key(const Built* built, double note, double gate, double velocity)
{
    const Sound now = more(built, 0.001, 0);
    assert_near(now.channel[0].samples[0], note, 0);
    assert_within_percent(now.channel[1].samples[0], 440 * pow(2, (note - 69) / 12), 1e-5);
    assert_near(now.channel[2].samples[0], gate, 0);
    assert_near(now.channel[3].samples[0], velocity / 127, 1e-7);
}

TEST(the_latest_key_that_is_down_sounds)
{
    Built built = build((Job){"basin: 1\noutputs: {a: midi.note, b: midi.hz, c: midi.gate, "
                              "d: midi.velocity, e: midi.bend}"});
    assert_key(&built, 69, 0, 0);
    send_midi(&built, 0x90, 60, 100);
    send_midi(&built, 0x95, 64, 50);
    send_midi(&built, 0x90, 67, 127);
    send_midi(&built, 0x85, 64, 64);
    assert_key(&built, 67, 1, 127);
    send_midi(&built, 0x90, 67, 0);
    assert_key(&built, 60, 1, 100);
    send_midi(&built, 0xb0, 64, 127); /* the pedal */
    send_midi(&built, 0x80, 60, 0);
    assert_key(&built, 60, 1, 100);
    send_midi(&built, 0xb0, 64, 0);
    assert_key(&built, 60, 0, 100);
    for (int twice = 0; twice < 256; twice++)
        send_midi(&built, 0x90, (uint8_t)(twice % 128), 1);
    send_midi(&built, 0xb0, 123, 0);
    assert_key(&built, 127, 0, 1);

    const int bends[][3] = {{127, 127, 1}, {0, 0, -1}, {0, 64, 0}};
    for (size_t i = 0; i < COUNT(bends); i++) {
        send_midi(&built, 0xe0, (uint8_t)bends[i][0], (uint8_t)bends[i][1]);
        const Signal bend = more(&built, 0.03, 0).channel[4];
        assert_below(largest_step(bend), 0.03);
        assert_near(at(bend, 0.02), bends[i][2], 0);
    }
    unbuild(&built);
}

TEST(a_users_name_hides_the_new_built_ins)
{
    const Sound sound =
        PLAY("basin: 1\ncontrols: {bpm: 7, beat: 8}\nnodes: {midi: {plugin: probe, in: 9}}\n"
             "outputs: {a: bpm, b: beat, c: midi.out}",
             .seconds = 0.01);
    for (int i = 0; i < 3; i++)
        assert_near(sound.channel[i].samples[5], 7 + i, 0);
}

TEST(the_beat_makes_up_a_small_difference_and_jumps_for_a_large_one)
{
    Built built = build((Job){"basin: 1\noutputs: {a: beat}"});
    assert_near(at(more(&built, 1, 0).channel[0], 0.5), 1, 0);
    apply(built.engine, event_transport(0, (TransportPosition){60, 1.99, 0, true}));
    const Signal beat = more(&built, 0.2, 0).channel[0];
    assert_near(beat.samples[0], 2, 0);
    assert_near(at(beat, 0.1), 2.09, 1e-6);
    assert_below(largest_step(beat), 1.05 / 48000);
    apply(built.engine, event_transport(0, (TransportPosition){60, 16, 0, true}));
    assert_near(more(&built, 0.01, 0).channel[0].samples[0], 16, 0);
    unbuild(&built);
}

typedef struct Heard {
    Event events[8];
    size_t count;
} Heard;

static void hear(void* data, const Event* event)
{
    Heard* heard = data;
    require(heard->count < COUNT(heard->events));
    heard->events[heard->count++] = *event;
}

TEST(events_act_at_their_frames_and_what_follows_comes_out_at_the_same)
{
    Built built = build((Job){"basin: 1\ncontrols: {a: {value: 0, min: 0, max: 2, glide: 0}}\n"
                              "outputs: {x: a, y: midi.gate}"});
    const Event events[] = {
        event_control(3, 0, 1),
        event_binding(300, 0, CC_LEARN),
        event_midi(400, (uint8_t[]){0xb0, 7, 127}, 3),
        event_midi(100, (uint8_t[]){0x90, 60, 1}, 3), /* late */
        event_midi(450, (uint8_t[]){0x90, 60}, 2),    /* malformed */
        event_control(9999, 0, -5),                   /* beyond the block */
    };
    EventList list = {events, events + COUNT(events)};
    Heard heard = {0};
    float x[500], y[500];
    const Block block = {.frames = 500,
                         .audio = {NULL, (float*[]){x, y}},
                         .events_in = event_list_reader(&list),
                         .events_out = {hear, &heard}};
    assert_int_equal(engine_process(built.engine, &block), 1);
    for (int i = 0; i < 500; i++)
        require(x[i] == (i >= 3) + (i >= 400) && y[i] == (i >= 400));

    const Event expected[] = {event_control(3, 0, 1), event_binding(300, 0, CC_LEARN),
                              event_binding(400, 0, 7), event_control(400, 0, 2),
                              event_control(500, 0, 0)};
    assert_int_equal(heard.count, COUNT(expected));
    for (size_t i = 0; i < COUNT(expected); i++) {
        const Event* got = &heard.events[i];
        require(got->kind == expected[i].kind && got->frame == expected[i].frame);
        require(got->kind == EVENT_CONTROL ? got->control.value == expected[i].control.value
                                           : got->binding.cc == expected[i].binding.cc);
    }
    unbuild(&built);
}

/* Plays each patch for a tenth of a second; each takes over from the one before. */
static Sound in_turn(const char* const* texts, size_t count)
{
    enum { TURN = 4800, BLOCK = 100 };
    const Sound sound = sound_new(2, count * TURN, 48000);
    Built former = {0};
    for (size_t turn = 0; turn < count; turn++) {
        Built built = build((Job){texts[turn], .live = true, .former = former.engine});
        if (turn) {
            engine_begin_crossfade(built.engine);
        }
        for (size_t frame = turn * TURN; frame < (turn + 1) * TURN; frame += BLOCK) {
            float* outputs[] = {sound.channel[0].samples + frame, sound.channel[1].samples + frame};
            if (engine_is_crossfading(built.engine)) {
                run_fading(built.engine, NULL, outputs, BLOCK);
            } else {
                unbuild(&former);
                former = (Built){0};
                engine_run(built.engine, NULL, outputs, BLOCK);
            }
        }
        former = built;
    }
    unbuild(&former);
    return sound;
}

TEST(nodes_go_on_exactly_through_edits_that_leave_their_inputs_values_alone)
{
    const char* form = "basin: 1\nnodes:\n  chaos: {plugin: lorenz, neurons: 100, speed: %s}\n"
                       "  loop: {plugin: filter, in: chaos.x - 0.5 * loop.out, cutoff: 50}\n"
                       "  sum: {plugin: counter}\n%soutputs: {a: loop.out, b: sum.out}\n";
    const char* const texts[] = {text(form, "20", ""), text(form, "20", "  new: {plugin: probe}\n"),
                                 text(form, "2 * 10", ""), text(form, "2 * 10", "")};
    assert_true(sound_equal(in_turn(texts, 4), PLAY(texts[0], .seconds = 0.4)));
}

TEST(a_network_that_copies_its_twins_decoders_is_the_same_network)
{
    const char* const sets[] = {"circuit=staged|poles=2|neurons=200|noise=0.01",
                                "circuit=joint|model=rate|neurons=100"};
    const Sound noise = white_noise(1, 0.3, 0.02, 48000);
    for (size_t i = 0; i < COUNT(sets); i++) {
        Job job = {"filter", sets[i], .input = &noise};
        Built first = build(job);
        const Sound solved = run_for(&first, job);
        job.former = first.engine;
        assert_true(sound_equal(play(job), solved));
        unbuild(&first);
    }
}

TEST(a_node_with_new_settings_starts_afresh)
{
    const char* form =
        "basin: 1\nnodes: {sum: {plugin: counter, step: %d}}\noutputs: {a: sum.out, b: t}\n";
    const Sound sound = in_turn((const char*[]){text(form, 1), text(form, 2)}, 2);
    assert_near(sound.channel[0].samples[4800], 4800, 0);
    assert_near(sound.channel[0].samples[9000], 2 * (9000 - 4800), 0);
    assert_near(at(sound.channel[1], 0.15), 0.15, 1e-7);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_control_glides_in_its_time_alike_at_any_block_size),
        cmocka_unit_test(a_control_is_constant_again_once_it_has_arrived),
        cmocka_unit_test(a_trigger_gets_a_control_without_its_glide),
        cmocka_unit_test(the_latest_key_that_is_down_sounds),
        cmocka_unit_test(a_users_name_hides_the_new_built_ins),
        cmocka_unit_test(the_beat_makes_up_a_small_difference_and_jumps_for_a_large_one),
        cmocka_unit_test(events_act_at_their_frames_and_what_follows_comes_out_at_the_same),
        cmocka_unit_test(nodes_go_on_exactly_through_edits_that_leave_their_inputs_values_alone),
        cmocka_unit_test(a_network_that_copies_its_twins_decoders_is_the_same_network),
        cmocka_unit_test(a_node_with_new_settings_starts_afresh),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
