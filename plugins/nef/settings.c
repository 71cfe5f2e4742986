/* An instance's settings, by name. */
#include "nef/instance.h"

#include <string.h>

#define LEAST_NEURON_BYTES 8.0 /* a voltage and what is left of the refractory period */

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

uint32_t nef_neurons(const Nef* nef, uint32_t fallback)
{
    const BasinValue* neurons = nef_setting(nef, "neurons");
    return neurons->present ? (uint32_t)neurons->number : fallback;
}

BasinSize nef_size(const BasinPlugin* plugin, const BasinValue* settings)
{
    const bool ideal = strcmp(find_setting(plugin, settings, "model")->text, "ideal") == 0;
    const double neurons = ideal ? 0 : fmax(find_setting(plugin, settings, "neurons")->number, 0);
    return (BasinSize){.neurons = neurons, .bytes = neurons * LEAST_NEURON_BYTES};
}
