/* The life of the JACK client. */
#include "jack/client.h"

#include "engine/takeover.h"
#include "util/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <time.h>
#include <unistd.h>

enum { MESSAGES = 4096 };
#define PATIENCE_S 2.0 /* for a server with the longest of periods */
#define TURN_S 5.0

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

static void nap(void)
{
    nanosleep(&(struct timespec){.tv_nsec = 500000}, NULL);
}

/* While a client opens, jackd2 calls it back on a socket in /dev/shm that has the client's name and
   not the server's. Two of one name that open at once take each other's call, and fail or hang. So
   basins take turns, but none waits for good behind one whose server is stuck. */
static jack_client_t* open_in_turn(const char* name, const char* server, jack_status_t* status)
{
    const int lock = open("/dev/shm", O_RDONLY | O_CLOEXEC);
    const double end_s = clock_now_s() + TURN_S;
    while (lock >= 0 && flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK &&
           clock_now_s() < end_s)
        nap();
    jack_client_t* client =
        jack_client_open(name, JackNoStartServer | (server ? JackServerName : 0), status, server);
    if (lock >= 0)
        close(lock);
    return client;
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
    live->deck_lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    jack_set_error_function(say_nothing);
    jack_set_info_function(say_nothing);
    jack_status_t status = 0;
    live->client = open_in_turn(client_name, server_name, &status);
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

static void set_deck(Live* live, Deck* deck)
{
    pthread_mutex_lock(&live->deck_lock);
    live->deck = deck;
    pthread_mutex_unlock(&live->deck_lock);
}

void live_settle(const Live* live)
{
    const double end_s = clock_now_s() + PATIENCE_S;
    while (live->messages_taken != live->messages_sent && !live->server_gone &&
           clock_now_s() < end_s)
        nap();
}

static bool make_room(const Live* live, Error* error)
{
    if (!ring_room(live->messages))
        live_settle(live);
    return ring_room(live->messages) || FAIL(error, "the JACK server has stalled");
}

static bool send(Live* live, Message message, Error* error)
{
    if (!make_room(live, error))
        return false;
    ring_write(live->messages, &message, 1);
    live->messages_sent++;
    return true;
}

bool live_set_control(Live* live, uint32_t control, double value, Error* error)
{
    return send(live, (Message){MESSAGE_SET, control, .value = value}, error);
}

bool live_bind_control(Live* live, uint32_t control, int cc, Error* error)
{
    return send(live, (Message){MESSAGE_BIND, control, .cc = cc}, error);
}

static bool name_recorded(Live* live, const EngineInfo* info)
{
    live->recorded_count = info->output_count;
    live->recorded = ARENA_NEW(&live->arena, const float*, info->output_count);
    live->recorded_names = ARENA_NEW(&live->arena, const char*, info->output_count);
    bool ok = live->recorded && live->recorded_names;
    for (uint32_t i = 0; ok && i < info->output_count; i++) {
        live->recorded_names[i] = arena_format(&live->arena, "%s", info->outputs[i].name);
        ok = live->recorded_names[i] != NULL;
    }
    return ok;
}

bool live_start(Live* live, Engine* engine, const LivePlan* plan, Error* error)
{
    live->plan = *plan;
    live->period_frames = jack_get_buffer_size(live->client);
    live->messages = ring_new(MESSAGES, sizeof(Message));
    if (!live->messages || !name_recorded(live, engine_info(engine)))
        return FAIL_MEMORY(error);
    set_deck(live, deck_new(live, engine, error));
    if (!live->deck || !live_register_midi(live, error) ||
        !send(live, (Message){MESSAGE_PLAY, .deck = live->deck}, error))
        return false;
    live->active = live_ask_for_notices(live) &&
                   jack_set_process_callback(live->client, live_process, live) == 0 &&
                   jack_activate(live->client) == 0;
    return live->active || FAIL(error, "the JACK server does not let the client start");
}

bool live_connect(Live* live, Error* error)
{
    live->connects = true;
    live_connect_midi(live);
    return deck_connect(live, live->deck, NULL, error);
}

static void warn_of_recording(const Live* live, Error* warning)
{
    for (uint32_t i = 0; live->plan.recorder && i < live->recorded_count; i++)
        if (live->deck->recorded[i] < 0 && live->former->recorded[i] >= 0) {
            (void)FAIL(
                warning,
                "the output '%s' has gone, so its channel of the recording is silent from here on",
                live->recorded_names[i]);
            return;
        }
    const EngineInfo *info = live->deck->info, *old = live->former->info;
    for (uint32_t i = 0; live->plan.recorder && i < info->output_count; i++) {
        const char* name = info->outputs[i].name;
        bool known = engine_find_port(old->outputs, old->output_count, name) >= 0;
        for (uint32_t channel = 0; channel < live->recorded_count; channel++)
            known |= live->deck->recorded[channel] == (int)i;
        if (!known)
            (void)FAIL(warning, "the recording has no channel for the new output '%s'", name);
    }
}

bool live_replace(Live* live, Engine* engine, Error* error)
{
    error->message[0] = '\0';
    Deck* deck = make_room(live, error) ? deck_new(live, engine, error) : NULL;
    if (!deck)
        return false;
    live->former = live->deck;
    set_deck(live, deck);
    if (live->connects)
        (void)deck_connect(live, deck, live->former, error);
    warn_of_recording(live, error);
    takeover_plan(engine);
    live->replacing = true;
    return send(live, (Message){MESSAGE_PLAY, .deck = deck}, error);
}

bool live_replacing(Live* live)
{
    if (live->former && !live->replacing) {
        const bool same_latency =
            live->former->info->latency_frames == live->deck->info->latency_frames;
        deck_free(live, live->former, live->deck);
        live->former = NULL;
        if (!same_latency && !live->server_gone)
            jack_recompute_total_latencies(live->client);
    }
    return live->former != NULL;
}

bool live_transport_rolls(const Live* live)
{
    return jack_transport_query(live->client, NULL) != JackTransportStopped;
}

double live_load(const Live* live)
{
    return (double)live->load;
}

uint32_t live_strain(const Live* live)
{
    return live->strain;
}

uint32_t live_xruns(const Live* live)
{
    return live->xruns;
}

uint32_t live_take_bad_midi(Live* live)
{
    return atomic_exchange(&live->bad_midi, 0);
}

uint32_t live_take_lost_midi(Live* live)
{
    return atomic_exchange(&live->lost_midi, 0);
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
    if (!live->server_gone)
        jack_deactivate(live->client);
    /* Deactivating may cancel the thread inside the callback, which then never says that it left.
     */
    while (live->processing && live->server_gone)
        nap();
}

LiveStats live_stats(const Live* live)
{
    const double rate_hz = live->deck->info->rate_hz;
    return (LiveStats){&live->timing, 1e6 * live->period_frames / rate_hz,
                       (double)live->frames_played / rate_hz, live->xruns};
}

void live_close(Live* live)
{
    if (!live)
        return;
    live_stop(live);
    Deck* deck = live->deck;
    set_deck(live, NULL);
    deck_free(live, live->former, deck);
    deck_free(live, deck, NULL);
    jack_client_close(live->client);
    ring_free(live->messages);
    arena_free(&live->arena);
    free(live);
}
