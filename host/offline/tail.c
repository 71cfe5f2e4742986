#include "offline/tail.h"

#include <stdlib.h>
#include <string.h>

#define MOST_HELD_SAMPLES 0x1p26

#define GRACE_S 0.02 /* any filter rings for a moment after a sound that stops short */
#define CHECK_S 0.07
#define AUDIBLE 0.003F /* -50 dB */

/* How many frames there are up to the last that sounds. A control voltage is no sound. */
static size_t sounding_frames(const EngineInfo* info, const float* samples, size_t frames)
{
    for (size_t i = frames * info->output_count; i-- > 0;)
        if (fabsf(samples[i]) > ENGINE_SILENCE && !info->outputs[i % info->output_count].cv)
            return i / info->output_count + 1;
    return 0;
}

bool tail_write(Tail* tail, const float* samples, size_t frames, Error* error)
{
    const size_t channels = tail->info->output_count;
    const size_t most = (size_t)fmin(ceil(ENGINE_TAIL_S * tail->info->rate_hz),
                                     MOST_HELD_SAMPLES / (double)channels);
    const size_t sounding = tail->over ? 0 : sounding_frames(tail->info, samples, frames);
    if (!tail->held)
        tail->held = malloc(most * channels * sizeof(float));
    if (!tail->held)
        return FAIL_MEMORY(error);
    if (sounding) {
        if ((tail->held_frames && !sink_write(tail->sink, tail->held, tail->held_frames, error)) ||
            !sink_write(tail->sink, samples, sounding, error))
            return false;
        tail->held_frames = 0;
    }
    const size_t silent = frames - sounding;
    tail->over |= tail->held_frames + silent > most;
    if (!tail->over) {
        memcpy(tail->held + tail->held_frames * channels, samples + sounding * channels,
               silent * channels * sizeof(float));
        tail->held_frames += silent;
    }
    return true;
}

uint64_t tail_check_frames(const EngineInfo* info)
{
    return (uint64_t)(fmin(CHECK_S + info->echo_s, ENGINE_TAIL_S) * info->rate_hz);
}

void tail_check(TailCheck* check, const float* samples, size_t frames)
{
    const EngineInfo* info = check->info;
    const uint64_t grace = (uint64_t)(GRACE_S * info->rate_hz);
    for (; frames; frames--, check->frames++, samples += info->output_count)
        for (uint32_t i = 0; check->frames >= grace && i < info->output_count; i++) {
            check->first[i] = check->frames == grace ? samples[i] : check->first[i];
            check->sounds |= !info->outputs[i].cv && fabsf(samples[i] - check->first[i]) > AUDIBLE;
        }
}

void tail_free(Tail* tail)
{
    free(tail->held);
}
