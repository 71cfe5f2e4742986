#include "rig.h"

#include "fuzz.h"

#include <math.h>

const float rig_sound[RIG_FRAMES] = {0, 1, -1, 0.5F, 1e30F, NAN, -INFINITY, 1e-40F, 0.25F};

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

static AudioBuffers buffers_at(const Wiring* wiring, const Engine* engine, uint32_t frame)
{
    const EngineInfo* info = engine_info(engine);
    for (uint32_t i = 0; i < info->input_count; i++)
        wiring->inputs[i] = rig_sound + frame;
    for (size_t i = 0; i < info->output_count; i++)
        wiring->outputs[i] = wiring->samples + i * RIG_FRAMES + frame;
    return (AudioBuffers){wiring->inputs, wiring->outputs};
}

void rig_check(const Engine* engine, float* const* outputs)
{
    const EngineInfo* info = engine_info(engine);
    for (uint32_t i = 0; i < info->output_count; i++)
        for (uint32_t frame = 0; frame < RIG_FRAMES; frame++)
            PROMISE(isfinite(outputs[i][frame]));
    for (uint32_t i = 0; i < info->control_count; i++) {
        const double value = engine_control(engine, i);
        PROMISE(isfinite(value) && value >= info->controls[i].min &&
                value <= info->controls[i].max);
    }
}

static float* checked_samples(const Wiring* wiring, const Engine* engine)
{
    rig_check(engine, buffers_at(wiring, engine, 0).outputs);
    free(wiring->inputs);
    free(wiring->outputs);
    return wiring->samples;
}

static uint32_t fewer(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

float* rig_play(Engine* engine, uint32_t block)
{
    const Wiring wiring = wiring_new(engine);
    for (uint32_t done = 0; done < RIG_FRAMES; done += block) {
        const AudioBuffers buffers = buffers_at(&wiring, engine, done);
        engine_run(engine, buffers.inputs, buffers.outputs, fewer(block, RIG_FRAMES - done));
    }
    return checked_samples(&wiring, engine);
}
