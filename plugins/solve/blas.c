#include "solve/blas.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

#define USUAL_NAME "libopenblas.so.0"

/* Its calls to itself must not end up in a BLAS of the host's. The sanitizers refuse the flag. */
#if defined(NEF_SANITIZED) || !defined(RTLD_DEEPBIND)
#define FLAGS (RTLD_NOW | RTLD_LOCAL)
#else
#define FLAGS (RTLD_NOW | RTLD_LOCAL | RTLD_DEEPBIND)
#endif

static bool find(const NefBlas* blas, const char* name, void* routine)
{
    const void* found = dlsym(blas->library, name);
    memcpy(routine, (const void*)&found, sizeof found);
    return found != NULL;
}

/* A bundle may have come from a system that keeps it elsewhere. */
bool nef_blas_open(NefBlas* blas, const BasinConfig* config, BasinError* error)
{
    basin_lock(config, true);
    *blas = (NefBlas){.library = dlopen(NEF_BLAS_DIR USUAL_NAME, FLAGS), .config = config};
    if (!blas->library)
        blas->library = dlopen(USUAL_NAME, FLAGS);
    if (blas->library && find(blas, "cblas_dgemm", &blas->dgemm) &&
        find(blas, "cblas_dgemv", &blas->dgemv) && find(blas, "cblas_dsyrk", &blas->dsyrk) &&
        find(blas, "dpotrf_", &blas->dpotrf) && find(blas, "dpotrs_", &blas->dpotrs) &&
        find(blas, "dgeev_", &blas->dgeev) && find(blas, "dgesvd_", &blas->dgesvd))
        return true;
    *error = (BasinError){0};
    snprintf(error->message, sizeof error->message, "it needs OpenBLAS with LAPACK: %s", dlerror());
    return false;
}

void nef_blas_close(NefBlas* blas)
{
    if (blas->library)
        dlclose(blas->library);
    basin_lock(blas->config, false);
    *blas = (NefBlas){0};
}
