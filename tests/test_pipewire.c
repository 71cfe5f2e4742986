/* `basin run` on PipeWire's JACK library, against a daemon of the test's own with a null device. */
#include "support/stage.h"

#include <signal.h>
#include <unistd.h>

static const char configuration[] =
    "context.properties = { core.daemon = true core.name = pipewire-0 support.dbus = false\n"
    "  default.clock.rate = 48000 default.clock.quantum = 1024 }\n"
    "context.spa-libs = { audio.convert.* = audioconvert/libspa-audioconvert\n"
    "  support.* = support/libspa-support }\n"
    "context.modules = [ { name = libpipewire-module-protocol-native }\n"
    "  { name = libpipewire-module-metadata } { name = libpipewire-module-spa-node-factory }\n"
    "  { name = libpipewire-module-client-node } { name = libpipewire-module-access }\n"
    "  { name = libpipewire-module-adapter } { name = libpipewire-module-link-factory } ]\n"
    "context.objects = [ { factory = metadata args = { metadata.name = default } }\n"
    "  { factory = spa-node-factory args = { factory.name = support.node.driver\n"
    "    node.name = clock node.group = pipewire.dummy priority.driver = 20000 } }\n"
    "  { factory = adapter args = { factory.name = support.null-audio-sink node.name = speakers\n"
    "    media.class = Audio/Sink audio.position = \"FL,FR\" node.group = pipewire.dummy\n"
    "    adapter.auto-port-config = { mode = dsp } } } ]\n";

static Child daemon_child;

static int set_up(void** state)
{
    const int status = enter_scratch(state);
    char* folder = getcwd(lasting(4096, 1), 4096);
    setenv("XDG_RUNTIME_DIR", folder, 1);
    setenv("PIPEWIRE_RUNTIME_DIR", folder, 1);
    setenv("PIPEWIRE_REMOTE", "pipewire-0", 1);
    setenv("DISABLE_RTKIT", "1", 1);
    setenv("DBUS_SYSTEM_BUS_ADDRESS", text("unix:path=%s/no-bus", folder), 1);
    setenv("DBUS_SESSION_BUS_ADDRESS", text("unix:path=%s/no-bus", folder), 1);
    write_file("daemon.conf", configuration);
    write_file("p.yaml", "basin: 1\ncontrols: {gain: 0.25}\n"
                         "outputs: {out: gain * sin(2 * pi * 440 * t), time: t}\ncv: [time]\n");
    daemon_child = START("pipewire", "-c", text("%s/daemon.conf", folder));
    EVENTUALLY(strstr(RUN("pw-jack", "jack_lsp").out, "speakers:"))
    return status;
}

#define PLAYING_THERE(...) once_playing(START_PIPED("pw-jack", BASIN_BINARY, "run", __VA_ARGS__))

static void force(const char* setting, const char* value)
{
    OK(RUN("pw-metadata", "-n", "settings", "0", setting, value));
}

TEST(a_recording_has_the_samples_of_a_render)
{
    OK(RUN("pw-jack", BASIN_BINARY, "run", "van-der-pol", "-d", "0.3", "--record", "live.wav"));
    OK(BASIN("render", "van-der-pol", "-d", "0.3", "-o", "offline.wav"));
    assert_true(same_bytes("live.wav", "offline.wav"));
}

TEST(it_finds_the_speakers_and_plays_through_an_edit_and_a_new_period)
{
    const Child basin = PLAYING_THERE("p.yaml", "--connect", "--record", "p.wav");
    type(basin, "set gain 0.5\nreload\n");
    assert_near(ask(basin, "gain"), 0.5, 0);
    force("clock.force-quantum", "200");
    record_more("p.wav", 0.3, 2);
    assert_string_equal(OK(RUN("pw-jack", "jack_lsp", "-c", "basin")).out,
                        "basin:out\n   speakers:playback_FL\n   speakers:playback_FR\n"
                        "basin:time\nbasin:midi_in\n");
    const Signal time = quit(basin, "p.wav").channel[1];
    force("clock.force-quantum", "0");
    assert_near(largest_step(time), 1 / 48000.0, 2e-6);
}

TEST(it_stays_in_tune_when_the_rate_changes)
{
    const Child basin = PLAYING_THERE("p.yaml", "--record", "p.wav");
    record_more("p.wav", 0.1, 2);
    force("clock.force-rate", "32000");
    EVENTUALLY(HAS_SAID(basin, "from 48000 to 32000 Hz"))
    type(basin, "reload\n");
    ask(basin, "gain");
    record_more("p.wav", 0.2, 2);
    Signal out = quit(basin, "p.wav").channel[0];
    force("clock.force-rate", "0");
    out = (Signal){out.samples + out.frames - 8000, 8000, 32000};
    assert_within_percent(frequency(out), 440, 0.05);
}

TEST(a_duration_is_kept_when_the_rate_changes)
{
    const Child basin = PLAYING_THERE("p.yaml", "-d", "3", "--record", "p.wav");
    record_more("p.wav", 0.1, 2);
    force("clock.force-rate", "96000");
    assert_mentions(OK(finish(basin)).err, "from 48000 to 96000 Hz");
    force("clock.force-rate", "0");
    const Signal time = sound_read("p.wav").channel[1];
    assert_near(time.samples[time.frames - 1], 3, 0.25);
}

TEST(when_the_daemon_stops_basin_says_so)
{
    const Child basin = PLAYING_THERE("p.yaml", "--record", "p.wav");
    record_more("p.wav", 0.1, 2);
    stop(daemon_child, SIGTERM);
    const Result result = finish(basin);
    assert_int_equal(result.status, 1);
    assert_mentions(result.err, "the JACK server stopped");
    assert_above((double)sound_read("p.wav").channel[0].frames, 4800);
    assert_mentions(RUN("pw-jack", BASIN_BINARY, "run", "p.yaml").err, "no JACK server");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_recording_has_the_samples_of_a_render),
        cmocka_unit_test(it_finds_the_speakers_and_plays_through_an_edit_and_a_new_period),
        cmocka_unit_test(it_stays_in_tune_when_the_rate_changes),
        cmocka_unit_test(a_duration_is_kept_when_the_rate_changes),
        cmocka_unit_test(when_the_daemon_stops_basin_says_so),
    };
    return cmocka_run_group_tests(tests, set_up, leave_scratch);
}
