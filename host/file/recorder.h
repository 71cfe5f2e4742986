/* Carries frames from the audio thread to a file, through a ring buffer. */
#ifndef BASIN_FILE_RECORDER_H
#define BASIN_FILE_RECORDER_H

#include "file/sink.h"
#include "session/capture.h"

typedef struct Recorder Recorder;

/* `sink` must outlive the recorder. */
Recorder* recorder_new(Sink* sink, const EngineInfo* info, Error* error);
void recorder_free(Recorder* recorder);

/* For session_start(). Frames that find no room are counted as lost. */
Capture recorder_capture(Recorder* recorder);

/* The rest is for one other thread. */

/* From now on a thread writes what comes, and keeps the file playable, so that a slow disk holds up
   nobody. Until then an older file of that name is as it was. */
bool recorder_start(Recorder* recorder, Error* error);

/* False once that thread has failed. */
bool recorder_check(const Recorder* recorder, Error* error);

/* When no more is pushed: ends the thread, and writes the rest. */
bool recorder_drain(Recorder* recorder, Error* error);

/* Tells once of each loss, with its place in the recording; or NULL. Valid until the next call. */
const char* recorder_next_warning(Recorder* recorder);

uint64_t recorder_lost_frames(const Recorder* recorder);

#endif
