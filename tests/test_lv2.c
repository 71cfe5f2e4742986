/* Bundles inside a host. */
#include "support/lv2_host.h"

#include <locale.h>
#include <lv2/atom/util.h>
#include <lv2/midi/midi.h>
#include <pthread.h>

static const char wobble[] = "basin: 1\ninputs: [in]\ncontrols: {depth: 0.7}\nnodes:\n"
                             "  wander: {plugin: lorenz, neurons: 300, speed: 5.5}\n"
                             "  tone: {plugin: filter, in: in, cutoff: 800 * 2^(depth*wander.x)}\n"
                             "outputs: {out: tone.out}\n";

TEST(instances_in_place_and_in_any_blocks_give_the_samples_of_the_engine)
{
    const char* other = "basin: 1\ninputs: [in]\nnodes: {f: {plugin: filter, in: in}}\n"
                        "outputs: {out: f.out}\n";
    const LilvPlugin* twice = bundled("twice", wobble);
    const Guest guests[] = {invite(twice, 44100), invite(twice, 96000),
                            invite(bundled("other", other), 22050)};
    const char* const patches[] = {wobble, wobble, other};
    const double rates[] = {44100, 96000, 22050};
    Sound sounds[3], expected[3];
    for (size_t i = 0; i < 3; i++) {
        sounds[i] = white_noise(1, 0.1 * (double)(i + 1), 0.3, rates[i]);
        sounds[i].channel[0].frames = 6000;
        expected[i] = PLAY(patches[i], .input = &sounds[i], .seed = 1);
    }
    const uint32_t blocks[] = {0, 1, 7, 0, 256, 4096, 1000, 640};
    for (size_t b = 0, done = 0; b < COUNT(blocks); done += blocks[b++])
        for (size_t i = 0; i < 3; i++) {
            plug(&guests[i], "in", sounds[i].channel[0].samples + done);
            plug(&guests[i], "out", sounds[i].channel[0].samples + done);
            lilv_instance_run(guests[i].instance, blocks[b]);
        }
    for (size_t i = 0; i < 3; i++) {
        assert_above(deviation(sounds[i].channel[0]), 0.001);
        assert_true(sound_equal(sounds[i], expected[i]));
        dismiss(&guests[i]);
    }
}

static const char chaos[] = "basin: 1\nnodes: {n: {plugin: lorenz, neurons: 400, speed: 20.5}}\n"
                            "outputs: {out: n.x}\n";

/* A race inside OpenBLAS is rare. This plugin makes sure of one: it fails if two are built at once.
 */
static const char shy[] =
    "#include <basin/plugin.h>\n#include <sys/stat.h>\n#include <unistd.h>\n"
    "static const BasinPort out = {.name = \"out\"};\n"
    "static void* create(const BasinConfig* c, BasinError* e)\n"
    "{ return mkdir(\"busy\", 0777) || usleep(20000) || rmdir(\"busy\") ? 0 : (void*)&out; }\n"
    "static void destroy(void* s) {}\n"
    "static void run(void* s, const BasinInput* i, const BasinOutput* o, uint32_t n)\n"
    "{ while (n--) o->samples[n] = 0; }\n"
    "const BasinPlugin basin_plugin = {BASIN_PLUGIN_HEADER, .name = \"shy\", .create = create,\n"
    "    .ports = {0, 0, &out, 1}, .destroy = destroy, .run = run};\n";

typedef struct Builder {
    Guest guest;
    const char* bundle;
    LV2_Handle built[3];
} Builder;

static void* build_many(void* data)
{
    Builder* builder = data;
    const LV2_Descriptor* descriptor = lilv_instance_get_descriptor(builder->guest.instance);
    for (size_t i = 0; i < COUNT(builder->built); i++)
        builder->built[i] = descriptor->instantiate(descriptor, RATE, builder->bundle, NULL);
    return NULL;
}

TEST(bundles_can_be_instantiated_on_several_threads_at_once)
{
    write_file("shy.c", shy);
    OK(RUN("cc", "-shared", "-fPIC", text("-I%s/include", SOURCE_DIR), "shy.c", "-o", "shy.so"));
    const char* patch =
        "basin: 1\nnodes: {n: {plugin: lorenz, neurons: 300}, s: {plugin: shy.so}}\n"
        "outputs: {out: n.x}\n";
    const Sound expected = PLAY(patch, .seconds = 0.05, .seed = 1);
    Builder builders[4];
    pthread_t threads[COUNT(builders)];
    for (size_t i = 0; i < COUNT(builders); i++)
        builders[i] = (Builder){invite(bundled(text("thread%zu", i), patch), RATE),
                                text("thread%zu.lv2/", i)};
    for (size_t i = 0; i < COUNT(builders); i++)
        require(pthread_create(&threads[i], NULL, build_many, &builders[i]) == 0);
    for (size_t i = 0; i < COUNT(builders); i++)
        pthread_join(threads[i], NULL);
    for (Builder* builder = builders; builder < builders + COUNT(builders); builder++) {
        for (size_t i = 0; i < COUNT(builder->built); i++) {
            LilvInstance instance = *builder->guest.instance;
            instance.lv2_handle = builder->built[i];
            require(instance.lv2_handle);
            lilv_instance_activate(&instance);
            assert_true(sound_equal(hear(&(Guest){builder->guest.plugin, &instance}, "out", 2400),
                                    expected));
            instance.lv2_descriptor->cleanup(instance.lv2_handle);
        }
        dismiss(&builder->guest);
    }
}

