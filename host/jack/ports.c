/* Registers the client's ports, and connects them to the sound card. */
#include "jack/client.h"

#include <errno.h>
#include <jack/metadata.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __SANITIZE_THREAD__
/* JACK keeps metadata in Berkeley DB, which takes its own locks in either order. Only one thread
   here calls it. */
const char* __tsan_default_suppressions(void);
const char* __tsan_default_suppressions(void)
{
    return "deadlock:libdb-";
}
#endif

static bool has_port(const Deck* deck, const jack_port_t* port)
{
    for (uint32_t i = 0; deck && i < deck->port_count; i++)
        if (deck->ports[i] == port)
            return true;
    return false;
}

static const EnginePort* described(const Deck* deck, uint32_t index)
{
    const EngineInfo* info = deck->info;
    return index < info->input_count ? &info->inputs[index]
                                     : &info->outputs[index - info->input_count];
}

/* A server without metadata plays the port all the same. */
static void mark_cv(const Live* live, const jack_port_t* port, bool cv)
{
    if (cv)
        (void)jack_set_property(live->client, jack_port_uuid(port), JACK_METADATA_SIGNAL_TYPE, "CV",
                                "text/plain");
    else
        (void)jack_remove_property(live->client, jack_port_uuid(port), JACK_METADATA_SIGNAL_TYPE);
}

/* The index in `deck` of the port of this name and direction, or -1. */
static int find_port(const Deck* deck, const char* name, bool input)
{
    if (!deck)
        return -1;
    const EngineInfo* info = deck->info;
    if (input)
        return engine_find_port(info->inputs, info->input_count, name);
    const int output = engine_find_port(info->outputs, info->output_count, name);
    return output < 0 ? -1 : (int)info->input_count + output;
}

/* An edit may give an input's name to an output, or the reverse, while the old port still fades. */
static void free_name(const Live* live, const char* name, bool input)
{
    const int rival = find_port(live->deck, name, !input);
    char leaving[32];
    snprintf(leaving, sizeof leaving, "leaving-%d", rival);
    if (rival >= 0)
        (void)jack_port_rename(live->client, live->deck->ports[rival], leaving);
}

static void restore_names(const Live* live)
{
    const Deck* deck = live->deck;
    for (uint32_t i = 0; deck && !live->server_gone && i < deck->port_count; i++)
        if (strcmp(jack_port_short_name(deck->ports[i]), described(deck, i)->name) != 0)
            (void)jack_port_rename(live->client, deck->ports[i], described(deck, i)->name);
}

static bool add_port(Live* live, Deck* deck, Error* error)
{
    const EnginePort* wanted = described(deck, deck->port_count);
    const bool input = deck->port_count < deck->info->input_count;
    const int old = find_port(live->deck, wanted->name, input);
    if (old < 0)
        free_name(live, wanted->name, input);
    jack_port_t* port =
        old >= 0 ? live->deck->ports[old]
                 : jack_port_register(live->client, wanted->name, JACK_DEFAULT_AUDIO_TYPE,
                                      input ? JackPortIsInput : JackPortIsOutput, 0);
    if (!port)
        return FAIL(error, "JACK refuses the port '%s': its name is taken, or the server is full",
                    wanted->name);
    if (wanted->cv != (old >= 0 && described(live->deck, (uint32_t)old)->cv))
        mark_cv(live, port, wanted->cv);
    deck->ports[deck->port_count++] = port;
    return true;
}

static bool fill_deck(Live* live, Deck* deck, Error* error)
{
    const EngineInfo* info = deck->info;
    const uint32_t count = info->input_count + info->output_count;
    deck->ports = ARENA_NEW(&deck->arena, jack_port_t*, count);
    deck->buffers = ARENA_NEW(&deck->arena, float*, count);
    deck->recorded = ARENA_NEW(&deck->arena, int, live->recorded_count);
    deck->orphaned = ARENA_NEW(&deck->arena, bool, info->output_count);
    if (!deck->ports || !deck->buffers || !deck->recorded || !deck->orphaned)
        return FAIL_MEMORY(error);
    for (uint32_t i = 0; i < live->recorded_count; i++)
        deck->recorded[i] =
            engine_find_port(info->outputs, info->output_count, live->recorded_names[i]);
    while (deck->port_count < count)
        if (!add_port(live, deck, error))
            return false;
    const Deck* former = live->deck;
    for (uint32_t i = 0; former && i < former->info->output_count; i++)
        former->orphaned[i] = !has_port(deck, former->ports[former->info->input_count + i]);
    return true;
}

