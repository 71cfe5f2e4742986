/* Hands what a session plays, cross-fades included, to a recorder. Its channels are the outputs of
 * the first engine, and keep to their names through every edit. */
#ifndef BASIN_SESSION_CAPTURE_H
#define BASIN_SESSION_CAPTURE_H

#include "engine/engine.h"

/* Both are called on the audio thread, and must be real-time safe. A NULL channel is silent. */
typedef struct Capture {
    void* data;
    bool (*has_room)(void* data, uint32_t frames);
    void (*write)(void* data, const float* const* channels, uint32_t frames);
} Capture;

/* A zeroed one has no channels. */
typedef struct CaptureChannels {
    Arena arena;
    uint32_t count;
    const char** names;
    const float** buffers; /* the audio thread's own */
} CaptureChannels;

/* Each is false, or NULL, if memory runs out. */
bool capture_name_channels(CaptureChannels* channels, const EngineInfo* first);

/* For each channel the output of its name, or -1. */
int* capture_find_outputs(const CaptureChannels* channels, const EngineInfo* info, Arena* arena);

/* Sets `warning` if an edit has taken a channel's output away, or added one that has no channel. */
void capture_check_edit(const CaptureChannels* channels, const EngineInfo* former,
                        const EngineInfo* info, Error* warning);

#endif
