/* What a DAW expects of a bundle: its metre, a bypass, state, presets and versions. */
#include "support/lv2_host.h"

static const char song[] = "basin: 1\noutputs: {where: beat, bars: bar}\n";

TEST(a_quarter_note_is_one_beat_across_a_change_of_metre)
{
    const LilvPlugin* plugin = bundled("metre", song);
    const float metres[][2] = {{3, 4}, {6, 8}};
    for (size_t i = 0; i < COUNT(metres); i++) {
        Guest guest = invite(plugin, RATE);
        const float beats = metres[i][0], unit = metres[i][1], bpm = 120 * unit / 4;
        start_events(&guest);
        send_position(&guest, 0, (Position){1, 120, 3, 2, 4, 4});
        send_position(&guest, RATE, (Position){1, bpm, 4, 0, beats, unit});
        send_position(&guest, 3L * RATE, (Position){1, bpm, 5, unit / 4, beats, unit});
        const Signal beat = hear(&guest, "where", 4 * (size_t)RATE).channel[0];
        for (size_t n = 0; n < beat.frames; n += 1000)
            assert_near(beat.samples[n], 14 + 2.0 * (double)n / RATE, 1e-3);
        start_events(&guest);
        assert_near(hear(&guest, "bars", 1).channel[0].samples[0], 6, 1e-3);
        dismiss(&guest);
    }
}

TEST(the_beat_runs_at_the_hosts_speed)
{
    const LilvPlugin* plugin = bundled("speed", song);
    const float speeds[] = {0.5F, 2, -1};
    for (size_t i = 0; i < COUNT(speeds); i++) {
        Guest guest = invite(plugin, RATE);
        start_events(&guest);
        send_position(&guest, 0, (Position){speeds[i], 120, 2, 0, 4, 4});
        assert_near(settled(&guest, "where"), 8 + 2 * speeds[i], 1e-3);
        dismiss(&guest);
    }
}

TEST(the_bypass_fades_to_the_very_input_and_back)
{
    const Guest guest =
        invite(bundled("flip", "basin: 1\ninputs: [in]\noutputs: {out: -in}"), RATE);
    const Sound tone = sine_wave(100, 0.9, 0.1, RATE);
    const Signal in = tone.channel[0];
    float enabled = 1;
    plug(&guest, "enabled", &enabled);
    plug(&guest, "in", in.samples);
    assert_near(hear(&guest, "out", in.frames).channel[0].samples[120], -0.9, 1e-6);
    for (int round = 0; round < 2; round++) {
        enabled = (float)round;
        const Signal out = hear(&guest, "out", in.frames).channel[0];
        assert_below(largest_step(out), 1.1 * largest_step(in));
        assert_near(out.samples[120], round ? 0.9 : -0.9, 0.1);
        for (size_t n = in.frames / 2; n < in.frames; n++)
            assert_near(out.samples[n], round ? -in.samples[n] : in.samples[n], 0);
    }
    dismiss(&guest);
}

static float slider;

static const void* get_slider(const char* symbol, void* data, uint32_t* size, uint32_t* type)
{
    static const float on = 1;
    (void)data;
    *size = sizeof slider;
    *type = map_uri(NULL, LV2_ATOM__Float);
    return strcmp(symbol, "gain") == 0 ? &slider : &on;
}

static void set_slider(const char* symbol, void* data, const void* value, uint32_t size,
                       uint32_t type)
{
    (void)data, (void)size;
    if (strcmp(symbol, "gain") == 0)
        slider =
            type == map_uri(NULL, LV2_ATOM__Int) ? (float)*(const int*)value : *(const float*)value;
}

static const char* unmap_uri(LV2_URID_Unmap_Handle handle, LV2_URID id)
{
    (void)handle;
    return uri_of(id);
}

static const char knob[] = "basin: 1\ncontrols: {gain: {value: 0.5, min: 0, max: 2, cc: 7}}\n"
                           "presets: {'\"loud\" <one>': {gain: 1.5}}\noutputs: {out: gain}\n";

static void restore(const LilvPlugin* plugin, LilvState* saved, double expected)
{
    require(saved);
    const Guest guest = invite(plugin, RATE);
    slider = 0;
    plug(&guest, "gain", &slider);
    lilv_state_restore(saved, guest.instance, set_slider, NULL, 0, features);
    assert_near(hear(&guest, "out", 1).channel[0].samples[0], expected, 0);
    slider = 0.125F;
    assert_near(settled(&guest, "out"), 0.125, 0);
    lilv_state_free(saved);
    dismiss(&guest);
}

TEST(a_saved_state_has_the_value_that_a_controller_left)
{
    const LilvPlugin* plugin = bundled("kept", knob);
    Guest guest = invite(plugin, RATE);
    slider = 0.3F;
    plug(&guest, "gain", &slider);
    start_events(&guest);
    send_midi(&guest, 10, 0xb0, 7, 127);
    assert_near(settled(&guest, "out"), 2, 0);
    LilvState* saved = lilv_state_new_from_instance(plugin, guest.instance, &map, NULL, NULL, NULL,
                                                    NULL, get_slider, NULL, 0, features);
    dismiss(&guest);
    char* turtle = lilv_state_to_string(world, &map, &(LV2_URID_Unmap){NULL, unmap_uri}, saved,
                                        "urn:test:state", NULL);
    lilv_state_free(saved);
    restore(plugin, lilv_state_new_from_string(world, &map, turtle), 2);
    lilv_free(turtle);
}

