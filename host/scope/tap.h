/* Carries an engine's outputs, and two of one node, from the audio thread to the view. */
#ifndef BASIN_SCOPE_TAP_H
#define BASIN_SCOPE_TAP_H

#include "scope/activity.h"
#include "scope/channel.h"
#include "scope/choice.h"
#include "scope/scope.h"

struct ScopeTap {
    Arena arena;
    double rate_hz;
    uint32_t output_count, channel_count; /* the outputs come first, then the node's two */
    uint32_t node_index, ports[2];
    /* One for each channel. Both threads go through them in order, so the last has the least room
       and the least waiting. */
    Ring** rings;
    atomic_size_t frames_run; /* including those that found no room */

    /* The view's own. */
    const char* node; /* or NULL */
    Sample sample;
    Channel** channels;
    size_t frames_seen;
    ScopeTap** shown_in; /* to be cleared when the tap is freed, or NULL */
};

/* The tap copies what it needs, and so may outlive the engine. NULL if memory runs out. */
ScopeTap* tap_new(Engine* engine, const Choice* choice, Activity* activity);

/* Takes over the past of those channels that `old` has too. */
void tap_inherit(ScopeTap* tap, ScopeTap* old);

/* Moves what has come into the channels. Gives the seconds played since the last call. */
double tap_drain(ScopeTap* tap);

#endif