TEST(activating_starts_anew_also_in_a_german_host)
{
    const Sound expected = PLAY(chaos, .seconds = 0.05, .seed = 1);
    const LilvPlugin* plugin = bundled("german", chaos);
    OK(RUN("localedef", "-i", "de_DE", "-f", "UTF-8", "./de_DE.UTF-8"));
    setenv("LOCPATH", folder, 1);
    require(setlocale(LC_ALL, "de_DE.UTF-8"));
    const Guest guest = invite(plugin, RATE);
    assert_string_equal(text("%.1f", 0.5), "0,5");
    setlocale(LC_ALL, "C");
    for (int round = 0; round < 2; round++) {
        assert_true(sound_equal(hear(&guest, "out", 2400), expected));
        lilv_instance_deactivate(guest.instance);
        lilv_instance_activate(guest.instance);
    }
    dismiss(&guest);
}

TEST(a_control_starts_at_its_port_then_glides_and_is_clamped)
{
    Guest guest = invite(bundled("knob", "basin: 1\ncontrols:\n  free: 1\n"
                                         "  level: {value: 1, min: 0, max: 2, cc: 7}\n"
                                         "outputs: {level: level, wide: free}\ncv: [wide]\n"),
                         RATE);
    float level = 0.25F, unbounded = -1000;
    plug(&guest, "level", &level);
    plug(&guest, "free", &unbounded);
    assert_near(hear(&guest, "level_2", 1).channel[0].samples[0], 0.25, 0);
    assert_near(settled(&guest, "wide"), -1000, 0);

    level = 50;
    const Signal glide = hear(&guest, "level_2", RATE).channel[0];
    assert_below(glide.samples[0], 0.3);
    assert_below(largest_step(glide), 0.02);
    assert_near(glide.samples[RATE - 1], 2, 0);
    level = NAN;
    assert_near(settled(&guest, "level_2"), 2, 0);

    /* Of the port and the controller, the one that moved last counts, until the next activation. */
    level = 0.5F;
    start_events(&guest);
    send_midi(&guest, 0, 0xb0, 7, 127);
    assert_near(settled(&guest, "level_2"), 2, 0);
    start_events(&guest);
    assert_near(settled(&guest, "level_2"), 2, 0);
    lilv_instance_deactivate(guest.instance);
    lilv_instance_activate(guest.instance);
    assert_near(hear(&guest, "level_2", 1).channel[0].samples[0], 0.5, 0);
    dismiss(&guest);
}

TEST(notes_are_accurate_to_the_sample)
{
    Guest guest =
        invite(bundled("keys", "basin: 1\noutputs: {out: midi.gate * midi.note}\n"), RATE);
    start_events(&guest);
    send_midi(&guest, 301, 0x90, 69, 100);
    send_midi(&guest, 400, 0x12, 1, 2); /* malformed */
    send_midi(&guest, 777, 0x80, 69, 0);
    send_midi(&guest, 5000, 0x90, 60, 100); /* beyond the block */
    const Signal out = hear(&guest, "out", 1000).channel[0];
    for (size_t i = 0; i < out.frames; i++)
        assert_near(out.samples[i], i >= 301 && i < 777 ? 69 : 0, 0);
    plug(&guest, "events", NULL);
    assert_near(settled(&guest, "out"), 60, 0);
    dismiss(&guest);
}

TEST(the_beat_follows_the_host)
{
    Guest guest = invite(bundled("song", "basin: 1\noutputs: {where: beat, tempo: bpm}\n"), RATE);
    start_events(&guest);
    send_position(&guest, 12000, (Position){1, 90, 4, 1.5F, 3});
    send_position(&guest, 24000, (Position){NAN, 180});
    send_position(&guest, 36000, (Position){0});
    const Signal beat = hear(&guest, "where", RATE).channel[0];
    assert_near(beat.samples[11999], 0.5, 1e-3);
    assert_near(beat.samples[12000], 13.5, 1e-3);
    assert_near(beat.samples[24000], 13.875, 1e-3);
    assert_near(beat.samples[36000], 14.625, 2e-3);
    assert_near(beat.samples[RATE - 1], 14.625, 2e-3);
    start_events(&guest);
    assert_near(settled(&guest, "tempo"), 180, 0);

    lilv_instance_deactivate(guest.instance);
    lilv_instance_activate(guest.instance);
    assert_near(settled(&guest, "where"), 2, 1e-3);
    dismiss(&guest);
}

