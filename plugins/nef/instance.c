/* An instance's settings and memory. Since the kit knows which memory is state, resetting and
   copying need no code from the network. */
#include "instance.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 64 };

#define LEAST_NEURON_BYTES 8.0 /* a voltage and what is left of the refractory period */

bool nef_fail(Nef* nef, const char* setting, const char* format, ...)
{
    va_list args;
    va_start(args, format);
    vsnprintf(nef->error->message, sizeof nef->error->message, format, args);
    va_end(args);
    nef->error->setting = setting;
    return false;
}

void* nef_allocate(Nef* nef, size_t count, size_t size, NefLife life)
{
    NefBlock* block = size && count > SIZE_MAX / 2 / size ? NULL : calloc(1, sizeof *block);
    if (block) {
        *block = (NefBlock){.size = count * size, .life = life, .next = nef->blocks};
        nef->blocks = block;
        const size_t room = block->size ? block->size : 1;
        if (posix_memalign(&block->data, ALIGNMENT, room) == 0 &&
            (life == NEF_FIXED || (block->start = malloc(room))))
            return memset(block->data, 0, room);
    }
    nef_fail(nef, NULL, "out of memory");
    return NULL;
}

void* nef_memory(Nef* nef, size_t count, size_t size)
{
    return nef_allocate(nef, count, size, NEF_FIXED);
}

void* nef_state(Nef* nef, size_t count, size_t size)
{
    return nef_allocate(nef, count, size, NEF_STATE);
}

const BasinConfig* nef_config(const Nef* nef)
{
    return nef->config;
}

static const BasinValue* find_setting(const BasinPlugin* plugin, const BasinValue* settings,
                                      const char* name)
{
    static const BasinValue absent = {.text = ""};
    for (uint32_t i = 0; i < plugin->setting_count; i++)
        if (strcmp(plugin->settings[i].name, name) == 0)
            return &settings[i];
    return &absent;
}

const BasinValue* nef_setting(const Nef* nef, const char* name)
{
    return find_setting(nef->config->plugin, nef->config->settings, name);
}

BasinSize nef_size(const BasinPlugin* plugin, const BasinValue* settings)
{
    const bool ideal = strcmp(find_setting(plugin, settings, "model")->text, "ideal") == 0;
    const double neurons = ideal ? 0 : fmax(find_setting(plugin, settings, "neurons")->number, 0);
    return (BasinSize){.neurons = neurons, .bytes = neurons * LEAST_NEURON_BYTES};
}

uint32_t nef_neurons(const Nef* nef, uint32_t fallback)
{
    const BasinValue* neurons = nef_setting(nef, "neurons");
    return neurons->present ? (uint32_t)neurons->number : fallback;
}

NefRandom nef_random(Nef* nef)
{
    return (NefRandom){(uint64_t)nef_uniform(&nef->random, 0, 0x1p63)};
}

NefRandom* nef_noise(Nef* nef)
{
    NefRandom* noise = nef_allocate(nef, 1, sizeof *noise, NEF_LASTING);
    if (noise)
        *noise = nef_random(nef);
    return noise;
}

void nef_set_ports(Nef* nef, BasinPorts ports)
{
    nef->ports = ports;
}

BasinPort* nef_own_inputs(Nef* nef)
{
    BasinPort* inputs = nef_memory(nef, nef->ports.input_count, sizeof *inputs);
    if (inputs)
        nef->ports.inputs =
            memcpy(inputs, nef->ports.inputs, nef->ports.input_count * sizeof *inputs);
    return inputs;
}

const char* nef_kernel_name(const Nef* nef)
{
    return nef->kernel->name;
}

