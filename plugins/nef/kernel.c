/* Chooses a kernel. This file is compiled for the plainest processor. */
#include "kernel.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const NefKernel* nef_kernel_choose(BasinError* error)
{
    const NefKernel* usable[2] = {&nef_kernel_portable}; /* slowest first */
    size_t count = 1;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        usable[count++] = &nef_kernel_avx2;
#endif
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
