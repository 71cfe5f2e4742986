#include "file/offline.h"

enum {
    CHUNK_FRAMES = 4096,       /* read and written at a time */
    MAX_CHUNK_BYTES = 1 << 23, /* of all channels together */
};

typedef struct Buffers {
    size_t frames;
    float** channels; /* the engine's inputs, then its outputs */
    float** cursors;  /* the same, at the current block */
    float* interleaved;
} Buffers;

static bool make_buffers(Arena* arena, const Offline* offline, Buffers* buffers)
{
    const EngineInfo* info = engine_info(offline->engine);
    const size_t count = info->input_count + info->output_count;
    const size_t most = MAX_CHUNK_BYTES / sizeof(float) / count;
    const size_t whole_blocks = (CHUNK_FRAMES + offline->block - 1) / offline->block;
    const size_t wanted = whole_blocks * offline->block;
    buffers->frames = wanted < most ? wanted : most;
    buffers->channels = ARENA_NEW(arena, float*, count);
    buffers->cursors = ARENA_NEW(arena, float*, count);
    buffers->interleaved = arena_array(arena, buffers->frames, info->output_count * sizeof(float));
    float* samples = arena_array(arena, buffers->frames, count * sizeof(float));
    if (!buffers->channels || !buffers->cursors || !buffers->interleaved || !samples)
        return false;
    for (size_t i = 0; i < count; i++)
        buffers->channels[i] = samples + i * buffers->frames;
    return true;
}

static void run_chunk(const Offline* offline, const Buffers* buffers, size_t frames)
{
    const EngineInfo* info = engine_info(offline->engine);
    for (size_t at = 0; at < frames; at += offline->block) {
        for (size_t i = 0; i < info->input_count + info->output_count; i++)
            buffers->cursors[i] = buffers->channels[i] + at;
        engine_run(offline->engine, (const float* const*)buffers->cursors,
                   buffers->cursors + info->input_count,
                   frames - at < offline->block ? frames - at : offline->block);
    }
    for (size_t i = 0; i < info->output_count; i++)
        for (size_t frame = 0; frame < frames; frame++)
            buffers->interleaved[frame * info->output_count + i] =
                buffers->channels[info->input_count + i][frame];
}

static bool stream(const Offline* offline, const Buffers* buffers, Error* error)
{
    for (uint64_t done = 0; done < offline->frames;) {
        const uint64_t left = offline->frames - done;
        size_t frames = left < buffers->frames ? (size_t)left : buffers->frames, got = 0;
        if (!inputs_read(offline->inputs, buffers->channels, frames, &got, error))
            return false;
        if (offline->frames == SINK_UNKNOWN_LENGTH)
            frames = got;
        if (!frames)
            break;
        run_chunk(offline, buffers, frames);
        if (!sink_write(offline->sink, buffers->interleaved, frames, error))
            return false;
        done += frames;
        if (!offline->progress(offline->data, done))
            return FAIL(error, "stopped before the end; nothing was written");
    }
    return sink_finish(offline->sink, error);
}

bool offline_render(const Offline* offline, Error* error)
{
    Arena arena = {0};
    Buffers buffers;
    const bool ok = make_buffers(&arena, offline, &buffers) ? stream(offline, &buffers, error)
                                                            : FAIL_MEMORY(error);
    arena_free(&arena);
    return ok;
}
