/* A session is played, edited and watched, with no JACK and no terminal. */
#include "support/memory_backend.h"
#include "support/play.h"
#include "support/shell.h"

#include "session/session.h"

enum { RATE_HZ = 8000, PERIOD = 64, WATCHED = 3, MOST_FRAMES = 1 << 16 };

#define MUST(call)                                                                                 \
    do {                                                                                           \
        Error error = {""};                                                                        \
        if (!(call))                                                                               \
            check_failed(__FILE__, __LINE__, "%s", error.message);                                 \
    } while (0)

/* ---- An observer that keeps all that it is given ---- */

typedef struct Witness {
    const uint32_t* neurons; /* WATCHED of the first node's, or NULL */
    bool refuses;
    SignalTap *signals, *coming_signals; /* the patch's first output, and the first node's */
    NeuronTap *spikes, *coming_spikes;

    const char* said;
    unsigned engines, controls_told;
    double value;
    int cc;
    Sound heard;
    size_t frames;
    double spike_counts[WATCHED];
} Witness;

static void drain(Witness* witness)
{
    const size_t frames = witness->signals ? signal_tap_waiting(witness->signals) : 0;
    const size_t at = witness->frames + frames <= MOST_FRAMES ? witness->frames : 0;
    for (uint32_t i = 0; frames && i < 2; i++)
        signal_tap_read(witness->signals, i, witness->heard.channel[i].samples + at, frames);
    witness->frames = at + frames;
    for (float step[WATCHED]; witness->spikes && neuron_tap_waiting(witness->spikes);) {
        neuron_tap_read(witness->spikes, step);
        for (int i = 0; i < WATCHED; i++)
            witness->spike_counts[i] += step[i];
    }
}

static void note_message(void* data, LogKind kind, const char* line)
{
    (void)kind;
    Witness* witness = data;
    witness->said = text("%s%s\n", witness->said, line);
}

static bool add_taps(void* data, const Engine* engine, Taps* taps, Error* error)
{
    (void)engine;
    Witness* witness = data;
    if (witness->refuses)
        return FAIL(error, "the witness refuses");
    witness->coming_signals = taps_add_signals(taps, (TapPoint[]){{TAP_PATCH, 0}, {0, 0}}, 2);
    if (witness->neurons)
        witness->coming_spikes = taps_add_neurons(taps, 0, witness->neurons, WATCHED, 4096);
    return true;
}

static void move_on(void* data)
{
    Witness* witness = data;
    drain(witness);
    witness->signals = witness->coming_signals;
    witness->spikes = witness->coming_spikes;
    witness->engines++;
}

static void note_control(void* data, uint32_t index, double value, int cc)
{
    Witness* witness = data;
    require(index == 0);
    witness->controls_told++;
    witness->value = value;
    witness->cc = cc;
}

/* ---- A session in memory ---- */

typedef struct Rig {
    MemoryBackend memory;
    Session* session;
    Witness* witnesses[3]; /* those that read their taps */
    Sound output;
    size_t frames;
} Rig;

static void open_rig(Rig* rig, const char* patch)
{
    write_file("played.yaml", patch);
    *rig = (Rig){.memory = {RATE_HZ}, .output = sound_new(1, MOST_FRAMES, RATE_HZ)};
    const Backend backend = memory_backend(&rig->memory);
    const EngineOptions options = {.rate_hz = RATE_HZ, .seed = 1, .live = true};
    Built built = {0};
    MUST(built.patch = patch_read("played.yaml", &error));
    MUST(built.engine = engine_new(built.patch, &options, &error));
    MUST(rig->session = session_new(&backend, built.patch, built.engine, &options, &error));
}

static void close_rig(const Rig* rig)
{
    session_free(rig->session);
    assert_int_equal(rig->memory.open_count, 0);
}

