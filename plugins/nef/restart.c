#include "nef/restart.h"

#include "nef/memory.h"

#include <string.h>

struct NefResets {
    struct Edge {
        bool high, begun;
    } * edge;
    BasinInput* inputs; /* scratch: the buffers from a reset on */
    BasinOutput* outputs;
};

int nef_find_input(const Nef* nef, const char* name)
{
    for (uint32_t i = 0; i < nef->ports.input_count; i++)
        if (strcmp(nef->ports.inputs[i].name, name) == 0)
            return (int)i;
    return -1;
}

/* A network that steps once a sample and has no `variation` sees to its own `reset`. */
bool nef_restart_prepare(Nef* nef)
{
    nef->reset = nef_find_input(nef, "reset");
    nef->variation = nef_find_input(nef, "variation");
    if (nef->variation >= 0 && nef->ports.inputs[nef->variation].kind != BASIN_STEPPED)
        nef->variation = -1;
    if (!nef->network->run || nef->reset < 0 || nef->variation < 0)
        return true;
    NefResets* resets = nef->resets = nef_memory(nef, 1, sizeof *resets);
    if (!resets)
        return false;
    resets->edge = nef_allocate(nef, 1, sizeof *resets->edge, NEF_LASTING);
    resets->inputs = nef_memory(nef, nef->ports.input_count, sizeof(BasinInput));
    resets->outputs = nef_memory(nef, nef->ports.output_count, sizeof(BasinOutput));
    return resets->edge && resets->inputs && resets->outputs;
}

uint32_t nef_frames_to_reset(const Nef* nef, const BasinInput* inputs, uint32_t offset,
                             uint32_t most)
{
    if (nef->reset < 0 || (inputs[nef->reset].flags & BASIN_INPUT_CONSTANT))
        return most;
    const float* reset = inputs[nef->reset].samples + offset;
    uint32_t length = 1;
    while (length < most && !(reset[length] > 0.5F && reset[length - 1] <= 0.5F))
        length++;
    return length;
}

void nef_vary(Nef* nef, const BasinInput* inputs, uint32_t frame)
{
    if (nef->variation < 0)
        return;
    const double variation = round(basin_clamp(&nef->ports.inputs[nef->variation],
                                               (double)inputs[nef->variation].samples[frame]));
    if (variation == 0)
        return;
    NefRandom mixer = {.state = (uint64_t)(int64_t)variation};
    const uint64_t key = (uint64_t)nef_uniform(&mixer, 0, 0x1p63);
    nef_rewind_noise(nef, key);
    if (nef->network->vary)
        nef->network->vary(nef->self, &(NefRandom){.state = nef->seed ^ key});
}

void nef_run_between_resets(Nef* nef, const BasinInput* inputs, const BasinOutput* outputs,
                            uint32_t frames)
{
    const NefResets* resets = nef->resets;
    const float* reset = inputs[nef->reset].samples;
    for (uint32_t done = 0, length = 0; done < frames; done += length) {
        const bool rises = reset[done] > 0.5F && !resets->edge->high;
        if (rises)
            nef_restart(nef);
        if (rises || !resets->edge->begun)
            nef_vary(nef, inputs, done);
        length = nef_frames_to_reset(nef, inputs, done, frames - done);
        *resets->edge = (struct Edge){.high = reset[done + length - 1] > 0.5F, .begun = true};
        for (uint32_t i = 0; done && i < nef->ports.input_count; i++)
            resets->inputs[i] = (BasinInput){inputs[i].samples + done, inputs[i].flags};
        for (uint32_t i = 0; done && i < nef->ports.output_count; i++)
            resets->outputs[i] = (BasinOutput){outputs[i].samples + done, outputs[i].flags};
        nef->network->run(nef->self, done ? resets->inputs : inputs,
                          done ? resets->outputs : outputs, length);
    }
}

/* One that may restart within the block runs alone. */
static void run_together(const BasinCall* calls, uint32_t count, uint32_t frames)
{
    BasinCall calm[BASIN_MOST_TOGETHER];
    uint32_t calm_count = 0;
    for (const BasinCall* call = calls; call < calls + count; call++) {
        const Nef* nef = call->instance;
        const BasinInput* reset = nef->resets ? &call->inputs[nef->reset] : NULL;
        if (!reset || (nef->resets->edge->begun && (reset->flags & BASIN_INPUT_CONSTANT) &&
                       (reset->samples[0] > 0.5F) == nef->resets->edge->high))
            calm[calm_count++] = (BasinCall){nef->self, call->inputs, call->outputs};
        else
            nef_run(call->instance, call->inputs, call->outputs, frames);
    }
    if (calm_count)
        ((const Nef*)calls->instance)->run_together(calm, calm_count, frames);
}

bool nef_offer_together(Nef* nef, NefTogether run)
{
    static const BasinTogether table = {sizeof table, run_together};
    nef->run_together = run;
    return nef_offer(nef, BASIN_EXTENSION_TOGETHER, &table);
}
