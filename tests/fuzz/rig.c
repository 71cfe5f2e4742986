#include "rig.h"

#include "engine/takeover.h"
#include "fuzz.h"

#include <math.h>

static const float sound[RIG_FRAMES] = {0, 1, -1, 0.5F, 1e30F, NAN, -INFINITY, 1e-40F, 0.25F};

typedef struct Wiring {
    const float** inputs;
    float** outputs;
    float* samples;
} Wiring;

static Wiring wiring_new(const Engine* engine)
{
    const EngineInfo* info = engine_info(engine);
    const Wiring wiring = {calloc(info->input_count + 1, sizeof(float*)),
                           calloc(info->output_count + 1, sizeof(float*)),
                           calloc(info->output_count, RIG_FRAMES * sizeof(float))};
    PROMISE(wiring.inputs && wiring.outputs && wiring.samples);
    return wiring;
}

static EngineBuffers buffers_at(const Wiring* wiring, const Engine* engine, uint32_t frame)
{
    const EngineInfo* info = engine_info(engine);
    for (uint32_t i = 0; i < info->input_count; i++)
        wiring->inputs[i] = sound + frame;
    for (size_t i = 0; i < info->output_count; i++)
        wiring->outputs[i] = wiring->samples + i * RIG_FRAMES + frame;
    return (EngineBuffers){wiring->inputs, wiring->outputs};
}

static float* checked_samples(const Wiring* wiring, const Engine* engine)
{
    const EngineInfo* info = engine_info(engine);
    for (uint32_t i = 0; i < info->output_count * RIG_FRAMES; i++)
        PROMISE(isfinite(wiring->samples[i]));
    for (uint32_t i = 0; i < info->control_count; i++) {
        const double value = engine_control(engine, i);
        PROMISE(isfinite(value) && value >= info->controls[i].min &&
                value <= info->controls[i].max);
    }
    free(wiring->inputs);
    free(wiring->outputs);
    return wiring->samples;
}

static uint32_t fewer(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

float* rig_play(Engine* engine, Engine* former, uint32_t block)
{
    const Engine* other = former ? former : engine;
    const Wiring own = wiring_new(engine), others = wiring_new(other);
    for (uint32_t done = 0, frames = 0; done < RIG_FRAMES; done += frames) {
        const EngineBuffers buffers = buffers_at(&own, engine, done);
        const uint32_t fading = takeover_frames_left(engine);
        frames = fewer(fewer(block, RIG_FRAMES - done), fading ? fading : block);
        if (fading)
            takeover_run(engine, buffers, buffers_at(&others, other, done), frames);
        else
            engine_run(engine, buffers.inputs, buffers.outputs, frames);
    }
    free(checked_samples(&others, other));
    return checked_samples(&own, engine);
}

void rig_cycle(struct Live* live)
{
    free(rig_play(live->engine, live->former, RIG_FRAMES));
    if (!takeover_frames_left(live->engine))
        live->former = NULL;
}
