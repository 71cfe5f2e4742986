#include "scope/input.h"

#include "util/text.h"

#include <stdio.h>
#include <stdlib.h>

enum { CHUNK = 1024 };

static bool make_channels(ScopeInput* input, const EngineInfo* info, const Choice* choice,
                          Taps* taps)
{
    TapPoint* points = ARENA_NEW(&input->arena, TapPoint, input->channel_count);
    input->channels = ARENA_NEW(&input->arena, Channel*, input->channel_count);
    if (!points || !input->channels)
        return false;
    for (uint32_t i = 0; i < input->channel_count; i++) {
        Channel* channel = input->channels[i] = calloc(1, sizeof *channel);
        if (!channel)
            return false;
        channel->rate_hz = info->rate_hz;
        if (i < input->output_count) {
            points[i] = (TapPoint){TAP_PATCH, i};
            channel->cv = info->outputs[i].cv;
            snprintf(channel->name, sizeof channel->name, "%s", info->outputs[i].name);
        } else if (choice->node) {
            points[i] = (TapPoint){choice->index, choice->ports[i - input->output_count]};
            snprintf(channel->name, sizeof channel->name, "%s",
                     choice->node->ports->outputs[points[i].output].name);
        }
    }
    input->tap = taps_add_signals(taps, points, input->channel_count);
    return input->tap != NULL;
}

ScopeInput* input_new(const Engine* engine, const Choice* choice, Taps* taps)
{
    ScopeInput* input = calloc(1, sizeof *input);
    if (!input)
        return NULL;
    const EngineInfo* info = engine_info(engine);
    const EngineNode* node = choice->node;
    input->rate_hz = info->rate_hz;
    input->output_count = info->output_count;
    input->channel_count = info->output_count + (node ? 2 : 0);
    memcpy(input->ports, choice->ports, sizeof input->ports);
    input->node = node ? arena_text(&input->arena, node->name, strlen(node->name)) : NULL;
    if (make_channels(input, info, choice, taps) &&
        (!node || (input->node && activity_sample(&input->sample, node, choice->index, taps))))
        return input;
    input_free(input);
    return NULL;
}

void input_free(ScopeInput* input)
{
    if (!input)
        return;
    for (uint32_t i = 0; input->channels && i < input->channel_count; i++)
        free(input->channels[i]);
    arena_free(&input->arena);
    free(input);
}

static bool inherit(Channel** channel, Channel** old)
{
    Channel* fresh = *channel;
    if (fresh->cv != (*old)->cv || !text_equal(fresh->name, (*old)->name))
        return false;
    *channel = *old;
    *old = fresh;
    return true;
}

void input_inherit(ScopeInput* input, ScopeInput* old)
{
    for (uint32_t i = 0; i < input->output_count; i++)
        for (uint32_t j = 0; j < old->output_count; j++)
            if (inherit(&input->channels[i], &old->channels[j]))
                break;

    /* Both of the node's or neither, since they are read side by side. */
    Channel **pair = input->channels + input->output_count,
            **was = old->channels + old->output_count;
    if (input->node && old->node && text_equal(input->node, old->node) &&
        text_equal(pair[1]->name, was[1]->name) && inherit(&pair[0], &was[0]))
        inherit(&pair[1], &was[1]);
}

bool input_has_same_neurons(const ScopeInput* input, const ScopeInput* old)
{
    return input->node && old->node && text_equal(input->node, old->node) &&
           input->sample.neurons == old->sample.neurons &&
           input->sample.spiking == old->sample.spiking;
}

double input_drain(ScopeInput* input)
{
    for (size_t left = signal_tap_waiting(input->tap); left > 0;) {
        float samples[CHUNK];
        const size_t count = left < CHUNK ? left : CHUNK;
        for (uint32_t i = 0; i < input->channel_count; i++) {
            signal_tap_read(input->tap, i, samples, count);
            channel_add(input->channels[i], samples, count);
        }
        left -= count;
    }
    const size_t passed = input->tap->frames_run - input->frames_seen;
    input->frames_seen += passed;
    return (double)passed / input->rate_hz;
}
