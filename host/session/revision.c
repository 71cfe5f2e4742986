#include "session/revision.h"

#include <stdlib.h>

void revision_free(Revision* revision, const Backend* backend)
{
    if (!revision)
        return;
    if (revision->ports)
        backend->close_ports(backend->data, revision->ports);
    engine_free(revision->engine);
    taps_free(&revision->taps);
    patch_free(revision->patch);
    arena_free(&revision->arena);
    free(revision);
}

bool revision_follow(Revision* revision, const Revision* former, Error* error)
{
    const EngineInfo* info = engine_info(revision->engine);
    revision->orphaned = ARENA_NEW(&revision->arena, bool, info->output_count);
    revision->told = ARENA_NEW(&revision->arena, ToldControl, info->control_count);
    if (!revision->orphaned || !revision->told)
        return FAIL_MEMORY(error);
    const EngineInfo* old = former ? engine_info(former->engine) : NULL;
    for (uint32_t i = 0; old && i < old->output_count; i++)
        former->orphaned[i] = info_find_output(info, old->outputs[i].name) < 0;
    return true;
}
