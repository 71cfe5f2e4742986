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
double live_rate_hz(const Live* live);

/* Registers the engine's ports, and plays `frames` frames. `recorder` may be NULL. Both must last
   until live_stop(). */
bool live_start(Live* live, Engine* engine, Recorder* recorder, uint64_t frames, Error* error);

/* Connects the inputs and the sound outputs to the sound card. */
bool live_connect(Live* live, Error* error);

LiveState live_state(const Live* live);

/* After this no callback touches the engine or the recorder. */
void live_stop(Live* live);

/* After live_stop(). */
LiveStats live_stats(const Live* live);

#endif
