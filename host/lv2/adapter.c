/* The LV2 plugin in every bundle: it builds the engine that the bundle's recipe describes. */
#include "lv2/atom_port.h"
#include "lv2/midi_port.h"
#include "lv2/port_map.h"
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
    void** buffers; /* the host's, for each port; or NULL */
    float* seen;    /* each control port, as it last was */
    const float** inputs;
    float** outputs;
    uint32_t next_control; /* to be looked at in this block */
} Adapter;

static bool build(Adapter* self, double rate_hz, const char* bundle, Error* error)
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
    if (!port_map_make(&self->port_map, &self->arena, info, error))
        return false;
    if (!text_equal(self->port_map.signature, recipe.signature))
        return FAIL(error, "the ports of '%s' have changed; write the bundle anew with 'basin lv2'",
                    self->patch->origin);
    self->buffers = ARENA_NEW(&self->arena, void*, self->port_map.count);
    self->seen = ARENA_NEW(&self->arena, float, info->control_count);
    self->inputs = ARENA_NEW(&self->arena, const float*, info->input_count);
    self->outputs = ARENA_NEW(&self->arena, float*, info->output_count);
    return (self->buffers && self->seen && self->inputs && self->outputs) || FAIL_MEMORY(error);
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
    const EngineInfo* info = engine_info(self->engine);
    engine_release_notes(self->engine, 0, midi_port_writer(&self->midi_port));
    engine_reset(self->engine);
    atom_port_reset(&self->atom_port);
    for (uint32_t i = 0; i < info->control_count; i++) {
        engine_apply(self->engine, event_control(0, i, info->controls[i].value), (EventWriter){0});
        self->seen[i] = NAN;
    }
}

static LV2_Handle instantiate(const LV2_Descriptor* descriptor, double rate_hz, const char* bundle,
                              const LV2_Feature* const* features)
{
    LV2_URID_Map* map = lv2_features_data(features, LV2_URID__map);
    LV2_Log_Logger logger;
    lv2_log_logger_init(&logger, map, map ? lv2_features_data(features, LV2_LOG__log) : NULL);
    Error error = {"out of memory"};
    Adapter* self = calloc(1, sizeof *self);
    if (!self || !build(self, rate_hz, bundle, &error)) {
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

/* Only a port that has moved is passed on, or it would undo what a MIDI controller did. */
static bool read_control(Adapter* self, Event* event)
{
    const EngineInfo* info = engine_info(self->engine);
    while (self->next_control < info->control_count) {
        const uint32_t i = self->next_control++;
        const float* port = self->buffers[self->port_map.controls + i];
        if (port && *port != self->seen[i]) {
            self->seen[i] = *port;
            *event = event_control(0, i, value_from_port(&info->controls[i], *port));
            return true;
        }
    }
    return false;
}

static bool read_event(void* data, Event* event)
{
    Adapter* self = data;
    return read_control(self, event) || atom_port_read(&self->atom_port, event);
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
    self->next_control = 0;
    atom_port_begin(&self->atom_port,
                    port_map->events < port_map->midi_out ? self->buffers[port_map->events] : NULL,
                    frames);
    midi_port_begin(&self->midi_port, info->sends_midi ? self->buffers[port_map->midi_out] : NULL);
    const Block block = {
        .frames = frames,
        .audio = {self->inputs, self->outputs},
        .events_in = {read_event, self},
        .events_out = midi_port_writer(&self->midi_port),
    };
    engine_process(self->engine, &block);
    midi_port_end(&self->midi_port);
    float* latency = self->buffers[port_map->latency];
    if (latency)
        *latency = (float)info->latency_frames;
}

/* The standard allows NULL in place of this, and not every host does. */
static const void* extension_data(const char* name)
{
    (void)name;
    return NULL;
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
