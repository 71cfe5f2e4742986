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

BasinPatch* basin_patch_load_for(const char* target, bool has_sound, BasinHostError* error)
{
    Error reason;
    return wrap(target_read(target, has_sound ? TARGET_WITH_INPUT : TARGET_WITHOUT_INPUT, &reason),
                &reason, error);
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

bool basin_patch_preset(BasinPatch* patch, const char* name, BasinHostError* error)
{
    Error reason;
    if (patch_set_preset(patch->patch, name, (Place){.origin = "preset"}, &reason))
        return true;
    report(error, &reason);
    return false;
}

uint32_t basin_patch_input_count(const BasinPatch* patch)
{
    return patch->patch->input_count;
}

void basin_patch_free(BasinPatch* patch)
{
    if (patch)
        patch_free(patch->patch);
    free(patch);
}
