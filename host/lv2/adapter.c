/* The LV2 plugin in every bundle: it builds the engine that the bundle's recipe describes. */
#include "lv2/atom_port.h"
#include "lv2/bypass.h"
#include "lv2/control_ports.h"
#include "lv2/midi_port.h"
#include "lv2/recipe.h"
#include "util/text.h"

#include <lv2/core/lv2_util.h>
#include <lv2/log/logger.h>
#include <stdlib.h>

static const char uri[ADAPTER_URI_BYTES] = ADAPTER_BLANK_URI;

typedef struct Adapter {
    Arena arena;
    LV2_Log_Logger logger;
    Patch* patch;
    Engine* engine;
    PortMap port_map;
    AtomPort atom_port;
    MidiPort midi_port;
    ControlPorts controls;
    Bypass bypass;
    void** buffers; /* the host's, for each port; or NULL */
    const float** inputs;
    float** outputs;
    bool controls_are_next; /* among this block's events */
} Adapter;

static bool build(Adapter* self, double rate_hz, const char* bundle, LV2_URID_Map* map,
                  Error* error)
{
    Recipe recipe;
    if (!engine_check_rate(rate_hz, error) || !recipe_read(&recipe, &self->arena, bundle, error))
        return false;
    recipe.options.rate_hz = rate_hz;
    recipe.options.real_time = true;
    self->patch = recipe_patch(&recipe, error);
    self->engine = self->patch ? engine_new(self->patch, &recipe.options, error) : NULL;
    if (!self->engine)
        return false;
    const EngineInfo* info = engine_info(self->engine);
    if (!port_map_make(&self->port_map, &self->arena, info, recipe.cv, error))
        return false;
    if (!text_equal(self->port_map.signature, recipe.signature))
        return FAIL(error, "the ports of '%s' have changed; write the bundle anew with 'basin lv2'",
                    self->patch->origin);
    self->buffers = ARENA_NEW(&self->arena, void*, self->port_map.count);
    self->inputs = ARENA_NEW(&self->arena, const float*, info->input_count);
    self->outputs = ARENA_NEW(&self->arena, float*, info->output_count);
    return (self->buffers && self->inputs && self->outputs &&
            bypass_init(&self->bypass, &self->arena, self->engine) &&
            control_ports_init(&self->controls, &self->arena, self->engine, &self->port_map,
                               self->buffers, map)) ||
           FAIL_MEMORY(error);
}

static void log_warnings(LV2_Handle handle)
{
    Adapter* self = handle;
    for (const char* warning; (warning = engine_next_warning(self->engine));)
        lv2_log_warning(&self->logger, "%s: warning: %s\n", uri, warning);
}

static void cleanup(LV2_Handle handle)
{
    Adapter* self = handle;
    engine_free(self->engine);
    patch_free(self->patch);
    arena_free(&self->arena);
    free(self);
}

static void activate(LV2_Handle handle)
{
    Adapter* self = handle;
    engine_release_notes(self->engine, 0, midi_port_writer(&self->midi_port));
    engine_reset(self->engine);
    atom_port_reset(&self->atom_port);
    control_ports_reset(&self->controls);
    bypass_reset(&self->bypass);
}

static LV2_Handle instantiate(const LV2_Descriptor* descriptor, double rate_hz, const char* bundle,
                              const LV2_Feature* const* features)
{
    LV2_URID_Map* map = lv2_features_data(features, LV2_URID__map);
    LV2_Log_Logger logger;
    lv2_log_logger_init(&logger, map, map ? lv2_features_data(features, LV2_LOG__log) : NULL);
    Error error = {"out of memory"};
    Adapter* self = calloc(1, sizeof *self);
    if (!self || !build(self, rate_hz, bundle, map, &error)) {
        lv2_log_error(&logger, "%s: %s\n", descriptor->URI, error.message);
        if (self)
            cleanup(self);
        return NULL;
    }
    self->logger = logger;
    atom_port_init(&self->atom_port, map, rate_hz);
    midi_port_init(&self->midi_port, map);
    log_warnings(self);
    return self;
}

static void connect_port(LV2_Handle handle, uint32_t port, void* buffer)
{
    Adapter* self = handle;
    if (port < self->port_map.count)
        self->buffers[self->port_map.by_lv2_index[port]] = buffer;
}

static bool read_event(void* data, Event* event)
{
    Adapter* self = data;
    self->controls_are_next = self->controls_are_next && control_ports_read(&self->controls, event);
    return self->controls_are_next || atom_port_read(&self->atom_port, event);
}

/* A plugin that is bypassed ends its notes, and sends no more. */
static EventWriter begin_bypass(Adapter* self)
{
    const float* port = self->buffers[self->port_map.enabled];
    const bool enabled = !port || !(*port <= 0);
    if (self->bypass.enabled && !enabled)
        engine_release_notes(self->engine, 0, midi_port_writer(&self->midi_port));
    bypass_begin(&self->bypass, enabled, (AudioBuffers){self->inputs, self->outputs});
    return enabled ? midi_port_writer(&self->midi_port) : (EventWriter){0};
}

static void run(LV2_Handle handle, uint32_t frames)
{
    Adapter* self = handle;
    const EngineInfo* info = engine_info(self->engine);
    const PortMap* port_map = &self->port_map;
    for (uint32_t i = 0; i < info->input_count; i++)
        self->inputs[i] = self->buffers[i];
    for (uint32_t i = 0; i < info->output_count; i++)
        self->outputs[i] = self->buffers[port_map->outputs + i];
    self->controls_are_next = true;
    atom_port_begin(&self->atom_port,
                    port_map->events < port_map->midi_out ? self->buffers[port_map->events] : NULL,
                    frames);
    midi_port_begin(&self->midi_port, info->sends_midi ? self->buffers[port_map->midi_out] : NULL);
    const Block block = {
        .frames = frames,
        .audio.inputs = self->inputs,
        .events_in = {read_event, self},
        .events_out = begin_bypass(self),
    };
    engine_process(self->engine, &block);
    midi_port_end(&self->midi_port);
    float* latency = self->buffers[port_map->latency];
    if (latency)
        *latency = (float)info->latency_frames;
}

static LV2_State_Status save(LV2_Handle handle, LV2_State_Store_Function store,
                             LV2_State_Handle state, uint32_t flags,
                             const LV2_Feature* const* features)
{
    (void)flags, (void)features;
    return control_ports_save(&((Adapter*)handle)->controls, store, state);
}

static LV2_State_Status restore(LV2_Handle handle, LV2_State_Retrieve_Function retrieve,
                                LV2_State_Handle state, uint32_t flags,
                                const LV2_Feature* const* features)
{
    (void)flags, (void)features;
    return control_ports_restore(&((Adapter*)handle)->controls, retrieve, state);
}

static const void* extension_data(const char* name)
{
    static const LV2_State_Interface state = {save, restore};
    return text_equal(name, LV2_STATE__interface) ? &state : NULL;
}

LV2_SYMBOL_EXPORT const LV2_Descriptor* lv2_descriptor(uint32_t index)
{
    static const LV2_Descriptor descriptor = {
        .URI = uri,
        .instantiate = instantiate,
        .connect_port = connect_port,
        .activate = activate,
        .run = run,
        .deactivate = log_warnings,
        .cleanup = cleanup,
        .extension_data = extension_data,
    };
    return index == 0 ? &descriptor : NULL;
}
