/* The one way that audio is made. An adapter builds an engine from a patch and feeds it blocks.
 *
 * The samples depend on the patch, the options and the input, and not on the size of the blocks.
 * One thread at a time may run an engine; another may fetch its warnings meanwhile. */
#ifndef BASIN_ENGINE_H
#define BASIN_ENGINE_H

#include "patch/patch.h"

#include <basin/plugin.h>

enum { ENGINE_MAX_CHANNELS = 1024 };

typedef struct Engine Engine;

typedef struct EngineOptions {
    double rate_hz;
    uint64_t seed;
    uint32_t channels;   /* copies of a patch with one input; 0 stands for 1 */
    const char* outputs; /* "a,b": outputs of the patch or of nodes. NULL for the usual ones. */
} EngineOptions;

typedef struct EnginePort {
    const char* name; /* with _1, _2, ... if there are several copies */
    bool cv;
} EnginePort;

typedef struct EngineInfo {
    double rate_hz;
    const EnginePort *inputs, *outputs; /* outputs: all of the first copy, then of the next */
    uint32_t input_count, output_count;
    bool reads_input;        /* whether any expression mentions one */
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

/* `patch` must outlive the engine. */
Engine* engine_new(const Patch* patch, const EngineOptions* options, Error* error);
void engine_free(Engine* engine);

const EngineInfo* engine_info(const Engine* engine);

/* `index` counts the patch's nodes. */
const EngineNode* engine_node(const Engine* engine, uint32_t index);

/* Fills in what a node's inputs were at the start of the latest block. */
void engine_node_inputs(const Engine* engine, uint32_t index, double* inputs);

/* Real-time safe, for any number of frames. A NULL input is silent, and an output may be the same
   buffer as an input. What comes out is always finite. */
void engine_run(Engine* engine, const float* const* inputs, float* const* outputs, size_t frames);

/* Real-time safe. Back to time 0. */
void engine_reset(Engine* engine);

/* A warning that has not been fetched yet, or NULL. Each comes once. */
const char* engine_next_warning(Engine* engine);

#endif