TEST(a_state_of_version_1_opens)
{
    restore(bundled("stored", knob),
            lilv_state_new_from_file(world, &map, NULL, SOURCE_DIR "/tests/fixtures/state-1.ttl"),
            1.75);
}

TEST(a_preset_is_found_by_its_name_and_sets_the_controls)
{
    const LilvPlugin* plugin = bundled("preset", knob);
    LilvNode* type = lilv_new_uri(world, "http://lv2plug.in/ns/ext/presets#Preset");
    LilvNodes* presets = lilv_plugin_get_related(plugin, type);
    assert_int_equal(lilv_nodes_size(presets), 1);
    lilv_world_load_resource(world, lilv_nodes_get_first(presets));
    LilvState* preset = lilv_state_new_from_world(world, &map, lilv_nodes_get_first(presets));
    assert_string_equal(lilv_state_get_label(preset), "\"loud\" <one>");
    restore(plugin, preset, 1.5);
    lilv_nodes_free(presets);
    lilv_node_free(type);
}

/* Exports a patch with these controls over the one before. */
static long version_with(const char* controls, const char* factor, const char** warnings)
{
    write_file("grows.yaml",
               text("basin: 1\ncontrols: {%s}\noutputs: {out: a * %s}", controls, factor));
    *warnings = OK(BASIN("lv2", "grows.yaml", "-o", ".")).err;
    const char* manifest = read_file("grows.lv2/manifest.ttl", NULL);
    return 1000 * strtol(strstr(manifest, "minorVersion") + 12, NULL, 10) +
           strtol(strstr(manifest, "microVersion") + 12, NULL, 10);
}

TEST(the_version_rises_with_each_change_and_a_break_is_named)
{
    const char* said = NULL;
    const long first = version_with("a: 1", "2", &said);
    assert_int_equal(version_with("a: 1", "2", &said), first);
    const long mended = version_with("a: 1", "3", &said);
    assert_above((double)mended, (double)first + 1);
    assert_string_equal(said, "");
    const long grown = version_with("b: 1, a: 1", "b", &said);
    assert_above((double)grown, (double)first + 1000);
    assert_mentions(said, "'a' has moved from 1 to 2");
    assert_above((double)version_with("a: 1", "2", &said), (double)grown + 1000);
    assert_mentions(said, "'b' has gone");
    version_with("a: 1, b: {value: 1, index: 4}", "b", &said);
    assert_string_equal(said, "");
}

TEST(a_bundle_names_its_kind_author_licence_and_groups)
{
    bundled("signed", "basin: 1\ncategory: reverb\nauthor: A \"Q\" Test\nlicense: CC0-1.0\n"
                      "inputs: [in]\noutputs: {out: in}");
    const char* info =
        OK(RUN("env", text("LV2_PATH=%s:/usr/lib/lv2", folder), "lv2info", "urn:basin:signed")).out;
    assert_mentions(info, "Reverb Plugin");
    assert_mentions(info, "A \"Q\" Test");
    assert_mentions(info, "urn:basin:signed#group");
    assert_mentions(info, "lv2core#enabled");
    assert_mentions(read_file("signed.lv2/plugin.ttl", NULL), "licenses/CC0-1.0>");
}

TEST(a_host_that_has_used_a_bundle_holds_no_blas_of_ours)
{
    OK(BASIN("lv2", "lorenz", "--set", "neurons=100", "-o", "."));
    const char* script =
        "import ctypes as c\n"
        "class D(c.Structure): _fields_ = [('uri', c.c_char_p), ('new', c.CFUNCTYPE(c.c_void_p, "
        "c.c_void_p, c.c_double, c.c_char_p, c.c_void_p))]\n"
        "find = c.CDLL('lorenz.lv2/basin-lv2.so').lv2_descriptor; find.restype = c.POINTER(D)\n"
        "assert find(0)[0].new(find(0), 48000, b'lorenz.lv2/', None)\n"
        "print(open('/proc/self/maps').read())";
#ifdef __SANITIZE_ADDRESS__
    skip(); /* Python cannot load it */
#endif
    const char* maps = OK(RUN("python3", "-c", script)).out;
    assert_mentions(maps, "lorenz.so");
    assert_false(strstr(maps, "blas") || strstr(maps, "lapack"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_quarter_note_is_one_beat_across_a_change_of_metre),
        cmocka_unit_test(the_beat_runs_at_the_hosts_speed),
        cmocka_unit_test(the_bypass_fades_to_the_very_input_and_back),
        cmocka_unit_test(a_saved_state_has_the_value_that_a_controller_left),
        cmocka_unit_test(a_state_of_version_1_opens),
        cmocka_unit_test(a_preset_is_found_by_its_name_and_sets_the_controls),
        cmocka_unit_test(the_version_rises_with_each_change_and_a_break_is_named),
        cmocka_unit_test(a_bundle_names_its_kind_author_licence_and_groups),
        cmocka_unit_test(a_host_that_has_used_a_bundle_holds_no_blas_of_ours),
    };
    return cmocka_run_group_tests(tests, enter_host, leave_host);
}
