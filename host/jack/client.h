/* The JACK back end: a client that runs a session's cycles. All of this is for the session's
 * thread.
 *
 * The order is client_open(), session_new() on client_backend(), session_start(), client_start();
 * and at the end session_stop(), client_stop(), session_free(), client_close(). */
#ifndef BASIN_JACK_CLIENT_H
#define BASIN_JACK_CLIENT_H

#include "session/backend.h"
#include "util/log.h"

typedef struct Client Client;

/* Joins a running server; NULL is the default one. It never starts a server. `absent` tells
   whether it failed because there is none. */
Client* client_open(const char* client_name, const char* server_name, bool* absent, Error* error);

/* Leaves the server. Accepts NULL. */
void client_close(Client* client);

Backend client_backend(Client* client);

/* From now on each of JACK's cycles is one of the session's. */
bool client_start(Client* client, Session* session, bool follow_transport, Error* error);

/* Connects the inputs, MIDI and the sound outputs to the sound card, and so all later ports. */
bool client_connect(Client* client, Error* error);

/* After this no callback touches the session. Accepts NULL. */
void client_stop(Client* client);

/* The server may have changed the name, to keep it unique. */
const char* client_name(const Client* client);

/* Under PipeWire this may change while it plays. */
double client_rate_hz(const Client* client);

bool client_transport_rolls(const Client* client);
bool client_has_lost_server(const Client* client);
uint32_t client_xruns(const Client* client);

/* Warns, at most once a second, of MIDI that found no room in JACK's buffer. */
void client_report(Client* client, const Log* log);

#endif
