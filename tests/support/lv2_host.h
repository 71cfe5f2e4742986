/* An LV2 host of the test's own, made with lilv. */
#ifndef BASIN_TESTS_LV2_HOST_H
#define BASIN_TESTS_LV2_HOST_H

#include "play.h"
#include "shell.h"

#include <lilv/lilv.h>
#include <lv2/atom/forge.h>

enum { RATE = 48000 };

extern LilvWorld* world;
extern const char* folder; /* the scratch folder */
extern char logged[2048];  /* the latest message */
extern LV2_URID_Map map;
extern const LV2_Feature* const features[];

/* A group's set-up and tear-down. */
int enter_host(void** state);
int leave_host(void** state);

LV2_URID map_uri(LV2_URID_Map_Handle handle, const char* uri);
const char* uri_of(LV2_URID id);

/* urn:basin:NAME, from the scratch folder; the second exports it first. */
const LilvPlugin* load(const char* name);
const LilvPlugin* bundled(const char* name, const char* patch);

typedef struct Guest {
    const LilvPlugin* plugin;
    LilvInstance* instance;
    LV2_Atom_Forge forge;
} Guest;

/* No port is connected. */
Guest invite(const LilvPlugin* plugin, double rate);
void dismiss(const Guest* guest);
void plug(const Guest* guest, const char* symbol, void* buffer);

/* Left out are a speed that is NaN, any other 0, and without `beats` the place. */
typedef struct Position {
    float speed, bpm;
    int bar;
    float beat, beats, unit;
} Position;

/* Empties the sequence, which the other two then fill. */
void start_events(Guest* guest);
void send_midi(Guest* guest, int64_t at, uint8_t status, uint8_t first, uint8_t second);
void send_position(Guest* guest, int64_t at, Position position);

Sound hear(const Guest* guest, const char* symbol, size_t frames);

/* An output's value after a second. */
double settled(const Guest* guest, const char* symbol);

#endif
