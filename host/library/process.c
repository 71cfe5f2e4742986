/* Runs a libbasin player: blocks and events. */
#include "library/handles.h"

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
    if (player->by_frames_count) {
        for (size_t offset = 0; offset < frames; offset++)
            run_frame(player, (AudioBuffers){inputs, outputs}, offset);
    } else {
        run_block(player, (AudioBuffers){inputs, outputs}, frames);
    }
}

void basin_player_run_interleaved(BasinPlayer* player, const float* input, float* output,
                                  size_t frames)
{
    const EngineInfo* info = engine_info(player->engine);
    const size_t inputs = info->input_count, outputs = info->output_count;
    float* const* planes = player->planes;
    for (size_t done = 0, length = 0; done < frames; done += length) {
        length = frames - done < ENGINE_BLOCK_FRAMES ? frames - done : ENGINE_BLOCK_FRAMES;
        for (size_t k = 0; input && k < inputs; k++)
            for (size_t i = 0; i < length; i++)
                planes[k][i] = input[(done + i) * inputs + k];
        basin_player_run(player, input ? (const float* const*)planes : NULL, planes + inputs,
                         length);
        for (size_t k = 0; k < outputs; k++)
            for (size_t i = 0; i < length; i++)
                output[(done + i) * outputs + k] = planes[inputs + k][i];
    }
}

void basin_player_reset(BasinPlayer* player)
{
    engine_release_notes(player->engine, 0, (EventWriter){tell_midi, player});
    engine_reset(player->engine);
    for (uint32_t i = 0; i < engine_info(player->engine)->node_count; i++)
        player->watches[i].first_frame -= player->frame; /* modulo 2^64 */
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
