/* A session's audio thread, and the queue by which it is told what to do. */
#ifndef BASIN_SESSION_PLAYBACK_H
#define BASIN_SESSION_PLAYBACK_H

#include "session/capture.h"
#include "session/load.h"
#include "session/revision.h"
#include "util/ring.h"

/* Each but the first is for the revision that was sent last. */
typedef struct Command {
    enum { COMMAND_REVISION, COMMAND_EVENT, COMMAND_MIDI, COMMAND_IMPOSE, COMMAND_SUPPLY } kind;
    union {
        Revision* revision;
        Event event;
        BasinMidi midi;
        struct {
            void (*impose)(void* instance, const uint8_t* bits);
            void* instance;
            uint8_t bits[128];
        } state;
        const Supply* supply;
    };
} Command;

typedef struct Playback {
    /* Fixed from the start on. */
    const Backend* backend;
    Ring* commands;
    Capture capture;
    CaptureChannels channels;
    Supply supply;
    EventWriter outlet;

    /* The session's own. */
    uint64_t commands_sent;
    bool has_sent_midi;

    /* The audio thread's own. */
    Revision *playing, *leaving;
    const Supply* replacement; /* of the supply, or NULL */
    uint64_t frames_left;      /* UINT64_MAX if it is endless */
    double rate_hz, played_s;
    uint32_t period_frames;

    Load load;
    _Atomic uint64_t commands_taken;
    _Atomic uint64_t cycles, quiet_frames;
    atomic_uint bad_midi;
    atomic_bool stopping, done;
    atomic_bool replacing; /* the audio thread has, or will have, a revision that is leaving */
} Playback;

/* Fills a zeroed one. False if memory runs out. */
bool playback_init(Playback* playback, const Backend* backend);
void playback_free(Playback* playback);

/* Whether one more command can be sent, after a wait if need be. */
bool playback_make_room(Playback* playback, Error* error);

/* Cross-fades to it, unless it is the first. There is room, and no other is leaving. */
void playback_send_revision(Playback* playback, Revision* revision);

/* For the start of the next cycle. */
bool playback_send(Playback* playback, Command command, Error* error);
bool playback_send_event(Playback* playback, Event event, Error* error);

/* Whether all commands have reached the engine. */
bool playback_is_settled(const Playback* playback);

/* Waits until they have, but only briefly. */
void playback_settle(Playback* playback);

/* Stops it, and waits briefly until the ends of its notes have been heard. */
void playback_stop(Playback* playback);

/* [audio] */
void playback_process(Playback* playback, const Cycle* cycle);

#endif
