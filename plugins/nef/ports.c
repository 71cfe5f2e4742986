/* An instance's ports, which start as those of its plugin. */
#include "nef/instance.h"

#include <string.h>

const BasinPorts* nef_get_ports(const void* instance)
{
    return &((const Nef*)instance)->ports;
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

const double* nef_clamped(void* instance, const double* inputs)
{
    const Nef* nef = instance;
    for (uint32_t i = 0; i < nef->ports.input_count; i++)
        nef->clamped[i] = basin_clamp(&nef->ports.inputs[i], inputs[i]);
    return nef->clamped;
}
