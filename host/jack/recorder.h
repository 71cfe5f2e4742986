/* Carries frames from the audio thread to a file, through a ring buffer. */
#ifndef BASIN_JACK_RECORDER_H
#define BASIN_JACK_RECORDER_H

#include "file/sink.h"

typedef struct Recorder Recorder;

/* `sink` must outlive the recorder. */
Recorder* recorder_new(Sink* sink, const EngineInfo* info, Error* error);
void recorder_free(Recorder* recorder);

/* On the audio thread, and real-time safe. Frames that find no room are counted as lost. A NULL
 * channel is silent. */
bool recorder_has_room(const Recorder* recorder, uint32_t frames);
void recorder_push(Recorder* recorder, const float* const* channels, uint32_t frames);

/* On one other thread: writes what has come, and leaves the file playable. */
bool recorder_drain(Recorder* recorder, Error* error);

uint64_t recorder_lost_frames(const Recorder* recorder);

#endif
