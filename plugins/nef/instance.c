#include "nef/instance.h"

#include <stdarg.h>
#include <stdio.h>

bool nef_fail(Nef* nef, const char* setting, const char* format, ...)
{
    va_list args;
    va_start(args, format);
    vsnprintf(nef->error->message, sizeof nef->error->message, format, args);
    va_end(args);
    nef->error->setting = setting;
    return false;
}

const BasinConfig* nef_config(const Nef* nef)
{
    return nef->config;
}

NefRandom nef_random(Nef* nef)
{
    return (NefRandom){.state = (uint64_t)nef_uniform(&nef->random, 0, 0x1p63)};
}

const char* nef_kernel_name(const Nef* nef)
{
    return nef->kernel->name;
}

void* nef_self(void* instance)
{
    return ((Nef*)instance)->self;
}