static Witness* watch(const Rig* rig, const uint32_t* neurons)
{
    Witness* witness = lasting(1, sizeof *witness);
    *witness =
        (Witness){.neurons = neurons, .said = "", .heard = sound_new(2, MOST_FRAMES, RATE_HZ)};
    const Observer observer = {witness, note_message, add_taps, move_on, NULL, note_control};
    MUST(session_observe(rig->session, &observer, &error));
    return witness;
}

static void begin(const Rig* rig)
{
    MUST(session_start(rig->session, SESSION_ENDLESS, NULL, &error));
}

static void cycle(Rig* rig, const Event* events, size_t count)
{
    require(rig->frames + PERIOD <= MOST_FRAMES);
    memory_cycle(rig->session, PERIOD, events, count);
    memcpy(rig->output.channel[0].samples + rig->frames, rig->memory.ports->outputs[0],
           PERIOD * sizeof(float));
    rig->frames += PERIOD;
    session_update(rig->session);
    for (size_t i = 0; i < COUNT(rig->witnesses) && rig->witnesses[i]; i++)
        drain(rig->witnesses[i]);
}

static void play_cycles(Rig* rig, int count)
{
    for (int i = 0; i < count; i++)
        cycle(rig, NULL, 0);
}

/* The build takes what time it takes, but the fade then takes a known number of cycles. */
static void play_change(Rig* rig, const char* until_said)
{
    const Witness* witness = rig->witnesses[0];
    const unsigned engines = witness->engines;
    EVENTUALLY((session_update(rig->session), until_said ? strstr(witness->said, until_said) != NULL
                                                         : witness->engines > engines))
    play_cycles(rig, 16);
    require(!session_is_changing(rig->session));
}

static Signal so_far(Sound sound, unsigned channel, size_t frames)
{
    return (Signal){sound.channel[channel].samples, frames, RATE_HZ};
}

static double latest(const Rig* rig)
{
    return rig->output.channel[0].samples[rig->frames - 1];
}

static const char* level_patch(const char* output)
{
    return text("basin: 1\ncontrols: {level: {value: 0.25, min: 0, max: 2, glide: 0}}\n"
                "nodes: {p: {plugin: probe, in: level}}\noutputs: {out: %s}\n",
                output);
}

static const char network_patch[] = "basin: 1\nnodes: {wander: {plugin: lorenz, neurons: 100}}\n"
                                    "outputs: {out: 2 * wander.x}\n";

/* ---- The cases ---- */

static void count_spikes(void* counts, uint32_t first, uint32_t count, const float* spikes)
{
    for (uint32_t i = 0; i < count; i++)
        ((double*)counts)[first + i] += spikes[i];
}

TEST(several_observers_of_one_node_each_get_its_samples_and_spikes)
{
    static const uint32_t some[WATCHED] = {3, 40, 77}, others[WATCHED] = {0, 40, 99};
    Rig rig;
    open_rig(&rig, network_patch);
    rig.witnesses[0] = watch(&rig, some);
    watch(&rig, some); /* it never reads, and its taps run over */
    rig.witnesses[1] = watch(&rig, others);
    begin(&rig);
    play_cycles(&rig, 500);

    const Job job = {network_patch, .seconds = 500.0 * PERIOD / RATE_HZ, .rate = RATE_HZ,
                     .seed = 1};
    Built alone = build(job);
    double counts[100] = {0}, total = 0;
    const EngineNode* node = engine_node(alone.engine, 0);
    ((const BasinActivity*)node_extension(node, BASIN_EXTENSION_ACTIVITY))
        ->watch(node->instance, count_spikes, counts);
    const Signal expected = run_for(&alone, job).channel[0];
    unbuild(&alone);

    assert_above(deviation(expected), 0.1);
    assert_memory_equal(rig.output.channel[0].samples, expected.samples, rig.frames * 4);
    for (int i = 0; i < 2; i++) {
        const Witness* witness = rig.witnesses[i];
        assert_int_equal(witness->frames, rig.frames);
        assert_memory_equal(witness->heard.channel[0].samples, expected.samples, rig.frames * 4);
        for (size_t frame = 0; frame < rig.frames; frame++)
            assert_near(2 * witness->heard.channel[1].samples[frame], expected.samples[frame], 0);
        for (int k = 0; k < WATCHED; k++) { /* a tap still holds the last step */
            assert_near(witness->spike_counts[k], counts[witness->neurons[k]] - 0.5, 0.5);
            total += witness->spike_counts[k];
        }
    }
    assert_above(total, 100);
    close_rig(&rig);
}

