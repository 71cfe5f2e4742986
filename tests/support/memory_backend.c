#include "memory_backend.h"

#include <stdlib.h>

static void* allocated(void* memory)
{
    if (!memory)
        abort();
    return memory;
}

static double rate_hz(void* memory)
{
    return ((MemoryBackend*)memory)->rate_hz;
}

static void* open_ports(void* data, const EngineInfo* info, Error* error)
{
    (void)error;
    MemoryBackend* memory = data;
    MemoryPorts* ports = allocated(calloc(1, sizeof *ports));
    ports->info = info;
    ports->inputs = allocated(ARENA_NEW(&ports->arena, const float*, info->input_count));
    ports->outputs = allocated(ARENA_NEW(&ports->arena, float*, info->output_count));
    for (uint32_t i = 0; i < info->input_count; i++)
        ports->inputs[i] = memory->input;
    for (uint32_t i = 0; i < info->output_count; i++)
        ports->outputs[i] = allocated(ARENA_NEW(&ports->arena, float, MEMORY_MOST_FRAMES));
    memory->open_count++;
    return memory->ports = ports;
}

static void close_ports(void* memory, void* ports)
{
    ((MemoryBackend*)memory)->open_count--;
    arena_free(&((MemoryPorts*)ports)->arena);
    free(ports);
}

static AudioBuffers buffers(void* memory, void* data, uint32_t frames)
{
    (void)memory, (void)frames;
    const MemoryPorts* ports = data;
    return (AudioBuffers){ports->inputs, ports->outputs};
}

Backend memory_backend(MemoryBackend* memory)
{
    return (Backend){
        .data = memory,
        .rate_hz = rate_hz,
        .open_ports = open_ports,
        .close_ports = close_ports,
        .buffers = buffers,
    };
}

static bool read_listed(void* data, Event* event)
{
    EventList* list = data;
    if (list->next == list->end)
        return false;
    *event = *list->next++;
    return true;
}

EventReader event_list_reader(EventList* list)
{
    return (EventReader){read_listed, list};
}

void memory_cycle(Session* session, uint32_t frames, const Event* events, size_t count)
{
    EventList list = {events, count ? events + count : events};
    const Cycle cycle = {
        .frames = frames,
        .events_in = event_list_reader(&list),
        .freewheeling = true, /* it has no deadline */
    };
    session_process(session, &cycle);
}
