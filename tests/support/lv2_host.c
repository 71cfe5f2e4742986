#include "lv2_host.h"

#include <lv2/log/log.h>
#include <lv2/midi/midi.h>
#include <lv2/time/time.h>
#include <unistd.h>

LilvWorld* world;
const char* folder;
char logged[2048];

static const char* known[256];

const char* uri_of(LV2_URID id)
{
    return known[id];
}

LV2_URID map_uri(LV2_URID_Map_Handle handle, const char* uri)
{
    (void)handle;
    LV2_URID id = 1;
    while (known[id] && strcmp(known[id], uri) != 0)
        id++;
    if (!known[id])
        known[id] = text("%s", uri);
    return id;
}

static int log_list(LV2_Log_Handle handle, LV2_URID type, const char* format, va_list arguments)
{
    (void)handle, (void)type;
    return vsnprintf(logged, sizeof logged, format, arguments);
}

LV2_URID_Map map = {NULL, map_uri};
static LV2_Log_Log logger = {NULL, NULL, log_list};
const LV2_Feature* const features[] = {&(LV2_Feature){LV2_URID__map, &map},
                                       &(LV2_Feature){LV2_LOG__log, &logger}, NULL};

int enter_host(void** state)
{
    const int status = enter_scratch(state);
    folder = getcwd(lasting(4096, 1), 4096);
    world = lilv_world_new();
    return status;
}

int leave_host(void** state)
{
    lilv_world_free(world);
    return leave_scratch(state);
}

const LilvPlugin* load(const char* name)
{
    LilvNode* bundle = lilv_new_file_uri(world, NULL, text("%s/%s.lv2/", folder, name));
    LilvNode* uri = lilv_new_uri(world, text("urn:basin:%s", name));
    lilv_world_load_bundle(world, bundle);
    const LilvPlugin* plugin = lilv_plugins_get_by_uri(lilv_world_get_all_plugins(world), uri);
    lilv_node_free(bundle);
    lilv_node_free(uri);
    require(plugin);
    return plugin;
}

const LilvPlugin* bundled(const char* name, const char* patch)
{
    write_file(text("%s.yaml", name), patch);
    OK(BASIN("lv2", text("%s.yaml", name), "-o", "."));
    return load(name);
}

Guest invite(const LilvPlugin* plugin, double rate)
{
    Guest guest = {plugin, lilv_plugin_instantiate(plugin, rate, features)};
    require(guest.instance);
    lv2_atom_forge_init(&guest.forge, &map);
    lilv_instance_activate(guest.instance);
    return guest;
}

void dismiss(const Guest* guest)
{
    lilv_instance_deactivate(guest->instance);
    lilv_instance_free(guest->instance);
}

void plug(const Guest* guest, const char* symbol, void* buffer)
{
    LilvNode* name = lilv_new_string(world, symbol);
    const LilvPort* port = lilv_plugin_get_port_by_symbol(guest->plugin, name);
    lilv_node_free(name);
    require(port);
    lilv_instance_connect_port(guest->instance, lilv_port_get_index(guest->plugin, port), buffer);
}

void start_events(Guest* guest)
{
    static LV2_Atom_Forge_Frame frame;
    uint8_t* buffer = lasting(4096, 1);
    lv2_atom_forge_set_buffer(&guest->forge, buffer, 4096);
    lv2_atom_forge_sequence_head(&guest->forge, &frame, 0);
    plug(guest, "events", buffer);
}

void send_midi(Guest* guest, int64_t at, uint8_t status, uint8_t first, uint8_t second)
{
    lv2_atom_forge_frame_time(&guest->forge, at);
    lv2_atom_forge_atom(&guest->forge, 3, map_uri(NULL, LV2_MIDI__MidiEvent));
    lv2_atom_forge_write(&guest->forge, (uint8_t[]){status, first, second}, 3);
}

void send_position(Guest* guest, int64_t at, Position position)
{
    LV2_Atom_Forge* forge = &guest->forge;
    LV2_Atom_Forge_Frame frame;
    lv2_atom_forge_frame_time(forge, at);
    lv2_atom_forge_object(forge, &frame, 0, map_uri(NULL, LV2_TIME__Position));
    const char* const keys[] = {LV2_TIME__speed, LV2_TIME__beatsPerMinute, LV2_TIME__barBeat,
                                LV2_TIME__beatsPerBar, LV2_TIME__beatUnit};
    const float values[] = {
        position.speed, position.bpm ? position.bpm : NAN, position.beats ? position.beat : NAN,
        position.beats ? position.beats : NAN, position.unit ? position.unit : NAN};
    for (size_t i = 0; i < COUNT(keys); i++)
        if (!isnan(values[i])) {
            lv2_atom_forge_key(forge, map_uri(NULL, keys[i]));
            lv2_atom_forge_float(forge, values[i]);
        }
    if (position.beats) {
        lv2_atom_forge_key(forge, map_uri(NULL, LV2_TIME__bar));
        lv2_atom_forge_long(forge, position.bar);
    }
    lv2_atom_forge_pop(forge, &frame);
}

Sound hear(const Guest* guest, const char* symbol, size_t frames)
{
    const Sound sound = sound_new(1, frames, RATE);
    plug(guest, symbol, sound.channel[0].samples);
    lilv_instance_run(guest->instance, (uint32_t)frames);
    plug(guest, symbol, NULL);
    return sound;
}

double settled(const Guest* guest, const char* symbol)
{
    return hear(guest, symbol, RATE).channel[0].samples[RATE - 1];
}
