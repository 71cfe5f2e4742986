/* The control ports as events, and LV2's state.
 *
 * A host saves the ports by itself, and cannot see that a MIDI controller has moved a control. So
 * the state holds each value that differs from its port's, together with that port's. It counts
 * for as long as the port has that value, whichever of the two the host restores first. */
#ifndef BASIN_LV2_CONTROL_PORTS_H
#define BASIN_LV2_CONTROL_PORTS_H

#include "lv2/port_map.h"

#include <lv2/state/state.h>
#include <lv2/urid/urid.h>
#include <stdatomic.h>

typedef struct ControlPort {
    _Atomic float seen;          /* the port as it last was, or NaN */
    _Atomic float restored_port; /* NaN if nothing is restored */
    _Atomic double restored_value;
    LV2_URID value_key, port_key;
} ControlPort;

typedef struct ControlPorts {
    const Engine* engine;
    void* const* buffers; /* the host's, for each control; or NULL */
    ControlPort* list;
    uint32_t next; /* to be looked at in this block */
    LV2_URID version_key, int_type, double_type;
} ControlPorts;

/* Without `map` there is no state. False if memory runs out. */
bool control_ports_init(ControlPorts* self, Arena* arena, const Engine* engine,
                        const PortMap* port_map, void* const* buffers, LV2_URID_Map* map);

/* Real-time safe. Each control returns to its port, or to what was restored, in the next block. */
void control_ports_reset(ControlPorts* self);

/* Real-time safe. The events of a block: false after the last, and then it starts again. */
bool control_ports_read(ControlPorts* self, Event* event);

/* As LV2_State_Interface. Only saving may go on beside a block. */
LV2_State_Status control_ports_save(const ControlPorts* self, LV2_State_Store_Function store,
                                    LV2_State_Handle handle);
LV2_State_Status control_ports_restore(ControlPorts* self, LV2_State_Retrieve_Function retrieve,
                                       LV2_State_Handle handle);

#endif
