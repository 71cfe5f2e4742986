/* A Standard MIDI File of one track, which appears whole at the end or not at all. It is written
 * here, since libsmf can only write a file in place. */
#ifndef BASIN_FILE_MIDI_SINK_H
#define BASIN_FILE_MIDI_SINK_H

#include "engine/run/event.h"
#include "util/error.h"

typedef struct MidiSink MidiSink;

/* `path` must outlive the sink. */
MidiSink* midi_sink_open(const char* path, double rate_hz, double bpm, Error* error);

/* In the order of their frames. It takes MIDI, and of a position the tempo and the metre. */
void midi_sink_write(MidiSink* sink, uint64_t frame, const Event* event);

/* It ends at that frame, or at its last event if that is later. */
bool midi_sink_finish(MidiSink* sink, uint64_t frame, Error* error);

void midi_sink_free(MidiSink* sink);

#endif
