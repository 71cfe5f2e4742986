/* A JACK server of the test's own, basin playing on it, and a keyboard. */
#ifndef BASIN_TESTS_STAGE_H
#define BASIN_TESTS_STAGE_H

#include "shell.h"
#include "sound.h"

#include <jack/jack.h>

typedef enum Pace {
    PACE_PATIENT, /* synchronous, so that a busy machine delays a cycle and does not skip it */
    PACE_FREE,    /* for clients that get killed or suspended, which the other would wait for */
} Pace;

/* At 48 kHz. A program that starts one belongs in the suite `jackd` in meson.build. */
Child start_server(const char* name, Pace pace);

/* A group's set-up: a scratch folder and a server, which JACK_DEFAULT_SERVER names. */
int enter_stage_at(void** state, Pace pace);
int enter_stage(void** state); /* patient */
Child stage_server(void);

/* Starts `basin run` with a pipe for its input, and waits until it plays. */
Child once_playing(Child child);
#define PLAYING(...) once_playing(START_PIPED(BASIN_BINARY, "run", __VA_ARGS__))

unsigned occurrences(const char* path, const char* part);
#define HAS_SAID(child, part) (occurrences((child).err_path, part) > 0)

/* Types `get NAME`, and gives the number in the answer. So all lines before have been obeyed. */
double ask(Child basin, const char* name);

/* Waits until a recording has at least this much more. */
void record_more(const char* path, double seconds, unsigned channels);

/* Quits, and gives the recording. */
Sound quit(Child basin, const char* recording);

typedef struct MidiEvent {
    uint32_t frame; /* from the start of the phrase */
    size_t size;
    uint8_t bytes[3];
} MidiEvent;

/* Sends these to basin:midi_in, and to basin:in, if there is one, a 1 at the frame of each. */
void play_midi(const MidiEvent* events, size_t count);
#define PLAY_MIDI(...)                                                                             \
    play_midi((const MidiEvent[]){__VA_ARGS__}, COUNT(((const MidiEvent[]){__VA_ARGS__})))

/* A UDP port on loopback that is free now. */
int free_port(void);

#endif
