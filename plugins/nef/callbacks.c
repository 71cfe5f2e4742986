/* Creates, runs and destroys an instance for the host. The other callbacks of NEF_CALLBACKS are in
   memory.c, ports.c, extensions.c and settings.c. */
#include "nef/clock.h"
#include "nef/memory.h"
#include "nef/restart.h"

#include <stdlib.h>
#include <string.h>

static bool build(Nef* nef)
{
    const BasinValue* seed = nef_setting(nef, "seed");
    nef->seed = nef->random.state = seed->present ? (uint64_t)seed->number : nef->config->seed;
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
    if (!nef->clamped || !nef->no_edges || !nef_restart_prepare(nef))
        return false;
    if (!nef->network->run) {
        nef->clock = nef_clock_new(nef);
        if (!nef->clock)
            return false;
    }
    nef_keep_start(nef);
    if (nef->network->calibrate && nef->model != NEF_IDEAL) {
        nef->noiseless = true;
        nef->network->calibrate(nef->self);
        nef->noiseless = false;
        nef_reset(nef);
    }
    return true;
}

void* nef_create(const NefNetwork* network, const BasinConfig* config, BasinError* error)
{
    Nef* nef = malloc(sizeof *nef);
    if (!nef) {
        *error = (BasinError){.message = "out of memory"};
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
    nef_free_memory(nef);
    free(nef);
}

void nef_run(void* instance, const BasinInput* inputs, const BasinOutput* outputs, uint32_t frames)
{
    Nef* nef = instance;
    if (nef->clock)
        nef_clock_run(nef, inputs, outputs, frames);
    else if (nef->resets)
        nef_run_between_resets(nef, inputs, outputs, frames);
    else
        nef->network->run(nef->self, inputs, outputs, frames);
}
