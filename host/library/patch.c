/* libbasin's patches. */
#include "library/handles.h"

#include "config.h"
#include "engine/build/target.h"

#include <stdlib.h>
#include <string.h>

const char* basin_version(void)
{
    return BASIN_VERSION;
}

/* Takes `patch`, or NULL with its reason. */
static BasinPatch* wrap(Patch* patch, Error* reason, BasinHostError* error)
{
    BasinPatch* handle = patch ? malloc(sizeof *handle) : NULL;
    if (handle) {
        handle->patch = patch;
        return handle;
    }
    if (patch)
        (void)FAIL_MEMORY(reason);
    patch_free(patch);
    report(error, reason);
    return NULL;
}

BasinPatch* basin_patch_load(const char* target, BasinHostError* error)
{
    Error reason;
    return wrap(target_read(target, TARGET_INPUT_IF_USEFUL, &reason), &reason, error);
}

BasinPatch* basin_patch_parse(const char* text, BasinHostError* error)
{
    Error reason;
    return wrap(patch_parse("patch", text, strlen(text), &reason), &reason, error);
}

bool basin_patch_set(BasinPatch* patch, const char* name, const char* value, BasinHostError* error)
{
    Arena arena = {0};
    Error reason;
    const char* assignment = arena_format(&arena, "%s=%s", name, value);
    const bool ok =
        assignment ? patch_set_as(patch->patch, "set", assignment, &reason) : FAIL_MEMORY(&reason);
    arena_free(&arena);
    if (!ok)
        report(error, &reason);
    return ok;
}

void basin_patch_free(BasinPatch* patch)
{
    if (patch)
        patch_free(patch->patch);
    free(patch);
}
