/* Its input's link does the adding. */
#include "engine/run/built_in.h"

#include <stdlib.h>
#include <string.h>

static const BasinPort ports[] = {{.name = "sum"}};

static void* create(const BasinConfig* config, BasinError* error)
{
    (void)config;
    *error = (BasinError){.message = "out of memory"};
    return malloc(1);
}

static void run(void* instance, const BasinInput* in, const BasinOutput* out, uint32_t frames)
{
    (void)instance;
    memcpy(out->samples, in->samples, frames * sizeof(float));
}

const BasinPlugin sum_plugin = {
    BASIN_PLUGIN_HEADER, .name = "sum",   .ports = BASIN_PORTS(ports, ports),
    .create = create,    .destroy = free, .run = run,
};
