/* Connects the client's ports to the sound card. */
#include "jack/state.h"

#include <errno.h>

static bool connect_ports(const Client* client, const char* from, const char* to, Error* error)
{
    const int status = client->lib.connect(client->jack, from, to);
    return status == 0 || status == EEXIST || FAIL(error, "cannot connect %s to %s", from, to);
}

/* Their names differ from server to server. Gives NULL, or a list for free_names(). */
static const char** physical_ports(const Client* client, const char* type, unsigned long direction)
{
    return client->lib.get_ports(client->jack, NULL, type, JackPortIsPhysical | direction);
}

static void free_names(const Client* client, const char** names)
{
    if (names)
        client->lib.free((void*)names);
}

static bool connect_inputs(const Client* client, const PortSet* set, const PortSet* former,
                           Error* error)
{
    const char** capture = physical_ports(client, JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput);
    bool ok = true;
    for (uint32_t i = 0; ok && capture && i < set->info->input_count && capture[i]; i++)
        ok = ports_contain(former, set->ports[i]) ||
             connect_ports(client, capture[i], client->lib.port_name(set->ports[i]), error);
    free_names(client, capture);
    return ok;
}

/* In order, and round again if there are more outputs than speakers. One output goes to two. */
static bool connect_outputs(const Client* client, const PortSet* set, const PortSet* former,
                            Error* error)
{
    const char** playback = physical_ports(client, JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput);
    const EngineInfo* info = set->info;
    uint32_t sounds = 0, speakers = 0;
    for (uint32_t i = 0; i < info->output_count; i++)
        sounds += !info->outputs[i].cv;
    while (playback && playback[speakers])
        speakers++;
    bool ok =
        speakers || !sounds || FAIL(error, "the JACK server has no playback ports to connect to");
    for (uint32_t i = 0, next = 0; ok && speakers && i < info->output_count; i++) {
        const jack_port_t* port = set->ports[info->input_count + i];
        const int old = ports_find(former, info->outputs[i].name, false);
        const bool was_sound = old >= 0 && !ports_describe(former, (uint32_t)old)->cv;
        for (uint32_t k = 0; was_sound && info->outputs[i].cv && k < speakers; k++)
            (void)client->lib.disconnect(client->jack, client->lib.port_name(port), playback[k]);
        for (int left = info->outputs[i].cv ? 0 : sounds == 1 ? 2 : 1; ok && left; left--, next++)
            ok = was_sound || connect_ports(client, client->lib.port_name(port),
                                            playback[next % speakers], error);
    }
    free_names(client, playback);
    return ok;
}

bool connect_audio(const Client* client, const PortSet* set, const PortSet* former, Error* error)
{
    return connect_inputs(client, set, former, error) &&
           connect_outputs(client, set, former, error);
}

void connect_midi(const Client* client)
{
    const char** keyboards = physical_ports(client, JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput);
    /* One that another program has taken for itself is no reason to stay silent. */
    for (const char** name = keyboards; name && *name; name++)
        (void)client->lib.connect(client->jack, *name, client->lib.port_name(client->midi));
    free_names(client, keyboards);
}
