/* Playing with other programs on a JACK server: MIDI and OSC out, and files in. */
#include "support/perform.h"
#include "support/stage.h"

#include <jack/midiport.h>
#include <netinet/in.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

/* A JACK client that takes down what comes from basin:midi_out. */
typedef struct Ear {
    jack_client_t* client;
    jack_port_t* port;
    uint32_t frame;
    Message heard[4096];
    atomic_size_t count;
} Ear;

static int hear(jack_nframes_t frames, void* data)
{
    Ear* ear = data;
    void* buffer = jack_port_get_buffer(ear->port, frames);
    jack_midi_event_t event;
    for (uint32_t i = 0;
         ear->count < COUNT(ear->heard) && jack_midi_event_get(&event, buffer, i) == 0; i++) {
        ear->heard[ear->count] =
            (Message){ear->frame + event.time, {event.buffer[0], event.buffer[1], event.buffer[2]}};
        ear->count++;
    }
    ear->frame += frames;
    return 0;
}

static Ear* listen_to_basin(void)
{
    Ear* ear = lasting(1, sizeof *ear);
    ear->client = jack_client_open("ear", JackNoStartServer, NULL);
    require(ear->client);
    ear->port = jack_port_register(ear->client, "in", JACK_DEFAULT_MIDI_TYPE, JackPortIsInput, 0);
    require(jack_set_process_callback(ear->client, hear, ear) == 0 &&
            jack_activate(ear->client) == 0);
    require(jack_connect(ear->client, "basin:midi_out", "ear:in") == 0);
    EVENTUALLY(jack_port_connected(ear->port))
    return ear;
}

/* With the last message at that frame. */
static const char* heard(Ear* ear, uint32_t last_frame)
{
    jack_client_close(ear->client);
    const char* all = "";
    for (const Message* m = ear->heard; m < ear->heard + ear->count; m++)
        all = text("%s%u %x %d %d\n", all, m->frame - ear->heard[ear->count - 1].frame + last_frame,
                   m->bytes[0], m->bytes[1], m->bytes[2]);
    return all;
}

static int listen_on(int port)
{
    const int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    const struct sockaddr_in address = {AF_INET, htons((uint16_t)port), {htonl(INADDR_LOOPBACK)}};
    require(bind(fd, (const struct sockaddr*)&address, sizeof address) == 0);
    return fd;
}

/* The OSC messages that come until a second has passed without one. */
static unsigned count_floats(int fd, const char* address)
{
    unsigned count = 0;
    for (char packet[256]; poll(&(struct pollfd){fd, POLLIN, 0}, 1, 1000) > 0; count++) {
        const ssize_t size = recv(fd, packet, sizeof packet, 0);
        assert_int_equal(size, 16);
        assert_string_equal(packet, address);
        assert_string_equal(packet + 8, ",f");
    }
    close(fd);
    return count;
}

#define ENSEMBLE                                                                                   \
    "basin: 1\nlet: {pitch: 60 + 12 * wander.x}\nnodes:\n  wander: {plugin: lorenz, speed: 0.5}\n" \
    "  step: {plugin: hold, in: pitch, gate: beat % 0.5 < 0.1, scale: [0, 3, 5, 7, 10]}\n"         \
    "  synth: {lv2: \"http://drobilla.net/plugins/mda/DX10\", midi: tune, mod_thru: (1 + "         \
    "wander.z) / 2}\n"                                                                             \
    "  tone: {patch: chaos-filter, in: synth.left_out, depth: 3}\nsends:\n"                        \
    "  tune: {note: step.out, gate: beat % 0.5 < 0.25, channel: 2}\n  lean: {bend: wander.y}\n"    \
    "  lamp: {osc: /lamp, value: wander.z}\noutputs: {out: tone.out}\n"

TEST(live_it_gives_the_samples_and_the_events_that_it_renders)
{
    write_file("band.yaml", ENSEMBLE);
    const int port = free_port(), lamp = listen_on(port);
    const Child basin = PLAYING("band.yaml", "-d", "3.05", "--bpm", "120", "--record", "live.wav",
                                "--osc-to", text("%d", port));
    Ear* ear = listen_to_basin();
    assert_between(count_floats(lamp, "/lamp"), 300, 611);
    OK(finish(basin));
    const char* live = heard(ear, 146400); /* the end of the note that it stopped in */
    OK(BASIN("render", "band.yaml", "-d", "3.05", "--block", "33", "-o", "offline.wav"));
    OK(BASIN("render", "band.yaml", "-d", "3.05", "-o", "offline.mid"));
    assert_true(sound_equal(sound_read("live.wav"), sound_read("offline.wav")));
    const char* offline = read_song("offline.mid", 48000);
    assert_between(line_count(live), 100, line_count(offline));
    assert_string_equal(offline + strlen(offline) - strlen(live), live);
}

