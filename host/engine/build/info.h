/* What an engine is asked to be, and what it tells of itself once it is built. */
#ifndef BASIN_ENGINE_BUILD_INFO_H
#define BASIN_ENGINE_BUILD_INFO_H

#include "patch/patch.h"

#include <basin/plugin.h>

enum {
    ENGINE_MAX_CHANNELS = 1024,
    ENGINE_BLOCK_FRAMES = 256, /* longer blocks are cut, so that the buffers stay in the cache */
    ENGINE_MIN_RATE_HZ = 100,
    ENGINE_MAX_RATE_HZ = 768000,
};

#define ENGINE_USUAL_BPM 120.0
#define ENGINE_SILENCE 1e-5F /* -100 dB: a voice, or a tail, below this has died away */
#define ENGINE_TAIL_S 30.0   /* for which that is waited at most */

typedef struct Engine Engine;

typedef struct EngineOptions {
    double rate_hz;
    uint64_t seed;
    uint32_t channels; /* copies of a patch with one input; 0 stands for 1 */
    uint32_t
        threads; /* that may build, and share a large network without a deadline; 0 stands for 1 */
    const char* outputs; /* "a,b": outputs of the patch or of nodes. NULL for the usual ones. */
    /* The result is to have two channels. Of two copies with two outputs each, the first gives its
       left and the second its right. */
    bool stereo;
    double bpm; /* the tempo until the first EVENT_TRANSPORT; 0 stands for 120 */
    /* For playing live: nodes compute even the outputs that nothing reads yet, and those inputs of
       a bare plugin that are plain numbers become controls. */
    bool live;
    bool unheard;     /* its outputs are measurements, and all count as control voltages */
    bool real_time;   /* see basin_is_real_time() */
    bool inspected;   /* only the nodes' equations are wanted: see basin_is_inspected() */
    bool for_outputs; /* nothing else is looked at, so a value that reaches none is warned of */
    bool profiled;    /* reads the clock around each node, for engine_heaviest_node() */

    /* The engine that this one is to cross-fade from, or NULL. It was built with the same options
       but for the rate, and may be playing. */
    Engine* former;
    bool afresh; /* it takes over neither the time nor any state, and from another patch no control
                  */

    /* Asked now and then during the build, which fails soon after it says yes; or NULL. */
    bool (*abandoned)(void* data);
    void* abandoned_data;

    /* Told, with that same data, what a slow node is doing; or NULL. */
    void (*progress)(void* data, const char* node, const char* activity);
} EngineOptions;

typedef struct EnginePort {
    const char* name; /* with _1, _2, ... if there are several copies */
    bool cv;
    double low, high; /* of an output, as far as can be told; else -1 and 1 */
} EnginePort;

typedef struct EngineInfo {
    double rate_hz;
    const EnginePort *inputs, *outputs; /* outputs: all of the first copy, then of the next */
    uint32_t input_count, output_count;
    uint32_t copies;           /* of the patch: one for each channel */
    uint32_t patch_port_count; /* the inputs and outputs that the patch itself declares */
    const PatchControl* controls;
    uint32_t control_count, node_count;
    bool reads_input;     /* whether any expression mentions one */
    bool plays_notes;     /* a midi.* variable, or a node hears the MIDI input */
    bool reads_midi;      /* that, or a control has a `cc` */
    bool reads_transport; /* `bpm`, `beat` or `bar`, or a node does */
    bool sends_midi, sends_osc;
    bool has_events;         /* within: sends, voices, or nodes that take events */
    double echo_s;           /* for which it may be silent, and then sound again by itself */
    uint32_t latency_frames; /* along the slowest path */
} EngineInfo;

/* A node as it was built: its first copy. */
typedef struct EngineNode {
    const char* name;
    const BasinPlugin* plugin;
    const BasinValue* settings;
    const BasinPorts* ports;
    void* instance;
} EngineNode;

/* By the very spelling. Each gives an index, or -1. */
int info_find_input(const EngineInfo* info, const char* name);
int info_find_output(const EngineInfo* info, const char* name);
int info_find_control(const EngineInfo* info, const char* name);

/* Whether it reads the transport, and has no control `sync` that starts at 0. */
bool info_follows_song(const EngineInfo* info);

/* The name of the one control that differs at most in letter case, or else `typed`. */
const char* info_spell_control(const EngineInfo* info, const char* typed);

/* As info_find_control(), with a message for a name that is unknown. */
int info_require_control(const EngineInfo* info, const char* name, Error* error);

/* The node's table of that name, or NULL. */
const void* node_extension(const EngineNode* node, const char* name);

#endif
