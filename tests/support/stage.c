#include "stage.h"

#include <arpa/inet.h>
#include <jack/midiport.h>
#include <stdatomic.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static Child server;

Child start_server(const char* name, Pace pace)
{
    setenv("JACK_NO_AUDIO_RESERVATION", "1", 1);
    const Child started =
        pace == PACE_PATIENT
            ? START("jackd", "-n", name, "-r", "-S", "-t", "20000", "-d", "dummy", "-r", "48000",
                    "-p", "256")
            : START("jackd", "-n", name, "-r", "-d", "dummy", "-r", "48000", "-p", "1024");
    OK(RUN("jack_wait", "-s", name, "-w", "-t", "30"));
    return started;
}

int enter_stage_at(void** state, Pace pace)
{
    const int status = enter_scratch(state);
    const char* name = text("basin-test-%d", (int)getpid());
    setenv("JACK_NO_START_SERVER", "1", 1);
    setenv("JACK_DEFAULT_SERVER", name, 1);
    server = start_server(name, pace);
    return status;
}

int enter_stage(void** state)
{
    return enter_stage_at(state, PACE_PATIENT);
}

Child stage_server(void)
{
    return server;
}

Child once_playing(Child child)
{
    siginfo_t ended = {0};
    EVENTUALLY(HAS_SAID(child, "playing as") ||
               (waitid(P_PID, (id_t)child.pid, &ended, WEXITED | WNOHANG | WNOWAIT), ended.si_pid))
    assert_mentions(read_file(child.err_path, NULL), "playing as");
    return child;
}

unsigned occurrences(const char* path, const char* part)
{
    return count_in(read_file(path, NULL), part);
}

double ask(Child basin, const char* name)
{
    const unsigned before = occurrences(basin.out_path, " = ");
    type(basin, text("get %s\n", name));
    EVENTUALLY(occurrences(basin.out_path, " = ") > before)
    return strtod(strrchr(read_file(basin.out_path, NULL), '=') + 1, NULL);
}

static double size_of(const char* path)
{
    struct stat status;
    return stat(path, &status) == 0 ? (double)status.st_size : 0;
}

void record_more(const char* path, double seconds, unsigned channels)
{
    /* What is in the file now may be old by a tick or two, so the count starts at its next step. */
    const double stale = size_of(path);
    EVENTUALLY(size_of(path) > stale)
    const double before = size_of(path);
    EVENTUALLY(size_of(path) > before + seconds * 48000 * channels * sizeof(float))
}

Sound quit(Child basin, const char* recording)
{
    type(basin, "quit\n");
    OK(finish(basin));
    return sound_read(recording);
}

typedef struct Keyboard {
    jack_port_t *midi, *marks;
    const MidiEvent *next, *end;
    uint32_t frame;
    atomic_bool going, done;
} Keyboard;

static int press(jack_nframes_t frames, void* data)
{
    Keyboard* keys = data;
    const bool going = keys->going;
    void* midi = jack_port_get_buffer(keys->midi, frames);
    float* marks = memset(jack_port_get_buffer(keys->marks, frames), 0, frames * sizeof(float));
    jack_midi_clear_buffer(midi);
    if (!going)
        return 0;
    const bool done = keys->next == keys->end;
    for (; keys->next < keys->end && keys->next->frame < keys->frame + frames; keys->next++) {
        marks[keys->next->frame - keys->frame] = 1;
        jack_midi_event_write(midi, keys->next->frame - keys->frame, keys->next->bytes,
                              keys->next->size);
    }
    keys->frame += frames;
    keys->done = done;
    return 0;
}

void play_midi(const MidiEvent* events, size_t count)
{
    Keyboard* keys = lasting(1, sizeof *keys);
    jack_client_t* client = jack_client_open("keys", JackNoStartServer, NULL);
    require(client);
    keys->next = events;
    keys->end = events + count;
    keys->midi = jack_port_register(client, "midi", JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput, 0);
    keys->marks = jack_port_register(client, "marks", JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput, 0);
    require(jack_set_process_callback(client, press, keys) == 0 && jack_activate(client) == 0);
    const bool marked = jack_port_by_name(client, "basin:in") != NULL;
    require(jack_connect(client, "keys:midi", "basin:midi_in") == 0);
    require(!marked || jack_connect(client, "keys:marks", "basin:in") == 0);
    EVENTUALLY(jack_port_connected(keys->midi) && (!marked || jack_port_connected(keys->marks)))
    keys->going = true;
    EVENTUALLY(keys->done)
    jack_client_close(client);
}

int free_port(void)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    const int fd = socket(AF_INET, SOCK_DGRAM, 0);
    require(bind(fd, (struct sockaddr*)&address, sizeof address) == 0 &&
            getsockname(fd, (struct sockaddr*)&address, &(socklen_t){sizeof address}) == 0);
    close(fd);
    return ntohs(address.sin_port);
}
