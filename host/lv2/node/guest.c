#include "lv2/node/guest.h"

#include "lv2/installed.h"
#include "util/hint.h"
#include "util/text.h"

#include <lv2/state/state.h>

enum { USUAL_BLOCK_FRAMES = 256, TRIAL_FRAMES = 64 };

#define LONGEST_LATENCY 1e7

static const char* uri_of(const Guest* self)
{
    return lilv_node_as_uri(lilv_plugin_get_uri(self->plugin));
}

static const InstalledPreset* find_preset(Guest* self, const char* name, Error* error)
{
    const InstalledPreset *presets = installed_presets(self->world, self->plugin, &self->arena),
                          *alike = NULL;
    if (!presets) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    Hint hint = hint_for(name);
    for (const InstalledPreset* preset = presets; preset->uri; preset++) {
        if (text_equal(preset->label, name) || text_equal(preset->uri, name))
            return preset;
        alike = !alike && text_alike(preset->label, name) ? preset : alike;
        hint_offer(&hint, preset->label);
    }
    if (!alike)
        (void)FAIL(error, "the LV2 plugin '%s' has no preset '%s'%s", uri_of(self), name,
                   hint_text(&hint));
    return alike;
}

/* A preset's values become the defaults, so that the patch's own come before them. */
static void take_value(const char* symbol, void* data, const void* value, uint32_t size,
                       uint32_t type)
{
    (void)size;
    const Guest* self = data;
    const LV2_Atom_Forge* types = &self->sequences.forge;
    const double number = type == types->Float    ? text_number_meant(*(const float*)value)
                          : type == types->Double ? *(const double*)value
                          : type == types->Long   ? (double)*(const int64_t*)value
                          : type == types->Int || type == types->Bool ? *(const int32_t*)value
                                                                      : (double)NAN;
    const int input = ports_find_input(&self->ports, self->plugin, symbol);
    if (input >= 0 && isfinite((float)number))
        self->ports.node_inputs[input].fallback = number;
}

static bool load_states(Guest* self, const char* name, Error* error)
{
    LilvNode* state = lilv_new_uri(self->world, LV2_STATE__state);
    if (lilv_world_ask(self->world, lilv_plugin_get_uri(self->plugin), state, NULL))
        self->default_state = lilv_state_new_from_world(self->world, &self->features.map,
                                                        lilv_plugin_get_uri(self->plugin));
    lilv_node_free(state);
    if (!name[0])
        return true;
    const InstalledPreset* preset = find_preset(self, name, error);
    if (!preset)
        return false;
    LilvNode* uri = lilv_new_uri(self->world, preset->uri);
    self->preset = lilv_state_new_from_world(self->world, &self->features.map, uri);
    lilv_node_free(uri);
    if (self->preset)
        lilv_state_emit_port_values(self->preset, take_value, self);
    return self->preset ||
           FAIL(error, "the preset '%s' of the LV2 plugin '%s' cannot be read", name, uri_of(self));
}

/* Some plugins read their controls as they are activated, to size a delay line for example. */
static bool find_firsts(Guest* self, const BasinConfig* config, Error* error)
{
    const BasinPorts* ports = &self->ports.node;
    self->firsts = ARENA_NEW(&self->arena, float, ports->input_count);
    for (uint32_t i = 0; self->firsts && i < ports->input_count; i++) {
        const BasinPort* port = &ports->inputs[i];
        const BasinDrive drive = basin_drive(config, port->name);
        const bool given = drive.kind != BASIN_DRIVE_NONE;
        self->firsts[i] =
            (float)(given && drive.first != port->fallback ? basin_clamp(port, drive.first)
                                                           : port->fallback);
        self->ports.inputs[i]->takes_tempo &= !given;
    }
    return self->firsts || FAIL_MEMORY(error);
}

static void set_first_values(Guest* self)
{
    const Ports* ports = &self->ports;
    for (const Port* port = ports->list; port < ports->list + ports->count; port++)
        if (port->samples)
            memset(port->samples, 0, self->block_frames * sizeof(float));
    for (uint32_t i = 0; i < ports->node.input_count; i++)
        if (ports->inputs[i]->type == PORT_CONTROL)
            ports->inputs[i]->samples[0] = self->firsts[i];
    sequences_reset(&self->sequences);
    sequences_fill(&self->sequences, 0, 0);
}