TEST(an_observer_that_comes_late_gets_spikes_and_is_not_heard)
{
    static const uint32_t neurons[WATCHED] = {3, 40, 77};
    Rig rig;
    open_rig(&rig, network_patch);
    rig.witnesses[0] = watch(&rig, neurons);
    begin(&rig);
    play_cycles(&rig, 10);
    const Witness* late = rig.witnesses[1] = watch(&rig, neurons);
    play_change(&rig, NULL);
    play_cycles(&rig, 300);
    const Signal expected =
        FIRST(network_patch, .seconds = (double)rig.frames / RATE_HZ, .rate = RATE_HZ, .seed = 1);
    assert_memory_equal(rig.output.channel[0].samples, expected.samples, rig.frames * 4);
    assert_int_equal(late->frames, 316 * PERIOD);
    assert_above(late->spike_counts[0] + late->spike_counts[1] + late->spike_counts[2], 20);
    assert_string_equal(late->said, "");
    close_rig(&rig);
}

TEST(a_control_is_set_learnt_and_saved_and_all_observers_hear_of_it)
{
    Rig rig;
    open_rig(&rig, level_patch("p.out"));
    const Witness *first = watch(&rig, NULL), *second = watch(&rig, NULL);
    begin(&rig);
    play_cycles(&rig, 3);
    assert_int_equal(first->controls_told, 1);
    assert_near(first->value, 0.25, 0);

    MUST(session_set(rig.session, "level", "3 / 2", &error));
    play_cycles(&rig, 1);
    assert_near(latest(&rig), 1.5, 0);
    assert_near(second->value, 1.5, 0);

    MUST(session_learn(rig.session, "level", &error));
    cycle(&rig, (Event[]){event_midi(10, (uint8_t[]){0xb0, 21, 127}, 3)}, 1);
    assert_near(rig.output.channel[0].samples[rig.frames - PERIOD + 9], 1.5, 0);
    assert_near(rig.output.channel[0].samples[rig.frames - PERIOD + 10], 2, 0);
    assert_true(first->cc == 21 && second->cc == 21 && first->value == 2);
    assert_string_equal(second->said, "level follows MIDI controller 21\n");

    MUST(session_save(rig.session, "saved.yaml", &error));
    const json_t* saved = BASIN_JSON("info", "saved.yaml");
    assert_near(number(saved, "controls.0.default"), 2, 0);
    assert_near(number(saved, "controls.0.cc"), 21, 0);

    Error error;
    assert_false(session_move(rig.session, "levle", 1, &error));
    assert_mentions(error.message, "'level'");
    close_rig(&rig);
}

TEST(an_edit_of_the_file_fades_in_and_keeps_what_was_set)
{
    Rig rig;
    open_rig(&rig, level_patch("p.out"));
    const Witness* witness = rig.witnesses[0] = watch(&rig, NULL);
    begin(&rig);
    MUST(session_move(rig.session, "level", 1, &error));
    play_cycles(&rig, 2);
    write_file("played.yaml", level_patch("-p.out"));
    play_change(&rig, NULL);
    assert_near(latest(&rig), -1, 0);
    assert_below(largest_step(so_far(rig.output, 0, rig.frames)), 0.02);
    assert_near(witness->heard.channel[0].samples[witness->frames - 1], -1, 0);
    assert_near(witness->value, 1, 0);
    assert_mentions(witness->said, "reloaded played.yaml");
    assert_int_equal(rig.memory.open_count, 1);

    MUST(session_set(rig.session, "p.text", "x / 4", &error));
    assert_true(session_owes_answer(rig.session));
    play_change(&rig, NULL);
    assert_near(latest(&rig), -0.25, 0);
    close_rig(&rig);
}

