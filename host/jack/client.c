/* The life of the JACK client. */
#include "jack/state.h"

#include "util/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <time.h>
#include <unistd.h>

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
static jack_client_t* open_in_turn(const Client* client, const char* name, const char* server,
                                   jack_status_t* status)
{
    const int lock = open("/dev/shm", O_RDONLY | O_CLOEXEC);
    const double end_s = clock_now_s() + TURN_S;
    while (lock >= 0 && flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK &&
           clock_now_s() < end_s)
        nap();
    jack_client_t* jack = client->lib.client_open(
        name, JackNoStartServer | (server ? JackServerName : 0), status, server);
    if (lock >= 0)
        close(lock);
    return jack;
}

static bool join(Client* client, const char* name, const char* server, bool* absent, Error* error)
{
    const int most = client->lib.client_name_size() - 2;
    if (!name[0] || strchr(name, ':') || strlen(name) > (size_t)most)
        return FAIL(error, "a JACK client's name has 1 to %d characters, and no colon", most);
    client->lib.set_error_function(say_nothing);
    client->lib.set_info_function(say_nothing);
    jack_status_t status = 0;
    client->jack = open_in_turn(client, name, server, &status);
    *absent = !client->jack && (status & JackServerFailed);
    if (!client->jack)
        explain(status, name, server, error);
    return client->jack != NULL;
}

Client* client_open(const char* name, const char* server, bool* absent, Error* error)
{
    Client* client = calloc(1, sizeof *client);
    if (!client) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    client->ports_lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    *absent = !jack_library_load(&client->lib, error);
    if (!*absent && join(client, name, server, absent, error))
        return client;
    free(client);
    return NULL;
}

static double tell_rate(void* client)
{
    return client_rate_hz(client);
}

static bool wait_for_cycle(void* client)
{
    nap();
    return !client_has_lost_server(client);
}

Backend client_backend(Client* client)
{
    return (Backend){
        .data = client,
        .rate_hz = tell_rate,
        .open_ports = ports_open,
        .close_ports = ports_close,
        .buffers = process_buffers,
        .wait = wait_for_cycle,
    };
}

bool client_start(Client* client, Session* session, bool follow_transport, Error* error)
{
    client->session = session;
    client->follows_transport = follow_transport;
    if (!ports_register_midi(client, error))
        return false;
    client->active = notices_subscribe(client) &&
                     client->lib.set_process_callback(client->jack, process_cycle, client) == 0 &&
                     client->lib.activate(client->jack) == 0;
    return client->active || FAIL(error, "the JACK server does not let the client start");
}

bool client_connect(Client* client, Error* error)
{
    client->connects = true;
    connect_midi(client);
    return connect_audio(client, client->ports, NULL, error);
}

void client_stop(Client* client)
{
    if (!client || !client->active)
        return;
    client->active = false;
    if (!client->server_gone)
        client->lib.deactivate(client->jack);
    /* Deactivating may cancel the thread inside the callback, which then never says it has left. */
    while (client->processing && client->server_gone)
        nap();
}

void client_close(Client* client)
{
    if (!client)
        return;
    client->lib.client_close(client->jack);
    free(client);
}

const char* client_name(const Client* client)
{
    return client->lib.get_client_name(client->jack);
}

double client_rate_hz(const Client* client)
{
    return client->lib.get_sample_rate(client->jack);
}

bool client_transport_rolls(const Client* client)
{
    return client->lib.transport_query(client->jack, NULL) != JackTransportStopped;
}

bool client_has_lost_server(const Client* client)
{
    return client->server_gone;
}

uint32_t client_xruns(const Client* client)
{
    return client->xruns;
}

void client_report(Client* client, const Log* log)
{
    if (clock_now_s() < client->next_report_s)
        return;
    client->next_report_s = clock_now_s() + 1;
    const uint32_t lost = atomic_exchange(&client->lost_midi, 0);
    if (lost)
        log_line(log, LOG_MESSAGE,
                 "warning: %u MIDI messages were lost, since more came in a period than JACK holds",
                 lost);
}