Deck* deck_new(Live* live, Engine* engine, Error* error)
{
    Deck* deck = calloc(1, sizeof *deck);
    if (!deck) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    deck->engine = engine;
    deck->info = engine_info(engine);
    if (fill_deck(live, deck, error))
        return deck;
    deck_free(live, deck, live->deck);
    restore_names(live);
    return NULL;
}

void deck_free(Live* live, Deck* deck, const Deck* staying)
{
    if (!deck)
        return;
    for (uint32_t i = 0; !live->server_gone && i < deck->port_count; i++) {
        if (has_port(staying, deck->ports[i]))
            continue;
        if (described(deck, i)->cv) /* the server would remember it after the port has gone */
            mark_cv(live, deck->ports[i], false);
        if (staying)
            jack_port_unregister(live->client, deck->ports[i]);
    }
    arena_free(&deck->arena);
    free(deck);
}

bool live_register_midi(Live* live, Error* error)
{
    const bool taken =
        find_port(live->deck, "midi_in", true) >= 0 || find_port(live->deck, "midi_in", false) >= 0;
    live->midi = jack_port_register(live->client, taken ? "midi-in" : "midi_in",
                                    JACK_DEFAULT_MIDI_TYPE, JackPortIsInput, 0);
    return live->midi || FAIL(error, "JACK refuses the MIDI port: the server is full");
}

static bool join(const Live* live, const char* from, const char* to, Error* error)
{
    const int status = jack_connect(live->client, from, to);
    return status == 0 || status == EEXIST || FAIL(error, "cannot connect %s to %s", from, to);
}

/* Their names differ from server to server. Gives NULL, or a list for forget(). */
static const char** physical(const Live* live, const char* type, unsigned long direction)
{
    return jack_get_ports(live->client, NULL, type, JackPortIsPhysical | direction);
}

static void forget(const char** names)
{
    if (names)
        jack_free((void*)names);
}

static bool connect_inputs(const Live* live, const Deck* deck, const Deck* former, Error* error)
{
    const char** capture = physical(live, JACK_DEFAULT_AUDIO_TYPE, JackPortIsOutput);
    bool ok = true;
    for (uint32_t i = 0; ok && capture && i < deck->info->input_count && capture[i]; i++)
        ok = has_port(former, deck->ports[i]) ||
             join(live, capture[i], jack_port_name(deck->ports[i]), error);
    forget(capture);
    return ok;
}

/* In order, and round again if there are more outputs than speakers. One output goes to two. */
static bool connect_outputs(const Live* live, const Deck* deck, const Deck* former, Error* error)
{
    const char** playback = physical(live, JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput);
    const EngineInfo* info = deck->info;
    uint32_t sounds = 0, speakers = 0;
    for (uint32_t i = 0; i < info->output_count; i++)
        sounds += !info->outputs[i].cv;
    while (playback && playback[speakers])
        speakers++;
    bool ok =
        speakers || !sounds || FAIL(error, "the JACK server has no playback ports to connect to");
    for (uint32_t i = 0, next = 0; ok && speakers && i < info->output_count; i++) {
        const jack_port_t* port = deck->ports[info->input_count + i];
        const int old = find_port(former, info->outputs[i].name, false);
        const bool was_sound = old >= 0 && !described(former, (uint32_t)old)->cv;
        for (uint32_t k = 0; was_sound && info->outputs[i].cv && k < speakers; k++)
            (void)jack_disconnect(live->client, jack_port_name(port), playback[k]);
        for (int left = info->outputs[i].cv ? 0 : sounds == 1 ? 2 : 1; ok && left; left--, next++)
            ok = was_sound || join(live, jack_port_name(port), playback[next % speakers], error);
    }
    forget(playback);
    return ok;
}

bool deck_connect(Live* live, const Deck* deck, const Deck* former, Error* error)
{
    return connect_inputs(live, deck, former, error) && connect_outputs(live, deck, former, error);
}

void live_connect_midi(Live* live)
{
    const char** keyboards = physical(live, JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput);
    /* One that another program has taken for itself is no reason to stay silent. */
    for (const char** name = keyboards; name && *name; name++)
        (void)jack_connect(live->client, *name, jack_port_name(live->midi));
    forget(keyboards);
}
