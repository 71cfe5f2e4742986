/* The one way that audio is made. An adapter builds an engine from a patch and feeds it blocks.
 *
 * The samples depend on the patch, the options and the input, and not on the size of the blocks.
 * One thread at a time may run an engine; another may fetch its warnings meanwhile. */
#ifndef BASIN_ENGINE_H
#define BASIN_ENGINE_H

#include "patch/patch.h"

#include <basin/plugin.h>

enum {
    ENGINE_MAX_CHANNELS = 1024,
    ENGINE_BLOCK_FRAMES = 256, /* longer blocks are cut, so that the buffers stay in the cache */
};

typedef struct Engine Engine;

typedef struct EngineOptions {
    double rate_hz;
    uint64_t seed;
    uint32_t channels;   /* copies of a patch with one input; 0 stands for 1 */
    const char* outputs; /* "a,b": outputs of the patch or of nodes. NULL for the usual ones. */
    double bpm;          /* the tempo until engine_set_song(); 0 stands for 120 */
    /* For playing live: nodes compute even the outputs that nothing reads yet, and those inputs of
       a bare plugin that are plain numbers become controls. */
    bool live;
    bool weighed; /* reads the clock around each node, for engine_weigh() */

    /* The engine, built with the same options but for the rate, that this one is to take over from;
     * or NULL. */
    Engine* former;

    /* Asked now and then during the build, which fails soon after it says yes; or NULL. */
    bool (*abandoned)(void* data);
    void* abandoned_data;
} EngineOptions;

typedef struct EnginePort {
    const char* name; /* with _1, _2, ... if there are several copies */
    bool cv;
} EnginePort;

typedef struct EngineInfo {
    double rate_hz;
    const EnginePort *inputs, *outputs; /* outputs: all of the first copy, then of the next */
    uint32_t input_count, output_count;
    const PatchControl* controls;
    uint32_t control_count, node_count;
    bool reads_input;        /* whether any expression mentions one */
    bool reads_midi;         /* a midi.* variable, or a control has a `cc` */
    bool reads_song;         /* `bpm` or `beat` */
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

/* `patch` must outlive the engine. A process builds one at a time: plugins share a BLAS that may
   not be called from two threads. */
Engine* engine_new(const Patch* patch, const EngineOptions* options, Error* error);
void engine_free(Engine* engine);

const EngineInfo* engine_info(const Engine* engine);

/* Each gives an index, or -1. */
int engine_find_control(const Engine* engine, const char* name);
int engine_find_port(const EnginePort* ports, uint32_t count, const char* name);

/* `index` counts the patch's nodes. */
const EngineNode* engine_node(const Engine* engine, uint32_t index);

/* Fills in what a node's inputs were at the start of the latest block. */
void engine_node_inputs(const Engine* engine, uint32_t index, double* inputs);

/* Real-time safe, for any number of frames. A NULL input is silent, and an output may be the same
   buffer as an input. What comes out is always finite. */
void engine_run(Engine* engine, const float* const* inputs, float* const* outputs, size_t frames);

/* Real-time safe. Back to time 0, with no key held. Controls keep their values. */
void engine_reset(Engine* engine);

/* ---- Playing it ----
 *
 * These are real-time safe, and for the thread that runs the engine. Each takes effect from the
 * next frame, so an adapter is accurate to the sample by ending a block where an event falls. */

/* The control glides to `value`, kept within its range. At time 0 it is there at once. A value that
   is not finite is ignored, and so is the one that it is already heading for. */
void engine_set_control(Engine* engine, uint32_t index, double value);

/* Where the control is heading. Any thread may ask. */
double engine_control(const Engine* engine, uint32_t index);

enum {
    ENGINE_CC_NONE = -1,
    ENGINE_CC_NEXT = -2, /* whichever moves next; one control at a time can wait for it */
};

/* Makes the control follow a MIDI controller. Any thread may ask which it follows. */
void engine_bind_control(Engine* engine, uint32_t index, int cc);
int engine_control_cc(const Engine* engine, uint32_t index);

/* One whole MIDI message, of any channel. Gives false if it is malformed, and then ignores it. */
bool engine_midi(Engine* engine, const uint8_t* bytes, size_t size);

typedef struct EngineSong {
    double bpm;
    double beat;       /* at the next frame, from 0 */
    double resolution; /* `beat` may be rounded down by this much */
    bool rolling;
} EngineSong;

/* Between calls `beat` runs on by itself. A small disagreement is made up smoothly. */
void engine_set_song(Engine* engine, const EngineSong* song);

/* ---- Looking on ---- */

typedef struct EngineWeight {
    const EngineNode* heaviest; /* or NULL, if there is none or it has not run */
    double share;               /* of the time that all blocks took */
} EngineWeight;

/* Since the last call, which one other thread may make. A node counts with its inputs' expressions.
 */
EngineWeight engine_weigh(Engine* engine);

/* Called by the thread that runs the engine, after each block of up to ENGINE_BLOCK_FRAMES. */
typedef void (*EngineObserver)(void* data, const Engine* engine, uint32_t frames);

/* Only while nothing runs the engine. */
void engine_observe(Engine* engine, EngineObserver observer, void* data);

/* For an observer: the samples of that block. A node's are valid if `live` was asked for. */
const float* engine_output(const Engine* engine, uint32_t index);
const float* engine_node_output(const Engine* engine, uint32_t node, uint32_t port);

/* A warning that has not been fetched yet, or NULL. Each comes once. */
const char* engine_next_warning(Engine* engine);

#endif