static bool start(Guest* self, double rate_hz, Error* error)
{
    Features* features = &self->features;
    self->instance = binary_instantiate(&self->binary, rate_hz, features->list);
    if (!self->instance.lv2_handle)
        return FAIL(error, "the LV2 plugin '%s' cannot be started at %g Hz%s%s", uri_of(self),
                    rate_hz, features->complaint[0] ? ": " : "", features->complaint);
    if (!worker_attach(&features->worker, &self->instance))
        return FAIL_MEMORY(error);
    for (uint32_t i = 0; i < self->ports.count; i++) {
        const Port* port = &self->ports.list[i];
        lilv_instance_connect_port(&self->instance, i,
                                   port->sequence ? (void*)port->sequence : port->samples);
    }
    set_first_values(self);
    if (self->default_state)
        lilv_state_restore(self->default_state, &self->instance, NULL, NULL, 0, features->list);
    if (self->preset)
        lilv_state_restore(self->preset, &self->instance, NULL, NULL, 0, features->list);
    lilv_instance_activate(&self->instance);
    self->active = true;
    return true;
}

static void stop(Guest* self)
{
    worker_detach(&self->features.worker);
    if (self->active)
        lilv_instance_deactivate(&self->instance);
    if (self->instance.lv2_handle)
        self->binary.descriptor->cleanup(self->instance.lv2_handle);
    self->instance.lv2_handle = NULL;
    self->active = false;
}

/* It is told only by running, which the instance that is played must not have done. */
static bool measure_latency(Guest* self, double rate_hz, Error* error)
{
    if (!self->ports.latency)
        return true;
    if (!start(self, rate_hz, error))
        return false;
    for (uint32_t frame = 0; frame < TRIAL_FRAMES; frame += self->block_frames)
        guest_run(self, frame);
    const double frames = (double)self->ports.latency->samples[0];
    self->latency_frames = frames > 0 && frames < LONGEST_LATENCY ? (uint32_t)lround(frames) : 0;
    stop(self);
    return true;
}

bool guest_open(Guest* self, const BasinConfig* config, const char* uri, const char* preset,
                uint32_t block_frames, Error* error)
{
    const double rate_hz = config->sample_rate_hz;
    self->world = installed_open(error);
    self->plugin = self->world ? installed_find(self->world, uri, error) : NULL;
    if (!self->plugin)
        return false;
    if (!lilv_plugin_verify(self->plugin) || !lilv_plugin_get_library_uri(self->plugin))
        return FAIL(error, "the description of the LV2 plugin '%s' is damaged", uri);
    self->block_frames = block_frames                         ? block_frames
                         : features_need_blocks(self->plugin) ? USUAL_BLOCK_FRAMES
                                                              : 1;
    features_init(&self->features, rate_hz, self->block_frames);
    if (!features_check(&self->features, self->plugin, error) ||
        !binary_open(&self->binary, self->plugin, self->features.list, error) ||
        !ports_read(&self->ports, &self->arena, self->world, self->plugin, rate_hz,
                    self->block_frames, error))
        return false;
    sequences_init(&self->sequences, &self->ports, &self->features, rate_hz);
    if (!load_states(self, preset, error) || !find_firsts(self, config, error) ||
        !measure_latency(self, rate_hz, error) || !start(self, rate_hz, error))
        return false;
    self->features.building = false;
    return !basin_is_real_time(config) || worker_start_thread(&self->features.worker) ||
           FAIL(error, "cannot start a thread for the LV2 plugin '%s'", uri);
}

void guest_close(Guest* self)
{
    stop(self);
    lilv_state_free(self->default_state);
    lilv_state_free(self->preset);
    lilv_world_free(self->world);
    binary_close(&self->binary);
    features_free(&self->features);
    arena_free(&self->arena);
}

void guest_run(Guest* self, uint64_t first)
{
    if (self->ports.atom_count)
        sequences_fill(&self->sequences, first, self->block_frames);
    lilv_instance_run(&self->instance, self->block_frames);
    worker_end_run(&self->features.worker);
    if (self->ports.midi_out)
        sequences_collect(&self->sequences, first, self->block_frames - 1);
}

void guest_reactivate(Guest* self)
{
    Worker* worker = &self->features.worker;
    const bool threaded = worker->threaded;
    worker_stop_thread(worker);
    lilv_instance_deactivate(&self->instance);
    set_first_values(self);
    lilv_instance_activate(&self->instance);
    if (threaded)
        (void)worker_start_thread(worker); /* without one it works on the spot */
}
