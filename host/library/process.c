/* Runs a libbasin player: blocks, events and spikes. */
#include "library/handles.h"

#include <basin/ext/activity.h>

static void tell_midi(void* data, const Event* event)
{
    const BasinPlayer* player = data;
    if (event->kind == EVENT_MIDI && player->midi_handler)
        player->midi_handler(player->midi_data, player->frame + event->frame, event->midi.bytes,
                             event->midi.size);
}

static void run_block(BasinPlayer* player, AudioBuffers audio, size_t frames)
{
    engine_process(player->engine,
                   &(Block){.frames = frames, .audio = audio, .events_out = {tell_midi, player}});
    player->frame += frames;
}

/* A plugin does not say at which frame a step falls, so only a block of one frame can time it. */
static void run_frame(BasinPlayer* player, AudioBuffers audio, size_t offset)
{
    const EngineInfo* info = engine_info(player->engine);
    for (uint32_t i = 0; i < info->input_count; i++)
        player->inputs[i] = audio.inputs && audio.inputs[i] ? audio.inputs[i] + offset : NULL;
    for (uint32_t i = 0; i < info->output_count; i++)
        player->outputs[i] = audio_output(audio, i, offset);
    run_block(player, (AudioBuffers){player->inputs, player->outputs}, 1);
}

void basin_player_run(BasinPlayer* player, const float* const* inputs, float* const* outputs,
                      size_t frames)
{
    if (player->watched_count) {
        for (size_t offset = 0; offset < frames; offset++)
            run_frame(player, (AudioBuffers){inputs, outputs}, offset);
    } else {
        run_block(player, (AudioBuffers){inputs, outputs}, frames);
    }
}

void basin_player_reset(BasinPlayer* player)
{
    engine_release_notes(player->engine, 0, (EventWriter){tell_midi, player});
    engine_reset(player->engine);
    player->frame = 0;
}

static bool apply(const BasinPlayer* player, Event event)
{
    return engine_apply(player->engine, event, (EventWriter){0});
}

static bool has_control(const BasinPlayer* player, int control)
{
    return control >= 0 && (uint32_t)control < engine_info(player->engine)->control_count;
}

bool basin_player_set(BasinPlayer* player, int control, double value)
{
    return has_control(player, control) && isfinite(value) &&
           apply(player, event_control(0, (uint32_t)control, value));
}

double basin_player_get(const BasinPlayer* player, int control)
{
    return has_control(player, control) ? engine_control(player->engine, (uint32_t)control)
                                        : (double)NAN;
}

bool basin_player_midi(BasinPlayer* player, const uint8_t* bytes, size_t size)
{
    return apply(player, event_midi(0, bytes, size));
}

void basin_player_listen(BasinPlayer* player, BasinMidiHandler handler, void* data)
{
    player->midi_handler = handler;
    player->midi_data = data;
}

bool basin_player_locate(BasinPlayer* player, double beat, double bpm, bool rolling)
{
    const TransportPosition position = {.bpm = bpm, .beat = beat, .speed = rolling};
    return isfinite(beat) && isfinite(bpm) && bpm > 0 &&
           apply(player, event_transport(0, position));
}

static void tell_spikes(void* data, uint32_t first, uint32_t count, const float* spikes)
{
    const SpikeWatch* watch = data;
    for (uint32_t i = 0; i < count; i++)
        for (int left = (int)spikes[i]; left > 0; left--)
            watch->handler(watch->data, watch->player->frame, first + i);
}

int basin_player_watch(BasinPlayer* player, const char* node, BasinSpikeHandler handler, void* data,
                       BasinHostError* error)
{
    const int index = basin_player_find(player, BASIN_PART_NODE, node, error);
    if (index < 0)
        return -1;
    const EngineNode* built = engine_node(player->engine, (uint32_t)index);
    const BasinActivity* activity = node_extension(built, BASIN_EXTENSION_ACTIVITY);
    if (!activity || !activity->spiking || !activity->neurons) {
        Error reason;
        (void)FAIL(&reason, "the node '%s' (%s) has no spiking neurons", node, built->plugin->name);
        report(error, &reason);
        return -1;
    }
    SpikeWatch* watch = &player->watches[index];
    player->watched_count -= watch->handler != NULL;
    player->watched_count += handler != NULL;
    *watch = (SpikeWatch){.player = player, .handler = handler, .data = data};
    activity->watch(built->instance, handler ? tell_spikes : NULL, watch);
    return (int)activity->neurons;
}
