#include "engine/run/channels.h"

void channels_take_midi(Channels* channels, BasinMidi message)
{
    struct ChannelState* channel = &channels->list[midi_channel(message)];
    const int kind = midi_kind(message);
    if (kind == MIDI_NOTE_ON)
        channels->first_has_played |= midi_channel(message) == 0;
    else if (kind == MIDI_BEND)
        channel->bend = midi_bend(message);
    else if (kind == MIDI_PRESSURE)
        channel->pressure = message.bytes[1] / 127.0;
    else if (midi_controller(message) == CC_PEDAL)
        channel->pedal = message.bytes[2] >= 64;
    else if (midi_controller(message) == CC_RESET)
        *channel = (struct ChannelState){0};
}

double channels_bend(const Channels* channels, int channel)
{
    const double own = channel < 0 ? 0 : channels->list[channel].bend;
    const bool mastered = channel != 0 && channels_have_master(channels);
    return fmax(-1, fmin(1, own + (mastered ? channels->list[0].bend : 0)));
}

bool channels_pedal(const Channels* channels, int channel)
{
    return (channel >= 0 && channels->list[channel].pedal) ||
           (channels_have_master(channels) && channels->list[0].pedal);
}
