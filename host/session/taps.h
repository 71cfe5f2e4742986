/* The taps of one engine. A tap carries samples or spikes from the audio thread to one observer,
 * and any number of them can be on one node. What finds no room in a tap is dropped, so an observer
 * that is slow disturbs neither the sound nor the others. */
#ifndef BASIN_SESSION_TAPS_H
#define BASIN_SESSION_TAPS_H

#include "session/neuron_tap.h"
#include "session/signal_tap.h"

typedef struct Taps {
    Engine* engine;
    Probes* probes;
    SignalTap* signals; /* both are lists */
    NeuronTap* neurons;
} Taps;

/* For an observer's `prepare`. The tap belongs to `taps`. NULL if memory runs out. */
SignalTap* taps_add_signals(Taps* taps, const TapPoint* points, uint32_t count);

/* Likewise, for `count` neurons, in rising order, of a node that has the extension `activity`.
   There is room for `steps` of their steps. */
NeuronTap* taps_add_neurons(Taps* taps, uint32_t node, const uint32_t* neurons, uint32_t count,
                            uint32_t steps);

/* The rest is for the session. `taps` must not move, and a zeroed one may be freed. */
void taps_init(Taps* taps, Engine* engine, Probes* probes);
void taps_free(Taps* taps);

/* [audio] When the engine begins to play, and when another takes over. */
void taps_connect(const Taps* taps);
void taps_disconnect(const Taps* taps);

#endif
