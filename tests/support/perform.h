/* Plays timed MIDI into an engine and keeps what it sends; and MIDI files, through midicsv. */
#ifndef BASIN_TESTS_PERFORM_H
#define BASIN_TESTS_PERFORM_H

#include "play.h"

typedef struct Message {
    uint32_t frame;
    uint8_t bytes[3];
} Message;

typedef struct Take {
    Sound sound;
    const char* sent; /* a line for each message: "FRAME 90 60 102", or "FRAME /address 0.5" */
} Take;

/* Goes on from where the engine is, which may be cross-fading from one with the same ports. Frames
   count from there. */
Take perform(const Built* built, uint32_t frames, uint32_t block, const Message* messages,
             size_t count);

#define PERFORM(built, frames, block, ...)                                                         \
    perform(built, frames, block, (const Message[]){__VA_ARGS__},                                  \
            COUNT(((const Message[]){__VA_ARGS__})))

/* Builds the text to take over from `former`, and begins the fade. */
Built edited(const Built* former, const char* patch);

/* The lines of a file's tracks in midicsv's format, with 480 ticks to a beat. */
void write_song(const char* path, int tracks, const char* lines);

/* What midicsv finds in a file of one tempo, in the form of `sent`. */
const char* read_song(const char* path, double rate);

/* All warnings that are due, a line each. */
const char* warnings_from(const Built* built);

#endif
