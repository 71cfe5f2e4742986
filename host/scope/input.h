/* What the scope sees of one engine: its outputs, two of one node, and some of that node's neurons.
 */
#ifndef BASIN_SCOPE_INPUT_H
#define BASIN_SCOPE_INPUT_H

#include "scope/activity.h"
#include "scope/channel.h"
#include "scope/choice.h"

typedef struct ScopeInput {
    Arena arena;
    double rate_hz;
    uint32_t output_count, channel_count; /* the outputs come first, then the node's two */
    const char* node;                     /* or NULL */
    uint32_t ports[2];
    Channel** channels;
    SignalTap* tap;
    size_t frames_seen;
    Sample sample;
} ScopeInput;

/* NULL if memory runs out. It can be freed after the engine and its taps have gone. */
ScopeInput* input_new(const Engine* engine, const Choice* choice, Taps* taps);
void input_free(ScopeInput* input);

/* Takes over the past of those channels that `old` has too. */
void input_inherit(ScopeInput* input, ScopeInput* old);

/* Whether both show the same neurons. */
bool input_has_same_neurons(const ScopeInput* input, const ScopeInput* old);

/* Moves what has come into the channels. Gives the seconds played since the last call. */
double input_drain(ScopeInput* input);

#endif