TEST(a_change_that_fails_leaves_the_patch_playing)
{
    Rig rig;
    open_rig(&rig, level_patch("p.out"));
    Witness* witness = rig.witnesses[0] = watch(&rig, NULL);
    begin(&rig);
    play_cycles(&rig, 1);
    write_file("played.yaml", level_patch("p.ou"));
    play_change(&rig, "plays on as it was");
    assert_mentions(witness->said, "played.yaml:4");

    witness->refuses = true;
    write_file("played.yaml", level_patch("p.out + 1"));
    play_change(&rig, "the witness refuses");
    assert_int_equal(witness->engines, 1);
    assert_int_equal(witness->frames, rig.frames);
    assert_near(mean(so_far(rig.output, 0, rig.frames)), 0.25, 0);
    close_rig(&rig);
}

TEST(an_observer_that_has_left_is_told_no_more)
{
    Rig rig;
    open_rig(&rig, level_patch("p.out"));
    const Witness* leaving = watch(&rig, NULL);
    const Witness* staying = rig.witnesses[0] = watch(&rig, NULL);
    begin(&rig);
    play_cycles(&rig, 1);
    session_unobserve(rig.session, leaving);
    session_reload(rig.session);
    play_change(&rig, NULL);
    assert_true(leaving->engines == 1 && staying->engines == 2);
    assert_string_equal(leaving->said, "");
    close_rig(&rig);
}

TEST(the_patch_is_built_anew_when_the_rate_changes)
{
    Rig rig;
    open_rig(&rig, level_patch("t"));
    rig.witnesses[0] = watch(&rig, NULL);
    begin(&rig);
    play_cycles(&rig, 1);
    rig.memory.rate_hz = 4000;
    play_change(&rig, NULL);
    assert_within_percent(latest(&rig) - rig.output.channel[0].samples[rig.frames - 2], 1 / 4000.0,
                          0.1);
    assert_mentions(rig.witnesses[0]->said, "from 8000 to 4000 Hz");
    close_rig(&rig);
}

static bool has_room(void* data, uint32_t frames)
{
    (void)data, (void)frames;
    return true;
}

static void add_up(void* sum, const float* const* channels, uint32_t frames)
{
    for (uint32_t i = 0; i < frames; i++)
        *(double*)sum += channels[0][i];
}

TEST(it_captures_as_many_frames_as_were_asked_for_and_then_falls_silent)
{
    Rig rig;
    double sum = 0;
    open_rig(&rig, level_patch("1"));
    MUST(session_start(rig.session, 100, &(Capture){&sum, has_room, add_up}, &error));
    play_cycles(&rig, 2);
    assert_false(session_is_done(rig.session));
    play_cycles(&rig, 1);
    assert_true(session_is_done(rig.session));
    assert_near(sum, 100, 0);
    assert_near(rig.output.channel[0].samples[99], 1, 0);
    assert_near(mean(so_far(rig.output, 0, rig.frames)) * (double)rig.frames, 100, 1e-9);
    close_rig(&rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(several_observers_of_one_node_each_get_its_samples_and_spikes),
        cmocka_unit_test(an_observer_that_comes_late_gets_spikes_and_is_not_heard),
        cmocka_unit_test(a_control_is_set_learnt_and_saved_and_all_observers_hear_of_it),
        cmocka_unit_test(an_edit_of_the_file_fades_in_and_keeps_what_was_set),
        cmocka_unit_test(a_change_that_fails_leaves_the_patch_playing),
        cmocka_unit_test(an_observer_that_has_left_is_told_no_more),
        cmocka_unit_test(the_patch_is_built_anew_when_the_rate_changes),
        cmocka_unit_test(it_captures_as_many_frames_as_were_asked_for_and_then_falls_silent),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
