/* A libbasin player's life, and the names of its parts. */
#include "library/handles.h"

#include "util/hint.h"
#include "util/text.h"

#include <stdlib.h>

static bool is_set(void* flag)
{
    return *(const volatile int*)flag;
}

/* A program that was built against an earlier header gives fewer fields. */
static bool read_options(const BasinPlayerOptions* given, EngineOptions* options, Error* error)
{
    const size_t first_size = offsetof(BasinPlayerOptions, live) + sizeof given->live;
    BasinPlayerOptions all = BASIN_PLAYER_DEFAULTS;
    if (given && given->struct_size < first_size)
        return FAIL(error, "the options lack their size; start from BASIN_PLAYER_DEFAULTS");
    if (given)
        memcpy(&all, given, given->struct_size < sizeof all ? given->struct_size : sizeof all);
    if (!(all.bpm > 0) || !isfinite(all.bpm))
        return FAIL(error, "the tempo must be above 0, not %g", all.bpm);
    if (all.channels < 1 || all.channels > ENGINE_MAX_CHANNELS)
        return FAIL(error, "there can be 1 to %d channels, not %u", ENGINE_MAX_CHANNELS,
                    all.channels);
    *options = (EngineOptions){
        .rate_hz = all.rate_hz,
        .seed = all.seed,
        .channels = all.channels,
        .outputs = all.outputs,
        .bpm = all.bpm,
        .live = all.live,
        .real_time = all.live,
        .for_outputs = !all.live,
        .stereo = all.stereo,
        .abandoned = all.abandoned ? is_set : NULL,
    };
    memcpy((void*)&options->abandoned_data, (const void*)&all.abandoned, sizeof(void*));
    return engine_check_rate(all.rate_hz, error);
}

static bool build(BasinPlayer* player, const Patch* patch, const BasinPlayerOptions* given,
                  Error* error)
{
    EngineOptions options;
    if (!read_options(given, &options, error))
        return false;
    player->patch = patch_revise(patch, false, error);
    player->engine = player->patch ? engine_new(player->patch, &options, error) : NULL;
    if (!player->engine)
        return false;
    const EngineInfo* info = engine_info(player->engine);
    player->watches = ARENA_NEW(&player->arena, SpikeWatch, info->node_count);
    player->inputs = ARENA_NEW(&player->arena, const float*, info->input_count);
    player->outputs = ARENA_NEW(&player->arena, float*, info->output_count);
    player->planes = arena_rows(&player->arena, (size_t)info->input_count + info->output_count,
                                ENGINE_BLOCK_FRAMES);
    return (player->watches && player->inputs && player->outputs && player->planes) ||
           FAIL_MEMORY(error);
}

BasinPlayer* basin_player_new(const BasinPatch* patch, const BasinPlayerOptions* options,
                              BasinHostError* error)
{
    Error reason;
    BasinPlayer* player = calloc(1, sizeof *player);
    if (player ? build(player, patch->patch, options, &reason) : FAIL_MEMORY(&reason))
        return player;
    basin_player_free(player);
    report(error, &reason);
    return NULL;
}

void basin_player_free(BasinPlayer* player)
{
    if (!player)
        return;
    engine_free(player->engine);
    patch_free(player->patch);
    arena_free(&player->arena);
    free(player);
}

const char* basin_player_next_warning(BasinPlayer* player)
{
    return engine_next_warning(player->engine);
}

uint32_t basin_player_latency(const BasinPlayer* player)
{
    return engine_info(player->engine)->latency_frames;
}

uint32_t basin_player_count(const BasinPlayer* player, BasinPart part)
{
    const EngineInfo* info = engine_info(player->engine);
    switch (part) {
    case BASIN_PART_INPUT:
        return info->input_count;
    case BASIN_PART_OUTPUT:
        return info->output_count;
    case BASIN_PART_CONTROL:
        return info->control_count;
    case BASIN_PART_NODE:
        return info->node_count;
    }
    return 0;
}

const char* basin_player_name(const BasinPlayer* player, BasinPart part, uint32_t index)
{
    const EngineInfo* info = engine_info(player->engine);
    if (index >= basin_player_count(player, part))
        return NULL;
    switch (part) {
    case BASIN_PART_INPUT:
        return info->inputs[index].name;
    case BASIN_PART_OUTPUT:
        return info->outputs[index].name;
    case BASIN_PART_CONTROL:
        return info->controls[index].name;
    case BASIN_PART_NODE:
        return engine_node(player->engine, index)->name;
    }
    return NULL;
}

int basin_player_find(const BasinPlayer* player, BasinPart part, const char* name,
                      BasinHostError* error)
{
    static const char* const words[] = {
        [BASIN_PART_INPUT] = "input",
        [BASIN_PART_OUTPUT] = "output",
        [BASIN_PART_CONTROL] = "control",
        [BASIN_PART_NODE] = "node",
    };
    const uint32_t count = basin_player_count(player, part);
    Hint hint = hint_for(name);
    for (uint32_t i = 0; i < count; i++) {
        if (text_equal(basin_player_name(player, part, i), name))
            return (int)i;
        hint_offer(&hint, basin_player_name(player, part, i));
    }
    Error reason;
    (void)FAIL(&reason, "unknown %s '%s'%s",
               (size_t)part < BASIN_COUNT(words) ? words[part] : "name", name,
               count ? hint_text(&hint) : "; this patch has none");
    report(error, &reason);
    return -1;
}
