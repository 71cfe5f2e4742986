/* What the control side (live.c, ports.c) shares with JACK's threads (process.c, notices.c). */
#ifndef BASIN_JACK_CLIENT_H
#define BASIN_JACK_CLIENT_H

#include "jack/live.h"
#include "util/ring.h"

#include <jack/jack.h>
#include <pthread.h>
#include <stdatomic.h>

/* An engine with its ports: the inputs, then the outputs. Two decks share ports of one name. */
typedef struct Deck {
    Arena arena;
    Engine* engine;
    const EngineInfo* info;
    uint32_t port_count;
    jack_port_t** ports;
    int* recorded;   /* for each channel of the recording: the output of its name, or -1 */
    bool* orphaned;  /* for each output: whether the next deck lacks it */
    float** buffers; /* the audio thread's own */
} Deck;

typedef enum MessageKind {
    MESSAGE_PLAY,
    MESSAGE_SET,
    MESSAGE_BIND,
} MessageKind;

/* All that the audio thread is told comes as one of these. */
typedef struct Message {
    MessageKind kind;
    uint32_t control; /* in the deck of the latest MESSAGE_PLAY */
    union {
        Deck* deck;
        double value;
        int cc;
    };
} Message;

struct Live {
    jack_client_t* client;
    Arena arena;
    bool active, connects;
    uint64_t messages_sent;
    Deck* former; /* until the audio thread has let go of it */

    /* Fixed while active. */
    LivePlan plan;
    jack_port_t* midi;
    Ring* messages;
    const char** recorded_names;
    uint32_t recorded_count;

    /* The control side changes it, and JACK's notices read it. Never for the audio thread. */
    pthread_mutex_t deck_lock;
    Deck* deck;

    /* The audio thread's own. */
    Deck *playing, *leaving;
    const float** recorded;
    uint64_t frames_played;
    uint32_t period_frames;
    bool in_sysex;
    Timing timing;

    atomic_bool done, server_gone, freewheeling, stopping, processing, replacing;
    atomic_uint xruns, bad_midi, lost_midi, strain;
    atomic_uint grace_cycles; /* in which an xrun is only the end of freewheeling */
    _Atomic uint64_t messages_taken;
    _Atomic float load;
};

/* Registers the ports that the present deck, if there is one, does not have. */
Deck* deck_new(Live* live, Engine* engine, Error* error);

/* Unregisters the ports that `staying` does not have; with NULL they go with the client. */
void deck_free(Live* live, Deck* deck, const Deck* staying);

/* Connects those ports to the sound card that `former`, which may be NULL, does not have. */
bool deck_connect(Live* live, const Deck* deck, const Deck* former, Error* error);

bool live_register_midi(Live* live, Error* error);
void live_connect_midi(Live* live);

int live_process(jack_nframes_t frames, void* data);
bool live_ask_for_notices(Live* live);

#endif
