/* `basin run` against a real jackd on its dummy driver, under a name of the test's own. */
#include "support/play.h"
#include "support/stage.h"

#include <jack/metadata.h>
#include <jack/midiport.h>
#include <signal.h>
#include <stdatomic.h>

static int set_up(void** state)
{
    const int status = enter_stage(state);
    write_file("ramp.yaml", "basin: 1\noutputs: {out: t * 48000 % 1000}\n");
    return status;
}

static void assert_unbroken_ramp(const char* path)
{
    const Signal ramp = sound_read(path).channel[0];
    assert_above((double)ramp.frames, 5000);
    for (size_t i = 0; i < ramp.frames; i++)
        assert_near(remainder(ramp.samples[i] - (double)i, 1000), 0, 0.01);
}

typedef struct Peer {
    jack_port_t *send, *hear;
    Signal sent, heard;
    atomic_size_t frames;
    atomic_bool going;
} Peer;

static int exchange(jack_nframes_t frames, void* data)
{
    Peer* peer = data;
    float* send = jack_port_get_buffer(peer->send, frames);
    memset(send, 0, frames * sizeof(float));
    if (peer->going && peer->frames + frames <= peer->sent.frames) {
        memcpy(send, peer->sent.samples + peer->frames, frames * sizeof(float));
        memcpy(peer->heard.samples + peer->frames, jack_port_get_buffer(peer->hear, frames),
               frames * sizeof(float));
        peer->frames += frames;
    }
    return 0;
}

/* The loop through basin and back comes one period late. */
static Signal through_basin(Sound input)
{
    Peer* peer = lasting(1, sizeof *peer);
    peer->sent = input.channel[0];
    peer->heard = sound_new(1, peer->sent.frames, 48000).channel[0];
    jack_client_t* client = jack_client_open("peer", JackNoStartServer, NULL);
    require(client);
    peer->send = jack_port_register(client, "send", JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput, 0);
    peer->hear = jack_port_register(client, "hear", JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput, 0);
    require(jack_set_process_callback(client, exchange, peer) == 0 && jack_activate(client) == 0);
    require(jack_connect(client, "peer:send", "basin:in") == 0 &&
            jack_connect(client, "basin:out", "peer:hear") == 0);
    pause_s(0.2);
    peer->going = true;
    EVENTUALLY(peer->frames + 256 > peer->sent.frames)
    jack_client_close(client);
    return (Signal){peer->heard.samples + 256, peer->frames - 256, 48000};
}

TEST(another_client_hears_its_signal_filtered)
{
    const Child basin = PLAYING("chaos-filter", "--set", "depth=0");
    const Sound noise = white_noise(1, 0.5, 1, 48000);
    const Signal heard = through_basin(noise);
    OK(stop(basin, SIGINT));
    Signal ideal = FIRST("filter", "cutoff=800|model=ideal", .input = &noise);
    ideal.frames = heard.frames;
    assert_below(difference_db(heard, ideal), -90);
}

TEST(a_recording_has_the_samples_of_a_render_and_stats_are_printed)
{
    const Result result = OK(BASIN("run", "lorenz-drone", "--set", "chaos.neurons=200", "-d", "0.5",
                                   "--record", "live.wav", "--stats"));
    OK(BASIN("render", "lorenz-drone", "--set", "chaos.neurons=200", "-d", "0.5", "-o",
             "offline.wav"));
    assert_true(same_bytes("live.wav", "offline.wav"));
    assert_mentions(result.err, "\ncallback_us mean=");
    assert_mentions(result.err, " period=5333.3 xruns=");
}