static bool build(Nef* nef)
{
    const BasinValue* seed = nef_setting(nef, "seed");
    nef->random.state = seed->present ? (uint64_t)seed->number : nef->config->seed;
    nef->model = (NefModel)nef_setting(nef, "model")->number;
    nef->audio_units = strcmp(nef_setting(nef, "units")->text, "model") != 0;
    nef->noise = nef_setting(nef, "noise")->number;
    nef->tau_s = nef_setting(nef, "tau")->number;
    nef->sample_rate_hz = nef->config->sample_rate_hz;
    nef->ports = nef->config->plugin->ports;
    nef->kernel = nef_kernel_choose(nef->error);
    if (!nef->kernel)
        return false;

    nef->self = nef_memory(nef, 1, nef->network->size);
    if (!nef->self || !nef->network->build(nef, nef->self))
        return false;
    nef->clamped = nef_memory(nef, nef->ports.input_count, sizeof(double));
    nef->no_edges = nef_memory(nef, nef->ports.input_count, sizeof(uint32_t));
    if (!nef->clamped || !nef->no_edges)
        return false;
    if (!nef->network->run) {
        nef->clock = nef_clock_new(nef);
        if (!nef->clock)
            return false;
    }
    for (const NefBlock* block = nef->blocks; block; block = block->next)
        if (block->life != NEF_FIXED)
            memcpy(block->start, block->data, block->size);
    return true;
}

void* nef_create(const NefNetwork* network, const BasinConfig* config, BasinError* error)
{
    Nef* nef = malloc(sizeof *nef);
    if (!nef) {
        *error = (BasinError){"out of memory", NULL};
        return NULL;
    }
    *nef = (Nef){.network = network, .config = config, .error = error};
    if (!build(nef)) {
        nef_destroy(nef);
        return NULL;
    }
    nef->config = NULL;
    nef->error = NULL;
    return nef;
}

void nef_destroy(void* instance)
{
    Nef* nef = instance;
    if (nef->self && nef->network->destroy)
        nef->network->destroy(nef->self);
    while (nef->blocks) {
        NefBlock* block = nef->blocks;
        nef->blocks = block->next;
        free(block->data);
        free(block->start);
        free(block);
    }
    free(nef);
}

void nef_run(void* instance, const BasinInput* inputs, const BasinOutput* outputs, uint32_t frames)
{
    Nef* nef = instance;
    if (nef->clock)
        nef_clock_run(nef, inputs, outputs, frames);
    else
        nef->network->run(nef->self, inputs, outputs, frames);
}

static void restore(const Nef* nef, NefLife life)
{
    for (const NefBlock* block = nef->blocks; block; block = block->next)
        if (block->life == life)
            memcpy(block->data, block->start, block->size);
}

void* nef_save(const Nef* nef)
{
    size_t size = 1;
    for (const NefBlock* block = nef->blocks; block; block = block->next)
        size += block->life != NEF_FIXED ? block->size : 0;
    char *saved = malloc(size), *end = saved;
    for (const NefBlock* block = nef->blocks; saved && block; block = block->next)
        if (block->life != NEF_FIXED)
            end = (char*)memcpy(end, block->data, block->size) + block->size;
    return saved;
}

void nef_load(const Nef* nef, const void* saved)
{
    const char* next = saved;
    for (const NefBlock* block = nef->blocks; block; block = block->next)
        if (block->life != NEF_FIXED) {
            memcpy(block->data, next, block->size);
            next += block->size;
        }
}

void nef_restart(Nef* nef)
{
    restore(nef, NEF_STATE);
}

void nef_reset(void* instance)
{
    restore(instance, NEF_STATE);
    restore(instance, NEF_LASTING);
}

const BasinPorts* nef_get_ports(const void* instance)
{
    return &((const Nef*)instance)->ports;
}

void nef_copy_state(void* to, const void* from)
{
    const NefBlock* source = ((const Nef*)from)->blocks;
    for (const NefBlock* block = ((Nef*)to)->blocks; block; block = block->next) {
        if (block->life != NEF_FIXED)
            memcpy(block->data, source->data, block->size);
        source = source->next;
    }
}
