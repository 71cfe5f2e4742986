/* Chooses a kernel. This file is compiled for the plainest processor. */
#include "kernel/kernel.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool can_run(const NefKernel* kernel)
{
#ifdef __x86_64__
    if (kernel == &nef_kernel_avx512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
               __builtin_cpu_supports("avx512dq");
    if (kernel == &nef_kernel_avx2)
        return __builtin_cpu_supports("avx2");
#endif
    return kernel != NULL;
}

#define ADDRESS(name) &nef_kernel_##name,

const NefKernel* nef_kernel_choose(BasinError* error)
{
    const NefKernel* usable[] = {NEF_EACH_KERNEL(ADDRESS)};
    size_t count = 1;
    for (size_t i = 1; i < BASIN_COUNT(usable); i++)
        if (can_run(usable[i]))
            usable[count++] = usable[i];
    const char* wanted = getenv("BASIN_KERNEL");
    if (!wanted || !wanted[0])
        return usable[count - 1];

    char names[64] = "";
    for (size_t i = 0; i < count; i++) {
        if (strcmp(usable[i]->name, wanted) == 0)
            return usable[i];
        const size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s%s", i ? ", " : "", usable[i]->name);
    }
    snprintf(error->message, sizeof error->message,
             "BASIN_KERNEL is '%s', but the kernels for this processor are: %s", wanted, names);
    return NULL;
}