TEST(ports_have_the_patchs_names_and_only_sound_goes_to_the_speakers)
{
    write_file("mixed.yaml",
               "basin: 1\ninputs: [in]\nnodes: {p: {plugin: probe, in: in, latency: 33}}\n"
               "outputs: {out: p.out, level: abs(in)}\ncv: [level]\n");
    const Child basin = PLAYING("mixed.yaml", "--name", "duo", "--channels", "2", "--connect",
                                "--server", getenv("JACK_DEFAULT_SERVER"));
    assert_string_equal(OK(RUN("jack_lsp", "-c", "duo")).out,
                        "duo:in_1\n   system:capture_1\nduo:in_2\n   system:capture_2\n"
                        "duo:out_1\n   system:playback_1\nduo:level_1\n"
                        "duo:out_2\n   system:playback_2\nduo:level_2\nduo:midi_in\n");
    EVENTUALLY(strstr(RUN("jack_lsp", "-l", "duo:out_1").out, "capture latency = [ 289 289 ]"))
    const Result property = OK(RUN("jack_property", "-p", "-l", "duo:level_1"));
    assert_mentions(property.out, "signal-type");
    assert_mentions(property.out, "CV");
    OK(stop(basin, SIGTERM));
}

TEST(a_recording_is_unbroken_by_new_periods_freewheeling_and_ctrl_c)
{
    const Child basin = PLAYING("ramp.yaml", "--record", "ramp.wav");
    const char* const changes[][2] = {{"jack_bufsize", "1000"},
                                      {"jack_bufsize", "64"},
                                      {"jack_bufsize", "256"},
                                      {"jack_freewheel", "y"},
                                      {"jack_freewheel", "n"}};
    for (size_t i = 0; i < COUNT(changes); i++) {
        OK(RUN(changes[i][0], changes[i][1]));
        record_more("ramp.wav", 0.2, 1);
    }
    assert_null(strstr(OK(stop(basin, SIGINT)).err, "warning"));
    assert_unbroken_ramp("ramp.wav");
}

TEST(several_of_one_name_start_at_once_on_two_servers)
{
    const char* const names[] = {getenv("JACK_DEFAULT_SERVER"),
                                 text("%s-other", getenv("JACK_DEFAULT_SERVER"))};
    const Child other = start_server(names[1], PACE_PATIENT);
    for (int round = 0; round < 5; round++) {
        Child basins[4];
        for (size_t i = 0; i < COUNT(basins); i++)
            basins[i] = START(BASIN_BINARY, "run", "ramp.yaml", "--server", names[i % 2]);
        for (size_t i = 0; i < COUNT(basins); i++)
            once_playing(basins[i]);
        for (size_t i = 0; i < COUNT(names); i++)
            assert_int_equal(count_in(OK(RUN("jack_lsp", "-s", names[i])).out, ":midi_in"), 2);
        for (size_t i = 0; i < COUNT(basins); i++)
            OK(stop(basins[i], SIGTERM));
    }
    stop(other, SIGTERM);
}

static int send_nothing(jack_nframes_t frames, void* port)
{
    jack_midi_clear_buffer(jack_port_get_buffer(port, frames));
    return 0;
}

static void be_late(jack_latency_callback_mode_t mode, void* ports)
{
    jack_port_set_latency_range(((jack_port_t**)ports)[mode == JackPlaybackLatency], mode,
                                &(jack_latency_range_t){700, 700});
}

TEST(latency_passes_through_the_midi_ports_both_ways)
{
    write_file("echo.yaml", "basin: 1\noutputs: {out: midi.gate}\n"
                            "sends: {a: {note: 60, gate: midi.gate}}\n");
    const Child basin = PLAYING("echo.yaml");
    jack_client_t* client = jack_client_open("slow", JackNoStartServer, NULL);
    require(client);
    jack_port_t* ports[] = {
        jack_port_register(client, "keys", JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput, 0),
        jack_port_register(client, "synth", JACK_DEFAULT_MIDI_TYPE, JackPortIsInput, 0)};
    require(jack_set_process_callback(client, send_nothing, ports[0]) == 0 &&
            jack_set_latency_callback(client, be_late, ports) == 0 && jack_activate(client) == 0 &&
            jack_connect(client, "slow:keys", "basin:midi_in") == 0 &&
            jack_connect(client, "basin:midi_out", "slow:synth") == 0);
    EVENTUALLY(strstr(RUN("jack_lsp", "-l", "basin:out").out, "capture latency = [ 700 700 ]"))
    EVENTUALLY(strstr(RUN("jack_lsp", "-l", "basin:midi_out").out, "capture latency = [ 700 700 ]"))
    EVENTUALLY(strstr(RUN("jack_lsp", "-l", "basin:midi_in").out, "playback latency = [ 700 700 ]"))
    jack_client_close(client);
    OK(stop(basin, SIGTERM));
}

