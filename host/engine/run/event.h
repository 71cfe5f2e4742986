/* What happens at one frame of a block, on its way into an engine or out of it. */
#ifndef BASIN_ENGINE_RUN_EVENT_H
#define BASIN_ENGINE_RUN_EVENT_H

#include "engine/run/transport.h"

#include <stddef.h>

typedef enum EventKind {
    /* In and out: one whole message, of any channel. */
    EVENT_MIDI,
    /* In: the control glides to the value, kept within its range; at time 0 it is there at once. A
       value that is not finite is ignored. Out: it now heads there, by such an event or by MIDI. */
    EVENT_CONTROL,
    /* In: the control is to follow a MIDI controller. Out: it now does, as asked or by learning. */
    EVENT_BINDING,
    /* In: between two of these, `beat` runs on by itself. A small disagreement is made up smoothly.
     */
    EVENT_TRANSPORT,
    /* Out: a value for an OSC address. */
    EVENT_OSC,
} EventKind;

enum {
    CC_NONE = -1,
    CC_LEARN = -2, /* whichever controller moves next; one control at a time can wait for it */
};

typedef struct Event {
    EventKind kind;
    uint32_t frame; /* from the start of the block */
    union {
        struct {
            const uint8_t* bytes; /* only lent, until the next event is read */
            size_t size;
        } midi;
        struct {
            uint32_t index;
            double value;
        } control;
        struct {
            uint32_t index; /* of the control */
            int cc;
        } binding;
        TransportPosition transport;
        struct {
            const char* address; /* only lent */
            float value;
        } osc;
    };
} Event;

/* A back end's events are read from its own buffers, one by one, so that a block can have any
   number of them. `read` gives false after the last. A zeroed reader has none. */
typedef struct EventReader {
    bool (*read)(void* data, Event* event);
    void* data;
} EventReader;

/* A zeroed writer drops what it is given. */
typedef struct EventWriter {
    void (*write)(void* data, const Event* event);
    void* data;
} EventWriter;

static inline bool event_read(EventReader reader, Event* event)
{
    return reader.read && reader.read(reader.data, event);
}

static inline void event_write(EventWriter writer, Event event)
{
    if (writer.write)
        writer.write(writer.data, &event);
}

static inline Event event_midi(uint32_t frame, const uint8_t* bytes, size_t size)
{
    return (Event){.kind = EVENT_MIDI, .frame = frame, .midi = {bytes, size}};
}

static inline Event event_control(uint32_t frame, uint32_t index, double value)
{
    return (Event){.kind = EVENT_CONTROL, .frame = frame, .control = {index, value}};
}

static inline Event event_binding(uint32_t frame, uint32_t index, int cc)
{
    return (Event){.kind = EVENT_BINDING, .frame = frame, .binding = {index, cc}};
}

static inline Event event_transport(uint32_t frame, TransportPosition position)
{
    return (Event){.kind = EVENT_TRANSPORT, .frame = frame, .transport = position};
}

static inline Event event_osc(uint32_t frame, const char* address, float value)
{
    return (Event){.kind = EVENT_OSC, .frame = frame, .osc = {address, value}};
}

#endif
