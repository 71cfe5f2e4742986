#include "scope/tap.h"

#include "util/text.h"

#include <stdio.h>
#include <stdlib.h>

#define RING_S 0.15

enum { LONGEST_PERIOD = 8192, CHUNK = 1024 };

static void observe(void* data, const Engine* engine, uint32_t frames)
{
    ScopeTap* tap = data;
    atomic_fetch_add_explicit(&tap->frames_run, frames, memory_order_relaxed);
    if (ring_room(tap->rings[tap->channel_count - 1]) < frames)
        return;
    for (uint32_t i = 0; i < tap->output_count; i++)
        ring_write(tap->rings[i], engine_output(engine, i), frames);
    for (uint32_t i = 0; tap->output_count + i < tap->channel_count; i++)
        ring_write(tap->rings[tap->output_count + i],
                   engine_node_output(engine, tap->node_index, tap->ports[i]), frames);
}

static bool make_channels(ScopeTap* tap, const EngineInfo* info, const Choice* choice)
{
    tap->channels = ARENA_NEW(&tap->arena, Channel*, tap->channel_count);
    tap->rings = tap->channels ? ARENA_NEW(&tap->arena, Ring*, tap->channel_count) : NULL;
    for (uint32_t i = 0; tap->rings && i < tap->channel_count; i++) {
        tap->rings[i] =
            ring_new((size_t)fmax(LONGEST_PERIOD, RING_S * info->rate_hz), sizeof(float));
        Channel* channel = tap->channels[i] = calloc(1, sizeof *channel);
        if (!channel || !tap->rings[i])
            return false;
        channel->rate_hz = info->rate_hz;
        if (i < tap->output_count) {
            channel->cv = info->outputs[i].cv;
            snprintf(channel->name, sizeof channel->name, "%s", info->outputs[i].name);
        } else if (choice->node) {
            snprintf(channel->name, sizeof channel->name, "%s",
                     choice->node->ports->outputs[tap->ports[i - tap->output_count]].name);
        }
    }
    return tap->rings != NULL;
}

ScopeTap* tap_new(Engine* engine, const Choice* choice, Activity* activity)
{
    ScopeTap* tap = calloc(1, sizeof *tap);
    if (!tap)
        return NULL;
    const EngineInfo* info = engine_info(engine);
    const EngineNode* node = choice->node;
    tap->rate_hz = info->rate_hz;
    tap->output_count = info->output_count;
    tap->channel_count = info->output_count + (node ? 2 : 0);
    tap->node_index = choice->index;
    memcpy(tap->ports, choice->ports, sizeof tap->ports);
    tap->node = node ? arena_text(&tap->arena, node->name, strlen(node->name)) : NULL;
    if (!make_channels(tap, info, choice) ||
        (node && !(tap->node && activity_watch(activity, node, &tap->sample)))) {
        scope_tap_free(tap);
        return NULL;
    }
    engine_observe(engine, observe, tap);
    return tap;
}

void scope_tap_free(ScopeTap* tap)
{
    if (!tap)
        return;
    if (tap->shown_in)
        *tap->shown_in = NULL;
    for (uint32_t i = 0; tap->rings && i < tap->channel_count; i++) {
        ring_free(tap->rings[i]);
        free(tap->channels[i]);
    }
    arena_free(&tap->arena);
    free(tap);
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

void tap_inherit(ScopeTap* tap, ScopeTap* old)
{
    for (uint32_t i = 0; i < tap->output_count; i++)
        for (uint32_t j = 0; j < old->output_count; j++)
            if (inherit(&tap->channels[i], &old->channels[j]))
                break;

    /* Both of the node's or neither, since they are read side by side. */
    Channel **pair = tap->channels + tap->output_count, **was = old->channels + old->output_count;
    if (tap->node && old->node && text_equal(tap->node, old->node) &&
        text_equal(pair[1]->name, was[1]->name) && inherit(&pair[0], &was[0]))
        inherit(&pair[1], &was[1]);
}

double tap_drain(ScopeTap* tap)
{
    for (size_t left = ring_waiting(tap->rings[tap->channel_count - 1]); left > 0;) {
        float samples[CHUNK];
        const size_t count = left < CHUNK ? left : CHUNK;
        for (uint32_t i = 0; i < tap->channel_count; i++) {
            ring_read(tap->rings[i], samples, count);
            channel_add(tap->channels[i], samples, count);
        }
        left -= count;
    }
    const size_t passed = tap->frames_run - tap->frames_seen;
    tap->frames_seen += passed;
    return (double)passed / tap->rate_hz;
}