/* A file that is no library hides the real one. */
TEST(without_jacks_library_it_renders_and_says_what_playing_needs)
{
    write_file("libjack.so.0", "");
    OK(RUN("env", "LD_LIBRARY_PATH=.", BASIN_BINARY, "render", "ramp.yaml", "-d", "1", "-o",
           "r.wav"));
    assert_unbroken_ramp("r.wav");
    const Result result = RUN("env", "LD_LIBRARY_PATH=.", BASIN_BINARY, "run", "ramp.yaml");
    assert_int_equal(result.status, 1);
    assert_mentions(result.err, "needs JACK");
}

/* Installing JACK1 would remove JACK2, so scripts/test only unpacks it. Its library runs
   /usr/bin/jackd, which has to be its own in these processes. */
static const char enter_jack1[] =
    "lib=$(find \"$0\" -name libjack.so.0 -printf %h)\n"
    "mount --bind \"$0/usr/bin/jackd\" /usr/bin/jackd\n"
    "export LD_LIBRARY_PATH=$lib JACK_DRIVER_DIR=$lib/jack JACK_DEFAULT_SERVER+=-1\n"
    "exec \"$@\"";

#define ON_JACK1(tree) "unshare", "-rm", "bash", "-ec", enter_jack1, tree

TEST(it_plays_on_jack1)
{
    const char* tree = getenv("BASIN_TEST_JACK1");
    skip_unless(tree && RUN(ON_JACK1(tree), "true").status == 0,
                "BASIN_TEST_JACK1 names no unpacked JACK1, or there are no mount namespaces");
    const Child server = START(ON_JACK1(tree), "jackd", "-r", "-d", "dummy", "-r", "48000");
    OK(RUN("timeout", "20", ON_JACK1(tree), "jack_wait", "--wait"));
    OK(RUN(ON_JACK1(tree), BASIN_BINARY, "run", "ramp.yaml", "-d", "0.3", "--connect", "--record",
           "one.wav"));
    assert_unbroken_ramp("one.wav");
    stop(server, SIGTERM);
}

TEST(when_the_server_stops_basin_says_so_and_the_recording_plays)
{
    const Child basin = PLAYING("ramp.yaml", "--record", "last.wav");
    record_more("last.wav", 0.2, 1);
    stop(stage_server(), SIGTERM);
    const Result result = finish(basin);
    assert_int_equal(result.status, 1);
    assert_mentions(result.err, "the JACK server stopped");
    assert_unbroken_ramp("last.wav");
}

TEST(without_a_server_it_says_how_to_start_one)
{
    write_file("old.wav", "precious");
    const Result result =
        BASIN("run", "tremolo", "--server", text("%s-absent", getenv("JACK_DEFAULT_SERVER")),
              "--record", "old.wav");
    assert_int_equal(result.status, 1);
    assert_mentions(result.err, "-d dummy");
    assert_string_equal(read_file("old.wav", NULL), "precious");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(another_client_hears_its_signal_filtered),
        cmocka_unit_test(a_recording_has_the_samples_of_a_render_and_stats_are_printed),
        cmocka_unit_test(ports_have_the_patchs_names_and_only_sound_goes_to_the_speakers),
        cmocka_unit_test(a_recording_is_unbroken_by_new_periods_freewheeling_and_ctrl_c),
        cmocka_unit_test(several_of_one_name_start_at_once_on_two_servers),
        cmocka_unit_test(latency_passes_through_the_midi_ports_both_ways),
        cmocka_unit_test(without_jacks_library_it_renders_and_says_what_playing_needs),
        FULL_ONLY(it_plays_on_jack1),
        cmocka_unit_test(when_the_server_stops_basin_says_so_and_the_recording_plays),
        cmocka_unit_test(without_a_server_it_says_how_to_start_one),
    };
    return cmocka_run_group_tests(tests, set_up, leave_scratch);
}
