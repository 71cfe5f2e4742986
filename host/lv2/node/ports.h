/* An LV2 plugin's ports with their buffers, and the ports of a node that stand for them. */
#ifndef BASIN_LV2_NODE_PORTS_H
#define BASIN_LV2_NODE_PORTS_H

#include "util/arena.h"
#include "util/error.h"

#include <basin/plugin.h>
#include <lilv/lilv.h>
#include <lv2/atom/atom.h>

/* In the order in which outputs are listed. */
typedef enum PortType { PORT_AUDIO, PORT_CV, PORT_CONTROL, PORT_ATOM, PORT_UNKNOWN } PortType;

typedef struct Port {
    const LilvPort* source;
    PortType type;
    bool is_input;
    float* samples; /* a block, or a control's value */
    LV2_Atom_Sequence* sequence;
    uint32_t capacity; /* of that, in bytes */
    bool takes_midi, takes_position, takes_tempo;
} Port;

typedef struct Ports {
    Port* list; /* by LV2 index */
    uint32_t count;

    /* Audio and CV have these words as their unit. A last output of MIDI has no entry in `outputs`.
     */
    BasinPorts node;
    BasinPort* node_inputs;
    Port **inputs, **outputs, **atoms;
    uint32_t output_count, atom_count;
    const Port *midi_out, *latency; /* or NULL */
} Ports;

/* They live in `arena`. */
bool ports_read(Ports* ports, Arena* arena, LilvWorld* world, const LilvPlugin* plugin,
                double rate_hz, uint32_t block_frames, Error* error);

/* The index of the node's input with this LV2 symbol, or -1. */
int ports_find_input(const Ports* ports, const LilvPlugin* plugin, const char* symbol);

#endif
