/* A back end that is only memory. It runs a session's cycles when told to, on the caller's thread.
 */
#ifndef BASIN_TESTS_MEMORY_BACKEND_H
#define BASIN_TESTS_MEMORY_BACKEND_H

#include "session/backend.h"

enum { MEMORY_MOST_FRAMES = 256 };

typedef struct MemoryPorts {
    Arena arena;
    const EngineInfo* info;
    const float** inputs;
    float** outputs; /* what the latest cycle gave */
} MemoryPorts;

/* Start with the first two. */
typedef struct MemoryBackend {
    double rate_hz;
    const float* input; /* for every input, or NULL */
    MemoryPorts* ports; /* the latest */
    int open_count;
} MemoryBackend;

Backend memory_backend(MemoryBackend* memory);

/* The events come in the order of their frames. */
void memory_cycle(Session* session, uint32_t frames, const Event* events, size_t count);

/* Gives the events from `next` on, up to `end`. */
typedef struct EventList {
    const Event *next, *end;
} EventList;

EventReader event_list_reader(EventList* list);

#endif
