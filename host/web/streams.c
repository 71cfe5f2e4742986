#include "web/streams.h"

#include "analysis/neurons.h"

#include <stdlib.h>

enum {
    MOST_FRAMES = 4096, /* in a packet */
    MOST_VALUES = STREAM_CHANNELS * MOST_FRAMES,
    /* The steps that are asked for at a time. A faster network is shown in stretches of so many,
       since watching all would cost its audio thread too much. */
    BURST_STEPS = 128,
    BURST_VALUES = BURST_STEPS * STREAM_NEURONS,
};

typedef enum PacketKind { PACKET_SIGNALS, PACKET_NEURONS, PACKET_NEURONS_THEN_GAP } PacketKind;

/* page/link.js reads this. Signals are floats, a channel after the other. Neurons are bytes, a step
   after the other, from 0 for `low` to 255 for `high`. */
typedef struct Packet {
    int32_t kind, node, channels, count;
    float low, high;
    union {
        float samples[MOST_VALUES];
        uint8_t levels[BURST_VALUES];
    };
    float steps[BURST_VALUES]; /* scratch */
} Packet;

static bool tap_signals(Taps* taps, uint32_t node, uint32_t count, SignalTap** tap)
{
    TapPoint points[STREAM_CHANNELS];
    count = count < STREAM_CHANNELS ? count : STREAM_CHANNELS;
    for (uint32_t i = 0; i < count; i++)
        points[i] = (TapPoint){node, i};
    *tap = count ? taps_add_signals(taps, points, count) : NULL;
    if (*tap)
        (*tap)->paused = true;
    return *tap || !count;
}

static uint32_t burst_of(const NeuronTap* tap)
{
    return tap->count > STREAM_NEURONS ? BURST_VALUES / tap->count : BURST_STEPS;
}

static bool tap_neurons(Streams* streams, Taps* taps, uint32_t index)
{
    const EngineNode* node = engine_node(streams->engine, index);
    const BasinActivity* activity = node_extension(node, BASIN_EXTENSION_ACTIVITY);
    if (!activity || !activity->neurons)
        return true;
    const uint32_t most =
        node_extension(node, BASIN_EXTENSION_IMPOSE) ? STREAM_MOST_NEURONS : STREAM_NEURONS;
    uint32_t picks[STREAM_MOST_NEURONS];
    NodeStreams* own = &streams->nodes[index];
    own->spiking = activity->spiking;
    own->order = ARENA_NEW(&streams->arena, uint32_t, most);
    if (own->order)
        own->neurons = taps_add_neurons(
            taps, index, picks, neurons_sample(node, most, picks, own->order), 2 * BURST_STEPS);
    if (own->neurons)
        own->neurons->sampled = true;
    return own->neurons != NULL;
}

Streams* streams_new(const Engine* engine, Taps* taps)
{
    const EngineInfo* info = engine_info(engine);
    Streams* streams = calloc(1, sizeof *streams);
    if (!streams)
        return NULL;
    streams->engine = engine;
    streams->node_count = info->node_count < STREAM_NODES ? info->node_count : STREAM_NODES;
    streams->nodes = ARENA_NEW(&streams->arena, NodeStreams, streams->node_count);
    streams->packet = ARENA_NEW(&streams->arena, Packet, 1);
    bool ok = streams->nodes && streams->packet &&
              tap_signals(taps, TAP_PATCH, info->output_count, &streams->outputs);
    for (uint32_t i = 0; ok && i < streams->node_count; i++)
        ok = tap_signals(taps, i, engine_node(engine, i)->ports->output_count,
                         &streams->nodes[i].signals) &&
             tap_neurons(streams, taps, i);
    if (ok)
        return streams;
    streams_free(streams);
    return NULL;
}

void streams_free(Streams* streams)
{
    if (streams)
        arena_free(&streams->arena);
    free(streams);
}

static void send_packet(Packet* packet, size_t item_size, StreamReaders readers)
{
    readers.send(readers.data, packet->node, packet,
                 offsetof(Packet, samples) +
                     item_size * (size_t)packet->channels * (size_t)packet->count);
}

static void drain_signals(SignalTap* tap, Packet* packet, StreamReaders readers)
{
    tap->paused = !readers.want(readers.data, packet->node);
    for (size_t left = signal_tap_waiting(tap), frames = 0; left; left -= frames) {
        frames = left < MOST_FRAMES ? left : MOST_FRAMES;
        for (uint32_t i = 0; i < tap->count; i++)
            signal_tap_read(tap, i, packet->samples + i * frames, frames);
        packet->kind = PACKET_SIGNALS;
        packet->channels = (int32_t)tap->count;
        packet->count = (int32_t)frames;
        send_packet(packet, sizeof(float), readers);
    }
}

static void quantise(Packet* packet, const NodeStreams* node, size_t steps)
{
    const size_t rows = node->neurons->count;
    packet->low = 0;
    packet->high = node->spiking ? UINT8_MAX : 1e-9F;
    for (size_t i = 0; !node->spiking && i < steps * rows; i++) {
        packet->steps[i] = isfinite(packet->steps[i]) ? packet->steps[i] : 0;
        packet->low = fminf(packet->low, packet->steps[i]);
        packet->high = fmaxf(packet->high, packet->steps[i]);
    }
    const float scale = UINT8_MAX / (packet->high - packet->low);
    for (size_t step = 0; step < steps; step++)
        for (size_t row = 0; row < rows; row++) {
            const float level =
                (packet->steps[step * rows + node->order[row]] - packet->low) * scale;
            packet->levels[step * rows + row] = (uint8_t)fminf(fmaxf(level + 0.5F, 0), UINT8_MAX);
        }
}

static void drain_neurons(const NodeStreams* node, Packet* packet, StreamReaders readers)
{
    NeuronTap* tap = node->neurons;
    const uint32_t burst = burst_of(tap);
    /* Only the audio thread lowers it, so a tap that nobody wants runs out by itself. */
    const bool ran_out = readers.want(readers.data, packet->node)
                             ? !atomic_exchange(&tap->steps_wanted, burst)
                             : true;
    for (size_t left = neuron_tap_waiting(tap), steps = 0; left; left -= steps) {
        steps = left < burst ? left : burst;
        for (size_t i = 0; i < steps; i++)
            neuron_tap_read(tap, packet->steps + i * tap->count);
        quantise(packet, node, steps);
        packet->kind = ran_out && steps == left ? PACKET_NEURONS_THEN_GAP : PACKET_NEURONS;
        packet->channels = (int32_t)tap->count;
        packet->count = (int32_t)steps;
        send_packet(packet, 1, readers);
    }
}

void streams_drain(const Streams* streams, StreamReaders readers)
{
    Packet* packet = streams->packet;
    packet->node = -1;
    if (streams->outputs)
        drain_signals(streams->outputs, packet, readers);
    for (uint32_t i = 0; i < streams->node_count; i++) {
        packet->node = (int32_t)i;
        if (streams->nodes[i].signals)
            drain_signals(streams->nodes[i].signals, packet, readers);
        if (streams->nodes[i].neurons)
            drain_neurons(&streams->nodes[i], packet, readers);
    }
}
