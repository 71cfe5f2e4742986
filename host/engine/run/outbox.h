/* Hands what the sends have made to a back end, as events. All of this is real-time safe. */
#ifndef BASIN_ENGINE_RUN_OUTBOX_H
#define BASIN_ENGINE_RUN_OUTBOX_H

#include "engine/run/runtime.h"

/* After a block, whose first frame is `offset` to the back end. `former` is the runtime that is
   fading out, or NULL. */
void outbox_empty(const Runtime* runtime, const Runtime* former, size_t offset, uint32_t frames,
                  EventWriter out);

/* Ends each note that is sounding. */
void outbox_release_notes(const Runtime* runtime, uint32_t frame, EventWriter out);

#endif
