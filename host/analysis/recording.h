/* Part of a file, read into memory for measuring. */
#ifndef BASIN_ANALYSIS_RECORDING_H
#define BASIN_ANALYSIS_RECORDING_H

#include "util/error.h"

#include <stddef.h>

enum { RECORDING_MAX_SAMPLES = 1 << 25 };

typedef struct RecordingPart {
    uint32_t channel; /* from 1; 0 for all */
    double from_s;
    double duration_s; /* 0 for the rest */
    double rate_hz;    /* 0 for the file's own */
} RecordingPart;

typedef struct Recording {
    float* samples; /* interleaved, and finite */
    size_t frames;  /* at least 1 */
    uint32_t channels;
    double rate_hz;
    char (*names)[64]; /* of the channels: their own, or "channel 1" and so on */
    bool cut;          /* at RECORDING_MAX_SAMPLES */
    Error warning;     /* about the file; empty if there is none */
} Recording;

/* Call recording_free() whatever the result. */
bool recording_read(Recording* recording, const char* path, RecordingPart part, Error* error);
void recording_free(Recording* recording);

#endif
