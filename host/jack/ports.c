/* Registers the client's ports, and connects them to the sound card. */
#include "jack/client.h"

#include <errno.h>
#include <jack/metadata.h>

static bool register_port(Live* live, uint32_t index, EnginePort port, unsigned long flags,
                          Error* error)
{
    live->ports[index] =
        jack_port_register(live->client, port.name, JACK_DEFAULT_AUDIO_TYPE, flags, 0);
    if (!live->ports[index])
        return FAIL(error, "JACK refuses the port '%s': its name is taken, or the server is full",
                    port.name);
    /* A server without metadata plays the port all the same. */
    if (port.cv)
        (void)jack_set_property(live->client, jack_port_uuid(live->ports[index]),
                                JACK_METADATA_SIGNAL_TYPE, "CV", "text/plain");
    return true;
}

bool live_register_ports(Live* live, Error* error)
{
    const EngineInfo* info = engine_info(live->engine);
    const uint32_t count = info->input_count + info->output_count;
    live->ports = ARENA_NEW(&live->arena, jack_port_t*, count);
    live->buffers = ARENA_NEW(&live->arena, float*, count);
    if (!live->ports || !live->buffers)
        return FAIL_MEMORY(error);
    for (uint32_t i = 0; i < info->input_count; i++)
        if (!register_port(live, i, info->inputs[i], JackPortIsInput, error))
            return false;
    for (uint32_t i = 0; i < info->output_count; i++)
        if (!register_port(live, info->input_count + i, info->outputs[i], JackPortIsOutput, error))
            return false;
    return true;
}

/* The server outlives the client, and so would what it was told about the ports. */
void live_forget_ports(Live* live)
{
    const EngineInfo* info = engine_info(live->engine);
    for (uint32_t i = 0; i < info->output_count; i++)
        if (info->outputs[i].cv)
            (void)jack_remove_properties(live->client,
                                         jack_port_uuid(live->ports[info->input_count + i]));
}

static bool join(const Live* live, const char* from, const char* to, Error* error)
{
    const int status = jack_connect(live->client, from, to);
    return status == 0 || status == EEXIST || FAIL(error, "cannot connect %s to %s", from, to);
}

static bool connect_inputs(const Live* live, const char** capture, Error* error)
{
    const uint32_t count = engine_info(live->engine)->input_count;
    for (uint32_t i = 0; capture && i < count && capture[i]; i++)
        if (!join(live, capture[i], jack_port_name(live->ports[i]), error))
            return false;
    return true;
}

/* In order, and round again if there are more outputs than speakers. One output goes to two. */
static bool connect_outputs(const Live* live, const char** playback, Error* error)
{
    const EngineInfo* info = engine_info(live->engine);
    uint32_t sounds = 0, speakers = 0;
    for (uint32_t i = 0; i < info->output_count; i++)
        sounds += !info->outputs[i].cv;
    while (playback && playback[speakers])
        speakers++;
    if (!speakers)
        return !sounds || FAIL(error, "the JACK server has no playback ports to connect to");
    for (uint32_t i = 0, next = 0; i < info->output_count; i++) {
        const char* name = jack_port_name(live->ports[info->input_count + i]);
        for (int left = info->outputs[i].cv ? 0 : sounds == 1 ? 2 : 1; left > 0; left--)
            if (!join(live, name, playback[next++ % speakers], error))
                return false;
    }
    return true;
}

bool live_connect(Live* live, Error* error)
{
    /* Their names differ from server to server. */
    const char** capture = jack_get_ports(live->client, NULL, JACK_DEFAULT_AUDIO_TYPE,
                                          JackPortIsPhysical | JackPortIsOutput);
    const char** playback = jack_get_ports(live->client, NULL, JACK_DEFAULT_AUDIO_TYPE,
                                           JackPortIsPhysical | JackPortIsInput);
    const bool ok = connect_inputs(live, capture, error) && connect_outputs(live, playback, error);
    if (capture)
        jack_free((void*)capture);
    if (playback)
        jack_free((void*)playback);
    return ok;
}
