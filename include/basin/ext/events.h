/* The extension `events`: MIDI, and the place in the song.
 *
 * An instance hears the patch's MIDI input. If its plugin has a text setting `midi` and the node
 * gives that, it hears the sends and nodes that are named there instead. To give MIDI, a plugin has
 * a last output of the kind BASIN_MIDI.
 *
 * plugin.h has the rules for all extensions, and the text of the licence.
 *
 * SPDX-License-Identifier: ISC
 */
#ifndef BASIN_EXT_EVENTS_H
#define BASIN_EXT_EVENTS_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BASIN_EXTENSION_EVENTS "events"

typedef struct BasinMidi {
    uint8_t bytes[3]; /* of a channel message; what it lacks is 0 */
} BasinMidi;

static inline uint32_t basin_midi_size(BasinMidi message)
{
    return (message.bytes[0] & 0xe0) == 0xc0 ? 2 : 3;
}

/* A sample of a BASIN_MIDI output is one message, or 0 for none. */
static inline float basin_midi_to_sample(BasinMidi message)
{
    return (float)(message.bytes[0] << 16 | message.bytes[1] << 8 | message.bytes[2]);
}

/* False if the sample holds no message. */
static inline bool basin_midi_from_sample(float sample, BasinMidi* message)
{
    const uint32_t bits = sample >= 0x800000 && sample < 0xf00000 ? (uint32_t)sample : 0;
    message->bytes[0] = (uint8_t)(bits >> 16);
    message->bytes[1] = (uint8_t)(bits >> 8 & 0x7f);
    message->bytes[2] = (uint8_t)(bits & 0x7f);
    return bits != 0;
}

typedef struct BasinPosition {
    double bpm;
    double beat, bar; /* from 0, with their fractions; a beat is a quarter note */
    double beats_per_bar;
    double speed; /* 1 while the song rolls, 0 while it stands, and below 0 backwards */
} BasinPosition;

/* Either function may be NULL. Both are [audio], and speak of the block that is run next. */
typedef struct BasinEvents {
    uint32_t struct_size;

    /* In the order of their frames. */
    void (*midi)(void* instance, uint32_t frame, BasinMidi message);

    /* At its first frame. It comes before the first block, and whenever it may have changed. */
    void (*position)(void* instance, const BasinPosition* position);
} BasinEvents;

#ifdef __cplusplus
}
#endif
#endif
