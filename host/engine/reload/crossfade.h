/* One runtime takes the place of another that is playing. Both run until the fade is over.
 *
 * Time, keys and the transport go on. A control keeps its value unless the patch gives a new one,
 * and a node keeps its state unless its plugin or its settings differ. */
#ifndef BASIN_ENGINE_RELOAD_CROSSFADE_H
#define BASIN_ENGINE_RELOAD_CROSSFADE_H

#include "engine/reload/match.h"
#include "engine/run/block.h"
#include "engine/run/runtime.h"

/* A zeroed one is over. `from` is valid only until then. */
typedef struct Crossfade {
    Runtime *from, *to;
    Match match;
    uint32_t frames, frames_left;
    bool afresh; /* as in EngineOptions */
} Crossfade;

/* On any thread, while `from` plays. Call crossfade_free() whatever the result. False if memory
   runs out. */
bool crossfade_plan(Crossfade* fade, Runtime* from, Runtime* to, bool afresh);
void crossfade_free(Crossfade* fade);

/* The rest is real-time safe, and for the thread that runs both. */
void crossfade_begin(Crossfade* fade);

/* As performance_apply(), for both sides. */
bool crossfade_apply(Crossfade* fade, const Event* event, EventWriter out);

/* Fills the block's outputs from `offset` on, for up to ENGINE_BLOCK_FRAMES of the frames that are
   left. The caller flushes denormals. */
void crossfade_render(Crossfade* fade, const Block* block, size_t offset, uint32_t frames);

#endif
