/* The one way that audio is made. A back end builds an engine from a patch, and feeds it blocks.
 *
 *   build/   makes a graph of the patch. It may allocate, take time and fail.
 *   run/     computes the graph's samples, and takes events. It never allocates, locks or fails.
 *   reload/  cross-fades from the engine of an earlier revision of the patch.
 *
 * The samples depend on the patch, the options, the input and the events, and not on the size of
 * the blocks. One thread at a time may run an engine; what is marked [any] is safe beside it. */
#ifndef BASIN_ENGINE_H
#define BASIN_ENGINE_H

#include "engine/build/info.h"
#include "engine/run/block.h"
#include "engine/run/runtime.h"

/* For a back end that may be given any number. */
bool engine_check_rate(double rate_hz, Error* error);

/* `patch` must outlive the engine. Threads that build at once take turns. */
Engine* engine_new(const Patch* patch, const EngineOptions* options, Error* error);
void engine_free(Engine* engine);

/* [any] The nodes of an included patch stand in its place, with names such as tone.wander. */
const EngineInfo* engine_info(const Engine* engine);
const Graph* engine_graph(const Engine* engine); /* for its wires */
const EngineNode* engine_node(const Engine* engine, uint32_t index);
const EngineNode* engine_find_node(const Engine* engine, const char* name); /* or NULL */

/* ---- Running. All of this is real-time safe. ---- */

/* Computes a block, with each event at its frame. What comes out is always finite. Gives the number
   of MIDI messages that were malformed, and so ignored. */
uint32_t engine_process(Engine* engine, const Block* block);

/* A block without events. */
void engine_run(Engine* engine, const float* const* inputs, float* const* outputs, size_t frames);

/* An event between two blocks. Gives false for malformed MIDI. */
bool engine_apply(Engine* engine, Event event, EventWriter out);

/* Ends each note that its sends have started. Call it before it stops for good, or is reset. */
void engine_release_notes(Engine* engine, uint32_t frame, EventWriter out);

/* Back to time 0, with no key held. Controls keep their values. */
void engine_reset(Engine* engine);

/* Takes over from `former` of its options; both were built `live`. From here on only this engine is
   played. The former must last until the fade is over, and be freed first. */
void engine_begin_crossfade(Engine* engine);
bool engine_is_crossfading(const Engine* engine);

/* ---- Looking on ---- */

/* [any] Where a control is heading, and the MIDI controller that it follows. */
double engine_control(const Engine* engine, uint32_t index);
int engine_control_cc(const Engine* engine, uint32_t index);

/* [any, but one thread] A warning that has not been fetched yet, or NULL. Each comes once. */
const char* engine_next_warning(Engine* engine);

/* [any, but one thread] Since the last call, if the engine is `profiled`. */
NodeLoad engine_heaviest_node(Engine* engine);

/* Only while nothing runs the engine. */
void engine_set_hook(Engine* engine, BlockHook hook);

/* For the hook: the samples of that block. A node's are valid if `live` was asked for. */
const float* engine_output(const Engine* engine, uint32_t index);
const float* engine_node_output(const Engine* engine, uint32_t node, uint32_t port);

/* Fills in what a node's inputs were at the start of the latest block. */
void engine_node_inputs(const Engine* engine, uint32_t index, double* inputs);

/* For offline/, which spreads the parts of a block over threads. */
Runtime* engine_runtime(Engine* engine);

#endif
