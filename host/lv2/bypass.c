#include "lv2/bypass.h"

#include <string.h>

#define FADE_S 0.03

/* Within each copy of the patch the inputs take turns. Gives -1 for silence. */
static int dry_input(const EngineInfo* info, uint32_t output)
{
    const uint32_t inputs = info->input_count / info->copies;
    const uint32_t outputs = info->output_count / info->copies, first = output - output % outputs;
    if (!inputs || info->outputs[output].cv)
        return -1;
    uint32_t sounds = 0;
    for (uint32_t i = first; i < output; i++)
        sounds += !info->outputs[i].cv;
    return (int)(output / outputs * inputs + sounds % inputs);
}

static void fill_lines(const Bypass* self, uint32_t frames)
{
    for (uint32_t k = 0; k < engine_info(self->engine)->input_count; k++) {
        const float* in = self->audio.inputs[k];
        float* line = self->lines + (size_t)k * self->line_frames;
        for (uint32_t i = 0; i < frames; i++) {
            const float sample = in ? in[self->offset + i] : 0;
            line[(self->line_at + i) & (self->line_frames - 1)] = isfinite(sample) ? sample : 0;
        }
    }
}

static void blend(const Bypass* self, uint32_t output, const float* dryness, uint32_t frames)
{
    const EngineInfo* info = engine_info(self->engine);
    const int input = dry_input(info, output);
    const float* line = input < 0 ? NULL : self->lines + (size_t)input * self->line_frames;
    const float* wet = engine_output(self->engine, output);
    float* out = audio_output(self->audio, output, self->offset);
    for (uint32_t i = 0; i < frames; i++) {
        const uint32_t at = (self->line_at + i - info->latency_frames) & (self->line_frames - 1);
        out[i] = (1 - dryness[i]) * wet[i] + dryness[i] * (line ? line[at] : 0);
    }
}

/* Any output may be the buffer of any input, so those are all read first. */
static void pass_block(void* data, uint32_t frames)
{
    Bypass* self = data;
    fill_lines(self, frames);
    const bool wet = self->enabled && !self->dry_frames;
    float dryness[ENGINE_BLOCK_FRAMES];
    for (uint32_t i = 0; !wet && i < frames; i++) {
        self->dry_frames = self->enabled
                               ? self->dry_frames - (self->dry_frames > 0)
                               : self->dry_frames + (self->dry_frames < self->fade_frames);
        const float x = (float)self->dry_frames / (float)self->fade_frames;
        dryness[i] = x * x * (3 - 2 * x);
    }
    for (uint32_t k = 0; k < engine_info(self->engine)->output_count; k++) {
        float* out = audio_output(self->audio, k, self->offset);
        if (out && wet)
            memcpy(out, engine_output(self->engine, k), frames * sizeof(float));
        else if (out)
            blend(self, k, dryness, frames);
    }
    self->line_at += frames;
    self->offset += frames;
    self->begun = true;
}

bool bypass_init(Bypass* bypass, Arena* arena, Engine* engine)
{
    const EngineInfo* info = engine_info(engine);
    *bypass = (Bypass){.engine = engine,
                       .line_frames = ENGINE_BLOCK_FRAMES,
                       .fade_frames = (uint32_t)ceil(FADE_S * info->rate_hz),
                       .enabled = true};
    while (bypass->line_frames - ENGINE_BLOCK_FRAMES < info->latency_frames)
        if (!(bypass->line_frames *= 2))
            return false;
    bypass->lines = arena_array(arena, info->input_count, bypass->line_frames * sizeof(float));
    engine_set_hook(engine, (BlockHook){pass_block, bypass});
    return bypass->lines != NULL;
}

void bypass_reset(Bypass* bypass)
{
    memset(bypass->lines, 0,
           sizeof(float) * engine_info(bypass->engine)->input_count * bypass->line_frames);
    bypass->begun = false;
}

void bypass_begin(Bypass* bypass, bool enabled, AudioBuffers audio)
{
    bypass->enabled = enabled;
    bypass->audio = audio;
    bypass->offset = 0;
    if (!bypass->begun)
        bypass->dry_frames = enabled ? 0 : bypass->fade_frames;
}
