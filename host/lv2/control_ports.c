#include "lv2/control_ports.h"

#include <lv2/atom/atom.h>
#include <string.h>

#define KEY "urn:basin:state:"

enum { STATE_VERSION = 1, FLAGS = LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE };

static uint32_t count_of(const ControlPorts* self)
{
    return engine_info(self->engine)->control_count;
}

static const PatchControl* source_of(const ControlPorts* self, uint32_t index)
{
    return &engine_info(self->engine)->controls[index];
}

bool control_ports_init(ControlPorts* self, Arena* arena, const Engine* engine,
                        const PortMap* port_map, void* const* buffers, LV2_URID_Map* map)
{
    *self = (ControlPorts){.engine = engine, .buffers = buffers + port_map->controls};
    self->list = ARENA_NEW(arena, ControlPort, count_of(self));
    for (uint32_t i = 0; self->list && i < count_of(self); i++) {
        ControlPort* port = &self->list[i];
        const char* symbol = port_map->ports[port_map->controls + i].symbol;
        const char* value_key = arena_format(arena, KEY "value:%s", symbol);
        const char* port_key = arena_format(arena, KEY "port:%s", symbol);
        if (!value_key || !port_key)
            return false;
        port->seen = port->restored_port = NAN;
        port->value_key = map ? map->map(map->handle, value_key) : 0;
        port->port_key = map ? map->map(map->handle, port_key) : 0;
    }
    if (map) {
        self->version_key = map->map(map->handle, KEY "version");
        self->int_type = map->map(map->handle, LV2_ATOM__Int);
        self->double_type = map->map(map->handle, LV2_ATOM__Double);
    }
    return self->list != NULL;
}

void control_ports_reset(ControlPorts* self)
{
    for (uint32_t i = 0; i < count_of(self); i++)
        self->list[i].seen = NAN;
}

/* A host may have kept the port's value as text, with few digits. */
static bool is_about(float a, float b)
{
    return fabsf(a - b) <= 1e-5F * fabsf(b) + 1e-6F;
}

/* Only a port that has moved is passed on, or it would undo what a MIDI controller did. */
bool control_ports_read(ControlPorts* self, Event* event)
{
    while (self->next < count_of(self)) {
        const uint32_t i = self->next++;
        ControlPort* port = &self->list[i];
        const float* buffer = self->buffers[i];
        const float seen = port->seen, usual = value_to_port(source_of(self, i)->value);
        const float now = buffer && isfinite(*buffer) ? *buffer : isnan(seen) ? usual : seen;
        if (now == seen)
            continue;
        /* A host may run a block between restoring the state and the ports. */
        const bool restored = is_about(now, port->restored_port);
        if (!restored && !isnan(seen))
            port->restored_port = NAN;
        port->seen = now;
        *event = event_control(
            0, i, restored ? port->restored_value : value_from_port(source_of(self, i), now));
        return true;
    }
    self->next = 0;
    return false;
}

LV2_State_Status control_ports_save(const ControlPorts* self, LV2_State_Store_Function store,
                                    LV2_State_Handle handle)
{
    if (!self->version_key)
        return LV2_STATE_ERR_NO_FEATURE;
    LV2_State_Status status = store(handle, self->version_key, &(int32_t){STATE_VERSION},
                                    sizeof(int32_t), self->int_type, FLAGS);
    for (uint32_t i = 0; status == LV2_STATE_SUCCESS && i < count_of(self); i++) {
        const ControlPort* port = &self->list[i];
        const PatchControl* source = source_of(self, i);
        const float seen = port->seen, slider = isnan(seen) ? port->restored_port : seen;
        const double value = isnan(seen) ? port->restored_value : engine_control(self->engine, i);
        if (isnan(slider) || value == patch_control_snap(source, value_from_port(source, slider)))
            continue;
        status = store(handle, port->value_key, &value, sizeof value, self->double_type, FLAGS);
        if (status == LV2_STATE_SUCCESS)
            status = store(handle, port->port_key, &(double){(double)slider}, sizeof(double),
                           self->double_type, FLAGS);
    }
    return status;
}

/* NaN if the state lacks it. */
static double retrieve_number(const ControlPorts* self, LV2_State_Retrieve_Function retrieve,
                              LV2_State_Handle handle, LV2_URID key)
{
    size_t size = 0;
    uint32_t type = 0, flags = 0;
    const void* found = retrieve(handle, key, &size, &type, &flags);
    double number = (double)NAN;
    if (found && type == self->double_type && size == sizeof number)
        memcpy(&number, found, size);
    return number;
}

LV2_State_Status control_ports_restore(ControlPorts* self, LV2_State_Retrieve_Function retrieve,
                                       LV2_State_Handle handle)
{
    for (uint32_t i = 0; self->version_key && i < count_of(self); i++) {
        ControlPort* port = &self->list[i];
        const double value = retrieve_number(self, retrieve, handle, port->value_key);
        const double slider = retrieve_number(self, retrieve, handle, port->port_key);
        port->restored_value = value;
        port->restored_port = isfinite(value) && isfinite(slider) ? value_to_port(slider) : NAN;
    }
    control_ports_reset(self);
    return LV2_STATE_SUCCESS;
}
