/* The life of the JACK client. */
#include "jack/client.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

/* The library's own chatter would bury the one message that says what to do. */
static void say_nothing(const char* message)
{
    (void)message;
}

static void explain(jack_status_t status, const char* name, const char* server, Error* error)
{
    if (!(status & JackServerFailed)) {
        (void)FAIL(error, "the JACK server refuses a client named '%s' (status 0x%x)", name,
                   (unsigned)status);
        return;
    }
    server = server ? server : getenv("JACK_DEFAULT_SERVER");
    (void)FAIL(error,
               "no JACK server%s%s%s is running. Start one first:\n"
               "  jackd%s -d alsa -r 48000 -p 256     on a sound card\n"
               "  jackd%s -d dummy -r 48000 -p 256    without one\n"
               "Under PipeWire, use: pw-jack basin run ...",
               server ? " named '" : "", server ? server : "", server ? "'" : "",
               server ? " -n NAME" : "", server ? " -n NAME" : "");
}

Live* live_open(const char* client_name, const char* server_name, Error* error)
{
    if (!client_name[0] || strchr(client_name, ':') ||
        strlen(client_name) + 1 >= (size_t)jack_client_name_size()) {
        (void)FAIL(error, "a JACK client's name has 1 to %d characters, and no colon",
                   jack_client_name_size() - 2);
        return NULL;
    }
    Live* live = calloc(1, sizeof *live);
    if (!live) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    jack_set_error_function(say_nothing);
    jack_set_info_function(say_nothing);
    jack_status_t status = 0;
    live->client = jack_client_open(
        client_name, JackNoStartServer | (server_name ? JackServerName : 0), &status, server_name);
    if (live->client)
        return live;
    explain(status, client_name, server_name, error);
    free(live);
    return NULL;
}

const char* live_name(const Live* live)
{
    return jack_get_client_name(live->client);
}

double live_rate_hz(const Live* live)
{
    return jack_get_sample_rate(live->client);
}

bool live_start(Live* live, Engine* engine, Recorder* recorder, uint64_t frames, Error* error)
{
    live->engine = engine;
    live->recorder = recorder;
    live->frames_wanted = frames;
    live->period_frames = jack_get_buffer_size(live->client);
    if (!live_register_ports(live, error))
        return false;
    live->active = live_set_callbacks(live) && jack_activate(live->client) == 0;
    return live->active || FAIL(error, "the JACK server does not let the client start");
}

LiveState live_state(const Live* live)
{
    return live->server_gone ? LIVE_SERVER_GONE : live->done ? LIVE_DONE : LIVE_PLAYING;
}

void live_stop(Live* live)
{
    if (!live->active)
        return;
    live->active = false;
    live->stopping = true;
    if (!live->server_gone) {
        live_forget_ports(live);
        jack_deactivate(live->client);
    }
    while (live->server_gone && live->processing)
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
}

LiveStats live_stats(const Live* live)
{
    const double rate_hz = engine_info(live->engine)->rate_hz;
    return (LiveStats){&live->timing, 1e6 * live->period_frames / rate_hz,
                       (double)live->frames_played / rate_hz, live->xruns};
}

void live_close(Live* live)
{
    if (!live)
        return;
    live_stop(live);
    jack_client_close(live->client);
    arena_free(&live->arena);
    free(live);
}