TEST(no_note_hangs_after_a_quit_a_signal_or_an_edit)
{
    for (int way = 0; way < 4; way++) {
        write_file("held.yaml",
                   "basin: 1\ncontrols: {go: 0}\nsends: {a: {note: 60, gate: go, velocity: 1}}");
        const Child basin = PLAYING("held.yaml");
        Ear* ear = listen_to_basin();
        type(basin, "set go 1\n");
        EVENTUALLY(ear->count == 1)
        if (way == 3) {
            write_file("held.yaml", "basin: 1\noutputs: {out: 0}");
            EVENTUALLY(ear->count == 2)
        }
        if (way == 0)
            type(basin, "quit\n");
        OK(way ? stop(basin, way == 1 ? SIGINT : SIGTERM) : finish(basin));
        assert_int_equal(ear->count, 2);
        assert_mentions(heard(ear, 1000000), " 90 60 127\n1000000 80 60 0\n");
    }
}

TEST(files_play_live_as_they_render)
{
    sound_write("noise.wav", white_noise(2, 0.5, 0.3, 44100));
    write_song("song.mid", 1,
               "1, 0, Start_track\n1, 0, Tempo, 400000\n1, 100, Note_on_c, 0, 60, 99\n1, 480, "
               "End_track\n");
    write_file("both.yaml", "basin: 1\ninputs: [in]\nnodes: {d: {plugin: delay, longest: 0.8, "
                            "time: 0.8, in: in + midi.gate * beat}}\noutputs: {out: d.out}");
    const char* const ways[][3] = {{"--loop", "-d", "1.5"}, {"--tail"}, {NULL}};
    for (size_t i = 0; i < COUNT(ways); i++) {
        const char* const* way = ways[i];
        OK(BASIN("run", "both.yaml", "-i", "noise.wav", "-i", "song.mid", "--record", "live.wav",
                 way[0], way[1], way[2]));
        OK(BASIN("render", "both.yaml", "-i", "noise.wav", "-i", "song.mid", "-r", "48000", "-o",
                 "offline.wav", way[0], way[1], way[2]));
        const Signal live = sound_read("live.wav").channel[1],
                     offline = sound_read("offline.wav").channel[1];
        assert_between((double)live.frames - (double)offline.frames, 0,
                       i == 1   ? 5 * 48000
                       : i == 2 ? 48000
                                : 0);
        assert_memory_equal(live.samples, offline.samples, offline.frames * sizeof(float));
    }
}

TEST(an_edit_of_an_included_patch_is_heard_and_a_save_still_finds_it)
{
    const char* part = "basin: 1\ncontrols: {gain: 1}\nnodes: {s: {plugin: slew, rise: 0, in: "
                       "%s}}\noutputs: {out: gain * s.out}";
    write_file("part.yaml", text(part, "1"));
    write_file("whole.yaml", "basin: 1\ncontrols: {c: 0}\npresets: {up: {c: 100}}\nnodes: {p: "
                             "{patch: part, gain: 1}}\noutputs: {out: c + p.out}");
    const Child basin = PLAYING("whole.yaml", "--record", "out.wav");
    write_file("part.yaml", text(part, "nothing"));
    EVENTUALLY(HAS_SAID(basin, "part.yaml:3:"))
    write_file("part.yaml", text(part, "2"));
    EVENTUALLY(HAS_SAID(basin, "reloaded"))
    OK(RUN("mkdir", "elsewhere"));
    type(basin,
         "set p.Gain 3\nset p.s.fall 0.5\npreset up\nsave part.yaml\nsave elsewhere/saved.yaml\n");
    assert_near(ask(basin, "p.gain"), 3, 0);
    assert_near(ask(basin, "p.s.in"), 2, 0);
    assert_true(HAS_SAID(basin, "is a part of this patch"));
    record_more("out.wav", 0.3, 1);
    const Signal out = quit(basin, "out.wav").channel[0];
    assert_near(out.samples[out.frames - 1], 106, 1e-4);
    OK(BASIN("render", "elsewhere/saved.yaml", "-d", "0.01", "-o", "saved.wav"));
    assert_near(mean(sound_read("saved.wav").channel[0]), 106, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(live_it_gives_the_samples_and_the_events_that_it_renders),
        cmocka_unit_test(no_note_hangs_after_a_quit_a_signal_or_an_edit),
        cmocka_unit_test(files_play_live_as_they_render),
        cmocka_unit_test(an_edit_of_an_included_patch_is_heard_and_a_save_still_finds_it),
    };
    return cmocka_run_group_tests(tests, enter_stage, leave_scratch);
}
