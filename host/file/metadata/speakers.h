/* Which speaker each channel is for.
 *
 * A layout is WAV's channel mask, and 0 is an unknown one. Inside basin the channels always have
 * the order of its bits. */
#ifndef BASIN_FILE_METADATA_SPEAKERS_H
#define BASIN_FILE_METADATA_SPEAKERS_H

#include "util/bytes.h"

enum { SPEAKERS_MOST = 18, SPEAKERS_MOST_IN_VORBIS = 8 };

/* A file's layout, and for each of basin's channels the file's. */
typedef struct SpeakerOrder {
    uint32_t speakers;
    uint8_t from[SPEAKERS_MOST];
} SpeakerOrder;

/* Each gives an unknown layout unless it names exactly that many channels. */
SpeakerOrder speakers_of_mask(uint64_t mask, uint32_t channels);
SpeakerOrder speakers_of_flac(uint32_t channels);
SpeakerOrder speakers_of_vorbis(uint32_t channels);
SpeakerOrder speakers_of_core_audio(Bytes layout, uint32_t channels); /* AIFF's and CAF's */

/* Mono, stereo or unknown. */
bool speakers_go_without_saying(uint32_t speakers);

/* Vorbis has one layout for each number of channels. This finds the smallest that has all these
   speakers, and gives its channels, or 0 if there is none. `sources` gets one of basin's channels
   for each, or -1 for silence. */
uint32_t speakers_fit_vorbis(uint32_t speakers, int sources[SPEAKERS_MOST_IN_VORBIS]);

#endif
