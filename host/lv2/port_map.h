/* The LV2 ports of an engine. The Turtle and the adapter both take them from here, and so agree. */
#ifndef BASIN_LV2_PORT_MAP_H
#define BASIN_LV2_PORT_MAP_H

#include "engine/engine.h"

/* In the order in which they take the indices that no control asks for. */
typedef enum Role {
    ROLE_INPUT,
    ROLE_OUTPUT,
    ROLE_CV,
    ROLE_CONTROL,
    ROLE_LATENCY,
    ROLE_EVENTS,
    ROLE_MIDI_OUT,
    ROLE_ENABLED,
} Role;

typedef struct MappedPort {
    Role role;
    uint32_t index; /* among the engine's inputs, outputs or controls */
    const char* name;
    const char* symbol; /* valid in LV2, and no other port's */
    uint32_t lv2_index;
} MappedPort;

typedef struct PortMap {
    MappedPort* ports;
    uint32_t count;
    /* Where each role starts in `ports`. Inputs start at 0, and a role may have no port. */
    uint32_t outputs, controls, latency, events, midi_out, enabled;
    int shift; /* by which --channels and --out move the index that a control asks for */
    uint32_t* by_lv2_index; /* the place of each in `ports` */
    const char* signature;  /* equal for two maps only if a host may take one for the other */
} PortMap;

/* It lives in `arena`, and points into the engine. Without `cv`, control voltages are audio ports.
 */
bool port_map_make(PortMap* port_map, Arena* arena, const EngineInfo* info, bool cv, Error* error);

/* The nearest value that a control port can hold. */
float value_to_port(double value);

/* Real-time safe. What a host means by a port's value: the control's own value if that is what was
   rounded, or else the short decimal number, so that 0.3 is the 0.3 of --set. */
double value_from_port(const PatchControl* control, float value);

#endif