/* Runs a block, and gives what it has sent. */
static const char* sent_in(Guest* guest, uint32_t frames, uint32_t room)
{
    LV2_Atom_Sequence* sequence = lasting(room + sizeof(LV2_Atom), 1);
    sequence->atom = (LV2_Atom){room, guest->forge.Chunk};
    plug(guest, "midi_out", sequence);
    lilv_instance_run(guest->instance, frames);
    assert_int_equal(sequence->atom.type, guest->forge.Sequence);
    const char* all = "";
    LV2_ATOM_SEQUENCE_FOREACH(sequence, event)
    {
        const uint8_t* bytes = LV2_ATOM_BODY_CONST(&event->body);
        assert_int_equal(event->body.type, map_uri(NULL, LV2_MIDI__MidiEvent));
        all = text("%s%d %x %d\n", all, (int)event->time.frames, bytes[0], bytes[1]);
    }
    return all;
}

TEST(notes_go_out_at_their_frames_and_end_even_after_a_deactivation_or_a_full_buffer)
{
    Guest guest = invite(
        bundled("notes", "basin: 1\nsends: {a: {note: 60, gate: (t >= 0.001) * (t < 0.01)}}"),
        RATE);
    assert_string_equal(sent_in(&guest, 100, 1024), "48 90 60\n");
    lilv_instance_deactivate(guest.instance);
    lilv_instance_activate(guest.instance);
    assert_string_equal(sent_in(&guest, 100, 1024), "0 80 60\n48 90 60\n");
    assert_string_equal(sent_in(&guest, 1000, 16), "");
    assert_string_equal(sent_in(&guest, 100, 1024), "0 80 60\n");
    dismiss(&guest);
}

TEST(a_control_with_an_index_moves_no_other_port)
{
    const LilvPlugin* plugin = bundled(
        "grown", "basin: 1\ncontrols:\n  new: {value: 1, labels: [a, b, c], label: New, index: 3}\n"
                 "  old: 0\noutputs: {out: 10 * new + old}");
    const char* const symbols[] = {"out", "old", "latency", "new"};
    for (uint32_t i = 0; i < COUNT(symbols); i++)
        assert_string_equal(lilv_node_as_string(lilv_port_get_symbol(
                                plugin, lilv_plugin_get_port_by_index(plugin, i))),
                            symbols[i]);
    const Guest guest = invite(plugin, RATE);
    float out = 0;
    plug(&guest, "out", &out);
    plug(&guest, "old", &(float){3});
    plug(&guest, "new", &(float){2});
    lilv_instance_run(guest.instance, 1);
    assert_near(out, 23, 0);
    dismiss(&guest);

    OK(BASIN("lv2", "lorenz", "--set", "model=ideal", "-o", "."));
    plugin = load("lorenz");
    assert_int_equal(lilv_plugin_get_latency_port_index(plugin),
                     3); /* before reset and variation */
    assert_int_equal(lilv_plugin_get_num_ports(plugin), 7);
}

TEST(latency_is_reported_after_no_frames)
{
    OK(BASIN("lv2", "probe", "--set", "latency=17", "-o", "."));
    const Guest guest = invite(load("probe"), RATE);
    float latency = -1;
    require(lilv_plugin_has_latency(guest.plugin));
    lilv_instance_connect_port(guest.instance, lilv_plugin_get_latency_port_index(guest.plugin),
                               &latency);
    lilv_instance_run(guest.instance, 0);
    assert_near(latency, 17, 0);
    dismiss(&guest);
}

TEST(a_bundle_that_cannot_play_says_why)
{
    const LilvPlugin* plugin = bundled("broken", chaos);
    assert_null(lilv_plugin_instantiate(plugin, 0, features));
    assert_mentions(logged, "sample rate");
    write_file("broken.lv2/broken.yaml", "basin: 1\noutputs: {a: 1, b: 2}\n");
    assert_null(lilv_plugin_instantiate(plugin, RATE, features));
    assert_mentions(logged, "have changed");
    write_file("broken.lv2/broken.yaml",
               "basin: 1\nnodes: {m: {plugin: eye}}\noutputs: {out: 1}\n");
    assert_null(lilv_plugin_instantiate(plugin, RATE, features));
    assert_mentions(logged, "no plugin for the node 'm'");
    write_file("broken.lv2/recipe.yaml", "[]\n");
    assert_null(lilv_plugin_instantiate(plugin, RATE, features));
    assert_mentions(logged, "recipe.yaml");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(instances_in_place_and_in_any_blocks_give_the_samples_of_the_engine),
        cmocka_unit_test(bundles_can_be_instantiated_on_several_threads_at_once),
        cmocka_unit_test(activating_starts_anew_also_in_a_german_host),
        cmocka_unit_test(a_control_starts_at_its_port_then_glides_and_is_clamped),
        cmocka_unit_test(notes_are_accurate_to_the_sample),
        cmocka_unit_test(the_beat_follows_the_host),
        cmocka_unit_test(
            notes_go_out_at_their_frames_and_end_even_after_a_deactivation_or_a_full_buffer),
        cmocka_unit_test(a_control_with_an_index_moves_no_other_port),
        cmocka_unit_test(latency_is_reported_after_no_frames),
        cmocka_unit_test(a_bundle_that_cannot_play_says_why),
    };
    return cmocka_run_group_tests(tests, enter_host, leave_host);
}
