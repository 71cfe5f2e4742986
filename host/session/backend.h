/* What a session needs of whatever gives it time and sound: JACK, a page, a test.
 *
 * The session calls these on its own thread, but for what is marked [audio]. In return the back end
 * calls session_process() once in each cycle. */
#ifndef BASIN_SESSION_BACKEND_H
#define BASIN_SESSION_BACKEND_H

#include "engine/engine.h"

typedef struct Session Session;

typedef struct Backend {
    void* data;

    /* If this changes, the session builds the patch anew. */
    double (*rate_hz)(void* data);

    /* The ports for an engine, or NULL. Those that the previous engine has too, by name and
       direction, are shared with it. If it succeeds it may still leave a warning in `error`. */
    void* (*open_ports)(void* data, const EngineInfo* info, Error* error);

    /* In the order of their opening, and once no cycle uses them. At most two sets are open. */
    void (*close_ports)(void* data, void* ports);

    /* [audio] Where the ports' samples are in this cycle. No output is NULL. */
    AudioBuffers (*buffers)(void* data, void* ports, uint32_t frames);

    /* Lets a moment pass, and gives false if no cycle will come. NULL for a back end that runs its
       cycles on the session's own thread. */
    bool (*wait)(void* data);
} Backend;

typedef struct Cycle {
    uint32_t frames;
    double rate_hz; /* at which they pass, or 0 for the engine's */
    EventReader events_in;
    EventWriter events_out;
    bool freewheeling; /* there is no deadline, so it may wait for a disk, and is not timed */
} Cycle;

/* [audio] From session_start() on. Fills all outputs. Real-time safe, unless it is freewheeling. */
void session_process(Session* session, const Cycle* cycle);

#endif
