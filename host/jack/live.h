/* The JACK adapter: a client that plays an engine. All of this is for one ordinary thread. */
#ifndef BASIN_JACK_LIVE_H
#define BASIN_JACK_LIVE_H

#include "jack/recorder.h"
#include "jack/timing.h"

typedef struct Live Live;

typedef enum LiveState {
    LIVE_PLAYING,
    LIVE_DONE,
    LIVE_SERVER_GONE,
} LiveState;

typedef struct LivePlan {
    uint64_t frames;    /* after which it is done */
    Recorder* recorder; /* or NULL. It gets the first engine's outputs, by their names. */
    bool follow_transport;
} LivePlan;

typedef struct LiveStats {
    const Timing* timing; /* without the time spent freewheeling */
    double period_us, played_s;
    uint32_t xruns;
} LiveStats;

/* Joins a running server; NULL is the default one. It never starts a server. */
Live* live_open(const char* client_name, const char* server_name, Error* error);

/* Stops playing and leaves the server. */
void live_close(Live* live);

/* The server may have changed the name, to keep it unique. */
const char* live_name(const Live* live);
/* Under PipeWire this may change while it plays. */
double live_rate_hz(const Live* live);

/* The engine and the recorder must last until live_close(), or the engine until it is replaced. */
bool live_start(Live* live, Engine* engine, const LivePlan* plan, Error* error);

/* Connects the inputs, MIDI and the sound outputs to the sound card, and so all later ports. */
bool live_connect(Live* live, Error* error);

/* Cross-fades to an engine that has the present one as its `former`, and keeps the ports that it
   has too. One at a time. If only the connecting of new ports fails, this is true and `error` has a
   message; otherwise it has none. */
bool live_replace(Live* live, Engine* engine, Error* error);

/* Once this is false again, the former engine and the ports that only it had are let go. */
bool live_replacing(Live* live);

/* For the latest engine; see engine.h. They are false if the server has stalled. */
bool live_set_control(Live* live, uint32_t control, double value, Error* error);
bool live_bind_control(Live* live, uint32_t control, int cc, Error* error);

/* Waits, but only briefly, until all that has been asked for has reached the engine. */
void live_settle(const Live* live);

bool live_transport_rolls(const Live* live);

/* The recent share of the period that the callback takes. */
double live_load(const Live* live);
uint32_t live_xruns(const Live* live);

/* 0 while callbacks keep within the period. It passes LIVE_OVERLOADED only if most of them do not,
   so that a machine that stalls now and then is not taken for a heavy patch. */
enum { LIVE_OVERLOADED = 16 };
uint32_t live_strain(const Live* live);

/* How many MIDI messages since the last call were malformed, or found no room in JACK's buffer. */
uint32_t live_take_bad_midi(Live* live);
uint32_t live_take_lost_midi(Live* live);

LiveState live_state(const Live* live);

/* After this no callback touches the engine or the recorder. */
void live_stop(Live* live);

/* After live_stop(). */
LiveStats live_stats(const Live* live);

#endif
